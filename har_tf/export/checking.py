"""Running a converted file in LiteRT, beside the float model's answers."""

import math
import time
import zlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from har_tf.errors import InputError
from har_tf.inference.predictor import LiteModel

AIM_POINTS, MOST_POINTS = 0.5, 1.0  # of accuracy lost: past the first the exporter searches, past the second it refuses
_CHANGED_A_POINT = 5  # this many answers in a hundred that differ from the float model's weigh as one point lost


def points(accuracy_lost: float, agreement: float) -> float:
    """What a file falls short by. Changed answers can cancel out in accuracy, so they count by themselves too."""
    return round(100 * max(accuracy_lost, (1 - agreement) / _CHANGED_A_POINT), 6)


@dataclass(frozen=True, eq=False)
class Quantised:
    content: bytes
    io: dict[str, Any]
    float_ops: list[dict[str, Any]]


@dataclass(frozen=True, eq=False)
class Check:
    """Labelled windows with the float model's probabilities for them."""

    x: NDArray[np.float32]
    y: NDArray[np.int64]
    float_probabilities: NDArray[np.float32]
    _answers: dict[Quantised, NDArray[np.float32] | None] = field(default_factory=dict)

    def take(self, rows: NDArray[np.int64]) -> "Check":
        return Check(self.x[rows], self.y[rows], self.float_probabilities[rows])

    def answers(self, file: Quantised) -> NDArray[np.float32]:
        answers = self._run(file)
        if answers is None:
            raise InputError(
                "LiteRT cannot run the int8 file, as happens when a layer's ranges lie very far apart; "
                "begin the model with a Normalization layer, or train it for longer."
            )
        return answers

    def _run(self, file: Quantised) -> NDArray[np.float32] | None:
        if file not in self._answers:
            try:
                self._answers[file] = LiteModel(file.content, file.io).predict(self.x)
            except RuntimeError:
                self._answers[file] = None
        return self._answers[file]

    def points_lost(self, file: Quantised) -> float:
        """Infinite for a file that does not run, so that a search passes over it."""
        if self._run(file) is None:
            return math.inf
        answers = self.answers(file)
        return points(self._accuracy(self.float_probabilities) - self._accuracy(answers), self._agreement(answers))

    def describe(self, file: Quantised) -> str:
        if (answers := self._run(file)) is None:
            return "does not run"
        lost = self._accuracy(self.float_probabilities) - self._accuracy(answers)
        return f"loses {100 * lost:.2f} points and agrees on {self._agreement(answers):.1%}"

    def error(self, file: Quantised) -> float:
        if self._run(file) is None:
            return math.inf
        return float(np.abs(self.answers(file) - self.float_probabilities).max(axis=1).mean())

    def figures(self, file: Quantised) -> dict[str, Any]:
        answers, model = self.answers(file), LiteModel(file.content, file.io)
        first, _, again = model.predict(self.x[[0, -1, 0]])
        if not np.array_equal(first, again):
            raise InputError("The converted file remembers earlier windows; build the model without stateful layers.")
        return {
            "windows": len(self.y),
            "float_accuracy": self._accuracy(self.float_probabilities),
            "int8_accuracy": self._accuracy(answers),
            "agreement": self._agreement(answers),
            "bytes": len(file.content),
            "compressed_bytes": len(zlib.compress(file.content)),
            "latency_us": latency_us(model, self.x),
        }

    def _accuracy(self, probabilities: NDArray[np.float32]) -> float:
        return float((probabilities.argmax(axis=1) == self.y).mean())

    def _agreement(self, probabilities: NDArray[np.float32]) -> float:
        return float((probabilities.argmax(axis=1) == self.float_probabilities.argmax(axis=1)).mean())


def latency_us(model: LiteModel, x: NDArray[np.float32]) -> float:
    """This thread's CPU time for one window, Python's call included: the best of five rounds."""
    sample, rounds = np.array(x[:40]), []
    for _ in range(5):
        started = time.thread_time()
        model.predict(sample)
        rounds.append(time.thread_time() - started)
    return round(1e6 * min(rounds) / len(sample), 1)

"""Members that share a graph, with their states and windows on the device, and the programs that advance them all."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from numpy.typing import NDArray

from har_tf.data.windows import Windows
from har_tf.training.checkpoint import FitState
from har_tf.training.lesson import Lesson
from har_tf.training.norms import are_young, learning_norms, sample_batches
from har_tf.training.on_jax import device
from har_tf.training.on_jax.step import Member, State, variables_of

_VALIDATION_BATCH = 256


class Group:
    """Every array has the members as its first axis. `compile` must be called before the rest."""

    def __init__(self, lessons: Sequence[Lesson], fits: Sequence[FitState]) -> None:
        self._lessons, first = lessons, lessons[0]
        self._member = Member(first, device.rounds_to_bfloat16(first.job.preset))
        self._batch_size = min(first.job.options["batch_size"], len(first.train))
        self._norms = learning_norms(first.model) if first.job.options["settle_norms"] else []
        self._state = _stacked([[variable.numpy() for variable in variables_of(lesson)] for lesson in lessons])
        pairs = zip(lessons, fits, strict=True)
        self._best = _stacked([fit.best_weights or lesson.model.get_weights() for lesson, fit in pairs])
        self._train = _Pool([lesson.train for lesson in lessons], apart=first.renew is not None)
        self._validation = _Pool([lesson.job.validation for lesson in lessons])
        # The last batch is filled up with windows that do not count, so that all steps have one shape.
        slots = np.arange(first.steps * self._batch_size).reshape(first.steps, -1)
        self._counts = (slots < len(first.train)).astype(np.float32)
        # On a CPU, XLA's convolutions are several times slower inside a loop.
        self._scans = not device.is_cpu()

    def compile(self) -> int:
        """Returns the bytes of the device's memory that the largest program needs, beyond what the group holds."""
        member, state, pool = self._member, self._state, self._train

        def step(state: State, x: Any, y: Any, batch: tuple[Any, Any, Any]) -> tuple[State, Any]:
            rows, counts, seeds = batch
            stepped: tuple[State, Any] = jax.vmap(member.step, (0, 0, 0, None, 0))(
                state, x[rows], y[rows], counts, seeds
            )
            return stepped

        def epoch(state: State, x: Any, y: Any, batches: tuple[Any, Any, Any]) -> tuple[State, Any]:
            return jax.lax.scan(lambda state, batch: step(state, x, y, batch), state, batches)

        def on_rows(function: Callable[[State, Any], Any]) -> Any:
            return jax.jit(lambda state, x, rows: jax.vmap(function)(state, x[rows]))

        def keep(best: State, weights: State, chosen: Any) -> State:
            return [jax.vmap(jnp.where)(chosen, *pair) for pair in zip(weights, best, strict=True)]

        batches = self._batches([0] * len(self._lessons))
        if not self._scans:
            batches = jax.tree.map(lambda array: array[0], batches)
        learn = jax.jit(epoch if self._scans else step, donate_argnums=0)
        lowered = {"learn": learn.lower(state, pool.x, pool.y, batches)}
        if self._norms:
            lowered["statistics"] = on_rows(member.statistics).lower(state, pool.x, self._norm_rows()[0])
        if len(self._lessons[0].job.validation):
            lowered["outputs"] = on_rows(member.outputs).lower(state, self._validation.x, self._validation_rows()[0])
            everyone = np.ones(len(self._lessons), bool)
            lowered["keep"] = jax.jit(keep, donate_argnums=0).lower(self._best, member.weights(state), everyone)
        with ThreadPoolExecutor() as compilers:
            compiled = compilers.map(lambda program: program.compile(device.COMPILER_OPTIONS), lowered.values())
            self._programs = dict(zip(lowered, compiled, strict=True))
        return max(int(program.memory_analysis().temp_size_in_bytes) for program in self._programs.values())

    def learn(self, epochs: Sequence[int]) -> NDArray[np.float64]:
        """Take each member through its epoch of that number. Returns (members, 2): summed loss, and right answers."""
        if self._lessons[0].renew:
            self._train.replace_samples([_renewed(*pair) for pair in zip(self._lessons, epochs, strict=True)])
        batches, learn, pool = self._batches(epochs), self._programs["learn"], self._train
        if self._scans:
            self._state, totals = learn(self._state, pool.x, pool.y, batches)
        else:
            totals = []
            for batch in zip(*batches, strict=True):
                self._state, of_batch = learn(self._state, pool.x, pool.y, batch)
                totals.append(np.asarray(of_batch))
        self._settle_norms([are_young(self._norms, self._lessons[0].steps * (epoch + 1)) for epoch in epochs])
        return np.asarray(np.asarray(totals).sum(axis=0, dtype=np.float64))

    def validation_outputs(self) -> NDArray[np.float32]:
        """(members, windows, classes)"""
        pieces = [self._programs["outputs"](self._state, self._validation.x, rows) for rows in self._validation_rows()]
        return np.concatenate(pieces, axis=1)[:, : len(self._lessons[0].job.validation)]

    def keep_as_best(self, chosen: Sequence[bool]) -> None:
        if any(chosen):
            self._best = self._programs["keep"](self._best, self._member.weights(self._state), np.array(chosen))

    def hand_back(self, members: Sequence[int], fits: Sequence[FitState]) -> None:
        """Give these members' Keras variables their present values, and their `fits` their best weights."""
        state, best = jax.device_get((self._state, self._best))
        for member in members:
            for variable, values in zip(variables_of(self._lessons[member]), state, strict=True):
                variable.assign(values[member].copy())
            if len(self._lessons[member].job.validation):
                fits[member].best_weights = [values[member].copy() for values in best]

    def _batches(self, epochs: Sequence[int]) -> tuple[Any, Any, Any]:
        """For each step: each member's rows, which of them count, and each member's seed for augmentation.

        They depend on the member's seed and the epoch's number alone, so that a run can resume.
        """
        rows, seeds = [], []
        for lesson, epoch in zip(self._lessons, epochs, strict=True):
            rng = np.random.default_rng([lesson.job.seed, epoch])
            rows.append(np.resize(rng.permutation(len(lesson.train)), self._counts.shape))
            seeds.append(rng.integers(2**32, size=(lesson.steps, 2), dtype=np.uint32))
        return self._train.rows(np.stack(rows, axis=1)), self._counts, np.stack(seeds, axis=1)

    def _settle_norms(self, chosen: Sequence[bool]) -> None:
        if not any(chosen):
            return
        measured = jax.device_get(
            [self._programs["statistics"](self._state, self._train.x, r) for r in self._norm_rows()]
        )
        before = jax.device_get(self._member.moving_statistics(self._state))
        means = [np.mean(values, axis=0) for values in zip(*measured, strict=True)]
        settled = [np.where(np.array(chosen)[:, None], *pair) for pair in zip(means, before, strict=True)]
        self._state = self._member.with_statistics(self._state, jax.device_put(settled, device.chosen()))

    def _norm_rows(self) -> NDArray[np.int32]:
        batches = sample_batches(len(self._lessons[0].train), self._batch_size)
        return self._train.rows(np.stack([batch[: len(batches[-1])] for batch in batches])[:, None])

    def _validation_rows(self) -> NDArray[np.int32]:
        count = len(self._lessons[0].job.validation)
        batches = -(-count // _VALIDATION_BATCH)
        return self._validation.rows(np.resize(np.arange(count), (batches, 1, -(-count // batches))))


class _Pool:
    """The members' windows end to end on the device. Members with the very same windows share one copy."""

    def __init__(self, of_members: Sequence[Windows], apart: bool = False) -> None:
        is_shared = not apart and all(windows is of_members[0] for windows in of_members)
        distinct = of_members[:1] if is_shared else of_members
        self._starts = np.arange(len(of_members)) * (0 if is_shared else len(distinct[0]))
        self.y = jax.device_put(np.concatenate([windows.y for windows in distinct]).astype(np.int32), device.chosen())
        self.replace_samples([windows.x for windows in distinct])

    def replace_samples(self, samples: Sequence[NDArray[np.float32]]) -> None:
        self.x = jax.device_put(np.concatenate(samples, dtype=np.float32), device.chosen())

    def rows(self, own_rows: NDArray[Any]) -> NDArray[np.int32]:
        """From rows of each member's own windows, (batches, members or 1, batch), to rows of the pool."""
        return (own_rows + self._starts[:, None]).astype(np.int32)


def _stacked(of_members: Sequence[State]) -> State:
    stacked: State = jax.device_put([np.stack(arrays) for arrays in zip(*of_members, strict=True)], device.chosen())
    return stacked


def _renewed(lesson: Lesson, epoch: int) -> NDArray[np.float32]:
    """The lesson's windows, with those that are made up drawn anew for this epoch."""
    assert lesson.renew
    return np.asarray(lesson.renew(lesson.train.x, np.arange(len(lesson.train)), np.array([lesson.job.seed, epoch, 1])))

"""Several evaluations side by side, each tested against the first."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from har_tf.evaluation.evaluation import Evaluation
from har_tf.evaluation.metrics import percent
from har_tf.evaluation.statistics import rank_sum_p, signed_rank_p, spread
from har_tf.evaluation.tables import Table

_FEWEST_TELLING_PAIRS = 6  # the smallest two-sided p of five pairs is 2/32


@dataclass(frozen=True)
class Comparison:
    evaluations: Mapping[str, Evaluation]

    def to_json(self) -> dict[str, Any]:
        first = next(iter(self.evaluations.values()))
        return {
            "runs": [
                {
                    "run": name,
                    "model": each.model,
                    **vars(each.protocol),
                    **each.scores.overall,
                    "intervals": each.scores.to_json()["intervals"],
                    "members": len(each.members),
                    "member_accuracy": spread([member["accuracy"] for member in each.members]),
                    "against_first": _against(each, first) if index else None,
                }
                for index, (name, each) in enumerate(self.evaluations.items())
            ]
        }

    def summary(self) -> str:
        runs = self.to_json()["runs"]
        header = ["run", "model", "accuracy", "95% interval", "weighted F1", "macro F1", "members", "their mean"]
        rows = [
            [
                *(run["run"], run["model"], run["accuracy"]),
                " to ".join(map(percent, run["intervals"].get("accuracy", ()))),
                *(run["weighted_f1"], run["macro_f1"], run["members"]),
                run["member_accuracy"]["mean"] if run["members"] > 1 else None,
            ]
            for run in runs
        ]
        protocols: dict[str, list[str]] = {}
        for name, each in self.evaluations.items():
            protocols.setdefault(str(each.protocol), []).append(name)
        scored = [
            f"{', '.join(names) if len(protocols) > 1 else 'Scored'} on {protocol}."
            for protocol, names in protocols.items()
        ]
        tests = [_sentence(run["run"], runs[0]["run"], run["against_first"]) for run in runs[1:]]
        return "\n\n".join(filter(None, [Table(header, rows).text(), "\n".join(scored), "\n".join(tests)]))


def _against(each: Evaluation, first: Evaluation) -> dict[str, Any]:
    """Tests of accuracy: paired where both were scored on the same people or folds, and unpaired over repeats."""
    tests: dict[str, Any] = {
        "difference": each.scores.overall["accuracy"] - first.scores.overall["accuracy"],
        "paired": None,
        "rank_sum": None,
    }
    if each.protocol.data != first.protocol.data:
        return tests
    folds = each.by_fold(), first.by_fold()
    pairings = {"people": (each.scores.by_person, first.scores.by_person)}
    if each.protocol.split == first.protocol.split:
        pairings["folds"] = folds
    for unit, (mine, theirs) in pairings.items():
        shared = [name for name in mine if name in theirs]
        if len(shared) > 1:
            a, b = _accuracies([mine[name] for name in shared]), _accuracies([theirs[name] for name in shared])
            ahead = int(np.greater(a, b).sum())
            tests["paired"] = {"over": unit, "pairs": len(shared), "ahead": ahead, "p": signed_rank_p(a, b)}
            break
    repeats = {"folds": (list(folds[0].values()), list(folds[1].values())), "seeds": (each.members, first.members)}
    for unit, (my_repeats, their_repeats) in repeats.items():
        if min(len(my_repeats), len(their_repeats)) > 1:
            tests["rank_sum"] = {"over": unit, "p": rank_sum_p(_accuracies(my_repeats), _accuracies(their_repeats))}
            break
    return tests


def _accuracies(scores: Sequence[Mapping[str, float]]) -> list[float]:
    return [each["accuracy"] for each in scores]


def _sentence(name: str, first: str, tests: Mapping[str, Any]) -> str:
    text = f"{name} against {first}: {100 * tests['difference']:+.2f} points."
    if paired := tests["paired"]:
        text += f" Ahead on {paired['ahead']} of {paired['pairs']} {paired['over']}"
        text += f", paired Wilcoxon signed-rank p = {paired['p']:.3g}"
        text += " (too few pairs to reach 0.05)." if paired["pairs"] < _FEWEST_TELLING_PAIRS else "."
    else:
        text += " No paired test: that needs two people or folds in common."
    if unpaired := tests["rank_sum"]:
        text += f" Rank-sum over {unpaired['over']}: p = {unpaired['p']:.3g}."
    return text

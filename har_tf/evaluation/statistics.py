"""Intervals and tests. The unit is a person, a fold or a seed, never a window: windows are not independent."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray


def jackknife_interval(score: float, without_each: NDArray[Any]) -> tuple[float, float]:
    """The 95% Student interval of a score between 0 and 1, from its values with each person left out in turn."""
    from scipy.special import stdtrit  # loads in a fifth of the time of scipy.stats

    people = len(without_each)
    margin = float(stdtrit(people - 1, 0.975) * np.sqrt((people - 1) * np.var(without_each)))
    return max(0.0, score - margin), min(1.0, score + margin)


def mean_interval(scores: Sequence[float]) -> tuple[float, float]:
    """The 95% Student interval of the mean of two or more scores between 0 and 1."""
    return jackknife_interval(float(np.mean(scores)), (np.sum(scores) - np.asarray(scores)) / (len(scores) - 1))


def holm(p_values: Sequence[float]) -> list[float]:
    """The p values under Holm's correction for having made all these tests."""
    order = np.argsort(p_values)
    corrected = np.empty(len(order))
    corrected[order] = np.maximum.accumulate(np.take(p_values, order) * np.arange(len(order), 0, -1))
    return [min(1.0, p) for p in corrected.tolist()]


def spread(values: Sequence[float]) -> dict[str, float]:
    deviation = float(np.std(values, ddof=1)) if len(values) > 1 else 0.0
    return {"mean": float(np.mean(values)), "std": deviation, "min": min(values), "max": max(values)}


def signed_rank_p(first: Sequence[float], second: Sequence[float]) -> float:
    """Wilcoxon's two-sided signed-rank test, for two systems' scores on the same people or folds."""
    from scipy import stats

    differences = np.round(np.subtract(first, second), 12)  # so that equal differences tie
    return float(stats.wilcoxon(differences).pvalue) if differences.any() else 1.0


def rank_sum_p(first: Sequence[float], second: Sequence[float]) -> float:
    """Wilcoxon's two-sided rank-sum test, for unpaired scores. Exact for a few folds or seeds without ties."""
    from scipy import stats

    return float(stats.mannwhitneyu(first, second).pvalue) if len({*first, *second}) > 1 else 1.0

"""Classifiers of feature vectors: fitted by scikit-learn, kept as plain arrays, and run by NumPy. No pickles."""

import zipfile
from dataclasses import dataclass, fields
from itertools import combinations
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import softmax

from har_tf.errors import InputError
from har_tf.files import atomic_file

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]

_ROWS_AT_ONCE = 1024


@dataclass(frozen=True, eq=False)
class Stored:
    """A set of arrays in one .npz file."""

    def save(self, path: Path) -> None:
        with atomic_file(path) as scratch:
            np.savez(scratch, allow_pickle=False, **vars(self))

    @classmethod
    def load(cls, path: Path) -> Self:
        try:
            with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
                return cls(**{field.name: arrays[field.name][()] for field in fields(cls)})
        except (OSError, KeyError, ValueError, TypeError, EOFError, zipfile.BadZipFile) as error:
            raise InputError(f"Cannot load the classifier {path}; restore the file, or train again.") from error


@dataclass(frozen=True, eq=False)
class Scaling(Stored):
    """Takes each feature's training range to [-1, 1], as in UCI HAR's released features."""

    centre: Floats
    gain: Floats

    @classmethod
    def fit(cls, x: Floats) -> Self:
        low, high = x.min(axis=0), x.max(axis=0)
        varies = high - low > 1e-6 * np.maximum(np.abs(high), 1e-6)
        return cls((high + low) / 2, 2 / np.where(varies, high - low, np.inf))

    def __call__(self, x: Floats) -> Floats:
        return (x - self.centre) * self.gain


@dataclass(frozen=True, eq=False)
class Estimator(Stored):
    classes: Integers  # those met in training

    def probabilities(self, x: Floats, class_count: int) -> NDArray[np.float32]:
        """(rows, features) -> (rows, class_count). A class that training lacked gets zero."""
        result = np.zeros((len(x), class_count), np.float32)
        for at in range(0, len(x), _ROWS_AT_ONCE):
            result[at : at + _ROWS_AT_ONCE, self.classes] = self._probabilities(x[at : at + _ROWS_AT_ONCE])
        return result

    def _probabilities(self, x: Floats) -> Floats:
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Svm(Estimator):
    """One-against-one support vector machines with a Gaussian kernel, or a linear one when `gamma` is 0."""

    vectors: Floats  # (vectors, features); a linear machine keeps its one normal
    weights: Floats  # (vectors, pairs)
    intercepts: Floats
    gamma: float
    sharpness: float  # probabilities are softmax(sharpness x margins)

    @classmethod
    def fit(cls, x: Floats, y: Integers, c: float, gamma: float, sharpness: float = 2.0) -> Self:
        from sklearn.svm import SVC

        fitted = SVC(C=c, kernel="rbf" if gamma else "linear", gamma=gamma or 1.0, cache_size=500).fit(x, y)
        weights, intercepts = pairwise_weights(fitted)
        vectors = fitted.support_vectors_
        if not gamma:
            vectors, weights = weights.T @ vectors, np.eye(len(intercepts))
        return cls(fitted.classes_, vectors, weights, intercepts, gamma, sharpness)

    @property
    def pairs(self) -> list[tuple[int, int]]:
        """The two classes of each column of `decisions`."""
        return list(combinations(self.classes.tolist(), 2))

    def decisions(self, x: Floats) -> Floats:
        """(rows, pairs): positive for the pair's first class."""
        return kernel(x, self.vectors, self.gamma) @ self.weights + self.intercepts

    def _probabilities(self, x: Floats) -> Floats:
        return softmax(self.sharpness * margins(self.decisions(x), len(self.classes)), axis=1)


def kernel(a: Floats, b: Floats, gamma: float) -> Floats:
    products = a @ b.T
    if not gamma:
        return products
    return np.exp(gamma * np.minimum(2 * products - np.vecdot(a, a)[:, None] - np.vecdot(b, b), 0))


def pairwise_weights(fitted: Any) -> tuple[Floats, Floats]:
    """A fitted SVC's packed coefficients as one (support vectors, pairs) matrix, with the pairs' intercepts."""
    owner = np.repeat(np.arange(len(fitted.classes_)), fitted.n_support_)
    columns = [
        fitted.dual_coef_[second - 1] * (owner == first) + fitted.dual_coef_[first] * (owner == second)
        for first, second in combinations(range(len(fitted.classes_)), 2)
    ]
    sign = -1 if len(columns) == 1 else 1  # scikit-learn turns a lone pair round
    return sign * np.stack(columns, axis=1), sign * fitted.intercept_


def margins(decisions: Floats, class_count: int) -> Floats:
    """Each class's worst decision against another. A class that wins all its pairs has the only positive margin."""
    table = np.full((len(decisions), class_count, class_count), np.inf)
    first, second = np.triu_indices(class_count, 1)
    table[:, first, second], table[:, second, first] = decisions, -decisions
    return table.min(axis=2)


@dataclass(frozen=True, eq=False)
class NaiveBayes(Estimator):
    """Gaussian naive Bayes."""

    priors: Floats
    means: Floats  # (classes, features)
    variances: Floats

    @classmethod
    def fit(cls, x: Floats, y: Integers) -> Self:
        from sklearn.naive_bayes import GaussianNB

        fitted = GaussianNB().fit(x.astype(np.float64), y)
        return cls(fitted.classes_, fitted.class_prior_, fitted.theta_, np.maximum(fitted.var_, 1e-30))

    def _probabilities(self, x: Floats) -> Floats:
        distances = (np.square(x[:, None] - self.means) / self.variances).sum(axis=2)
        return softmax(np.log(self.priors) - (distances + np.log(self.variances).sum(axis=1)) / 2, axis=1)


@dataclass(frozen=True, eq=False)
class Forest(Estimator):
    """A random forest, its trees' nodes laid end to end."""

    roots: Integers
    children: Integers  # (nodes, 2); a leaf is its own child
    columns: Integers
    thresholds: Floats
    shares: Floats  # (nodes, classes)
    depth: int

    @classmethod
    def fit(cls, x: Floats, y: Integers, trees: int, seed: int) -> Self:
        from sklearn.ensemble import RandomForestClassifier

        fitted = RandomForestClassifier(trees, random_state=seed).fit(x, y)
        grown = [estimator.tree_ for estimator in fitted.estimators_]
        roots = np.cumsum([0] + [tree.node_count for tree in grown[:-1]])
        children = []
        for root, tree in zip(roots, grown, strict=True):
            both = np.stack([tree.children_left, tree.children_right], axis=1)
            children.append(root + np.where(both < 0, np.arange(tree.node_count)[:, None], both))
        return cls(
            classes=fitted.classes_,
            roots=roots,
            children=np.concatenate(children),
            columns=np.concatenate([np.maximum(tree.feature, 0) for tree in grown]),
            thresholds=np.concatenate([tree.threshold for tree in grown]),
            shares=np.concatenate([tree.value[:, 0] for tree in grown], dtype=np.float32),
            depth=max(tree.max_depth for tree in grown),
        )

    def _probabilities(self, x: Floats) -> Floats:
        x = x.astype(np.float32)  # as scikit-learn compares them
        nodes = np.tile(self.roots, (len(x), 1))
        for _ in range(self.depth):
            above = np.take_along_axis(x, self.columns[nodes], axis=1) > self.thresholds[nodes]
            nodes = self.children[nodes, above.astype(np.intp)]
        return self.shares[nodes].mean(axis=1)

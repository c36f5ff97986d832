"""Any model as a scikit-learn classifier."""

import shutil
import tempfile
import weakref
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import Tags, check_random_state, column_or_1d
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted

from har_tf.bench.cross_validation import Model
from har_tf.data.arrays import samples_of
from har_tf.data.input_step import input_step
from har_tf.data.splits import Split
from har_tf.data.windows import Windows
from har_tf.errors import InputError
from har_tf.models.options import Options
from har_tf.training.run import Run
from har_tf.training.train import train


class Classifier(ClassifierMixin, BaseEstimator):
    """A scikit-learn classifier on arrays of shape (count, time, channels).

    It learns from every window that `fit` is given. With no validation part, a network keeps its last weights.

    Parameters
    ----------
    model : str or callable
        A name from `har-tf list`, `"FILE.py:FUNCTION"`, or a function from the training `Windows` to a Keras model.
    rate_hz : float
        Samples a second.
    epochs : int, optional
        By default, those of the model's standard budget.
    channels : list of str, optional
        A name for each channel, as for `Windows.from_arrays`. By default they are unnamed signals.
    runs : int
        Members of the ensemble.
    options : dict, optional
        The model's options, as `har-tf list MODEL` shows them.
    random_state : int, RandomState or None
        The first member's seed, or where to draw it from.

    Attributes
    ----------
    classes_ : ndarray of shape (classes,)
        The labels, in the order of `predict_proba`'s columns.
    run_ : Run
        The trained run, for `export_bundle`. Its folder is temporary, and lasts as long as this object does.

    Examples
    --------
    >>> from sklearn.model_selection import GroupKFold, cross_val_score
    >>> classifier = har_tf.Classifier(model="compact", rate_hz=50, epochs=20)
    >>> cross_val_score(classifier, x, y, groups=subject, cv=GroupKFold(3))
    """

    def __init__(
        self,
        model: Model = "compact",
        rate_hz: float = 50.0,
        epochs: int | None = None,
        *,
        channels: Sequence[str] | None = None,
        runs: int = 1,
        options: Options | None = None,
        random_state: int | np.random.RandomState | None = 0,
    ) -> None:
        self.model = model
        self.rate_hz = rate_hz
        self.epochs = epochs
        self.channels = channels
        self.runs = runs
        self.options = options
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        """Train afresh, in this process.

        Parameters
        ----------
        X : array of shape (count, time, channels)
            Raw windows.
        y : array of shape (count,)
            Labels, as text or integers.
        groups : array of shape (count,), optional
            Each window's person, by whom the SVMs part their search for settings.

        Examples
        --------
        >>> classifier = har_tf.Classifier("svm", rate_hz=50).fit(x, y)
        """
        y = column_or_1d(y, warn=True)
        windows = Windows.from_arrays(X, y, groups, rate_hz=self.rate_hz, channels=self.channels)
        check_classification_targets(y)
        classes, first_rows = np.unique(y, return_index=True)
        if len(classes) < 2:
            raise InputError("y has only one class; give windows of two or more.")
        if input_step(self.options or {}).caveats:
            raise InputError("predict is not told whose windows it gets, so statistics=person needs cross_validate.")
        nothing = np.empty(0, np.int64)
        everything = Split("all", np.arange(len(windows)), nothing, nothing, "every window trains")
        is_seed = isinstance(self.random_state, int | np.integer)
        seed = self.random_state if is_seed else check_random_state(self.random_state).randint(2**30)
        run = train(
            self.model,
            windows,
            self._new_folder(),
            split=everything,
            runs=int(self.runs),  # a search's grid may hold NumPy's integers, which JSON cannot
            epochs=None if self.epochs is None else int(self.epochs),
            seed=int(seed),  # type: ignore[arg-type]
            options=self.options,
            jobs=1,
        )
        self.classes_, self.n_features_in_ = classes, windows.window
        self._shape = windows.x.shape[1:]
        self._columns = [windows.channel_names.index(name) for name in run.windows.channel_names]
        self._class_order = windows.y[first_rows]
        self._adopt(run)
        return self

    def predict_proba(self, X: ArrayLike) -> NDArray[np.float64]:
        """Probabilities of shape (count, classes): the mean of the members'.

        Parameters
        ----------
        X : array of shape (count, time, channels)
            Windows like those that `fit` was given.

        Examples
        --------
        >>> classifier.predict_proba(x).max(axis=1)
        """
        check_is_fitted(self)
        x = samples_of(X)
        if x.shape[1:] != self._shape:
            raise InputError(f"X has windows of shape {x.shape[1:]}; give {self._shape}, as it was fitted on.")
        outputs = [member.outputs(x[:, :, self._columns]).probabilities for member in self._members]
        probabilities = np.array(outputs, np.float64).mean(axis=0)[:, self._class_order]
        return np.asarray(probabilities / probabilities.sum(axis=1, keepdims=True))

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        """The likeliest label of each window, of shape (count,).

        Parameters
        ----------
        X : array of shape (count, time, channels)
            Windows like those that `fit` was given.

        Examples
        --------
        >>> classifier.predict(x)
        """
        likeliest = self.predict_proba(X).argmax(axis=1)
        return np.asarray(self.classes_[likeliest])

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array, tags.input_tags.three_d_array = False, True
        return tags

    def __getstate__(self) -> dict[str, Any]:
        """A copy cannot share the temporary folder, so it takes the files along."""
        state = dict(super().__getstate__())
        if run := state.pop("run_", None):
            del state["_members"]
            files = (path for path in run.folder.rglob("*") if path.is_file())
            state["_files"] = {path.relative_to(run.folder).as_posix(): path.read_bytes() for path in files}
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        files = state.pop("_files", None)
        super().__setstate__(state)
        if files:
            folder = self._new_folder()
            for name, content in files.items():
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / name).write_bytes(content)
            self._adopt(Run(folder))

    def _new_folder(self) -> Path:
        folder = Path(tempfile.mkdtemp(prefix="har-tf-"))
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        return folder

    def _adopt(self, run: Run) -> None:
        self.run_, self._members = run, [run.classifier(member) for member in range(run.settings.runs)]

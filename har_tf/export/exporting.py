"""Convert, verify, and only then write a bundle."""

import hashlib
import json
import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from har_tf import __version__
from har_tf.data.windows import Windows
from har_tf.errors import InputError
from har_tf.export import sources
from har_tf.export.c_array import write_c_array
from har_tf.export.card import model_card
from har_tf.export.checking import AIM_POINTS, MOST_POINTS, Quantised
from har_tf.export.child import Order, convert_apart
from har_tf.files import atomic_folder, write_json, write_text
from har_tf.inference import bundle as layout
from har_tf.inference.bundle import Bundle
from har_tf.inference.predictor import LiteModel
from har_tf.runtime import describe_machine
from har_tf.training.run import Run

if TYPE_CHECKING:
    import keras

TUNABLE = ("perceptionnet", "compact", "cnn", "cnn-2", "cnn-3", "cnn-imu", "cnn-imu-2", "cnn-imu-3")
_TEST_WINDOWS = 6
_OWN_ENTRIES = {
    layout.MODEL_FILE,
    layout.MANIFEST_FILE,
    layout.CARD_FILE,
    layout.TEST_WINDOWS_FILE,
    layout.FLOAT_FOLDER,
    "c",
    "web",
}
log = logging.getLogger(__name__)


def export(
    source: "Run | str | Path | keras.Model | Sequence[keras.Model]",
    out: str | Path,
    *,
    calibration: Windows | None = None,
    validation: Windows | None = None,
    member: int | None = None,
    io: str = "float",
    qat: bool = False,
    prune: float | None = None,
    epochs: int = 2,
    c_array: bool = False,
    web: bool = False,
    accept_loss: bool = False,
    force: bool = False,
    card: Mapping[str, str] | None = None,
    synthetic_tests: bool = False,
    test_windows: NDArray[np.float32] | None = None,
) -> Bundle:
    """Write the bundle `out` from a run, or from Keras models that map raw windows to probabilities.

    Models need `calibration` (their training windows), and are checked on `validation`. `epochs` is for `qat` and
    `prune`. `card` adds sections to the model card. A bundle stores a few training windows as its tests, unless
    `synthetic_tests` makes some up or `test_windows` gives them.
    """
    out = Path(out)
    if io not in ("float", "int8"):
        raise InputError(f"--io cannot be {io!r}; give float or int8.")
    if (prune is not None and not 0 < prune < 1) or epochs < 1:
        raise InputError("--prune takes a share between 0 and 1, such as 0.5, and --epochs a whole number from 1.")
    if web and io == "int8":
        raise InputError("The web page cannot pass int8 tensors to a model; leave out --web or --io int8.")
    order = Order(io == "int8", qat=qat, prune=prune, epochs=epochs)
    if isinstance(source, Run | str | Path):
        if calibration is not None or validation is not None:
            raise InputError("A run is calibrated and checked on its own split; leave out calibration and validation.")
        run = source if isinstance(source, Run) else Run(source)
        members = tuple(range(run.settings.runs)) if member is None else (member,)
        material = sources.of_run(run, members)
        order = replace(order, run=str(run.folder.absolute()), members=members)
    else:
        models = source if isinstance(source, list | tuple) else [source]
        if member is not None and not 0 <= member < len(models):
            raise InputError(f"There is no member {member} among {len(models)} models; count from 0.")
        material = sources.of_models(models if member is None else [models[member]], calibration, validation)
    if (qat or prune) and material.name not in TUNABLE:
        raise InputError(
            f"--qat and --prune are for runs of {', '.join(TUNABLE)}, not {material.name}; export without them."
        )
    _check_replaceable(out, force)
    examples = _examples(material.calibration, test_windows, synthetic_tests)

    with atomic_folder(out.resolve()) as folder:
        file, manifest = _convert(order, material, folder / layout.FLOAT_FOLDER)
        _judge(manifest, order, accept_loss)
        (folder / layout.MODEL_FILE).write_bytes(file.content)
        write_json(folder / layout.MANIFEST_FILE, manifest)
        write_text(folder / layout.CARD_FILE, model_card(manifest, card or {}))
        rounded = np.round(examples.astype(np.float64), 4)
        answers = {
            "windows": rounded.tolist(),
            "probabilities": LiteModel(file.content, file.io).predict(rounded).tolist(),
        }
        write_text(folder / layout.TEST_WINDOWS_FILE, json.dumps(answers, separators=(",", ":")))
        if c_array:
            write_c_array(Bundle.open(folder), folder / "c")
    bundle = Bundle.open(out)
    if web:  # afterwards, so that a failed download of LiteRT.js does not cost the bundle
        from har_tf.export.web import write_site

        write_site(bundle, out / "web", force=force)
    return bundle


def _examples(train: Windows, given: NDArray[np.float32] | None, synthetic: bool) -> NDArray[np.float32]:
    if given is None:
        return sources.synthetic_windows(train, _TEST_WINDOWS) if synthetic else train.x[:_TEST_WINDOWS]
    if np.shape(given)[1:] != train.x.shape[1:] or not len(given):
        raise InputError(f"test_windows has shape {np.shape(given)}; give one or more of shape {train.x.shape[1:]}.")
    return np.asarray(given)


def _check_replaceable(out: Path, force: bool) -> None:
    if not out.exists() or (out.is_dir() and not any(out.iterdir())):
        return
    if not (out / layout.MANIFEST_FILE).exists() or any(
        entry.name not in _OWN_ENTRIES and not entry.name.startswith(".") for entry in out.iterdir()
    ):
        raise InputError(f"{out} exists and holds more than a bundle; choose another --out.")
    if not force:
        raise InputError(f"{out} already holds a bundle; choose another --out, or replace it with --force.")


def _convert(order: Order, material: sources.Material, float_folder: Path) -> tuple[Quantised, dict[str, Any]]:
    checked, graph = material.checked, None
    arrays = {"calibration": material.calibration.x, "x": checked.x, "y": checked.y}
    if material.float_probabilities is not None:
        arrays["float_probabilities"] = material.float_probabilities
    if material.models:
        from har_tf.export.graph import freeze

        graph = freeze(material.models, checked.x.shape[1:])
        _save_float_models(material.models, float_folder)
    file, check, notes = convert_apart(order, arrays, float_folder, graph)
    return file, {
        "format": layout.FORMAT,
        "har_tf": __version__,
        "model": material.name,
        "members": len(order.members or material.models),
        "rate_hz": checked.rate_hz,
        "window": checked.window,
        "hop": checked.hop,
        "labels": list(checked.labels),
        "channels": [{"name": channel.name, "unit": channel.unit} for channel in checked.channels],
        "sha256": hashlib.sha256(file.content).hexdigest(),
        "io": file.io,
        "float_ops": file.float_ops,
        "verification": {"part": material.checked_on, **check.figures(file), "machine": describe_machine()},
        "training": material.training,
        **notes,
    }


def _save_float_models(models: "Sequence[keras.Model]", folder: Path) -> None:
    folder.mkdir()
    for number, model in enumerate(models):
        try:
            model.save(path := folder / f"member-{number:02d}.keras")
        except (NotImplementedError, TypeError, ValueError):
            path.unlink(missing_ok=True)
            log.warning(
                "Keras cannot save %s whole (a layer lacks get_config), so the bundle has its weights alone.",
                model.name,
            )
            model.save_weights(path.with_suffix(".weights.h5"))


def _judge(manifest: Mapping[str, Any], order: Order, accept_loss: bool) -> None:
    figures = manifest["verification"]
    lost = round(100 * (figures["float_accuracy"] - figures["int8_accuracy"]), 6)
    story = (
        f"The int8 file loses {lost:.2f} points on {figures['windows']:,} {figures['part']} windows "
        f"({figures['float_accuracy']:.2%} to {figures['int8_accuracy']:.2%})"
    )
    if lost > MOST_POINTS and not accept_loss:
        mends = {
            "prune less or give more --epochs": order.prune,
            "use --io float": order.int8_io,
            "give more --epochs": order.qat,
            "try --qat": manifest["model"] in TUNABLE,
            "train for longer": True,
        }
        mend = next(text for text, applies in mends.items() if applies)
        raise InputError(f"{story}, so it was not written; {mend}, or keep it anyway with --accept-loss.")
    if lost > AIM_POINTS:
        log.warning("Warning: %s.", story)

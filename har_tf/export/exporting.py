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
    accept_loss: bool = False,
    force: bool = False,
    card: Mapping[str, str] | None = None,
    test_windows: NDArray[np.float32] | None = None,
) -> Bundle:
    """Write the bundle `out` from a run, or from Keras models that map raw windows to probabilities.

    Models need `calibration` (their training windows), and are checked on `validation`. `epochs` is for `qat` and
    `prune`. `card` adds sections to the model card. `test_windows` are stored in place of a few training windows.
    """
    out = Path(out)
    if io not in ("float", "int8"):
        raise InputError(f"--io cannot be {io!r}; give float or int8.")
    if (prune is not None and not 0 < prune < 1) or epochs < 1:
        raise InputError("--prune takes a share between 0 and 1, such as 0.5, and --epochs a whole number from 1.")
    order = Order(io == "int8", qat=qat, prune=prune, epochs=epochs)
    if isinstance(source, Run | str | Path):
        run = source if isinstance(source, Run) else Run(source)
        members = tuple(range(run.settings.runs)) if member is None else (member,)
        material = sources.of_run(run, members)
        order = replace(order, run=str(run.folder.absolute()), members=members)
    else:
        material = sources.of_models(source if isinstance(source, list | tuple) else [source], calibration, validation)
    if (qat or prune) and material.name not in TUNABLE:
        raise InputError(
            f"--qat and --prune are for runs of {', '.join(TUNABLE)}, not {material.name}; export without them."
        )
    _check_replaceable(out, force)

    with atomic_folder(out.resolve()) as folder:
        file, manifest = _convert(order, material, folder / layout.FLOAT_FOLDER)
        _judge(manifest["verification"], order, accept_loss)
        (folder / layout.MODEL_FILE).write_bytes(file.content)
        write_json(folder / layout.MANIFEST_FILE, manifest)
        write_text(folder / layout.CARD_FILE, model_card(manifest, card or {}))
        examples = material.calibration.x[:_TEST_WINDOWS] if test_windows is None else test_windows
        rounded = np.round(examples.astype(np.float64), 4)
        answers = {
            "windows": rounded.tolist(),
            "probabilities": LiteModel(file.content, file.io).predict(rounded).tolist(),
        }
        write_text(folder / layout.TEST_WINDOWS_FILE, json.dumps(answers, separators=(",", ":")))
        if c_array:
            write_c_array(Bundle.open(folder), folder / "c")
    return Bundle.open(out)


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


def _judge(figures: Mapping[str, Any], order: Order, accept_loss: bool) -> None:
    lost = round(100 * (figures["float_accuracy"] - figures["int8_accuracy"]), 6)
    story = (
        f"The int8 file loses {lost:.2f} points on {figures['windows']:,} {figures['part']} windows "
        f"({figures['float_accuracy']:.2%} to {figures['int8_accuracy']:.2%})"
    )
    if lost > MOST_POINTS and not accept_loss:
        mend = (
            "use --io float" if order.int8_io else "prune less, or give more --epochs" if order.prune else "try --qat"
        )
        raise InputError(f"{story}, so it was not written; {mend}, or keep it anyway with --accept-loss.")
    if lost > AIM_POINTS:
        log.warning("Warning: %s.", story)

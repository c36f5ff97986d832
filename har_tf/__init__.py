"""Human activity recognition from wearable sensors: from a data set to a verified int8 file.

Each name is imported when it is first used, so that `import har_tf` is instant and predicting never loads TensorFlow.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from har_tf.released import keep_former_paths

__version__ = "0.2.0"
keep_former_paths()

if TYPE_CHECKING:
    from har_tf.bench.classifier import Classifier
    from har_tf.bench.cross_validation import cross_validate
    from har_tf.data.splits import Split
    from har_tf.data.splits import make as make_split
    from har_tf.data.windows import Windows
    from har_tf.datasets import load
    from har_tf.errors import InputError
    from har_tf.evaluation.comparison import Comparison
    from har_tf.export import export as export_bundle
    from har_tf.export.relabel import relabel
    from har_tf.firmware import write_firmware
    from har_tf.inference import Bundle, LiveCounter, Predictor, Stream, count, predict_events, predict_timeline
    from har_tf.models import build as build_model
    from har_tf.pipeline.batches import batches
    from har_tf.recordings import ReadOptions
    from har_tf.recordings import read as read_recording
    from har_tf.reproduce.published import evaluate
    from har_tf.teaching.teach import teach
    from har_tf.training.run import Run
    from har_tf.training.train import train

__all__ = [
    "Bundle", "Classifier", "Comparison", "InputError", "LiveCounter", "Predictor", "ReadOptions", "Run", "Split",
    "Stream", "Windows", "batches", "build_model", "count", "cross_validate", "evaluate", "export_bundle", "load",
    "make_split", "predict_events", "predict_timeline", "read_recording", "relabel", "teach", "train", "write_firmware",
]  # fmt: skip

_HOMES = {
    "Classifier": "bench.classifier:Classifier",
    "Comparison": "evaluation.comparison:Comparison",
    "cross_validate": "bench.cross_validation:cross_validate",
    "Bundle": "inference:Bundle",
    "InputError": "errors:InputError",
    "LiveCounter": "inference:LiveCounter",
    "Predictor": "inference:Predictor",
    "ReadOptions": "recordings:ReadOptions",
    "Run": "training.run:Run",
    "Split": "data.splits:Split",
    "Stream": "inference:Stream",
    "Windows": "data.windows:Windows",
    "batches": "pipeline.batches:batches",
    "build_model": "models:build",
    "count": "inference:count",
    "evaluate": "reproduce.published:evaluate",
    "export_bundle": "export:export",
    "load": "datasets:load",
    "make_split": "data.splits:make",
    "predict_events": "inference:predict_events",
    "relabel": "export.relabel:relabel",
    "predict_timeline": "inference:predict_timeline",
    "read_recording": "recordings:read",
    "teach": "teaching.teach:teach",
    "train": "training.train:train",
    "write_firmware": "firmware:write_firmware",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'har_tf' has no attribute {name!r}")
    if name == "batches":
        import_module("har_tf.runtime").load_tensorflow()
    module, _, attribute = _HOMES[name].partition(":")
    return getattr(import_module(f"har_tf.{module}"), attribute)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

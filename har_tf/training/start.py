"""What fine-tuning starts from: the float network in a bundle or a run, and the windows that it takes."""

from dataclasses import dataclass
from pathlib import Path

from har_tf.errors import InputError
from har_tf.inference.bundle import FLOAT_FOLDER, PRETRAINED, Bundle
from har_tf.training.layout import is_run
from har_tf.training.run import Run

# The digests, as run.json stores them, of the weights that earlier releases shipped under each name.
_FORMER_DIGESTS = {
    "anywhere": {"5a17821762f8e633"},
    "anywhere-cc-by": {"dbdf3aabc42ee2ac"},
}


@dataclass(frozen=True)
class Start:
    model: str
    network_file: Path
    rate_hz: float
    window: int
    channels: list[str]

    @classmethod
    def open(cls, source: str | Path) -> "Start":
        """A run folder, a bundle folder or the name of a pretrained bundle. Of an ensemble, the first member."""
        folder = Path(source)
        if is_run(folder):
            run = Run(folder)
            network_file, windows = run.classifier(0).network_file, run.windows
            start = cls(
                run.settings.model, network_file or folder, windows.rate_hz, windows.window, windows.channel_names
            )
        else:
            bundle = Bundle.open(folder)
            network_file = min((bundle.path / FLOAT_FOLDER).glob("*.keras"), default=folder)
            start = cls(
                bundle.manifest.get("model", "custom"),
                network_file,
                bundle.rate_hz,
                bundle.window,
                bundle.channel_names,
            )
        if not start.network_file.is_file():
            again = "teach it again with more examples" if start.model == "taught" else "export its run again"
            raise InputError(f"{source} holds no float network to fine-tune; {again}, or train afresh.")
        return start


def has_replaced(network_file: Path, digest: str) -> bool:
    """Whether this is a pretrained model whose weights had that digest in an earlier release."""
    bundle = network_file.parent.parent
    return bundle.parent == PRETRAINED and digest in _FORMER_DIGESTS.get(bundle.name, ())

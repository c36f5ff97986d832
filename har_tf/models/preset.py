"""What a registry entry holds: an architecture, its paper's training settings, and its budgets."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from har_tf.data.channels import Channel
from har_tf.data.windows import Windows
from har_tf.errors import InputError

if TYPE_CHECKING:
    import keras

    from har_tf.pipeline.batches import Augmenter

Options = Mapping[str, Any]

BUDGETS = ("smoke", "standard", "paper")

# The training loop's own options, which every network has.
LOOP_OPTIONS: Options = {
    "batch_size": 64,
    "keep": "best",  # the weights with the lowest validation error, or the "last"
    "patience": 0,  # stop after this many epochs without a better `monitor`; 0 never stops early
    "monitor": "validation_accuracy",  # or "accuracy" (in training), or "validation_loss"
    "label_smoothing": 0.0,
    "class_weights": False,  # weigh each class inversely to its count
    "augment": "",  # comma-separated names from har_tf.pipeline.augment
}


@dataclass(frozen=True)
class Budget:
    """How much to train. `options` shrink a model where time demands it, and are printed beside its result."""

    epochs: int
    runs: int = 1
    options: Options = field(default_factory=dict)
    least_steps: int = 0  # small data sets get more epochs, so as to learn from at least this many batches

    def epochs_for(self, training_windows: int, options: Options) -> int:
        steps_an_epoch = math.ceil(training_windows / max(1, options.get("batch_size", 1)))
        return max(self.epochs, math.ceil(self.least_steps / steps_an_epoch))


def every_channel(channels: Sequence[Channel], options: Options) -> list[str]:
    return [channel.name for channel in channels]


def motion_channels(channels: Sequence[Channel], options: Options) -> list[str]:
    """Accelerometers and gyroscopes. Acceleration without gravity is used only by a device that has no other."""
    with_gravity = {channel.position for channel in channels if channel.sensor == "acc"}
    chosen = [
        channel.name
        for channel in channels
        if channel.sensor in ("acc", "gyro")
        or (channel.sensor == "linear_acc" and channel.position not in with_gravity)
    ]
    return chosen or every_channel(channels, options)


@dataclass(frozen=True)
class Preset:
    """`build` gets the training windows (for shapes and statistics) and returns a functional model from raw windows
    (batch, time, channels) to probabilities (batch, classes), whose last layer is the softmax `Dense`."""

    citation: str
    budgets: Mapping[str, Budget]
    build: Callable[[Windows, Options], "keras.Model"] | None = None  # None when it is no network
    optimizer: Callable[[Options, int], "keras.optimizers.Optimizer"] | None = None  # (options, steps in the whole run)
    options: Options = field(default_factory=dict)  # every option with its default; users change them with --set
    channels: Callable[[Sequence[Channel], Options], list[str]] = motion_channels  # used unless --channels says
    scheme: str = "network"  # how it is trained and stored: a name in har_tf.training.schemes
    # A faster model that shares the built one's weights and computes the same. It is trained, never saved.
    training_form: Callable[["keras.Model"], "keras.Model"] | None = None
    augmenter: Callable[[Windows, Options], "Augmenter | None"] | None = None  # part of the method, such as input noise
    fine_tuning: Options = field(default_factory=dict)  # defaults that differ when training starts from trained weights
    split: str = "default"  # used unless --split says

    def resolve(self, budget: str = "standard", changes: Options | None = None) -> dict[str, Any]:
        """All options: the defaults, then the budget's, then the user's, whose text is read as the default's type."""
        if budget not in self.budgets:
            raise InputError(f"There is no budget {budget!r}; choose among {', '.join(self.budgets)}.")
        options = {**(LOOP_OPTIONS if self.build else {}), **self.options, **self.budgets[budget].options}
        for name, value in (changes or {}).items():
            if name not in options:
                raise InputError(f"This model has no option {name!r}; choose among {', '.join(sorted(options))}.")
            options[name] = _as_type_of(options[name], name, value)
        return options


def choice(options: Options, name: str, allowed: Sequence[Any]) -> Any:
    """An option's value, refused unless it is one of `allowed`."""
    if options[name] not in allowed:
        raise InputError(f"Option {name} cannot be {options[name]!r}; choose among {', '.join(map(str, allowed))}.")
    return options[name]


def _as_type_of(default: Any, name: str, value: Any) -> Any:
    try:
        if isinstance(default, bool):
            return {"true": True, "false": False}[str(value).lower()]
        if isinstance(default, list):
            items = (
                value.split(",") if isinstance(value, str) else value if isinstance(value, list | tuple) else [value]
            )
            return [_as_type_of(default[0], name, item) for item in items] if default else list(items)
        return type(default)(str(value))
    except (KeyError, ValueError) as error:
        raise InputError(f"Option {name} cannot be {value!r}; give a value like its default, {default!r}.") from error

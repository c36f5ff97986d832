"""What the networks on raw signals share: their channels, and the checking of their options."""

import math
from collections.abc import Sequence

from har_tf.data.channels import Channel
from har_tf.errors import InputError
from har_tf.models.preset import Options, every_channel, motion_channels


def worn_channels(channels: Sequence[Channel], options: Options) -> list[str]:
    """All that several devices record, as in the papers; of a lone device, the motion alone."""
    several = len({channel.position for channel in channels} - {""}) > 1
    return (every_channel if several else motion_channels)(channels, options)


def check_options(
    options: Options, defaults: Options, positive: Sequence[str], shares: Sequence[str] = ("dropout",)
) -> None:
    """Refuse `positive` options that are not, `shares` outside [0, 1), and lists of the wrong length."""
    for name in (*positive, *shares):
        value, default = options[name], defaults[name]
        values = value if isinstance(value, list) else [value]
        if isinstance(default, list) and len(values) != len(default):
            raise InputError(f"Option {name} cannot be {value}; give {len(default)} numbers, such as {default}.")
        if not all(0 <= each < 1 if name in shares else 0 < each < math.inf for each in values):
            wanted = "from 0 to under 1" if name in shares else "above 0"
            raise InputError(f"Option {name} cannot be {value}; give values {wanted}.")

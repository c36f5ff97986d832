"""Who is held out in each public data set: the papers' own splits, and ours where a data set has none."""

from dataclasses import dataclass

from har_tf.data.windows import Origin


@dataclass(frozen=True)
class Protocol:
    """People, or patterns for recordings' names, in the test and validation parts. The rest is for training."""

    test: tuple[str, ...]
    validation: tuple[str, ...] = ()  # none: a share of the training recordings
    by: str = "subject"
    leaky: bool = False


def _people(test: str, validation: str) -> Protocol:
    return Protocol(tuple(test.split()), tuple(validation.split()))


_UCI = {"official": _people("2 4 9 10 12 13 18 20 24", "27 29 30")}

# A data set's default is the protocol named as its preparation is, or else its first.
_PROTOCOLS: dict[str, dict[str, Protocol]] = {
    "uci-har": _UCI,
    "hapt": _UCI,
    "usc-had": {"held-out": _people("4 8 12 14", "2 10")},
    "dsads": {"held-out": _people("7 8", "6")},
    "sho": {"held-out": _people("8 9 10", "7")},
    "pamap2": {"perceptionnet": _people("101", "105"), "cnn-imu": _people("106", "105")},
    "opportunity": {"challenge": Protocol(("S[23]-ADL[45]",), ("S[23]-ADL3",), "recording", leaky=True)},
    "basic-motions": {"official": Protocol(("test/*",), by="recording")},
}


def protocols_of(origin: Origin) -> dict[str, Protocol]:
    return _PROTOCOLS.get(origin.name, {}) if origin.public else {}

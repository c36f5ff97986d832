"""Who is held out in each public data set: the papers' own splits, and ours where a data set has none."""

from dataclasses import dataclass

from har_tf.data.windows import Origin

HALVES = "halves"  # the preparation of a user's pair of files for training and testing


@dataclass(frozen=True)
class HeldOut:
    """People, or patterns for recordings' names, in the test and validation parts. The rest is for training."""

    test: tuple[str, ...]
    validation: tuple[str, ...] = ()  # none: a share of the training recordings
    by: str = "subject"
    leaky: bool = False
    description: str = ""  # for one by recording, since naming people will not do


def _people(test: str, validation: str) -> HeldOut:
    return HeldOut(tuple(test.split()), tuple(validation.split()))


_TEST_HALF = {"official": HeldOut(("test/*",), by="recording", description="its test half; people unknown")}
_UCI = {"official": _people("2 4 9 10 12 13 18 20 24", "27 29 30")}

# A data set's default is the protocol named as its preparation is, or else its first.
_PROTOCOLS: dict[str, dict[str, HeldOut]] = {
    "uci-har": _UCI,
    "hapt": _UCI,
    "usc-had": {"held-out": _people("4 8 12 14", "2 10")},
    "dsads": {"held-out": _people("7 8", "6")},
    "sho": {"held-out": _people("8 9 10", "7")},
    "pamap2": {"perceptionnet": _people("101", "105"), "cnn-imu": _people("106", "105")},
    "opportunity": {
        "challenge": HeldOut(
            ("S[23]-ADL[45]",), ("S[23]-ADL3",), "recording", True, "later runs of people 2 and 3, who also train"
        )
    },
    "basic-motions": _TEST_HALF,
}

# A paper's name for the split that it used. Mahmud et al. say only "five-fold", and Skoda has one person to fold.
_FIVE_FOLD = {"multi-stage": "random-kfold:5"}
_PAPERS = {
    "uci-har": {"perceptionnet": "official", **_FIVE_FOLD},
    "usc-had": _FIVE_FOLD,
    "skoda": _FIVE_FOLD,
    "pamap2": {"deep-2d-cnn": "people:70/15/15"},
    "opportunity": {"cnn-imu": "challenge"},
    "order-picking": {"cnn-imu": "loso"},
}


def papers_of(origin: Origin) -> dict[str, str]:
    return _PAPERS.get(origin.name, {}) if origin.public else {}


def protocols_of(origin: Origin) -> dict[str, HeldOut]:
    if origin.public:
        return _PROTOCOLS.get(origin.name, {})
    return _TEST_HALF if origin.preparation == HALVES else {}

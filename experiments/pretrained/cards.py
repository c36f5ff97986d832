"""What the pretrained bundles say of themselves."""
# ruff: noqa: E501 (a card's lines are not wrapped)

from collections import Counter
from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any

import har_tf
from experiments.pretrained.corpus import LABELS
from experiments.pretrained.scoring import SLOW_WALK, Row, compared, mean_recall, right
from experiments.pretrained.takes import CREDITS, Credit
from har_tf import datasets
from har_tf.evaluation.tables import Cell, Table
from har_tf.export.card import model_card

Figures = Mapping[str, Any]  # the content of pretrained.json
_USED = {
    "uci-har": "its 21 training people, who wore a phone at the waist",
    "usc-had": "its sensor at the hip",
    "dsads": "its sensors on the chest, wrists and knees",
    "selfback": "its sensors on the wrist and thigh",
    "wisdm-2019": "its watches, and its phones in a trouser pocket",
    "oxford-steps": "its walks with a phone in a hand, a bag, a pocket or an armband",
}
_UCI = "https://archive.ics.uci.edu/dataset"
_PAGES = {  # where each data set is published, with its terms
    "uci-har": f"{_UCI}/240/human+activity+recognition+using+smartphones",
    "usc-had": "https://sipi.usc.edu/had/",
    "dsads": f"{_UCI}/256/daily+and+sports+activities",
    "selfback": "https://github.com/rgu-selfback/Datasets",
    "wisdm-2019": f"{_UCI}/507/wisdm+smartphone+and+smartwatch+activity+and+biometrics+dataset",
    "oxford-steps": "https://github.com/Oxford-step-counter/DataSet",
}
_CC_BY = "[CC BY 4.0](https://creativecommons.org/licenses/by/4.0/)"
_SELFBACK = f"""\
This model learned from the SelfBACK authors' own copy, which has 34 people and no licence. \
The copy that is reported to be {_CC_BY}, [in the UCI repository]({_UCI}/521/selfback), has 33 people."""
_ACTIVITIES = (*LABELS[:2], SLOW_WALK, *LABELS[2:-1], "stairs", "everyday", "jumping", "cycling", "exercise")
_COLUMNS = {name: name for name in _ACTIVITIES} | {"stairs": "stairs, either way"}
_METHOD = """\
Each cell is the share of an activity's time that `har-tf predict` labels correctly, using the int8 file and its default smoothing. \
"Mean" is the average over `still`, walking, stairs and running. Everyday hand movement, jumping, cycling and exercise count as \
correct when they are not labelled as walking, stairs or running.

"Mean" is given for each of two seeds, and the other cells are their average. Slow walking is part of walking too. \
We tuned on half of each data set's people, and report on the other half. The figures are a little optimistic, because the scores of the people \
reported here informed two choices: we raised the share of training windows in which someone walks with a carried phone, and we preferred this recipe to its predecessor."""
_FAILS = """\
- It was trained on healthy adults, mostly in laboratories. It has seen no children, older people or people who walk with a stick. Its slowest walks are faster ones that we slowed down.
- Stairs are hardest to recognise from a wrist. With a phone in a hand, a bag or an armband, the data has only level walking. Very slow climbing, at about 1.2 steps a second, may be labelled as walking.
- If the arm does not swing, for example because it holds a rail, a pram or the bar of a treadmill, walking may be labelled as stairs and running as `other`. An arm on a rail was only simulated.
- It ignores orientation by design, so sitting, standing and lying are all `still`. Slight movement, such as typing, may be labelled `still` or `other`.
- `other` means that the signal resembles noise or one of the other activities in the training data. A movement unlike all of them may be labelled as walking, stairs or running, and so may a cross trainer or a rowing machine. It learned weight training chiefly from simulations, and squats and deadlifts have not been measured. We have not tried it in vehicles.
- Cycling was recorded only indoors. Road vibration, and the pocket and wrist of a cyclist, were simulated."""


def card(bundle: har_tf.Bundle, figures: Figures) -> str:
    own = figures["bundles"][bundle.path.name]
    sections = {
        "Training data": "\n".join(_source(name, figures) for name in own["data_sets"])
        + f"\n\nIt was trained on {figures['training_windows']:,} windows (seed {figures['seeds'][0]}, `make pretrained`). We changed the data "
        "by varying its speed, intensity, side of the body, sampling rate and sensor errors, and by simulating pockets, wrists, exercises and cycling.\n\n"
        "**Read the terms above before any commercial use of these weights.**"
        + f" {_SELFBACK}"
        * ("selfback" in own["data_sets"]),
        "Where it fails": _FAILS,
        "On a data set left out of training": "We trained the same recipe with each data set left out in turn, and scored it "
        f"on that data set. {_METHOD}\n\n" + table(own["left_out"], figures),
    }
    if held_out := own.get("held_out_people"):
        sections["On people left out of training"] = (
            "Only one data set has walking at each of these body positions, and only one has everyday hand movement, so the table above scores a network that "
            "never saw them. For this table we trained the same recipe on every data set, and left out only the people who are scored.\n\n"
            + table(_of_one_data_set(held_out), figures)
        )
    return model_card(bundle.manifest, sections)


def table(rows: Sequence[Row], figures: Figures) -> str:
    """A line for each data set and place. It has each seed's mean recall, and each activity's over all seeds."""
    lines: list[list[Cell]] = []
    activities = [name for name in _COLUMNS if any(name in row["seconds"] for row in rows)]
    for place, data_set in sorted({(row["place"], row["data_set"]) for row in rows}, reverse=True):
        seeds = [row for row in rows if (row["place"], row["data_set"]) == (place, data_set)]
        means = ", ".join(f"{mean:.1%}" for mean in map(mean_recall, seeds) if mean is not None)
        shares = [
            f"{fmean(right(name, row['seconds'][name]) for row in seeds):.0%}" if name in seeds[0]["seconds"] else None
            for name in activities
        ]
        lines.append([place, _title(data_set, figures), seeds[0]["people"], f"**{means}**" if means else None, *shares])
    return Table(["Place", "Data set", "People", "Mean", *(_COLUMNS[name] for name in activities)], lines).markdown()


def comparison(figures: Figures) -> str:
    """What decides which bundle is the default, and which data it learns from."""
    bundles = figures["bundles"]
    pairs = [
        (f"{people.replace('_', ' ')}: anywhere, {rival}", bundles["anywhere"][people], bundles[rival][people])
        for rival in bundles
        for people in ("development", "left_out")
        if rival != "anywhere" and "anywhere" in bundles
    ]
    pairs += [
        (f"{name} with SelfBACK, and without", own["development"], own["without_selfback"])
        for name, own in bundles.items()
        if "without_selfback" in own
    ]
    return "\n".join("Mean recall, {}: {:.1%}, {:.1%}".format(what, *compared(*rows)) for what, *rows in pairs)


def _source(name: str, figures: Figures) -> str:
    """A data set's credit, with links to its page and its licence."""
    credit = _credit(name)
    terms = credit.terms.replace("CC BY 4.0", _CC_BY)
    return f"- [{_title(name, figures)}]({credit.page}): we used {credit.used}. {credit.citation}. Terms: {terms}"


def _credit(name: str) -> Credit:
    if name in CREDITS:
        return CREDITS[name]
    about = datasets.get(name)
    return Credit(about.title, _PAGES[name], _USED[name], about.citation, about.terms)


def _of_one_data_set(rows: Sequence[Row]) -> list[Row]:
    rows = [row for row in rows if mean_recall(row) is not None]
    sets_at = Counter(row["place"] for row in rows)
    return [row for row in rows if sets_at[row["place"]] == 1 or "everyday" in row["seconds"]]


def _title(name: str, figures: Figures) -> str:
    return _credit(name).title + " (partial copy)" * (name in figures["partial"])

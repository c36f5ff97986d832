from datetime import datetime

import numpy as np

from har_tf.inference import predict_timeline
from har_tf.plots.style import GREY, label_colours
from har_tf.plots.timeline import _shares
from tests.bundles import LABELS, acted, recording_of, write_bundle


def test_the_picture_of_a_long_recording_shows_odd_labels_as_they_are(tmp_path):
    bundle = write_bundle(tmp_path / "bundle", labels=["_a", r"$\bad$", "走"])
    figure = predict_timeline(recording_of((0, acted(*LABELS, seconds=200))), bundle).plot(tmp_path / "timeline.svg")
    picture = (tmp_path / "timeline.svg").read_text(encoding="utf-8")
    assert all(text in picture for text in ("_a  3 min", r"$\bad$  3 min", "Time (min)"))
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_several_days_get_a_row_each_but_a_walk_through_midnight_does_not(tmp_path):
    bundle, start = write_bundle(tmp_path), datetime(2024, 3, 1, 23, 59, 55)
    walks = recording_of((0, acted("walking")), (2 * 86400 + 60, acted("running")), start=start)
    (axes,) = predict_timeline(walks, bundle).plot().axes
    assert [tick.get_text() for tick in axes.get_yticklabels()] == [
        "Fri 2024-03-01",
        "Sat 2024-03-02",
        "Mon 2024-03-04",
    ]
    figure = predict_timeline(recording_of((0, acted("walking")), start=start), bundle).plot()
    assert figure.axes[-1].get_xlabel() == "Time (s) from 2024-03-01 23:59:55"


def test_a_slot_is_shared_out_among_what_was_labelled_in_it():
    shares = _shares([(0, 15, "a"), (15, 20, "b"), (31, 32, "b")], np.arange(0.0, 41, 10), ["b", "c", "a"])
    assert {label: share.tolist() for label, share in shares.items()} == {"b": [0, 0.5, 0, 1], "a": [1, 0.5, 0, 0]}


def test_every_label_has_its_own_colour_and_unknown_is_grey():
    for count in (10, 25):
        colours = label_colours([*map(str, range(count)), "unknown"])
        assert len(set(colours.values())) == count + 2 and colours["unknown"] == GREY

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from har_tf.inference import Stream
from har_tf.inference.gestures import predict_events
from tests.bundles import LABELS, acted, recording_of, write_bundle

SCRIPT = ("still", "running", "still", "walking", "running", "walking", "still", "running", "still")


@pytest.fixture(scope="module")
def bundle(tmp_path_factory):
    return write_bundle(tmp_path_factory.mktemp("bundle"), hop=12, gestures=["running"])


def test_each_burst_is_one_event_at_its_middle_and_gaps_keep_their_time(bundle):
    recording = recording_of((0, acted(*SCRIPT, seconds=2)), (100, acted("running", seconds=2)))
    events = predict_events(recording, bundle)
    assert events.to_frame().time_s.tolist() == pytest.approx([3, 9, 15, 101], abs=0.25)
    assert (events.counts(), events.notes) == ({"running": 4}, ())
    assert repr(events) == "<Events: running 4>"


@settings(max_examples=15, deadline=None, derandomize=True)
@given(rate_hz=st.sampled_from([50, 119]), cuts=st.lists(st.floats(0, 1), max_size=12))
def test_a_stream_gives_the_files_events_however_it_is_chunked(bundle, rate_hz, cuts):
    values, stream, live = acted(*SCRIPT[:-1], seconds=2, rate_hz=rate_hz), Stream(bundle, rate_hz=rate_hz), []
    for chunk in np.split(values, sorted(int(cut * len(values)) for cut in cuts)):
        stream.push(chunk)
        live += stream.take_events()
    assert len(live) == 2  # the last one is still under way
    stream.flush()
    whole = predict_events(recording_of((0, values), rate_hz=rate_hz), bundle).events
    assert live + stream.take_events() == [pytest.approx(event) for event in whole]


@pytest.mark.parametrize(("gestures", "caveat"), [(LABELS, "knows only gestures"), (None, "not taught single")])
def test_rest_is_never_counted_and_an_unfit_model_is_named(tmp_path, gestures, caveat):
    bundle = write_bundle(tmp_path, hop=12, gestures=gestures)
    events = predict_events(recording_of((0, acted("still", "still", "walking", "still", seconds=3))), bundle)
    assert [event.label for event in events.events] == ["walking"]
    assert caveat in events.notes[0]

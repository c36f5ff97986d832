import numpy as np

from experiments.benchmarks.hapt_timeline import rightly_labelled
from har_tf.data.channels import triaxial
from har_tf.data.recording import Recording, Segment
from har_tf.inference import Span, Timeline


def test_labelled_time_is_scored_by_name_and_uncovered_time_is_wrong():
    segment = Segment(np.zeros((8, 3), np.float32), 10.0, np.array([1, 1, 1, -1, 0, 0, 0, 0]))
    recording = Recording("exp", triaxial("acc"), 1.0, (segment,), labels=("sit", "walk"))
    timeline = Timeline(None, (Span(11, 15, "walk", 1), Span(15, 17, "sit", 1)), (), None)
    assert rightly_labelled(recording, timeline).tolist() == [False, True, True, False, True, True, False]

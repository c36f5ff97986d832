import re
from dataclasses import replace

import numpy as np
import pytest

from har_tf.errors import InputError
from har_tf.inference import Bundle
from har_tf.inference.training_input import InputTally, describe
from tests.bundles import acted, write_bundle
from tests.helpers import toy_windows

WALK, REST = (acted(activity, seconds=40).reshape(-1, 100, 6) for activity in ("walking", "still"))
ON_ITS_SIDE = [2, 0, 1, 5, 3, 4]


def notice(folder, windows, train=(WALK, REST[:, :, ON_ITS_SIDE]), any_way_up=False):
    described = describe(replace(toy_windows(40, 100), x=np.concatenate(train)), any_way_up)
    tally = InputTally(Bundle.open(write_bundle(folder, training_input=described)))
    for block in np.array_split(np.concatenate(windows), 3):
        tally.add(block)
    return tally.notice()


def test_the_description_by_hand():
    x = np.zeros((4, 2, 6), np.float32)
    x[:, :, 2], x[:, :, 0] = 9.8, [3, -3]
    described = describe(replace(toy_windows(4, 2), x=x))
    assert described == {"acc": [{"gravity": [0, 0, 1], "vigour": [3, 3]}], "gyro": [{"vigour": [0, 0]}]}


@pytest.mark.parametrize(
    ("windows", "advice"),
    [
        ([-WALK], "100% of this recording is outside .* gravity points where it never did"),
        ([WALK, -WALK], "50% of"),
        ([WALK[:, :, ON_ITS_SIDE]], "no such movement with the device this way up"),
        ([WALK * [1, 1, 1, 57.3, 57.3, 57.3]], "By gyro, it moves more .* --gyro-unit"),
    ],
)
def test_what_is_outside_is_named_with_its_mend(tmp_path, windows, advice):
    assert re.search(advice, notice(tmp_path, windows))


def test_rest_is_outside_for_a_model_that_only_saw_movement(tmp_path):
    assert "moves less than anything" in notice(tmp_path, [REST], train=[WALK])


def test_like_input_a_little_of_the_unlike_and_any_way_up_pass(tmp_path):
    assert notice(tmp_path, [WALK * 1.3, REST[:, :, ON_ITS_SIDE], -WALK[:5]]) is None
    assert notice(tmp_path, [-WALK], any_way_up=True) is None


def test_an_older_bundle_says_nothing_and_a_damaged_description_is_named(tmp_path):
    tally = InputTally(Bundle.open(write_bundle(tmp_path)))
    tally.add(-WALK)
    assert tally.notice() is None
    with pytest.raises(InputError, match="'training_input' must be"):
        Bundle.open(write_bundle(tmp_path, training_input={"acc": [{"vigour": "much"}]}))

import keras

from har_tf import models
from har_tf.models import multi_stage
from tests.helpers import toy_windows


def test_the_papers_sizes():
    windows = toy_windows(12, classes=6)
    sizes = [models.build(name, windows, width=1, image_size=0).count_params() for name in ("resnet-1d", "resnet-2d")]
    assert [round(size / 1e6, 1) for size in sizes] == [1.2, 2.8]
    for count, together in ((4, True), (2, False), (3, False), (4, False)):
        units = multi_stage.weighting_units(multi_stage.TRANSFORMS[:count], together)
        weighting, (hidden, classes) = multi_stage.weighting(units, "w"), multi_stage.head(6, "h")
        assert keras.Model(weighting.input, classes(hidden(weighting.output))).count_params() == 82_630

import keras
import numpy as np
import pytest
import tensorflow as tf

from har_tf import models
from har_tf.data.channels import triaxial
from tests.helpers import toy_windows


@pytest.mark.parametrize(
    ("name", "window", "options"),
    [
        ("compact", 128, {"dropout": 0, "widths": [6, 5, 7]}),
        ("compact", 45, {"dropout": 0, "widths": [6, 5, 7], "orientation": "any", "kernel": 4}),
        ("dcnn", 40, {"depth": 3, "gain": 2}),
        ("resnet-1d", 45, {"width": 0.02}),
        ("resnet-2d", 45, {"width": 0.02, "image_size": 0, "transform": "recurrence"}),  # turns banded part of the way
    ],
)
def test_a_fast_form_has_the_models_outputs_gradients_and_statistics(name, window, options):
    windows = toy_windows(12, window, channels=triaxial("acc", "gyro"))
    model = models.build(name, windows, **options)
    rng = np.random.default_rng(0)
    start = [weight + rng.uniform(0, 0.2, weight.shape) for weight in model.get_weights()]

    def one_step(form):
        model.set_weights(start)
        with tf.GradientTape() as tape:
            loss = keras.losses.sparse_categorical_crossentropy(windows.y, form(windows.x, training=True))
        return [loss, *tape.gradient(loss, model.trainable_variables), *model.get_weights(), form(windows.x)]

    fast = models.get(name).training_form(model)
    assert fast is not model
    for got, expected in zip(one_step(fast), one_step(model), strict=True):
        np.testing.assert_allclose(got, expected, atol=2e-4 * max(1, np.abs(expected).max()), rtol=2e-3)

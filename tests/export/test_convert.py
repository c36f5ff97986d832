import keras
import numpy as np
import pytest
from keras import layers

from har_tf.errors import InputError
from har_tf.export import flatbuffer
from har_tf.export.checking import Check
from har_tf.export.convert import quantise
from har_tf.export.graph import freeze
from har_tf.inference.predictor import LiteModel


def faint_sign_task(count=300):
    """The class is the sign of channel 0, which is ten thousand times fainter than channel 1."""
    rng = np.random.default_rng(0)
    y = rng.integers(2, size=count)
    x = np.stack([(2 * y[:, None] - 1) * rng.uniform(0.005, 0.01, (count, 4)), rng.uniform(-100, 100, (count, 4))], 2)
    return x.astype(np.float32), y


class Amplify(layers.Layer):
    def call(self, x):
        return keras.ops.tanh(x * np.array([300, 0.01], np.float32))


def reader_of_channel_zero(first):
    model = keras.Sequential(
        [keras.Input((4, 2)), first, layers.Flatten(name="flat"), layers.Dense(2, "softmax", name="head")]
    )
    model.get_layer("head").set_weights([np.tile([[-1.0, 1.0], [0, 0]], (4, 1)), np.zeros(2)])
    return model


def converted(models, x, y, **options):
    check = Check(x, y, np.mean([model(x) for model in models], axis=0))
    return quantise(freeze(models, x.shape[1:]), x, check, **options), check


def test_the_search_keeps_only_the_sensitive_layer_in_float():
    file, check = converted([reader_of_channel_zero(Amplify(name="amplify"))], *faint_sign_task())
    assert check.figures(file)["int8_accuracy"] == 1
    assert {entry["layer"] for entry in file.float_ops} == {"amplify"}
    assert all(entry["reason"].startswith("sensitive") for entry in file.float_ops)
    assert sum(entry["count"] for entry in file.float_ops) == sum(f for *_, f in flatbuffer.operations(file.content))


def test_a_normalisation_is_folded_into_an_int8_interface_and_leaves_nothing_in_float():
    x, y = faint_sign_task()
    x += np.float32([0.02, 0])
    members = [reader_of_channel_zero(layers.Normalization(mean=[0.02, 0], variance=[1e-4, 1e4])) for _ in range(2)]
    file, check = converted(members, x, y, int8_io=True)
    assert file.io["input_scale"][1] / file.io["input_scale"][0] == pytest.approx(100 / 0.01, rel=1e-3)
    assert not file.float_ops
    np.testing.assert_allclose(check.answers(file), check.float_probabilities, atol=0.01)


def test_members_that_normalise_differently_are_not_folded():
    x, _ = faint_sign_task()
    members = [reader_of_channel_zero(layers.Rescaling(factor)) for factor in (1.0, 2.0)]
    assert freeze(members, x.shape[1:]).folded(x) is None


def test_models_convert_in_this_process_without_labelled_windows():
    x, y = faint_sign_task()
    file = quantise([reader_of_channel_zero(layers.Rescaling([100, 0.01], name="scale"))], x)
    assert (LiteModel(file.content).predict(x).argmax(axis=1) == y).all()
    assert {entry["layer"] for entry in file.float_ops} == {"scale"}


def test_an_int8_interface_gets_a_scale_a_channel_when_one_scale_would_drown_a_channel():
    x, y = faint_sign_task()
    file, check = converted([reader_of_channel_zero(Amplify())], x, y, int8_io=True)
    assert LiteModel(file.content, file.io).types == {"int8"}
    assert file.io["input_scale"] == pytest.approx([0.01 / 127.5, 100 / 127.5], rel=0.02)
    assert check.figures(file)["int8_accuracy"] == 1


def test_an_int8_interface_clips_rare_jolts_that_would_drown_their_own_channel():
    x, y = faint_sign_task()
    x[:3, 0, 0] *= 1e4
    file, check = converted([reader_of_channel_zero(Amplify())], x, y, int8_io=True)
    assert file.io["input_scale"][0] == pytest.approx(0.01 / 127.5, rel=0.02)
    assert "SOFTMAX" not in {entry["op"] for entry in file.float_ops}
    assert check.figures(file)["int8_accuracy"] == 1


def test_an_int8_interface_with_like_channels_has_no_float_op_at_all():
    x, y = faint_sign_task()
    file, check = converted([reader_of_channel_zero(layers.Identity())], x * np.float32([100, 0.01]), y, int8_io=True)
    assert isinstance(file.io["input_scale"], float)
    assert not {op for op, *_ in flatbuffer.operations(file.content)} & {"QUANTIZE", "DEQUANTIZE"}
    assert check.figures(file)["int8_accuracy"] == 1


def test_a_file_that_litert_cannot_prepare_becomes_a_message():
    x, y = faint_sign_task()
    x[:, :, 0] *= 1e-3
    file, check = converted([reader_of_channel_zero(layers.Identity())], x, y)
    with pytest.raises(InputError, match="LiteRT cannot run the int8 file"):
        check.figures(file)


def test_one_file_averages_its_members_and_unrolls_a_looped_lstm():
    keras.utils.set_random_seed(0)
    members = [keras.Sequential([keras.Input((3, 2)), layers.LSTM(4), layers.Dense(3, "softmax")]) for _ in range(2)]
    x = np.random.default_rng(0).normal(0, 2, (40, 3, 2)).astype(np.float32)
    file, check = converted(members, x, np.full(40, -1))
    assert np.abs(members[0](x) - check.float_probabilities).max() > 0.05
    np.testing.assert_allclose(check.answers(file), check.float_probabilities, atol=0.02)
    assert not members[0].layers[0].unroll


def test_a_convolution_fused_with_its_neighbours_can_stay_in_float():
    x, y = faint_sign_task()
    scaled, norm = layers.Conv2D(2, 1, use_bias=False), layers.BatchNormalization()
    fused = keras.Sequential([layers.Reshape((4, 1, 2)), scaled, norm, layers.ReLU()])
    fused.float_reason = "channel 0 is faint"
    model = reader_of_channel_zero(fused)
    scaled.set_weights([np.diag([150.0, 0]).reshape(1, 1, 2, 2)])
    norm.set_weights([np.float32(pair) for pair in ([2, 1], [0.1, 0.2], [0.03, 0], [1, 2])])
    model.get_layer("head").bias.assign([0, -2])
    file, check = converted([model], x, y)
    assert check.figures(file)["int8_accuracy"] == 1
    assert "CONV_2D" in {entry["op"] for entry in file.float_ops}

"""Danyaal's deep 2D CNN: the window is an image of time by channel, convolved along both."""

import keras
from keras import layers

from har_tf.data.windows import Windows
from har_tf.models.parts import raw_input, standardise
from har_tf.models.preset import Budget, Options, Preset
from har_tf.models.raw_signal import check_options, worn_channels

_OPTIONS: Options = {
    "filters": [32, 64, 128, 256],
    "kernels": [7, 5, 3, 3],
    "dense_units": [128, 64],
    "dropout": [0.1, 0.1, 0.2, 0.3, 0.4, 0.3],  # after each block, then after each dense layer
    "momentum": 0.9,  # of batch normalisation; Keras's 0.99 leaves stale statistics after a short run
    "learning_rate": 1e-3,
    "class_weights": True,
    "batch_size": 32,
}


def build(train: Windows, options: Options) -> keras.Model:
    """(batch, time, channels) -> (batch, classes). 466,313 parameters for nine classes, whatever the window."""
    check_options(options, _OPTIONS, ("filters", "kernels", "dense_units", "learning_rate"), ("dropout", "momentum"))
    windows = raw_input(train)
    x = layers.Reshape((*train.x.shape[1:], 1), name="image")(standardise(train)(windows))
    for number, (filters, kernel) in enumerate(zip(options["filters"], options["kernels"], strict=True), start=1):
        x = layers.Conv2D(filters, kernel, padding="same", activation="relu", name=f"conv{number}")(x)
        x = layers.BatchNormalization(momentum=options["momentum"], name=f"norm{number}")(x)
        if number < 4:
            x = layers.MaxPooling2D([min(2, side) for side in x.shape[1:3]], name=f"pool{number}")(x)
        else:
            x = layers.GlobalAveragePooling2D(name=f"pool{number}")(x)
        x = layers.Dropout(options["dropout"][number - 1], name=f"dropout{number}")(x)
    for number, units in enumerate(options["dense_units"], start=5):
        x = layers.Dense(units, activation="relu", name=f"dense{number}")(x)
        x = layers.BatchNormalization(momentum=options["momentum"], name=f"norm{number}")(x)
        x = layers.Dropout(options["dropout"][number - 1], name=f"dropout{number}")(x)
    classes = layers.Dense(len(train.labels), activation="softmax", name="classes")
    return keras.Model(windows, classes(x), name="deep-2d-cnn")


PRESETS = {
    "deep-2d-cnn": Preset(
        citation="Danyaal, Human activity recognition using deep 2D-convolutional neural networks",
        build=build,
        optimizer=lambda options, _: keras.optimizers.Adam(options["learning_rate"]),
        options=_OPTIONS,
        budgets={"smoke": Budget(epochs=1), "standard": Budget(epochs=15, least_steps=400), "paper": Budget(epochs=50)},
        channels=worn_channels,
    )
}

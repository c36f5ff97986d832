"""A user's own transform, named as `module:LayerClass`, inside a network that can be saved and exported."""

from importlib import import_module
from typing import Any, Self

import keras

from har_tf.errors import InputError
from har_tf.layers.trust import check_trusted


@keras.saving.register_keras_serializable("har_tf")
class Imported(keras.layers.Layer):
    """The file holds only the class's name. Opening a file must not run code, so its module needs the user's word."""

    float_reason = "nothing is known of the range of a user's own transform"

    def __init__(self, source: str, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        module, _, name = source.partition(":")
        if module == "__main__":
            raise InputError(f"Other processes cannot import the transform {source}; move its class into a module.")
        try:
            kind = getattr(import_module(module), name)
        except (ImportError, AttributeError, ValueError, TypeError) as error:
            raise InputError(f"Cannot import the transform {source} ({error}); put it on PYTHONPATH.") from error
        if not (isinstance(kind, type) and issubclass(kind, keras.layers.Layer)):
            raise InputError(f"The transform {source} is no layer class; derive it from keras.layers.Layer.")
        try:
            self.source, self.layer = source, kind()
        except TypeError as error:
            raise InputError(f"The transform {source} needs arguments; give each a default.") from error

    def build(self, input_shape: tuple[int | None, ...]) -> None:
        self.layer(keras.Input(input_shape[1:]))

    def call(self, x: Any) -> Any:
        return self.layer(x)

    def get_config(self) -> dict[str, Any]:
        return {**super().get_config(), "source": self.source}

    @classmethod
    def from_config(cls, config: dict[str, Any]) -> Self:
        check_trusted(config["source"])
        return cls(**config)

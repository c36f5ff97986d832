"""From trained networks to a verified int8 bundle. TensorFlow is loaded only by the child process that converts."""

from har_tf.export.exporting import export

__all__ = ["export"]

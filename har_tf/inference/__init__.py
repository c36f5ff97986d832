from har_tf.inference.bundle import Bundle
from har_tf.inference.predictor import Predictor

__all__ = ["Bundle", "Predictor"]

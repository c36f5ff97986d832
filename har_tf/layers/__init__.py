"""Every custom Keras layer. Importing this package registers them, so `keras.saving.load_model` opens any member."""

# ruff: noqa: F401

from har_tf.layers.activity_image import ActivityImage, WithLinearAcceleration
from har_tf.layers.columns import PickColumns
from har_tf.layers.front_ends import MotionAndPosture, Upright
from har_tf.layers.imported import Imported
from har_tf.layers.pairwise import GramianAngularField, RecurrencePlot
from har_tf.layers.scaling import FloatNormalization, ResponseNorm, UnitRange
from har_tf.layers.scattering import Scattering
from har_tf.layers.spectrum import WithSpectrum

"""Human activity recognition from wearable sensors: from a data set to a verified int8 file."""

__version__ = "0.1.0"

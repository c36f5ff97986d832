"""Channels, recordings, windows, splits and the tf.data pipeline. Only `pipeline` imports TensorFlow."""

"""Channels, recordings, windows and splits. No TensorFlow."""

"""tf.data batches of windows, and their augmentation."""

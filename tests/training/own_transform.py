import keras


class Differences(keras.layers.Layer):
    def call(self, x):
        return x[:, 1:] - x[:, :-1]

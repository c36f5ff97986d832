"""A paper's network in a training loop of your own."""

import keras
import tensorflow as tf

import har_tf

windows = har_tf.load("basic-motions")
split = har_tf.make_split(windows)
train, test = windows.take(split.train), windows.take(split.test)

# A plain Keras model from raw windows to probabilities. It takes all the channels that it is given.
model = har_tf.build_model("perceptionnet", train, filters=[8, 16, 16])
optimizer = keras.optimizers.Adam(0.003)


@tf.function
def learn(x, y):
    with tf.GradientTape() as tape:
        loss = tf.reduce_mean(keras.losses.sparse_categorical_crossentropy(y, model(x, training=True)))
    optimizer.apply(tape.gradient(loss, model.trainable_variables), model.trainable_variables)


for x, y in har_tf.batches(train, 8, shuffle=True).repeat(30):
    learn(x, y)

print(har_tf.evaluate(model, test).summary())

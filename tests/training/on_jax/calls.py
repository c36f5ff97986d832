"""Functions that tests call on either back end. They import Keras only once their process has chosen one."""

from contextlib import ExitStack
from dataclasses import replace
from unittest.mock import patch

import numpy as np

from har_tf import models
from har_tf.training.schemes import Job


def job_for(name, options, train, folder, validation=None, epochs=1, seed=0):
    preset = replace(models.get(name), training_form=None)
    validation = train.take(slice(0)) if validation is None else validation
    folder.mkdir(parents=True, exist_ok=True)
    return Job(preset, preset.resolve(changes=options), train, validation, epochs, seed, folder, lambda *_: None)


def one_step(file, name, options, train, folder, plain_descent):
    """The change in each weight of a saved network, after one step on all these windows."""
    import keras

    from har_tf.layers.saving import load_network
    from har_tf.training import loop

    model, job = load_network(file), job_for(name, options, train, folder)
    job = replace(job, preset=replace(job.preset, augmenter=None))
    if keras.backend.backend() == "jax":
        from har_tf.training.on_jax import epochs

        job = replace(job, learn=lambda lesson: epochs.learn([lesson])[0])
    before = model.get_weights()
    record = loop.fit(model, job, keras.optimizers.SGD(1.0) if plain_descent else None).record
    return [new - old for new, old in zip(model.get_weights(), before, strict=True)], record["history"][0]


def learn(name, options, train, validation, folder, seeds, epochs, scan=False, fitting=None):
    """Train these seeds together. Returns each one's final weights and `FitState`, and the size of each group that ran.

    With `fitting`, the device has memory for that many members' programs.
    """
    import keras

    from har_tf.training.lesson import Lesson
    from har_tf.training.on_jax import device, group
    from har_tf.training.on_jax import epochs as together

    lessons = []
    for seed in seeds:
        job = job_for(name, options, train, folder / str(seed), validation, epochs, seed)
        keras.utils.set_random_seed(seed)
        lessons.append(Lesson.of(job.preset.build(train, job.options), job))
    with ExitStack() as patches:
        ran = patches.enter_context(patch.object(together, "_run", wraps=together._run))
        if scan:
            patches.enter_context(patch.object(device, "is_cpu", lambda: False))
        if fitting is not None:
            needed = group.Group(lessons[:1], [together.FitState()]).compile()
            patches.enter_context(patch.object(device, "free_memory", lambda: int(needed * (fitting + 0.5))))
        fits = together.learn(lessons)
    weights = [np.concatenate([weight.ravel() for weight in lesson.model.get_weights()]) for lesson in lessons]
    return weights, fits, [len(call.args[1]) for call in ran.call_args_list]


def dropout_masks(rate, seeds):
    """Two masks in a row from a layer of each seed, in its fast form."""
    import keras

    from har_tf.training.on_jax.forms import fast_forms

    masks = []
    for seed in seeds:
        model = keras.Sequential([keras.Input((500,)), keras.layers.Dropout(rate, seed=seed)])
        with fast_forms(model):
            masks += [np.asarray(model(np.ones((200, 500), np.float32), training=True)) for _ in range(2)]
    return np.stack(masks)


def augmented(name, options, train, seed):
    """The windows after all of a preset's augmentations."""
    import keras

    from har_tf.training.lesson import Lesson

    preset = models.get(name)
    job = Job(preset, preset.resolve(changes=options), train, train, 1, 0, None, None)
    augment = Lesson(None, job, train, None, None).augmenter(train)
    kind = "uint32" if keras.backend.backend() == "jax" else "int64"
    return np.asarray(augment(keras.ops.array(train.x), keras.ops.array([seed, 7], kind)))


def convolved(x, kernel, strides, padding):
    import jax

    from har_tf.training.on_jax.convolution import convolve

    return np.asarray(jax.jit(lambda x, kernel: convolve(x, kernel, strides, padding, np.float32))(x, kernel))


def product_and_gradients(x, kernel, upstream):
    import jax

    from har_tf.training.on_jax.convolution import product

    sums, backward = jax.vjp(lambda x, kernel: product(x, kernel, np.float32), x, kernel)
    return [np.asarray(each) for each in (sums, *backward(upstream))]

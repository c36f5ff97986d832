"""From labelled windows to a verified int8 file, and that file beside the network that it came from."""

import har_tf

windows = har_tf.load("basic-motions")  # or a folder of your recordings
run = har_tf.train("compact", windows, "runs/motions", split="official", epochs=40, options={"batch_size": 8})
bundle = har_tf.export_bundle(run, "runs/motions-bundle", force=True)

scored = {"float": har_tf.evaluate(run), "int8": har_tf.evaluate(bundle, windows)}
print(har_tf.Comparison(scored).summary())
print(f"For the phone: {bundle.path / 'model.tflite'}")

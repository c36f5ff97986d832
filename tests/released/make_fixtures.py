"""Write what a release leaves on users' disks, from made-up signals, with that release's own code:

    git archive COMMIT | tar -x -C OLD
    cd OLD && PYTHONPATH=$PWD HAR_TF_BFLOAT16=0 python PATH/TO/make_fixtures.py PATH/TO/tests/released/VERSION

First add the version to RELEASES. A release's fixtures are made once, and never again by later code.
"""

import inspect
import json
import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import chdir, suppress
from importlib import import_module
from pathlib import Path
from unittest.mock import patch

import numpy as np
import typer

import har_tf

_CNN = {"filters": 2, "dense_units": [4, 4]}
_RESIDUAL = {"width": 0.01, "image_size": 4, "augment": ""}
RUNS = {
    "perceptionnet": ("perceptionnet", {"filters": [4, 4, 4], "kernel": 5, "fusion_kernel": 5}),
    "compact": ("compact", {"widths": [4, 4]}),
    "compact-any": ("compact", {"widths": [4, 4], "orientation": "any"}),
    "cnn-imu-2": ("cnn-imu-2", _CNN | {"scaling": "range", "response_norm": True}),
    "cnn-ef-fft": ("cnn-ef-fft", {"filters": [2, 2, 2], "dense_units": 4}),
    "deepconvlstm": ("deepconvlstm", {"filters": 2, "units": 4}),
    "dcnn-plus": ("dcnn-plus", {"c": [10.0], "gamma": [0.1]}),
    "svm": ("svm", {"c": [10.0], "gamma": [0.1]}),
    "resnet-1d": ("resnet-1d", _RESIDUAL | {"transform": "scattering"}),
    "resnet-own": ("resnet-1d", _RESIDUAL | {"transform": "keras.layers:Identity"}),
    "multi-stage": ("multi-stage", _RESIDUAL | {"transforms": ["recurrence", "gaf"]}),
    "compact-unknown": ("compact", {"widths": [4, 4], "unknown": True}),
    "own": ("mine.py:build", {}),
}
_NETWORKS = ["perceptionnet", "compact", "cnn-imu-2", "cnn-ef-fft", "deepconvlstm"]
# A version, or a commit of 0.1.0 -> the runs that it finished, and those that it left halfway
RELEASES = {
    "1e514fd": {
        "runs": [*_NETWORKS, "compact-any", "dcnn-plus", "svm", "resnet-1d", "resnet-own", "multi-stage"],
        "unfinished": _NETWORKS,
    },
    "643431e": {
        "runs": [*_NETWORKS, "compact-any", "compact-unknown", "own", "svm", "resnet-1d"],
        "unfinished": [*_NETWORKS, "compact-unknown", "own"],
    },
    "0.2.0": {
        "runs": ["perceptionnet", "compact", "compact-any", "compact-unknown", "cnn-imu-2"],
        "unfinished": ["perceptionnet", "compact", "compact-unknown"],
    },
}
OWN_MODEL = """\
import keras


def build(train):
    windows = keras.Input(train.x.shape[1:])
    x = keras.layers.GlobalAveragePooling1D()(keras.layers.Conv1D(4, 3, activation="relu")(windows))
    return keras.Model(windows, keras.layers.Dense(len(train.labels), activation="softmax")(x))
"""
RECIPE = """\
title: A released recipe
paper: Nobody (2026)
rows:
  - {id: tiny, system: Tiny, model: compact, data: made-up, window: 32, epochs: 2, options: {widths: [4, 4]},
     published: {accuracy: 50}}
"""
PUBLIC_MODULES = ("", ".errors", ".recordings", ".export", ".export.web", ".inference", ".datasets", ".models")


def train(name, windows, folder):
    model, options = RUNS[name]
    length = {} if model == "svm" else {"epochs": 4, "options": options | {"batch_size": 8}}
    call = {"runs": 1, "options": options} | length
    har_tf.train(model, windows, folder, jobs=1, **call)
    return {"model": model, "call": call}


def answers(folder, windows):
    run = har_tf.Run(folder)
    return run.classifier(0).outputs(windows.select(run.windows.channel_names).x[:6]).probabilities.tolist()


def stop_halfway(tracker, task, share, text):
    if share >= 0.5:
        raise KeyboardInterrupt


def write_recordings(windows):
    for person in np.unique(windows.subject):
        for number, label in enumerate(windows.labels):
            x = np.concatenate(windows.x[(windows.subject == person) & (windows.y == number)])
            rows = np.c_[np.arange(len(x)) / 50, x]
            (folder := Path("made-up") / f"person{person}" / label.replace("class ", "move")).mkdir(parents=True)
            np.savetxt(
                folder / "a.csv", rows, "%.2f", ",", header=",".join(["time", *windows.channel_names]), comments=""
            )


def write_formats_of_643431e(windows, stored):
    """What the first release did not write: a gesture bundle, a cross-validation, and a run that can train on."""
    from tests.cli.test_train_gestures import record

    record(Path("boxing.csv"), ["jab", "hook"] * 12)
    gestures = har_tf.load("boxing.csv", gestures=True, background=True)
    options = {"widths": [8, 8], "unknown": True, "batch_size": 16}
    har_tf.train("compact", gestures, "gestures", epochs=30, options=options, jobs=1)
    bundle = har_tf.export_bundle("gestures", "bundles/gestures", accept_loss=True)
    shutil.rmtree("gestures")
    record(Path("boxing.csv"), ["jab", "hook", "hook", "jab"], seed=1)
    stored["events"] = har_tf.predict_events("boxing.csv", bundle).events

    call = {"split": "kfold:2", "epochs": 2, "options": {"compact": {"widths": [4, 4]}}}
    comparison = har_tf.cross_validate(["compact"], windows, "folds", jobs=1, **call)
    stored["folds"] = {"call": call, "mean": comparison.to_json()["runs"][0]["mean"]}
    Path("folds/comparison.png").unlink()

    longer = shutil.copytree("runs/perceptionnet", "longer")
    har_tf.train("perceptionnet", windows, longer, jobs=1, **stored["runs"]["perceptionnet"]["call"] | {"epochs": 6})
    stored["longer"] = answers(longer, windows)
    shutil.rmtree(longer)


def write_files(release):
    from tests.helpers import toy_windows

    windows, stored = toy_windows(36, 32), {"runs": {}, "bundles": {}}
    windows.save(Path("windows"))
    if "own" in RELEASES[release]["runs"]:
        Path("mine.py").write_text(OWN_MODEL)
    for name in RELEASES[release]["runs"]:
        stored["runs"][name] = train(name, windows, Path("runs", name))
        stored["runs"][name] |= {"probabilities": answers(Path("runs", name), windows)}
        stored["runs"][name] |= {"accuracy": har_tf.evaluate(Path("runs", name)).accuracy}
    for name in RELEASES[release]["unfinished"]:
        with patch("har_tf.training.progress.Tracker.update", stop_halfway), suppress(KeyboardInterrupt):
            train(name, windows, Path("unfinished", name))
    for io in ("float", "int8"):
        bundle = har_tf.export_bundle("runs/compact", f"bundles/{io}", io=io, accept_loss=True, c_array=io == "int8")
        stored["bundles"][io] = har_tf.Predictor(bundle).predict(windows.x[:6]).tolist()
    if release == "643431e":
        write_formats_of_643431e(windows, stored)
    write_recordings(windows)
    Path("recipe.yaml").write_text(RECIPE)
    command = "reproduce recipe.yaml --out reproduced --results results --jobs 1"
    subprocess.run([sys.executable, "-m", "har_tf", *command.split()], check=True)
    for bulky in [*Path().rglob("report.html"), *Path().rglob(".lock"), *Path().rglob("*.pyc")]:
        bulky.unlink()
    Path("answers.json").write_text(json.dumps(stored))


def parameters(function):
    """[name, kind, the default as text]; an object's address is left out."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default).split(" at 0x")[0]] for p in found]


def names():
    found = {}
    for module in (import_module(f"har_tf{suffix}") for suffix in PUBLIC_MODULES):
        for name in module.__all__:
            thing = getattr(module, name)
            found[f"{module.__name__}:{name}"] = parameters(thing)
            for member in vars(thing) if inspect.isclass(thing) else ():
                if not member.startswith("_"):
                    found[f"{module.__name__}:{name}.{member}"] = parameters(getattr(thing, member))
    return found


def commands():
    from har_tf.cli.main import app

    return {
        name: {(each.opts[0] if each.opts[0].startswith("-") else f"argument {place}"): each.required
               for place, each in enumerate(command.params)}
        for name, command in typer.main.get_command(app).commands.items()
    }  # fmt: skip


def surface():
    from har_tf import datasets, models

    pages = "\n".join(
        page.read_text() for page in [Path("README.md"), *Path("docs").rglob("*.md"), *Path().glob("examples/*.py")]
    )
    return {
        "names": names(),
        "imports": sorted(set(re.findall(r"^(?:from|import) har_tf.*$", pages, re.M))),
        "commands": commands(),
        "options": {
            name: {b: models.get(name).resolve(b) for b in models.get(name).budgets} for name in models.names()
        },
        "datasets": list(datasets.names()),
    }


if __name__ == "__main__":
    out = Path(sys.argv[1]).absolute()
    out.mkdir(exist_ok=True)
    lines = [
        f' "{part}": {{\n' + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in of.items()) + "\n }"
        if isinstance(of, dict)
        else f' "{part}": {json.dumps(of)}'
        for part, of in surface().items()
    ]
    (out / "surface.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        write_files(out.name)
        shutil.make_archive(str(out / "files"), "xztar", scratch)

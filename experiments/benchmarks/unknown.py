"""What `--unknown` refuses, and what it costs: `compact` learns a few activities, and new people do all of them.

python -m experiments.benchmarks.unknown OUT [--dsads PATH] [TASK ...]

OUT keeps the runs and bundles, so the same command goes on where it stopped. It then holds unknown.json.
The method was chosen on other sets of taught activities, and without these test people.
"""

import argparse
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

import har_tf
from har_tf.data.channels import STANDARD_GRAVITY
from har_tf.files import write_json

SIGNALS = 1000


@dataclass(frozen=True)
class Task:
    data: str
    taught: tuple[str, ...]
    test_people: int  # the last ones
    training_hop: str  # overlapping windows add more time than news
    position: str = ""
    has_still_class: bool = False


TASKS = {
    "watch-moving": Task("wisdm-2019:watch", ("walking", "jogging", "teeth", "clapping"), 12, "10.24s"),
    "dsads-moving": Task("dsads", ("walking", "running", "cycling horizontal", "jumping"), 2, "1.28s", "right_arm"),
    "usc-moving": Task("usc-had", ("walking", "upstairs", "running", "jumping"), 4, "5.12s"),
    "watch-daily": Task(
        "wisdm-2019:watch", ("walking", "jogging", "stairs", "sitting", "standing"), 12, "10.24s", "", True
    ),
    "dsads-daily": Task("dsads", ("sitting", "standing", "walking", "upstairs", "running"), 2, "1.28s", "", True),
    "usc-daily": Task("usc-had", ("walking", "downstairs", "running", "sitting", "standing"), 4, "5.12s", "", True),
}


def windows_of(task: Task, place: str, hop: str) -> har_tf.Windows:
    """With the taught classes first, so that their numbers are the model's."""
    windows = har_tf.load(place, window="2.56s", hop=hop, rate_hz=50 if task.data == "usc-had" else None)
    windows = windows.select([f"{task.position}_{sensor}".lstrip("_") for sensor in ("acc", "gyro")])
    labels = (*task.taught, *(label for label in windows.labels if label not in task.taught))
    return replace(windows, y=np.array([labels.index(label) for label in windows.labels])[windows.y], labels=labels)


def signals(like: har_tf.Windows) -> dict[str, np.ndarray]:
    """Each accelerometer points any way. Noise is normal or uniform, with a deviation of 0.5 to 10 m/s² or rad/s."""
    rng, shape = np.random.default_rng(0), (SIGNALS, *like.x.shape[1:])
    directions = rng.normal(size=(SIGNALS, 1, shape[2] // 3, 3))
    gravity = STANDARD_GRAVITY * directions / np.linalg.norm(directions, axis=3, keepdims=True)
    gravity = gravity.reshape(SIGNALS, 1, -1) * [channel.sensor == "acc" for channel in like.channels]
    noise = np.where(rng.random((SIGNALS, 1, 1)) < 0.5, rng.normal(size=shape), rng.uniform(-1, 1, shape) * np.sqrt(3))
    noise *= np.geomspace(0.5, 10, SIGNALS)[:, None, None]
    return {"noise": gravity + noise, "noise_without_gravity": noise, "rest": gravity + rng.normal(0, 0.01, shape)}


def measure(task: Task, place: str, out: Path) -> dict:
    train, test = (windows_of(task, place, hop) for hop in (task.training_hop, "2.56s"))
    people, count = sorted(set(test.subject.tolist()), key=int)[-task.test_people :], len(task.taught)
    train = replace(train.take((train.y < count) & ~np.isin(train.subject, people)), labels=task.taught)
    test = test.take(np.isin(test.subject, people))
    models = {}
    for name in ("plain", "unknown"):
        if not (bundle := out / name / "bundle").exists():
            run = har_tf.train(
                "compact", train, bundle.with_name("run"), split="people:100/0/0", unknown=name == "unknown", jobs=1
            )
            har_tf.export_bundle(run, bundle, accept_loss=True)
        models[name] = har_tf.Predictor(bundle)
    plain, answers = (model.predict(test.x).argmax(axis=1) for model in models.values())
    taught, bundle = test.y < count, models["unknown"].bundle

    def share(hits: np.ndarray) -> float:
        return round(float(hits.mean()), 4)

    made_up = {name: x for name, x in signals(test).items() if name != "rest" or not task.has_still_class}
    return {
        "data": str(test.origin),
        "channels": f"{task.position or 'all'}: {len(test.channels)}",
        "taught": task.taught,
        "training_people": len(set(train.subject)),
        "training_windows": len(train),
        "training_hop": task.training_hop,
        "test_people": people,
        "test_windows": {"taught": int(taught.sum()), "untaught": int((~taught).sum())},
        "epochs": bundle.manifest["training"]["epochs"],
        "seed": bundle.manifest["training"]["seeds"][0],
        "bytes": len(bundle.model_bytes),
        "verification": {
            name: bundle.manifest["verification"][name] for name in ("float_accuracy", "int8_accuracy", "agreement")
        },
        "taught_accuracy_without": share((plain == test.y)[taught]),
        "taught_accuracy_with": share((answers == test.y)[taught]),
        "untaught_refused": share(answers[~taught] == count),
        "refused_by_activity": {label: share(answers[test.y == n] == count) for n, label in enumerate(test.labels)},
        "taught_refused_by_person": {p: share(answers[taught & (test.subject == p)] == count) for p in people},
        "signals_refused": {
            name: share(models["unknown"].predict(x).argmax(axis=1) == count) for name, x in made_up.items()
        },
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("out", type=Path)
    parser.add_argument("tasks", nargs="*", metavar="TASK", help=f"Of {', '.join(TASKS)}; by default all.")
    parser.add_argument("--dsads", default="dsads")
    given, figures = parser.parse_intermixed_args(), {}
    for name in given.tasks or TASKS:
        task = TASKS[name]
        figures[name] = measure(task, given.dsads if task.data == "dsads" else task.data, given.out / name)
        write_json(given.out / "unknown.json", figures)
        print(name, figures[name], flush=True)

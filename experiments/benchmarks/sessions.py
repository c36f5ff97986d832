"""UCI HAR's people each went through the activities twice. How the phone lay each time, and what that costs.

python -m experiments.benchmarks.sessions RUN     (a run on the official split, such as perceptionnet-uci's paper-last)
"""

import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

import har_tf
from har_tf.data.channels import STANDARD_GRAVITY
from har_tf.files import write_json
from har_tf.plots.style import BLUE, GREY, INK, ORANGE, new_figure, save, styled
from har_tf.provenance import commit

RESULTS, PICTURE = Path("experiments/results/benchmarks/sessions.json"), Path("docs/images/sessions.png")
ODD_PERSON = "10"
# Factors for acc and gyro. A mirror reverses one acceleration, and the turns about the other two axes.
CHANGES = {"as_recorded": [1, 1, 1, 1, 1, 1], "y_mirrored": [1, -1, 1, -1, 1, -1], "turned_about_x": [1, -1, -1] * 2}


def sessions_of(windows: har_tf.Windows) -> NDArray[np.int64]:
    """From 1, for each person. The windows are in their order of recording, and a session begins with standing."""
    activities = np.array(windows.labels)[windows.y]
    after_gait = np.isin(np.roll(activities, 1), ("walking", "upstairs", "downstairs"))
    sessions = np.zeros(len(windows), np.int64)
    for person in np.unique(windows.subject):
        rows = np.flatnonzero(windows.subject == person)
        begins = (activities[rows] == "standing") & after_gait[rows]
        begins[0] = True
        sessions[rows] = np.cumsum(begins)
    return sessions


def scores(run: har_tf.Run) -> list[dict]:
    """The ensemble's accuracy on each test session, as recorded and with the phone's axes changed."""
    test = run.part("test")
    sessions, members = sessions_of(test), [run.classifier(member) for member in range(run.settings.runs)]
    right = {
        name: sum(member.outputs(test.x * np.float32(factors)).probabilities for member in members).argmax(1) == test.y
        for name, factors in CHANGES.items()
    }
    rows = []
    for person, session in sorted(set(zip(test.subject.astype(int).tolist(), sessions.tolist(), strict=True))):
        own = (test.subject == str(person)) & (sessions == session)
        accuracies = {name: round(float(each[own].mean()), 4) for name, each in right.items()}
        errors = np.bincount(test.y[own & ~right["as_recorded"]], minlength=len(test.labels))
        errors = {label: int(count) for label, count in zip(test.labels, errors, strict=True) if count}
        rows.append({"person": person, "session": session, "windows": int(own.sum()), **accuracies, "errors": errors})
    return rows


@styled()
def draw(run: har_tf.Run) -> Figure:
    """Each activity's mean of acc_y, with a line for each session."""
    figure = new_figure(7.5, 3.6)
    axes, windows = figure.subplots(), run.windows
    sessions, tested = sessions_of(windows), set(run.part("test").subject)
    means = windows.select(["acc_y"]).x.mean(axis=(1, 2)) / STANDARD_GRAVITY
    lines = {}
    for person, session in sorted(set(zip(windows.subject, sessions, strict=True))):
        own = (windows.subject == person) & (sessions == session)
        if person == ODD_PERSON:
            name, style = (
                f"Person {person}, session {session}",
                {"color": (INK, ORANGE)[session - 1], "lw": 2, "zorder": 3},
            )
        else:
            name, colour = ("Other test people", BLUE) if person in tested else ("Training people", GREY)
            style = {"color": colour, "lw": 0.7}
        by_activity = [means[own & (windows.y == label)].mean() for label in range(len(windows.labels))]
        (lines[name],) = axes.plot(windows.labels, by_activity, marker=".", **style)
    axes.set(ylabel="Mean of acc_y (g)", title="How the phone lay, in each of UCI HAR's sessions")
    figure.legend([lines[name] for name in sorted(lines)], sorted(lines), loc="outside right center")
    return figure


if __name__ == "__main__":
    scored = har_tf.Run(sys.argv[1])
    save(draw(scored), PICTURE, dpi=100)
    about = {"command": "python -m experiments.benchmarks.sessions RUN", "commit": commit()}
    training = {"members": scored.settings.runs, "budget": scored.settings.budget, "options": scored.settings.options}
    write_json(RESULTS, about | training | {"sessions": scores(scored)})

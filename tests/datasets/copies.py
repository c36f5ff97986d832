"""Tiny files with the true shapes of the public data sets."""

import io
import zipfile

import numpy as np

SIGNALS = [f"{sensor}_{axis}" for sensor in ("total_acc", "body_gyro", "body_acc") for axis in "xyz"]


def text(rows, delimiter=" ", newline="\n", form="%.8g"):
    buffer = io.BytesIO()
    np.savetxt(buffer, rows, form, delimiter, newline)
    return buffer.getvalue().replace(b"nan", b"NaN")


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def written(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


def uci_har(newline="\n"):
    """Signal k of window w is w + k / 10 throughout."""
    files = {}
    for part, rows, people in (("train", [0, 1, 2], [1, 27, 3]), ("test", [3, 4], [2, 4])):
        folder = f"UCI HAR Dataset/{part}"
        files[f"{folder}/y_{part}.txt"] = text(np.add(rows, 1), newline=newline)
        files[f"{folder}/subject_{part}.txt"] = text(people, newline=newline)
        for k, signal in enumerate(SIGNALS):
            files[f"{folder}/Inertial Signals/{signal}_{part}.txt"] = text(
                np.add.outer(rows, np.full(128, k / 10)), newline=newline
            )
    return files


def hapt():
    return {
        "RawData/acc_exp03_user02.txt": text(np.ones((400, 3))),
        "RawData/gyro_exp03_user02.txt": text(np.ones((400, 3)) * 2),
        "RawData/labels.txt": text([[3, 2, 5, 11, 200], [3, 2, 7, 201, 220], [9, 5, 1, 1, 9999]]),
    }


def numbered_columns(rows, columns):
    """Each cell holds its column's number, so that a misplaced column shows."""
    return np.tile(np.arange(columns, dtype=float), (rows, 1))

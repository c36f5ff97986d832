"""Made-up files in the layouts of published ones that were once misread, a folder for each kind of fault."""

import json
import zipfile

import numpy as np
import scipy.io
from arro3.core import Array, Table
from arro3.io import write_parquet

from tests.motion import G, clock, gyro, linear, text_of, write

EPOCH = 1_700_000_000
PHYPHOX = "Time (s),{0} x (m/s^2),{0} y (m/s^2),{0} z (m/s^2)"
ACTIGRAPH = (
    "---- Data File Created By ActiGraph GT3X+ ActiLife v6.13.3 date format d/M/yyyy at 30 Hz  Filter Normal ----\n"
    "Start Time 10:00:00\nStart Date 2/1/2020\nEpoch Period (hh:mm:ss) 00:00:00\n-----\n"
)
XYZ = "Accelerometer X,Accelerometer Y,Accelerometer Z"


def flat(t):
    """Screen up, and moving a little."""
    return linear(t, 0.5) + np.array([0, 0, G])


def nanoseconds(t):
    return EPOCH * 10**9 + np.rint(t * 1e9).astype(np.int64)


def wrist_motion(swing_g, unit=G, sign=-1):
    t = clock(6, 100)
    sensors = ",".join(f"{name}{axis}" for name in ("rotationRate", "gravity", "acceleration") for axis in "XYZ")
    down, moving = np.tile([0, 0, G], (len(t), 1)), linear(t) - [swing_g * G, 0, 0]
    return text_of(
        f"time,seconds_elapsed,{sensors}", nanoseconds(t), t, gyro(t), sign * down / unit, sign * moving / unit
    )


def signs_and_gravity():
    t = clock(15, 20)
    header = "Timestamp,DeviceOrientation,AccelerationX,AccelerationY,AccelerationZ"
    yield "01/WristMotion.csv", wrist_motion(0.6)
    yield "02/WristMotion.csv", wrist_motion(0)
    yield "02/faceup.csv", text_of(header, EPOCH + t, ["faceUp"] * len(t), -flat(t) / G, sep=";")
    t = clock(10)
    for name, values in {"acceleration": linear(t) / G, "gravity": flat(t * 0) / G, "rotation": gyro(t)}.items():
        yield f"03/data/move_{name}.csv", text_of("timestamp,x,y,z", nanoseconds(t), values)
    start, middle, end = nanoseconds(np.array([0, 5, 10]))
    yield "03/data/move_label.csv", f"label_start,label_end,label\n{start},{middle},running\n{middle},{end},sitting\n"
    t = clock(6, 100)
    yield "04/run.csv", text_of("x,y,z,dt", linear(t, 4) + np.array([0, 1.5, 0]), [10] * len(t))
    t = clock(3, 10)
    for take in range(4):
        yield f"14/data/idle/idle-{take}.csv", text_of(XYZ, flat(t))
        yield f"14/data/running/running-{take}.csv", text_of(XYZ, flat(t) * (1.9 if take == 3 else 1))


def names():
    t = clock(4)
    phyphox = text_of(PHYPHOX.format("Acceleration"), t, flat(t))
    for person in ("ana", "ben", "cy"):
        for label in ("jumping", "walking"):
            yield f"05/a/{person}_{label}.csv", phyphox
            yield f"05/b/{person}/{label}_front_pocket_{person}.csv", phyphox
    for person in ("Ana", "Ben"):
        for label in ("run", "walk"):
            yield f"05/c/{label} pocket ({person}) 2024-01-02 10-00-00/Accelerometer.csv", phyphox
        for name in (f"{label}/{person}_{label}_{take}" for label in ("Jumping", "Walking") for take in (1, 2)):
            for sensor, values in {"Accelerometer": linear(t), "Gyroscope": gyro(t)}.items():
                yield f"07/b/{name}_{sensor}.csv", text_of("time,seconds_elapsed,z,y,x", nanoseconds(t), t, values)
    metawear = text_of("epoch (ms),x-axis (g),y-axis (g),z-axis (g)", (EPOCH + t) * 1000, flat(t) / G)
    for person in "AB":
        for name in ("bench-heavy", "bench-medium2-rpe7", "dead-medium", "ohp-heavy1"):
            yield f"07/a/{person}-{name}_MetaWear_2020-01-01T10.00.00.000_00_Accelerometer_50.000Hz_1.4.4.csv", metawear
    t, header = clock(6), PHYPHOX.format("Linear Acceleration")
    for folder in (f"06/data/p{person}-{side}-pocket" for person in (1, 2) for side in ("left", "right")):
        yield f"{folder}/Raw Data.csv", text_of(header, t, linear(t))
        yield f"{folder}/labeled_data.csv", text_of(f"{header},Labels", t, linear(t), np.where(t < 3, "walk", "rest"))
        yield f"{folder}/meta/time.csv", f"event,experiment time,system time\nSTART,0,{EPOCH}\n"
    t, header = clock(3, 100), "x_acc,y_acc,z_acc,x_gyro,y_gyro,z_gyro,timestamp,label"
    for name in (f"{person}/{person}_01_{device}" for person in ("s01", "s02") for device in ("sp", "sw")):
        labels = np.where(t < 1, "SEATED", "WALKING")
        yield f"15/DATA/{name}.csv", text_of(header, flat(t), gyro(t), (EPOCH + t) * 1000, labels)


def devices():
    t = clock(30, 30)
    yield "08/actigraph.csv", ACTIGRAPH + text_of(XYZ, np.where(t[:, None] < 26, flat(t) / G, 0))
    yield "10/actigraph.csv", ACTIGRAPH + text_of(XYZ, flat(t[:300]) / G)
    packets = np.delete(np.arange(500), np.arange(3, 490, 5))
    preamble = "sep=,\nDeviceTag:,A\nOutputRate:,60Hz\nStartTime:,2024-01-01 10:00:00.000 +0100\n 2024\n\n"
    header = "PacketCounter,SampleTimeFine,FreeAcc_X,FreeAcc_Y,FreeAcc_Z"
    yield "09/dot.csv", preamble + text_of(header, packets, 5 * 10**8 + 16_667 * packets, linear(packets / 60))
    counts = np.rint(flat(clock(10, 32)) / G * 64)
    yield "10/ACC.csv", f"{EPOCH}.0, {EPOCH}.0, {EPOCH}.0\n32.0, 32.0, 32.0\n" + text_of(None, counts)
    t = clock(3, 100)
    yield "10/dt.csv", text_of("x,y,z,dt", flat(t), [10] * len(t))
    rows = text_of("PacketCounter,SampleTimeFine,Acc_X,Acc_Y,Acc_Z", np.arange(300), [""] * 300, flat(t), sep="\t")
    yield "10/xsens_mt.txt", "// Start Time: Unknown\n// Update Rate: 100.0Hz\n" + rows
    preamble = "Device Type,GENEActiv\n\nMeasurement Frequency,100 Hz\nRange,-8 to 8\nUnits,g\nResolution,0.0039\n\n"
    preamble += "Subject Notes," + "\0" * 200 + "\n"
    stamps = [f"2020-01-01 10:00:0{row // 100}:{row % 100:02}0" for row in range(300)]
    yield "11/wrist.csv", preamble + text_of(None, stamps, flat(t) / G, np.tile([40, 0, 24.5], (300, 1)))
    t = clock(6.25, 64)
    sensors = {"Accel_LN": "m/(s^2)", "Accel_WR": "m/(s^2)", "Gyro": "deg/s", "Mag": "local_flux"}
    header = ",".join(f"Shimmer_0000_{name}_{axis}_CAL" for name in sensors for axis in "XYZ")
    units = ",".join(unit for unit in sensors.values() for _ in "XYZ")
    rows = text_of(None, (EPOCH + t) * 1000, flat(t), flat(t), np.degrees(gyro(t)), flat(t) / 12)
    yield "12/shimmer.csv", f'"sep=,"\nShimmer_0000_Timestamp_Unix_CAL,{header},\nms,{units},\n{rows}'
    t = clock(200, 1) + np.random.default_rng(0).uniform(0, 0.04, 200)
    yield "16/walk.csv", text_of("time,gFx,gFy,gFz,TgF", t, flat(t) / G, np.ones(200))


def movesense_packets(t, **sensors):
    return [
        {key: [dict(zip("xyz", row, strict=True)) for row in values[at : at + 8]] for key, values in sensors.items()}
        | {"Timestamp": 1000 + round(t[at] * 1000)}
        for at in range(0, len(t) - 7, 8)
    ]


def edge_impulse():
    sensors = [{"name": f"acc{axis}", "units": "m/s2"} for axis in "XYZ"]
    sample = json.dumps({"payload": {"interval_ms": 16, "sensors": sensors, "values": flat(clock(1, 62)).tolist()}})
    paths = {label: f"testing/{label}.4abc.json" for label in ("fall", "idle", "shake")}
    for folder in ("ndjson", "keyvalue", "structured", "unlabeled"):
        yield from ((f"17/{folder}/{path}", sample) for path in paths.values())
    files = [{"path": path, "label": {"type": "label", "label": label}} for label, path in paths.items()]
    lines = [{"__ndjson": True, "version": 1}, *({"__key": "files", "__item": entry} for entry in files)]
    yield "17/ndjson/info.labels", "\n".join(map(json.dumps, lines))
    paired = {"path": paths["shake"], "label": {"type": "keyvalue-labels", "labels": {"activity": "fall"}}}
    yield "17/keyvalue/info.labels", json.dumps({"files": [*files[:2], paired]})
    spans = [{"startIndex": 0, "endIndex": 30, "label": "a"}, {"startIndex": 31, "endIndex": 61, "label": "b"}]
    listed = {"structuredLabels": {path.removeprefix("testing/"): spans for path in paths.values()}}
    yield "17/structured/testing/structured_labels.labels", json.dumps(listed)
    bare = {"path": "testing/Unlabeled.4abc.json", "label": {"type": "unlabeled"}}
    yield f"17/unlabeled/{bare['path']}", sample
    yield "17/unlabeled/info.labels", json.dumps({"files": [*files, bare]})


def write_formats(folder):
    t = clock()
    packets = movesense_packets(t, ArrayAcc=flat(t).tolist(), ArrayGyro=np.degrees(gyro(t)).tolist())
    write(folder / "movesense.json", json.dumps({"Meas": {"IMU9": packets}}))
    write(folder / "header_only.cwa", b"MD\xfc\x03" + bytes(1020) + bytes(range(256)) * 6)
    write(folder / "motions.ts", "@problemName Toy\n@data\n1,2,3,4:a\n")
    np.save(folder / "acc.npy", flat(t))
    np.savez(folder / "acc.npz", accel=flat(t), time=t)
    scipy.io.savemat(folder / "acc.mat", {"acc": flat(t)})
    columns = {"time": t, **{f"acc_{axis}": flat(t)[:, index].copy() for index, axis in enumerate("xyz")}}
    write_parquet(Table.from_pydict({k: Array.from_numpy(v) for k, v in columns.items()}), folder / "acc.parquet")
    with zipfile.ZipFile(folder / "old.gt3x", "w") as archive:
        archive.writestr("info.txt", "Serial Number: 0")
        archive.writestr("activity.bin", bytes(range(256)))


def write_all(root):
    for kind in (signs_and_gravity, names, devices, edge_impulse):
        for path, content in kind():
            write(root / path, content)
    write_formats(root / "13")
    return root

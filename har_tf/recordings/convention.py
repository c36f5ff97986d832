"""Into m/s² with gravity, Android's signs and rad/s. Each assumption is checked against the signal and noted."""

import numpy as np

from har_tf.data.channels import STANDARD_GRAVITY
from har_tf.errors import InputError
from har_tf.recordings.clocks import usual_step
from har_tf.recordings.evidence import FASTEST_TURN, Profile, agreement, plain_rotation_unit, profile, turn_order
from har_tf.recordings.names import QUANTITY
from har_tf.recordings.options import ReadOptions
from har_tf.recordings.streams import Stream
from har_tf.recordings.text import count
from har_tf.recordings.units import ACCELERATION, DEGREES, FIELD, METRES, RADIANS, ROTATION, G, Unit, unit_named

_OWN_NAMES = ("acc", "gyro", "linearacc", "gravity")  # har-tf's own columns, which are in the one convention
_MOST_MEASURED = {ACCELERATION: 400 * STANDARD_GRAVITY, ROTATION: 400.0, FIELD: 1e4}
_ORDER = ("acc", "linear_acc", "gravity", "gyro", "mag")


def convert(streams: list[Stream], options: ReadOptions, notes: list[str], turn_unit: Unit | None) -> list[Stream]:
    """The best stream of each sensor, converted in place, the leading one first.

    `turn_unit` is what like recordings have shown their gyroscope's unit to be; one at rest cannot show it.
    """
    profiles = {stream: profile(stream) for stream in streams}
    for stream in streams:
        _identify(stream, profiles, options, notes)
    units: dict[Stream, Unit] = {}
    remarks: dict[Stream, list[str]] = {stream: [] for stream in streams}
    accelerations = [stream for stream in streams if QUANTITY.get(stream.sensor) == ACCELERATION]
    for stream in sorted(accelerations, key=lambda s: (s.sensor == "linear_acc", profiles[s].gravity_unit is None)):
        beside = next((unit for other, unit in units.items() if other.path == stream.path), None)
        units[stream] = _acceleration_unit(stream, profiles[stream], beside, options, remarks[stream])
    chosen = _choose([s for s in streams if s.sensor and (s.sensor != "mag" or profiles[s].rms)], notes)
    lead = chosen[0]
    movement = profiles[lead].movement * units[lead].size if lead in units else None
    for stream in chosen:
        notes += remarks[stream]
        if stream.sensor == "gyro":
            in_metres = units.get(lead) == METRES
            units[stream] = _rotation_unit(stream, profiles[stream], movement, in_metres, turn_unit, options, notes)
        unit = units.get(stream, stream.unit)
        if unit and stream.sensor == "mag" and profiles[stream].length * unit.size > _MOST_MEASURED[FIELD]:
            unit = None  # a wrong code page has made T of µT
        flipped = stream in accelerations and _has_apple_signs(stream, options, notes)
        if unit is not None and unit.size != 1:
            notes.append(f"Converted {stream.sensor} from {unit.name}.")
        if (factor := (unit.size if unit else 1.0) * (-1 if flipped else 1)) != 1:
            stream.values *= np.float32(factor)
    for stream in chosen:
        if (lead.sensor, stream.sensor, stream.position) == ("acc", "linear_acc", lead.position) and agreement(
            lead, stream
        ) < -0.6:
            stream.values *= -1
            notes.append("Reversed the signs of linear_acc, which moved against acc.")
        if stream.turns:
            _order_turns(stream, chosen, notes)
    chosen = [_without_absurd(stream, notes) for stream in chosen]
    _note_held_values(chosen[0], notes)
    if lead.sensor == "linear_acc" and not any(stream.sensor == "gravity" for stream in chosen):
        notes.append("There is no gravity in this recording, so it has linear_acc but no acc.")
    return chosen


def _identify(stream: Stream, profiles: dict[Stream, Profile], options: ReadOptions, notes: list[str]) -> None:
    """Settle the sensor where only a file's name, a single letter or nothing at all suggests it."""
    seen, alone = profiles[stream], len(profiles) == 1
    if stream.sensor == "gyro" and stream.unit is None and not options.gyro_unit and seen.gravity_unit:
        others_have_it = any(p.gravity_unit for other, p in profiles.items() if other is not stream)
        exact = min(abs(seen.length / size - 1) for size in (1, STANDARD_GRAVITY)) < 0.03
        if stream.family == "g" and exact and seen.spread < 0.01 * seen.length and not alone:
            stream.sensor = "gravity"
            notes.append(f"Took {stream.title} for gravity, since its length never changes.")
        elif alone and stream.family in ("", "g"):
            stream.sensor, stream.app_unit = "acc", None
            notes.append(f"Took {stream.title} for acceleration, despite its name: it holds gravity.")
        elif not stream.family and not others_have_it and seen.gravity_unit == METRES:
            raise InputError(
                f"{stream.path} is named as a gyroscope but holds gravity; give the files their names back."
            )
    elif not stream.sensor:
        if (seen.sure_gravity_unit if stream.family else seen.gravity_unit) or options.acc_unit:
            stream.sensor = "acc"
            notes.append(f"Took the x, y and z of {stream.path.name} for acceleration.")
        elif options.gyro_unit:
            stream.sensor = "gyro"
        elif not any(other.sensor or p.gravity_unit for other, p in profiles.items()):
            raise InputError(
                f"The x, y and z of {stream.path} hold no gravity in m/s², g or mg, and nothing names their sensor; "
                "name it with --columns, or give --acc-unit or --gyro-unit."
            )
        else:
            notes.append(f"Left out an x, y and z of {stream.path.name} that nothing names; --columns can.")


def _acceleration_unit(
    stream: Stream, seen: Profile, beside: Unit | None, options: ReadOptions, notes: list[str]
) -> Unit:
    """Also settles whether the stream holds gravity. `beside` is the unit of other acceleration in the same table."""
    flag = unit_named(options.acc_unit, ACCELERATION) if options.acc_unit and not stream.app_unit else None
    stated = flag or stream.unit or stream.app_unit
    shown = seen.sure_gravity_unit if stream.sensor == "linear_acc" or flag else seen.gravity_unit
    if stream.sensor == "linear_acc" and beside and shown != (stated or beside):
        shown = None  # its neighbour has told the unit, so a steady 1 m/s² is not 1 g
    if stated and seen.holds_gravity(stated) and (shown or stream.sensor != "linear_acc"):
        unit = stated
    elif shown and flag and stream.sensor != "linear_acc":
        raise InputError(
            f"{stream.title} has a steady size of {seen.level:.3g}, which is gravity in {shown.name}, not in "
            f"{flag.name}; leave out --acc-unit, or correct it."
        )
    elif shown and not flag:
        unit = shown
        if stated or shown != METRES or stream.family not in _OWN_NAMES:
            instead = f", not in {stated.name}" if stated else ""
            notes.append(f"Guessed that {stream.title} is in {unit.name}{instead}: gravity reads {seen.level:.3g}.")
    else:
        return _unit_without_gravity(stream, seen, stated or beside, notes)
    if stream.sensor == "linear_acc" or (stream.sensor == "gravity" and seen.spread > 0.2 * seen.length):
        notes.append(f"Took {stream.title} for acceleration with gravity, despite its name.")
        stream.sensor, stream.raw = "acc", True
    return unit


def _unit_without_gravity(stream: Stream, seen: Profile, unit: Unit | None, notes: list[str]) -> Unit:
    lasting = seen.level > 0.5 * seen.length
    most = 8 if stream.sensor == "linear_acc" else 3 if lasting else 18
    if seen.level * (unit.size if unit else 1) > most and (unit is None or lasting):
        if unit and 3 < seen.level * unit.size < 30 and stream.sensor == "acc":
            notes.append(
                f"Gravity in {stream.title} reads {seen.level * unit.size:.3g} m/s², not 9.81; check its unit."
            )
            return unit
        raise InputError(
            f"{stream.title} has a steady size of {seen.level:.4g}, which is not gravity in "
            f"{unit.name if unit else 'm/s², g or mg'}; give its unit with --acc-unit (raw counts as 16384/g)."
        )
    if unit is None:
        core_motion = "useracc" in stream.family
        if not (core_motion or stream.family == "linearacc" or 6 < seen.peak < 160):
            raise InputError(
                f"{stream.title} holds no gravity, so its size cannot tell g from m/s²; give its unit with --acc-unit."
            )
        unit = G if core_motion and seen.peak < 8 else METRES
        notes.append(f"Guessed that {stream.title} is in {unit.name}, with no gravity to check; see --acc-unit.")
    if stream.sensor != "linear_acc":
        notes.append(f"Took {stream.title} for linear acceleration: it holds no gravity.")
        stream.sensor, stream.raw = "linear_acc", True
    return unit


def _choose(streams: list[Stream], notes: list[str]) -> list[Stream]:
    """One stream for each sensor and position. Positions are kept only where they tell devices apart."""
    if not streams:
        raise InputError("The recording has only zeros; record it again.")
    best: dict[tuple[str, str], Stream] = {}
    for stream in sorted(streams, key=lambda stream: stream.raw):
        first = best.setdefault((stream.position, stream.sensor), stream)
        if first is not stream and first.raw == stream.raw:
            notes.append(f"Took {stream.sensor} from {first.title}, and left out {stream.title}.")
    for (position, sensor), stream in list(best.items()):
        parts = [best.get((position, part)) for part in ("linear_acc", "gravity")]
        if sensor == "acc" and stream.raw and all(part and not part.raw for part in parts):
            del best[position, sensor]  # their sum is calibrated
    chosen = [stream for stream in streams if stream in best.values()]
    if len({stream.sensor for stream in chosen}) == len(chosen):
        for stream in chosen:
            stream.position = ""
    return sorted(chosen, key=lambda stream: _ORDER.index(stream.sensor))


def _rotation_unit(
    stream: Stream,
    seen: Profile,
    movement: float | None,
    beside_metres: bool,
    of_others: Unit | None,
    options: ReadOptions,
    notes: list[str],
) -> Unit:
    flag = unit_named(options.gyro_unit, ROTATION) if options.gyro_unit else None
    unit = (
        flag
        or stream.unit
        or stream.app_unit
        or (RADIANS if "rotationrate" in stream.family and seen.peak < 35 else None)
    )
    if unit is None:
        unit = plain_rotation_unit(seen, movement or 0.0) or of_others
        own = stream.family in _OWN_NAMES and beside_metres
        # Read as rad/s, would the device turn far more than its accelerometer allows?
        excess = seen.rms / max(movement, 1e-6) if movement is not None and seen.rms > 0.15 else 0.0
        if unit is None and excess > (10 if beside_metres else 4) and not own:
            unit = DEGREES
        elif unit is None and excess > 2 and not beside_metres:
            raise InputError(f"{stream.title} could be in rad/s or in deg/s; say which with --gyro-unit.")
        unit = unit or RADIANS
        if not own or unit != RADIANS or excess > 10:
            notes.append(
                f"Guessed that {stream.title} is in {unit.name}, as it reaches {seen.peak:.3g}; "
                "--gyro-unit can say otherwise."
            )
    if seen.peak * unit.size > FASTEST_TURN * (1 if unit == RADIANS else 2):
        raise InputError(
            f"{stream.title} reaches {seen.peak:.4g}, more than a gyroscope measures in {unit.name}; "
            "give its unit with --gyro-unit (deg/s, or raw counts as 131/dps)."
        )
    return unit


def _has_apple_signs(stream: Stream, options: ReadOptions, notes: list[str]) -> bool:
    platform = stream.platform or options.platform or stream.likely_platform
    if stream.platform and options.platform not in (None, stream.platform):
        notes.append(f"Ignored --platform for {stream.sensor}, whose signs the export settles.")
    if platform == "ios":
        guess = "" if stream.platform or options.platform else " This is a guess; --platform android undoes it."
        notes.append(f"Reversed the signs of acceleration from Apple's to Android's.{guess}")
    elif not (stream.platform or options.platform):
        notes.append("Assumed Android's signs (z is +9.81 with the screen up); give --platform ios for Apple's.")
    return platform == "ios"


def _order_turns(gyro: Stream, streams: list[Stream], notes: list[str]) -> None:
    downs = [stream for sensor in ("gravity", "acc") for stream in streams if stream.sensor == sensor]
    order = turn_order(gyro, downs[0]) if downs else None
    names = ", ".join(("pitch", "roll", "yaw")[column] for column in order or range(3))
    reason = "that explains how gravity turns" if order else "a guess, by Android's use of the words"
    notes.append(f"Took the gyroscope's {names} for x, y, z ({reason}); --columns can say otherwise.")
    gyro.values = gyro.values[:, order or [0, 1, 2]]


def _without_absurd(stream: Stream, notes: list[str]) -> Stream:
    """A lost decimal point makes a value that no sensor could give."""
    most = _MOST_MEASURED[QUANTITY[stream.sensor]]
    if max(stream.values.max(), -stream.values.min()) <= most:
        return stream
    sane = np.abs(stream.values).max(axis=1) <= most
    if not sane.any():
        return stream
    notes.append(f"Dropped {count(int((~sane).sum()), 'row')} of {stream.title} beyond what any sensor measures.")
    return stream.take(sane)


def _note_held_values(stream: Stream, notes: list[str]) -> None:
    values, step = stream.values[:100_000], usual_step(stream.times)
    held = float(np.mean((values[1:] == values[:-1]).all(axis=1))) if len(values) > 50 else 0.0
    if 0.4 < held < 1 and step:
        notes.append(
            f"{held:.0%} of the rows repeat the acceleration before them: "
            f"unless it lay still, the sensor itself gave only about {(1 - held) / step:.3g} Hz."
        )

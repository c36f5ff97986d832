"""Endless training windows, cut from the bouts as other people and other devices might have recorded them.

Within this module a batch of one sensor is (axes, windows, samples).
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline
from scipy.signal import welch

from experiments.pretrained.corpus import BOUT_RATE_HZ, LABELS, Bout
from har_tf.data.channels import STANDARD_GRAVITY
from har_tf.data.resample import resample

Batch = NDArray[np.float32]
RATE_HZ, WINDOW, HOP = 25.0, 96, 32
_SPAN = round(WINDOW * BOUT_RATE_HZ / RATE_HZ)

_ACTIVITY_SHARES = {
    **{"still": 0.11, "walking": 0.32, "upstairs": 0.15, "downstairs": 0.15, "stairs": 0.06, "running": 0.06},
    **{"everyday": 0.09, "jumping": 0.04, "cycling": 0.05, "exercise": 0.09},
}
_PLACE_WEIGHTS = {
    **{"wrist": 7, "pocket": 4, "thigh": 3, "waist": 3, "hand": 4, "bag": 3, "knee": 1.5, "armband": 1.5, "chest": 1},
    **{"simulated wrist": 2, "simulated pocket": 1},
}
_MADE_UP_WEIGHT = 7  # of what belongs to no data set, in place of its place's weight
_NOISE_SHARE, _BUSY_ARMS, _PAUSING, _COARSE_SENSORS = 0.03, 0.2, 0.12, 0.1
# Stairs were recorded at a slower pace than walking, and descents with more vigour. So that neither gives the label
# away, this share of their windows is brought to a pace and a vigour that are drawn alike for all three.
_STEPPING, _MATCHED_PACE, _MATCHED_VIGOUR = ("walking", "upstairs", "downstairs", "stairs"), 0.45, 0.3
_CADENCE_HZ, _CADENCE_SPREAD, _VIGOUR_SPREAD = 1.65, 0.18, 0.3  # the spreads are deviations of logarithms
_SLOWEST, _FASTEST = -0.35, 0.2  # logs of the speed. The old walk slowly, but nobody runs or jumps so
_HALTING = 4.0  # samples by which an uneven gait runs ahead or behind
# Vigours in m/s². Recordings have rests and fidgets that their labels do not show.
_RESTING, _CALM, _FIDGETING = 0.4, 1.5, 3.0


class Varied:
    def __init__(self, bouts: Sequence[Bout]) -> None:
        bouts = [bout for bout in bouts if len(bout.values) > _SPAN + 4]
        self._lengths = np.array([len(bout.values) for bout in bouts])
        self._starts = np.cumsum(self._lengths) - self._lengths
        self._samples = np.zeros((self._lengths.sum(), 6), np.float32)
        for bout, start in zip(bouts, self._starts, strict=True):
            self._samples[start : start + len(bout.values), : bout.values.shape[1]] = bout.values
        self._activities = np.array([bout.activity for bout in bouts])
        self._in_pocket = np.array([bout.place == "pocket" for bout in bouts])
        self._on_arm = np.array([bout.place.endswith(("wrist", "hand")) for bout in bouts])
        self._has_gyro = np.array([bout.has_gyro for bout in bouts])
        self._chances = chances(bouts)
        self._is_stepping = np.isin(self._activities, _STEPPING)
        self._cadences = np.array([cadence_hz(b.values) if b.activity in _STEPPING else 1 for b in bouts])
        self._vigours = _relative_vigours(bouts)
        self._samplings = _samplings()
        self._drifts = CubicSpline(range(4), np.eye(4))(np.linspace(0, 3, _SPAN)).T.astype(np.float32)

    def draw(self, count: int, rng: np.random.Generator) -> tuple[Batch, NDArray[np.bool_]]:
        """Windows (count, WINDOW, acc + gyro), with a gyro of 0 where there was none; and the labels that fit each."""
        drawn = rng.choice(len(self._chances), count, p=self._chances)
        activities = self._activities[drawn]
        acc, spin, speed = self._cut(drawn, rng)
        gravity = acc.mean(axis=2, keepdims=True)
        fitting = fitting_labels(activities, np.sqrt(acc.var(axis=2).sum(axis=0)), self._in_pocket[drawn])

        gain = self._gain(drawn, speed, rng)
        acc = gravity + (acc - gravity) * gain
        spin *= np.exp(_normal(rng, 0.2, count, 1)) * np.sqrt(gain / speed)
        acc += _elsewhere_on_the_limb(gravity, spin, rng)
        pausing = self._is_stepping[drawn] & (rng.random(count) < _PAUSING)
        moving = _with_a_pause(pausing.sum(), rng)
        acc[:, pausing] = gravity[:, pausing] + (acc - gravity)[:, pausing] * moving
        spin[:, pausing] *= moving
        # A walker's arm also reaches for a rail or carries something, and the steps falter on a landing.
        busy = self._is_stepping[drawn] & self._on_arm[drawn] & (rng.random(count) < _BUSY_ARMS)
        faltering = np.exp(_normal(rng, 0.3, busy.sum(), 4) @ self._drifts)
        acc[:, busy] = gravity[:, busy] + (acc - gravity)[:, busy] * faltering + _noise(busy.sum(), 0.1, 0.9, rng)
        acc, spin = self._drifting(acc, spin, np.select([activities == "still", busy], [0.03, 0.4], 0.15), rng)

        # Noise around gravity is `other`; and the cyclists, who were recorded indoors, get a road.
        noise, on_road = rng.random(count) < _NOISE_SHARE, (activities == "cycling") & (rng.random(count) < 0.6)
        acc[:, on_road] += _noise(on_road.sum(), 0.3, 2.5, rng)
        spin[:, on_road] += _noise(on_road.sum(), 0.001, 0.3, rng)
        acc[:, noise] = gravity[:, noise] + _noise(noise.sum(), 0.35, 10, rng)
        spin[:, noise] = _noise(noise.sum(), 0.005, 3, rng)
        fitting[noise | on_road] = np.array(LABELS) == "other"

        # The other side of the body is a mirror, under which a rate of turn flips the other way.
        mirrored = rng.random(count) < 0.5
        acc[0, mirrored] *= -1
        spin[1:, mirrored] *= -1
        spin[:, ~(self._has_gyro[drawn] | noise)] = 0
        return np.ascontiguousarray(self._sensed(acc, spin, rng).transpose(1, 2, 0)), fitting

    def _cut(self, drawn: NDArray[np.int64], rng: np.random.Generator) -> tuple[Batch, Batch, Batch]:
        """From a random moment of each bout, at another and less even speed."""
        slowest = np.where(np.isin(self._activities[drawn], ("running", "jumping")), -_FASTEST, _SLOWEST)
        room = self._lengths[drawn, None] - 2
        matched = _CADENCE_HZ * np.exp(rng.normal(0, _CADENCE_SPREAD, len(drawn))) / self._cadences[drawn]
        is_matched = self._is_stepping[drawn] & (rng.random(len(drawn)) < _MATCHED_PACE)
        speed = np.where(is_matched, matched.clip(0.6, 1.6), np.exp(rng.uniform(slowest, _FASTEST)))
        speed = np.minimum(speed[:, None], room / _SPAN)
        times = rng.random(room.shape) * (room - _SPAN * speed) + np.arange(_SPAN) * speed
        times += (rng.normal(0, _HALTING, (len(drawn), 4)) * rng.random(room.shape)) @ self._drifts
        times = self._starts[drawn, None] + times.clip(0, room)
        rows = times.astype(np.int64)
        before, after = self._samples.take(rows, axis=0), self._samples.take(rows + 1, axis=0)
        values = before + (after - before) * (times - rows).astype(np.float32)[..., None]
        values, speed = np.ascontiguousarray(values.transpose(2, 0, 1)), speed.astype(np.float32)
        return values[:3], values[3:] * speed, speed

    def _gain(self, drawn: NDArray[np.int64], speed: Batch, rng: np.random.Generator) -> Batch:
        """What the movement is multiplied by. A faster one is more vigorous."""
        count = len(drawn)
        pace = speed[:, 0] * self._cadences[drawn] / _CADENCE_HZ
        matched = 0.85 * pace * np.exp(rng.normal(0, _VIGOUR_SPREAD, count)) / self._vigours[drawn]
        is_matched = self._is_stepping[drawn] & (rng.random(count) < _MATCHED_VIGOUR)
        usual = speed[:, 0] * np.exp(rng.normal(0, 0.2, count))
        return np.where(is_matched, matched.clip(0.3, 1.8), usual)[:, None].astype(np.float32)

    def _drifting(
        self, acc: Batch, spin: Batch, most_radians: NDArray[np.float64], rng: np.random.Generator
    ) -> tuple[Batch, Batch]:
        """Half of the devices also turn slowly, as one in a hand or a bag does."""
        count = len(most_radians)
        radians = rng.uniform(0, most_radians) * (rng.random(count) < 0.5)
        angles = (_normal(rng, 1, 3, count, 4) * radians[:, None].astype(np.float32)) @ self._drifts
        turned = _cross(angles, acc)
        return acc + turned + _cross(angles, turned) / 2, spin - np.gradient(angles, axis=2) * BOUT_RATE_HZ

    def _sensed(self, acc: Batch, spin: Batch, rng: np.random.Generator) -> Batch:
        """By a sensor with errors of its own, and perhaps a narrow range, few bits or a low rate."""
        count = acc.shape[1]
        limit = STANDARD_GRAVITY * rng.choice(np.float32([1.5, 2, 4, np.inf]), (count, 1), p=[0.04, 0.18, 0.1, 0.68])
        acc = np.clip(acc * np.exp(_normal(rng, 0.02, 3, count, 1)) + _normal(rng, 0.15, 3, count, 1), -limit, limit)
        coarse = rng.random(count) < _COARSE_SENSORS
        steps = rng.uniform(0.1, 0.5, (coarse.sum(), 1))  # six bits over 1.5 g give 0.46 m/s²
        acc[:, coarse] = np.round(acc[:, coarse] / steps) * steps
        parts = np.array_split(np.concatenate([acc, spin]), len(self._samplings), axis=1)
        sensed = np.concatenate([part @ each for part, each in zip(parts, self._samplings, strict=True)], axis=1)
        sensed[:3] += _normal(rng, 0.06, 3, count, WINDOW) * rng.random((count, 1), np.float32) ** 2
        return sensed


def chances(bouts: Sequence[Bout]) -> NDArray[np.float64]:
    """Activities and places get fixed shares, which data sets divide by the square root of their count of people."""
    groups = [(bout.activity, bout.place, bout.data_set) for bout in bouts]
    recorded: Counter[tuple[str, ...]] = Counter()
    people = defaultdict(set)
    for group, bout in zip(groups, bouts, strict=True):
        recorded[group] += len(bout.values)
        people[group].add(bout.subject)
    roots = {group: len(names) ** 0.5 for group, names in people.items()}
    weights = {
        group: _PLACE_WEIGHTS[group[1]] * root / sum(roots[rival] for rival in roots if rival[:2] == group[:2])
        if group[2]
        else _MADE_UP_WEIGHT
        for group, root in roots.items()
    }
    shares = {
        group: _ACTIVITY_SHARES[group[0]] * weight / sum(weights[rival] for rival in weights if rival[0] == group[0])
        for group, weight in weights.items()
    }
    each = np.array([shares[g] * len(bout.values) / recorded[g] for g, bout in zip(groups, bouts, strict=True)])
    return each / each.sum()


def cadence_hz(values: Batch) -> float:
    """Steps a second, as the strongest rhythm of the acceleration's magnitude."""
    magnitude = np.linalg.norm(values[:, :3], axis=1)
    frequencies, power = welch(magnitude, BOUT_RATE_HZ, nperseg=min(256, len(magnitude)), nfft=1024)
    return float(frequencies[np.argmax(power * ((frequencies > 1.05) & (frequencies < 2.5)))])


def _relative_vigours(bouts: Sequence[Bout]) -> NDArray[np.float64]:
    """Each bout's deviation of the magnitude, over the median of walking and stairs at its place."""
    deviations = np.array([np.linalg.norm(bout.values[:, :3], axis=1).std() + 1e-6 for bout in bouts])
    places = np.array([bout.place if bout.activity in _STEPPING else "" for bout in bouts])
    medians = {place: np.median(deviations[places == place]) for place in set(places)}
    return deviations / [medians[place] for place in places]


def fitting_labels(
    activities: NDArray[np.str_], vigour: NDArray[np.floating], in_pocket: NDArray[np.bool_]
) -> NDArray[np.bool_]:
    """(windows, LABELS). Where several fit, the network may answer with any."""
    fits = {label: activities == label for label in LABELS}
    other = ~np.isin(activities, (*LABELS, "stairs"))
    fits["upstairs"] |= activities == "stairs"
    fits["downstairs"] |= activities == "stairs"
    fits["other"] = other | (fits["still"] & (vigour > _FIDGETING))
    fits["still"] |= (vigour < _RESTING) | (other & (vigour < _CALM)) | ((activities == "everyday") & in_pocket)
    return np.stack(list(fits.values()), axis=1)


def _elsewhere_on_the_limb(gravity: Batch, spin: Batch, rng: np.random.Generator) -> Batch:
    """A device some way along a rigid limb turns alike, and feels the tangential and centripetal terms besides."""
    count = spin.shape[1]
    metres = _normal(rng, 0.04, 3, count, 1) + gravity / np.linalg.norm(gravity, axis=0) * _normal(rng, 0.12, count, 1)
    return _cross(np.gradient(spin, axis=2) * BOUT_RATE_HZ, metres) + _cross(spin, _cross(spin, metres))


def _with_a_pause(count: int, rng: np.random.Generator) -> NDArray[np.float64]:
    """(count, samples) of how much movement is left. A pause at either end is a start or a stop."""
    distance = np.abs(np.linspace(0, 1, _SPAN) - rng.uniform(-0.1, 1.1, (count, 1)))
    ramp = ((distance - rng.uniform(0.05, 0.25, (count, 1))) / rng.uniform(0.1, 0.3, (count, 1))).clip(0, 1)
    return ramp + (1 - ramp) * rng.uniform(0.05, 0.4, (count, 1))


def _noise(count: int, least: float, most: float, rng: np.random.Generator) -> NDArray[np.float64]:
    """From a slow wander to white, with a deviation between `least` and `most`."""
    corners = np.exp(rng.uniform(-1, 4, (count, 1)))
    gains = (1 + (np.fft.rfftfreq(_SPAN, 1 / BOUT_RATE_HZ) / corners) ** 2) ** -0.5
    noise = np.fft.irfft(np.fft.rfft(rng.normal(size=(3, count, _SPAN))) * gains)
    deviations = np.exp(rng.uniform(np.log(least), np.log(most), (count, 1)) + rng.normal(0, 0.25, (3, count, 1)))
    return noise / noise.std(axis=2, keepdims=True) * deviations


@cache
def _samplings() -> list[Batch]:
    """Matrices from a bout's samples to a window's: half of fast sensors, and half of slow ones."""
    # Each sample by itself. The last is repeated, or the slowest sensor would end too early.
    samples = np.eye(_SPAN, dtype=np.float32)[np.arange(_SPAN + 4).clip(0, _SPAN - 1)]

    def sampled(rate_hz: float, filtered: bool = False) -> Batch:
        if filtered:
            taken = resample(samples, BOUT_RATE_HZ, rate_hz)
        else:
            times = np.arange(0, len(samples), BOUT_RATE_HZ / rate_hz)
            taken = CubicSpline(range(len(samples)), samples)(times).astype(np.float32)
        return resample(taken, rate_hz, RATE_HZ)[:WINDOW].T.copy()

    slow = [sampled(25), sampled(20)] * 2 + [sampled(12.5), sampled(10), sampled(20, True), sampled(12.5, True)]
    return [sampled(BOUT_RATE_HZ)] * len(slow) + slow


def _normal(rng: np.random.Generator, deviation: float, *shape: int) -> Batch:
    return deviation * rng.standard_normal(shape, np.float32)


def _cross(a: Batch, b: Batch) -> Batch:
    """`np.cross` along the first axis, which is several times slower."""
    return np.stack([a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]])

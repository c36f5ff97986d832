"""Labels and people from the names of folders and files."""

import re
from collections import Counter, defaultdict
from pathlib import PurePosixPath

import numpy as np

from har_tf.recordings.signals.names import plain, without_sensor

_ACTIVITY = re.compile(
    r"walk|jog|stair|stand|jump|cycl|bik(e|ing)|squat|sleep|climb|danc|swim|driv|shak|punch|typing|brush|lying|laying"
    r"|(?<![a-z])(run(ning)?|sit(ting)?|lie|lay|still|idle|rest(ing)?|fall(ing)?|wav(e|ing)|eat(ing)?|row(ing)?"
    r"|up|down|wlk|std|ups|dws)(?![a-z])"
)
_PERSON_WORD = r"(?:subject|subj|sub|user|person|participant|volunteer|patient)"
_PERSON = re.compile(rf"(?<![a-z0-9])(?:{_PERSON_WORD}_?\d+|{_PERSON_WORD}_[^\W_]+|[ps]\d+)(?![a-z0-9])")
_NO_MEANING = re.compile(
    r"train(ing)?|test(ing)?|val(id(ation)?)?|raw(_data)?|data|csv|exports?|samples?|files?|logs?|"
    r"(rec(ording)?s?|sessions?|trials?|takes?|day|part|batch|samples?|files?|data)(_?\d+)?|[\d_]{8,}|"
    r"(run|rep|set|try|attempt)_?\d+"
)


def own_name(name: str) -> str:
    """A file's name up to its first dot, count or date: `walking` of `walking_02` and of `walking.4tgelq6t`."""
    name = re.split(r"_MetaWear_|\.", name)[0]
    name = without_sensor(name) if without_sensor(name) != plain(name) and "acc" in name.lower() else name
    return re.sub(r"[\W_]*\d[\W\d_]*(?:[T_][\W\d_]*)?$|\s*\(\d+\)$", "", name)


def person_in(name: str) -> str:
    found = _PERSON.search(plain(name))
    return found[0] if found else ""


def _share(pattern: re.Pattern[str], names: list[str]) -> float:
    distinct = {plain(name) for name in names}
    return sum(bool(pattern.search(name)) for name in distinct) / len(distinct)


def _like_labels(names: list[str]) -> float:
    return _share(_ACTIVITY, names) - _share(_PERSON, names) - 0.5 * _share(re.compile(r"^\d+$"), names)


def _levels(paths: list[PurePosixPath]) -> list[list[str]]:
    """For each depth of folder, every recording's folder there; without wrappers, splits and session numbers."""
    folders = [[part for part in path.parts[:-1] if not _NO_MEANING.fullmatch(plain(part))] for path in paths]
    while all(folders) and len({parts[0] for parts in folders}) == 1 and any(len(parts) > 1 for parts in folders):
        if _ACTIVITY.fullmatch(plain(folders[0][0]).removesuffix("ing")):
            break
        folders = [parts[1:] for parts in folders]
    depth = max(map(len, folders))
    levels = [[parts[level] if level < len(parts) else "" for parts in folders] for level in range(depth)]
    return [
        level for level in levels if len(set(level)) > 1 or _ACTIVITY.fullmatch(plain(level[0]).removesuffix("ing"))
    ]


def _explained(names: list[str], vigour: list[float]) -> float:
    """The variance in vigour between the groups that the names make, for each degree of freedom."""
    groups = defaultdict(list)
    for name, value in zip(names, vigour, strict=True):
        groups[name].append(value)
    return float(sum(len(g) * (np.mean(g) - np.mean(vigour)) ** 2 for g in groups.values()) / max(1, len(groups) - 1))


def _crosses(names: list[str], labels: list[str]) -> bool:
    """People do several activities each, whereas a folder such as `walking/walking1` belongs to one."""
    return any(
        name and times > 1 for name, times in Counter(n for n, _ in set(zip(names, labels, strict=True))).items()
    )


def people_of(paths: list[PurePosixPath], labels: list[str], are_folders: bool, notes: list[str]) -> list[str]:
    """Each recording's person, given its label or labels: a level of folders, or `subject3` in its name."""
    for level in sorted(_levels(paths), key=_like_labels):
        by_label = len(set(labels)) > 1 and not _crosses(level, labels) and len(set(level)) >= len(set(labels))
        if level != labels and (_share(_PERSON, level) > 0.5 or (_share(_ACTIVITY, level) < 0.5 and not by_label)):
            notes.append(f"Took folders such as {max(level)!r} for people.")
            return level
    names = [path.name for path in paths]
    worded = all(name.isalpha() and len(name) > 1 and not _NO_MEANING.fullmatch(plain(name)) for name in names)
    if are_folders and worded and len(set(names)) > 1 and _crosses(names, labels):
        notes.append(f"Took folders such as {names[0]!r} for people.")
        return names
    return [person_in(name) for name in names]


def labels_of(paths: list[PurePosixPath], vigour: list[float], trust_names: bool, notes: list[str]) -> list[str]:
    """Each recording's label, empty where its path gives none. `vigour` is the logarithm of how much it moves."""
    levels = sorted(_levels(paths), key=_like_labels, reverse=True)
    names = [own_name(path.name) for path in paths]
    names = [_PERSON.sub("", plain(name)).strip("_") if person_in(name) else name for name in names]
    names = [
        "" if _NO_MEANING.fullmatch(plain(name)) or re.fullmatch(_PERSON_WORD, plain(name)) else name for name in names
    ]
    several = len({plain(name) for name in names if name}) > 1
    activities, repeated = _share(_ACTIVITY, names) >= 0.5, 2 * len(set(names)) <= len(names)
    if levels and _share(_PERSON, levels[0]) <= 0.5 and (_like_labels(levels[0]) > 0 or not (several and activities)):
        if len(levels) > 1 and _like_labels(levels[0]) == _like_labels(levels[1]) and _crosses(*levels[:2]):
            levels = sorted(levels[:2], key=lambda level: -_explained(level, vigour))
            notes.append(
                f"Guessed that folders such as {levels[0][0]!r} are labels, as they differ more in movement, and "
                f"those such as {levels[1][0]!r} are people; name people's folders person_NAME to settle it."
            )
        notes.append("Took labels from the names of folders.")
        return levels[0]
    if trust_names or (several and (activities or repeated)):
        notes.append("Took labels from the names of the recordings.")
        return names
    return [""] * len(paths)

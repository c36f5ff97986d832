"""The words of a file's or a folder's name, and what each is likely to mean."""

import re
import unicodedata
from dataclasses import dataclass, replace
from enum import Enum
from functools import lru_cache
from itertools import pairwise

from har_tf.recordings.signals.names import plain, sensor_of_file

Kind = Enum("Kind", "ACTIVITY DIRECTION PLACE MANNER PERSON NUMBER LETTER SENSOR NOISE UNKNOWN")

_PERSON_WORD = r"(?:subject|subj|sub|user|person|participant|volunteer|patient)"
_PERSON = rf"(?<![^\W_])(?:{_PERSON_WORD}[ _-]?\d+|{_PERSON_WORD}[ _-][^\W_]+|(?:[psu]|id|s[ae])\d+)(?![^\W_])"
_TAKE = r"rec(ording)?s?|sessions?|trials?|takes?|day|part|batch|samples?|files?|data(set)?"
NO_MEANING = re.compile(
    rf"train(ing)?|test(ing)?|val(id(ation)?)?|raw(_data)?|csv|unlabel+ed|exports?|logs?|({_TAKE})(_?\d+)?|[\d_]{{8,}}"
    r"|(run|rep|set|try|attempt)_?\d+"
)
_VOCABULARY = {
    Kind.NOISE: rf"{NO_MEANING.pattern}|{_PERSON_WORD}|rep|attempt|exp|copy|new|old|final|first|second|third|label+ed"
    r"|cleaned|merged|combined|processed|filtered|trimmed|imu|sensors?|uncalibrated|record|andro|logger|phyphox",
    Kind.ACTIVITY: r".*(walk|jog|stair|stand|jump|cycl|bik(e|ing)|squat|sleep|climb|danc|swim|driv|shak(e|ing)|punch"
    r"|typing|brush|lying|laying|lunge|plank|swipe|drink|pushup|pullup|situp|deadlift|burpee|crunch).*"
    r"|(run|sit|lie|lay|still|idle|rest|fall|wave?|eat|row|hop|skip|step|turn|clap|kick|tap|throw|push|pull|lift"
    r"|press|curl|swing|twist|tilt|flick|write?|sprint|circle|bench|dead|ohp|wlk|std|ups|dws)(e?s|.?ing)?"
    r"|stationary|seated|others?|none|null|noise|unknown|background|negative|normal",
    Kind.DIRECTION: r"up|down|left|right|front|back|side|forwards?|backwards?|upper|lower|open|close|in|out|on|off|to"
    r"|c?cw|(anti|counter)?clockwise",
    Kind.PLACE: r"(smart|i)?(phone|watch)|s[pw]|earbuds?|headphones?|(front|back)?pocket|pants|trousers?|jacket|coat"
    r"|shirt|(hand)?bag|backpack|purse|pouch|hand(held)?|wrist|arm(band)?|forearm|ankle|hip|waist|belt|chest|torso"
    r"|thigh|leg|shank|shin|foot|shoe|head|neck|lumbar",
    Kind.MANNER: r"fast|slow(ly)?|quick|brisk|mod(erate)?|medium|heavy|light|hard|soft|easy|big|small|long|short|high"
    r"|low|rpe|indoors?|outdoors?|inside|outside|grass|sand|carpet|asphalt|gravel|morning|evening"
    r"|android|ios|samsung|galaxy|pixel|nexus|huawei|xiaomi|oneplus|(mon|tues|wednes|thurs|fri|satur|sun)day",
}
_CLASS_WORDS = ("gesture", "activity", "act", "action", "exercise", "class", "label", "task", "move", "digit")
_BEFORE_PLACES = ("in", "on", "left", "right", "front", "back", "side", "upper", "lower")
_STAMPS = re.compile(
    r"_MetaWear_.*|\d{4}[-_.]\d\d[-_.]\d\d(?:[T _-]\d\d?[-_.:]\d\d(?:[-_.:]\d\d(?:\.\d+)?)?)?"
    r"|(?<![^\W_])\d{8,}(?:[T_-]\d{6})?|\d\d?[-.]\d\d?[-.]\d{4}|\d+(?:\.\d+)? ?hz"
    r"|(?<![^\W_])(?=[a-f]*\d+[a-f])[\da-f]{8,}(?![^\W_])",
    re.I,
)
_WORD = re.compile(
    rf"(?P<person>{_PERSON})|(?P<measure>\d+(?:km_?h|[km]ph|kg|lbs?|[br]pm|c?m|deg|s|sec|min)(?![^\W_]))"
    r"|(?P<letters>[^\s_\-,()\[\]\d]+)(?P<count>\d*)|\d+",
    re.I,
)
_GLUED = re.compile(r"((?i:walking|running|jumping|jogging|sitting|standing))")


@dataclass(frozen=True)
class Word:
    text: str
    kind: Kind
    before: str = ""  # what parts it from the word before
    count: str = ""  # digits at its end

    @property
    def key(self) -> str:
        return plain(self.text) or self.text


def _kind(text: str) -> Kind:
    if len(text) == 1 and text.isascii():
        return Kind.LETTER
    word = plain(text)
    known = (kind for kind, pattern in _VOCABULARY.items() if re.fullmatch(pattern, word))
    return next(known, Kind.SENSOR if sensor_of_file(word) else Kind.UNKNOWN)


def _pieces(letters: str) -> list[str]:
    """`AnaWalks` and `anawalking` are two words each."""
    capitals = [at for at in range(1, len(letters)) if letters[at].isupper() and letters[at - 1].islower()]
    pieces = [letters[first:last] for first, last in pairwise([0, *capitals, len(letters)])]
    if _kind(letters) not in (Kind.UNKNOWN, Kind.ACTIVITY):
        return [letters]
    return [part for piece in pieces for part in _GLUED.split(piece) if part]


@lru_cache(maxsize=1 << 14)
def words_of(name: str) -> tuple[Word, ...]:
    """Without dates, and without what follows the first dot, as in `walking.4tgelq6t`."""
    name = _STAMPS.sub("", unicodedata.normalize("NFC", name)).lstrip(". ").partition(".")[0]
    words: list[Word] = []
    end = 0
    for found in _WORD.finditer(name):
        before, end = name[end : found.start()], found.end()
        if found["measure"]:
            words.append(Word(found[0], Kind.MANNER, before))
        elif not found["letters"]:
            words.append(Word(found[0], Kind.PERSON if found["person"] else Kind.NUMBER, before))
        elif re.fullmatch(r"(?:[trv]|round|set|try)\d+", found[0], re.I) and words:
            words.append(Word(found[0], Kind.NOISE, before))
        else:
            for index, piece in enumerate(_pieces(found["letters"])):
                words.append(Word(piece, _kind(piece), "" if index else before))
            words[-1] = replace(words[-1], count=found["count"])
    for at in reversed(range(len(words) - 1)):  # the left of `left_wrist` is no direction
        if words[at].key in _BEFORE_PLACES and words[at + 1].kind == Kind.PLACE:
            words[at] = replace(words[at], kind=Kind.PLACE)
    return tuple(words if any(word.kind == Kind.ACTIVITY for word in words) else _numbered_classes(words))


def _numbered_classes(words: list[Word]) -> list[Word]:
    """The number of `gesture3` or `exercise_3` tells the activity, not the take."""
    for at, word in enumerate(words):
        following = [other for other in words[at + 1 : at + 2] if other.kind == Kind.NUMBER and not word.count]
        number = word.count or "".join(other.before + other.text for other in following)
        if word.key in _CLASS_WORDS and number:
            return [
                *words[:at],
                Word(word.text + number, Kind.ACTIVITY, word.before),
                *words[at + 1 + len(following) :],
            ]
    return words


def has(name: str, *kinds: Kind) -> bool:
    return any(word.kind in kinds for word in words_of(name))


def person_in(name: str) -> str:
    return next((word.key for word in words_of(name) if word.kind == Kind.PERSON), "")


def spelt(words: list[Word]) -> str:
    """Words as they were written, less any brackets."""
    gaps = [re.sub(r"[()\[\]]|(.)(?=\1)", "", word.before) or (" " if word.before else "") for word in words]
    return "".join(gap + word.text for gap, word in zip(gaps, words, strict=True))[len(gaps[0]) :] if words else ""

"""Whether a parameter of the user's formula was meant to be one of the model's inputs.

A parameter that is no input keeps its default, so a misspelt one gives a formula that runs and
ignores the case.
"""

import re
from collections.abc import Collection
from difflib import SequenceMatcher

_ALIKE = 0.8  # difflib's ratio: one slip in five letters
_SHORTEST = 4  # letters; shorter names, such as k0 and k1, are alike by chance
_UNIT = re.compile(
    r"(mm|cm|m|km|um|in|inch|inches|ft|[kmg]?pa|[pk]si|bar|[km]?nm{0,2}|k?j|deg|degrees?|rad"
    r"|pct|percent|per|[23])"
)
_QUALIFIER = re.compile(
    r"(wall|pipe|plate|steel|soil|weld|outer|outside|internal|nominal|actual|measured|total|peak"
    r"|permanent|ultimate|the|of|value|[1-9])"
)
# Words that make a name a coefficient's, as in thickness_power, c_gap or diameter_0.
_COEFFICIENT = re.compile(
    r"(factor|power|exponent|exp|coefficient|coeff?|scale|slope|offset|intercept|constant|weight"
    r"|ratio|base|ref|reference|limit|term|0|[a-z])"
)
# Alone, these are as likely a coefficient as a short form of an input.
_GENERAL = {"strain", "stress", "load", "measure"}


def meant_input(name: str, inputs: Collection[str]) -> str | None:
    """The input that `name` nearly is, or None if it is a name of its own.

    >>> [meant_input(x, ["thickness"]) for x in ("thikness", "Thickness_mm", "thickness_power")]
    ['thickness', 'thickness', None]
    """
    words = _words(name)
    readings = [words[:end] for end in range(len(words), len(_without_unit(words)) - 1, -1)]
    near = [x for x in inputs if any(_is_near(reading, _words(x)) for reading in readings)]
    return max(near, key=lambda x: _likeness(readings[-1], _words(x)), default=None)


def _words(name: str) -> list[str]:
    """Split at underscores and digits, and where a capital starts a word that is no unit."""
    words = []
    for part in re.findall(r"[^\W\d_]+|\d+", name):
        is_unit = _UNIT.fullmatch(part.lower())
        words += [part] if is_unit else re.split(r"(?<=[a-z])(?=[A-Z])", part)
    return [word.lower() for word in words]


def _without_unit(words: list[str]) -> list[str]:
    kept = list(words)
    while len(kept) > 1 and _UNIT.fullmatch(kept[-1]):
        kept.pop()
    is_exponent = words[len(kept) :] == ["n"]
    return words if is_exponent else kept


def _is_near(words: list[str], known: list[str]) -> bool:
    letters, known_letters = "".join(words), "".join(known)
    if letters in (known_letters, known_letters.replace("strength", "stress")):
        return True
    if len(letters) < _SHORTEST or all(_COEFFICIENT.fullmatch(word) for word in words):
        return False
    if sorted(letters) == sorted(known_letters):
        return True
    extra = [word for word in words if word not in known]
    if set(known) <= set(words):
        return all(_QUALIFIER.fullmatch(word) for word in extra)
    if any(_COEFFICIENT.fullmatch(word) for word in extra):
        return False
    bare = [word for word in words if word in known or not _QUALIFIER.fullmatch(word)]
    is_alike = max(_likeness(words, known), _likeness(bare, known)) >= _ALIKE
    return is_alike or _is_short_for(bare, known)


def _is_short_for(words: list[str], known: list[str]) -> bool:
    """As ground_disp and displacement are for ground_displacement."""
    if len(words) == len(known):
        return all(whole.startswith(word) for word, whole in zip(words, known, strict=True))
    noun = known[-1]
    is_telling = noun not in _GENERAL and not _COEFFICIENT.fullmatch(noun)
    return is_telling and noun in words and set(words) <= set(known)


def _likeness(words: list[str], known: list[str]) -> float:
    return SequenceMatcher(None, "".join(words), "".join(known)).ratio()

"""The line-pipe grades of API Specification 5L."""

import re

from weldbench.core.errors import InputError, unknown_name

YOUNGS_MODULUS = 206000.0
"""Of steel, in MPa, unless a case gives another."""

# Both names, then the specified minimum yield and tensile strength in MPa.
_API_5L = (
    ("B", "L245", 245.0, 415.0),
    ("X42", "L290", 290.0, 415.0),
    ("X46", "L320", 320.0, 435.0),
    ("X52", "L360", 360.0, 460.0),
    ("X56", "L390", 390.0, 490.0),
    ("X60", "L415", 415.0, 520.0),
    ("X65", "L450", 450.0, 535.0),
    ("X70", "L485", 485.0, 570.0),
    ("X80", "L555", 555.0, 625.0),
    ("X90", "L625", 625.0, 695.0),
    ("X100", "L690", 690.0, 760.0),
    ("X120", "L830", 830.0, 915.0),
)
GRADES = {name: row[2:] for row in _API_5L for name in row[:2]}
US_NAMES = {name: row[0] for row in _API_5L for name in row[:2]}
"""For each name of a grade, the one in US units, such as X65 for L450."""

# The letters give the delivery condition and the service, and leave the minimum strengths alone.
_DESIGNATION = re.compile(
    r"(?:API5L|ISO3183)?(?:GRADE|GR\.?)?(B|[XL]\d+)(?:[RNQM][SOE]?)?(?:PSL[12])?"
)


def grade_named(text: str) -> str:
    """The key in `GRADES` of a grade as a mill certificate writes it.

    >>> grade_named("API 5L X65M PSL2"), grade_named("l450q"), grade_named("Gr. B")
    ('X65', 'L450', 'B')
    """
    match = _DESIGNATION.fullmatch(re.sub(r"[\s-]", "", text.upper()))
    if match is None or match[1] not in GRADES:
        raise InputError(unknown_name("grade", text, GRADES))
    return match[1]

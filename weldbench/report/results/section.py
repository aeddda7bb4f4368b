"""A drawn section as tables: its outline, holes, cracks, supports, loads and materials."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

from weldbench.report.blocks import Block, Heading, Listing
from weldbench.report.cells import Cell, Name, in_full
from weldbench.report.labels import Label, label_of
from weldbench.sections.inputs import DrawnSection
from weldbench.sections.parts import Zone

_FOLD_FROM, _MOST_COLUMNS = 12, 9
_ROUND_OFF = 1e-9  # mm, which a coordinate that is worked out may differ from 0 by
_ONE_OF = {
    "supports": "support",
    "tractions": "traction",
    "forces": "force",
    "pressures": "pressure",
    "materials": "material",
    "notches": "notch",
    "hot_spots": "hot spot",
}
_TITLES = {
    "along": "along the line [mm]",
    "at": "at [mm]",
    "near": "near [mm]",
    "towards": "towards [mm]",
    "zone": "corners of its zone [mm]",
    "hold": "held in",
    "move": "moved by [mm]",
    "number": "part of support",
    "force": "force [N/mm]",
    "stress": "stress [MPa]",
    "stress_per_x": "plus x times [MPa/mm]",
    "stress_per_y": "plus y times [MPa/mm]",
    "pressure": "pressure [MPa]",
    "hole": "in hole",
    "crack": "in crack",
    "youngs_modulus": "Young's modulus [MPa]",
    "poisson_ratio": "Poisson's ratio",
    "yield_strength": "yield strength [MPa]",
    "tensile_strength": "tensile strength [MPa]",
    "thickness": "thickness [mm]",
    "fat": "FAT class [MPa]",
    "thickness_exponent": "exponent of its thickness effect",
    "by": "grows by [mm]",
    "coefficient_unit": "unit of length of the law",
    "threshold": "threshold [MPa√mm]",
}
_NOTES = {
    "growth": "The law is for mm a cycle and K in MPa√mm, unless it has another unit of length.",
    "tractions": "Each pair is the x and y parts of the force over area.",
    "materials": "A material with no zone is wherever no other is. One with no strength stays "
    "elastic. A modulus or a ratio that is left blank is that of the material with no zone, or "
    "else the section's.",
}
_FOR_CRACKS = ("crack_faces", "reference_strength", "reference_crack_length")


def section_blocks(section: DrawnSection) -> list[Block]:
    """The whole of a model file's section, as it is for one case."""
    specs, values = section.specs(), section.model_dump(exclude_none=True)
    rows: list[list[Cell]] = []
    for name, value in values.items():
        if not specs[name].is_nested and (section.cracks or name not in _FOR_CRACKS):
            label = label_of(name, specs[name])
            rows.append([Name(label, has_unit=False), label.with_unit(in_full(value))])
    parts = (part_tables(name, x) for name, x in values.items() if specs[name].is_nested and x)
    return [
        Heading("The section, as worked out for this case"),
        Listing(["setting", "value"], rows, (1,)),
        *(block for blocks in parts for block in blocks),
    ]


def part_tables(name: str, value: Any) -> Iterator[Block]:
    """The input `name` of a section, from its plain lists and dicts."""
    if not value:
        return
    yield Heading(Name(Label(name.replace("_", " ").capitalize(), name=name)))
    if name == "outline":
        yield _points("", {0: value})
    elif name in ("holes", "cracks"):
        numbered = dict(enumerate(value, 1))
        circles = {i: x for i, x in numbered.items() if isinstance(x, dict)}
        if lines := {i: x for i, x in numbered.items() if i not in circles}:
            yield _points(name.removesuffix("s"), lines)
        if circles:
            rows = [[str(i), *map(in_full, (x["centre"], x["radius"]))] for i, x in circles.items()]
            yield Listing(["hole", "centre [mm]", "radius [mm]"], rows, (0, 2))
    else:
        parts = value if isinstance(value, list) else [value]
        if name == "materials":
            parts = [*map(_with_strengths, parts)]
        yield _records(_ONE_OF.get(name, ""), parts)
        if name in _NOTES:
            yield _NOTES[name]


def _entry(value: object) -> str:
    """A pressure that varies with place is shown as its expression."""
    return str(value.args[0].text()) if isinstance(value, partial) else in_full(value)


def folded(listing: Listing) -> Listing:
    """A long table of a few columns, cut into lengths that stand side by side."""
    width, rows = len(listing.header), listing.rows
    count = min(_MOST_COLUMNS // width, math.ceil(len(rows) / _FOLD_FROM))
    if count < 2:
        return listing
    depth = math.ceil(len(rows) / count)
    padded = [*rows, *[[""] * width] * (depth * count - len(rows))]
    return Listing(
        [*listing.header] * count,
        [[cell for row in padded[i::depth] for cell in row] for i in range(depth)],
        tuple(part * width + i for part in range(count) for i in listing.right),
    )


def _points(owner: str, lines: dict[int, Any]) -> Listing:
    """Of lines by their numbers. A third number of a point is the radius that rounds it."""
    header = [owner, "point", "x [mm]", "y [mm]", "rounded to radius [mm]"]
    rows = [
        [str(number or ""), str(i), *map(in_full, _tidy(point)), ""][: len(header)]
        for number, line in lines.items()
        for i, point in enumerate(line, 1)
    ]
    used = [i for i in range(len(header)) if any(row[i] for row in rows)]
    kept = [[row[i] for i in used] for row in rows]
    return folded(Listing([header[i] for i in used], kept, tuple(range(len(used)))))


def _tidy(point: Any) -> list[float]:
    return [0.0 if abs(x) < _ROUND_OFF else x for x in point]


def _with_strengths(material: dict[str, Any]) -> dict[str, Any]:
    """With those that its grade stands for."""
    strengths = Zone.model_validate(material).strengths or ()
    return material | dict(zip(("yield_strength", "tensile_strength"), strengths, strict=False))


def _records(owner: str, parts: list[dict[str, Any]]) -> Listing:
    keys = [
        key
        for key in dict.fromkeys(key for part in parts for key in part)
        if not key.startswith("stress_per") or any(any(part[key]) for part in parts)
    ]
    rows = [
        [str(i) if owner else "", *(_entry(part.get(key)) for key in keys)]
        for i, part in enumerate(parts, 1)
    ]
    is_number = [all(isinstance(x.get(key, 0), int | float) for x in parts) for key in keys]
    right = (0, *(i for i, found in enumerate(is_number, 1) if found))
    return Listing([owner, *(_TITLES.get(key, key) for key in keys)], rows, right)

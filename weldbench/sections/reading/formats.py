"""The curves in a geometry file of any format, in mm."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from weldbench.core.errors import InputError, require
from weldbench.fem.meshing.gmsh_process import read_curves
from weldbench.files.digests import note_file
from weldbench.files.text import read_bytes
from weldbench.sections.reading.curves import Curve
from weldbench.tables.units import factor, is_same_unit

# A unit that is defined by another comes first, since the file then names both.
_STEP_UNITS = {
    r"CONVERSION_BASED_UNIT\s*\(\s*'INCH": "in",
    r"CONVERSION_BASED_UNIT\s*\(\s*'F(OO|EE)T": "ft",
    r"CONVERSION_BASED_UNIT\s*\(\s*'(MILLIMET|MM')": "mm",
    r"CONVERSION_BASED_UNIT\s*\(\s*'(CENTIMET|CM')": "cm",
    r"CONVERSION_BASED_UNIT\s*\(\s*'MET(RE|ER)": "m",
    r"SI_UNIT\s*\(\s*\.MILLI\.\s*,\s*\.METRE\.": "mm",
    r"SI_UNIT\s*\(\s*\.CENTI\.\s*,\s*\.METRE\.": "cm",
    r"SI_UNIT\s*\(\s*\$\s*,\s*\.METRE\.": "m",
}
_NAMED_IN_GEO = re.compile(r'\b(?:Include|Merge|ShapeFromFile)\s*\(?\s*"([^"\x00]+)"')
_FARTHEST = 1e15
_LARGEST_UNDOUBTED = 1000.0  # mm


class Drawn(NamedTuple):
    """What a geometry file holds."""

    curves: list[Curve]
    unit: str
    """Of the file's own numbers."""
    left_out: tuple[int, ...] = ()
    """The numbers of the surfaces that are in no physical group, where others are."""


def read_file(path: Path, unit: str | None, layers: list[str] | None) -> Drawn:
    """With lengths in `unit`, or else in the one that the file states. A .geo file is run."""
    suffix = path.suffix.lower()
    require(
        suffix in (".step", ".stp", ".dxf", ".geo"),
        "the name must end in .step, .stp, .dxf or .geo; give a .msh file as mesh",
    )
    data = read_bytes(path)
    if suffix == ".dxf":
        from weldbench.sections.reading.dxf import read_dxf  # slow to import

        return _in_mm(*read_dxf(path, data, layers), unit)
    found, left_out = read_curves(path, is_step=suffix != ".geo")
    curves = [Curve(*x) for x in found]
    if suffix == ".geo":
        _note_named_files(path, data, {path.resolve()})
        return _in_mm(curves, None, unit)._replace(left_out=left_out)
    _require_curves(curves)
    return Drawn(curves, _unit_of_step(data, unit))


def _require_curves(curves: list[Curve]) -> None:
    require(
        any(len(x.points) > 1 for x in curves),
        "it shows no curves; draw the section's outline, which in a DXF goes in model space",
    )
    require(
        all((np.abs(x.points) < _FARTHEST).all() for x in curves),
        "it has a coordinate that is no number, or is far too large; save it again",
    )


def _in_mm(curves: list[Curve], stated: str | None, given: str | None) -> Drawn:
    """Programs state inches or metres by default, so a large section in those is in doubt."""
    _require_curves(curves)
    width, height = np.ptp(np.vstack([x.points for x in curves])[:, :2], axis=0)
    unit = given or stated
    if unit is None:
        raise InputError(
            f"it states no unit, and is {width:.4g} by {height:.4g}; give one, as in "
            'geometry_unit = "mm"'
        )
    scale = factor(unit, "mm")
    require(
        bool(given) or unit not in ("in", "m") or scale * max(width, height) <= _LARGEST_UNDOUBTED,
        f"it states {unit}, as many programs do by default, which makes it {scale * width:.6g} by "
        f'{scale * height:.6g} mm; write geometry_unit = "{unit}" if so, or else "mm"',
    )
    return Drawn([x._replace(points=x.points * scale) for x in curves], unit)


def _unit_of_step(data: bytes, given: str | None) -> str:
    """It scales nothing, since gmsh gives mm. It is what the user may think of the file in."""
    text = data.decode("latin-1").upper()
    stated = next((x for pattern, x in _STEP_UNITS.items() if re.search(pattern, text)), "mm")
    require(
        given is None or is_same_unit(given, stated),
        f"it states {stated}, but geometry_unit is {given}; leave that out, or export the file "
        "again in its true unit",
    )
    return stated


def _note_named_files(script: Path, data: bytes, seen: set[Path]) -> None:
    """Note the files that a .geo script names in plain text, which gmsh reads for itself."""
    for name in _NAMED_IN_GEO.findall(re.sub(r"//.*", "", data.decode(errors="replace"))):
        path = script.parent / name
        if path.is_file() and path.resolve() not in seen:
            seen.add(path.resolve())
            if path.suffix.lower() == ".geo":
                _note_named_files(path, read_bytes(path), seen)
            else:
                note_file(path)

"""The curves of a DXF drawing, as a CAD program shows them."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from ezdxf import units
from ezdxf.filemanagement import readfile
from ezdxf.lldxf.const import VTX_SPLINE_FRAME_CONTROL_POINT, DXFError
from ezdxf.math import Matrix44
from ezdxf.xclip import XClip
from scipy.interpolate import CubicSpline

from weldbench.core.arrays import Array
from weldbench.core.errors import InputError, require, unknown_name
from weldbench.fem.meshing.grading import sampled
from weldbench.sections.reading.curves import Curve

_UNITS = ("in", "ft", "yd", "µm", "mm", "cm", "dm", "m")
_NOTES = {
    *("TEXT", "MTEXT", "ATTDEF", "ATTRIB", "TOLERANCE", "ACAD_TABLE", "SHAPE", "POINT"),
    *("DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION", "LEADER", "MLEADER", "MULTILEADER"),
    *("HATCH", "MPOLYGON", "SOLID", "WIPEOUT", "XLINE", "RAY", "VIEWPORT", "LIGHT"),
    *("IMAGE", "OLE2FRAME", "PDFUNDERLAY", "PDFREFERENCE"),
}
"""What annotates, fills or guides a drawing, and bounds nothing."""
_DEEPEST, _MOST = 16, 20000  # blocks within blocks; and blocks and lines
_AS_ONE = 25  # points of a curve, which count as a line
_STEPS = 16  # along an arc, or between two knots of a spline, before more are added where it bends


class _Placing(NamedTuple):
    """What the entities in a block take from the place where it is inserted."""

    matrix: Matrix44
    layer: str = "0"
    linetype: str = "continuous"
    depth: int = 0


def read_dxf(path: Path, data: bytes, layers: list[str] | None) -> tuple[list[Curve], str | None]:
    """The curves on the `layers`, or else on those that are shown; and the unit that it states."""
    try:
        document = readfile(path)
        with np.errstate(over="raise", invalid="raise"):
            curves = _Reader(document, layers).curves()
        # ezdxf makes up a header, in metres, for a file that has none.
        unit = units.decode(document.units) if b"$INSUNITS" in data else None
    except InputError:
        raise
    except (OSError, DXFError, ValueError, LookupError, StopIteration, ArithmeticError) as error:
        reason = " ".join(str(error).replace(str(path), path.name).split())[:80]
        raise InputError(f"it cannot be read as DXF ({reason}); save it again") from None
    return curves, unit if unit in _UNITS else None


class _Reader:
    """A walk through the model space and its blocks."""

    def __init__(self, document: Any, picked: list[str] | None) -> None:
        self._document, self._picked = document, picked or []
        self._layers = {x.dxf.name.lower(): x for x in document.layers}
        self._names: dict[str, str] = {}
        """Of the layers that have anything on them, by their lower case."""
        self._counted = 0

    def curves(self) -> list[Curve]:
        numbers: dict[str, int] = {}
        curves = []
        for entity, placing in self._shown(self._document.modelspace(), _Placing(Matrix44())):
            name = self._names[placing.layer]
            group = numbers.setdefault(name, len(numbers) + 1), name
            for points in (x for x in _pieces(entity, name) if len(x) > 1):
                self._count(1 + len(points) // _AS_ONE)
                placed = np.array([x.xyz for x in placing.matrix.transform_vertices(points)])
                curves.append(Curve(placed, (group,), is_dashed=self._is_dashed(placing)))
        for name in self._picked:
            require(name.lower() in self._names, unknown_name("layer", name, self._names.values()))
        return curves

    def _shown(self, entities: Iterable[Any], outer: _Placing) -> Iterator[tuple[Any, _Placing]]:
        require(outer.depth < _DEEPEST, "its blocks are nested too deeply; explode them")
        for entity in entities:
            if entity.dxftype() in _NOTES or _attribute(entity, "invisible", 0):
                continue
            placing = self._placing(entity, outer)
            if entity.dxftype() == "INSERT":
                yield from self._inserted(entity, placing)
            elif self._is_read(placing.layer):
                yield entity, placing

    def _placing(self, entity: Any, outer: _Placing) -> _Placing:
        """In a block, layer 0 stands for the layer that the block is on."""
        name = _attribute(entity, "layer", "0")
        layer = outer.layer if name == "0" else name.lower()
        self._names.setdefault(layer, name)
        linetype = _attribute(entity, "linetype", "bylayer").lower()
        inherited = {"byblock": outer.linetype, "bylayer": self._linetype_of(layer)}
        return outer._replace(layer=layer, linetype=inherited.get(linetype, linetype))

    def _inserted(self, insert: Any, placing: _Placing) -> Iterator[tuple[Any, _Placing]]:
        """A frozen layer hides the whole of a block. One that is off hides only its own part."""
        layer, block, name = self._layers.get(placing.layer), insert.block(), insert.dxf.name
        if layer and layer.is_frozen() and not self._is_read(placing.layer):
            return
        require(block is not None, f"its block {name!r} is not defined; save it again")
        is_elsewhere = block.block_record.is_xref
        require(
            not (is_elsewhere and (self._is_read(placing.layer) or not self._picked)),
            f"its block {name!r} is a reference to another file; bind it, or pick other layers",
        )
        require(insert.mcount <= _MOST, f"its array of {name!r} has over {_MOST} members")
        clip = XClip(insert)
        for member in insert.multi_insert() if insert.mcount > 1 else [insert]:
            self._count(1)
            matrix = member.matrix44() @ placing.matrix
            for part in self._shown(
                block, placing._replace(matrix=matrix, depth=placing.depth + 1)
            ):
                require(
                    not (clip.has_clipping_path and clip.is_clipping_enabled),
                    f"its block {name!r} is clipped; explode it, and trim its curves",
                )
                yield part

    def _is_read(self, name: str) -> bool:
        if self._picked:
            return name in map(str.lower, self._picked)
        layer = self._layers.get(name)
        return not (layer and (layer.is_off() or layer.is_frozen()))

    def _linetype_of(self, layer: str) -> str:
        return str(self._layers[layer].dxf.linetype).lower() if layer in self._layers else ""

    def _is_dashed(self, placing: _Placing) -> bool:
        """Unless its layer was picked, and is dashed as a whole."""
        name, linetypes = placing.linetype, self._document.linetypes
        if name in ("", "continuous") or (
            self._picked and name == self._linetype_of(placing.layer)
        ):
            return False
        return name not in linetypes or len(linetypes.get(name).simplified_line_pattern()) > 1

    def _count(self, more: int) -> None:
        self._counted += more
        require(
            self._counted <= _MOST,
            "it has far more curves than a section may; pick the section's with layers",
        )


def _attribute(entity: Any, name: str, default: Any) -> Any:
    """An entity of a kind that ezdxf does not know keeps its attributes apart."""
    if entity.dxf.is_supported(name):
        return entity.dxf.get(name, default)
    known: Any = getattr(entity, "graphic_properties", dict)()
    return known.get(name, default)


def _pieces(entity: Any, layer: str) -> Iterator[Array]:
    """The points of each of its curves."""
    match entity.dxftype():
        case "LINE":
            yield _rows([entity.dxf.start, entity.dxf.end])
        case "CIRCLE":
            yield _sampled(entity.vertices, [0, 360])
        case "ARC":
            span, start = entity.construction_tool().angle_span, entity.dxf.start_angle
            yield _sampled(entity.vertices, [start, start + span])
        case "ELLIPSE":
            span, start = entity.construction_tool().param_span, entity.dxf.start_param
            yield _sampled(entity.vertices, [start, start + span])
        case "SPLINE" if entity.control_point_count():
            # ezdxf's own flattening runs off the ends of a periodic spline.
            spline = entity.construction_tool()
            yield _sampled(
                spline.points, np.unique(spline.knots()[spline.degree : spline.count + 1])
            )
        case "SPLINE":
            through = _through_fit_points(entity)
            yield _sampled(through, through.x)
        case "LWPOLYLINE" | "POLYLINE":
            if entity.dxftype() == "POLYLINE":  # the frame of a fitted one is not shown
                frame = VTX_SPLINE_FRAME_CONTROL_POINT
                entity.vertices[:] = [x for x in entity.vertices if not x.dxf.flags & frame]
            for part in entity.virtual_entities():
                yield from _pieces(part, layer)
        case kind:
            raise InputError(
                f"it has a {kind} on layer {layer!r}; explode it into lines and arcs, or pick the "
                "section's layers with layers"
            )


def _through_fit_points(spline: Any) -> CubicSpline:
    """The cubic over the lengths of the chords. ezdxf's leaves a closed one open."""
    points = _rows(spline.fit_points)
    if spline.closed:
        points = np.vstack([points, points[0]])
    chords = np.r_[0, np.linalg.norm(np.diff(points, axis=0), axis=1)]
    is_new = np.r_[True, chords[1:] > 0]
    ends = [
        (1, np.array(way.normalize().xyz)) if (way := spline.dxf.get(name)) else "natural"
        for name in ("start_tangent", "end_tangent")
    ]
    conditions: Any = "periodic" if spline.closed else ends
    return CubicSpline(np.cumsum(chords)[is_new], points[is_new], bc_type=conditions)


def _sampled(places_at: Any, knots: Any) -> Array:
    steps = np.unique([np.linspace(a, b, _STEPS + 1) for a, b in pairwise(knots)])
    return sampled(lambda x: _rows(places_at(x)), steps)


def _rows(points: Iterable[Any]) -> Array:
    return np.array([tuple(x) for x in points], dtype=float).reshape(-1, 3)

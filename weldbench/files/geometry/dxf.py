"""The curves of a DXF drawing."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from weldbench.core.errors import InputError, require
from weldbench.files.geometry.curves import SAMPLES, Curve

_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}
_MADE_OF_OTHERS = ("LWPOLYLINE", "POLYLINE", "INSERT")
_NOTES = ("TEXT", "MTEXT", "DIMENSION", "LEADER", "MULTILEADER", "HATCH", "POINT", "ATTDEF")
_DEEPEST, _MOST = 8, 20000  # blocks within blocks, and entities


def read_dxf(path: Path, picked: list[str] | None) -> tuple[list[Curve], str | None]:
    """Those on the layers that are shown, in the file's own numbers; and its stated unit."""
    import ezdxf.filemanagement  # slow to import
    from ezdxf.lldxf.const import DXFError

    curves: list[Curve] = []
    try:
        document = ezdxf.filemanagement.readfile(path)
        hidden = {x.dxf.name.lower() for x in document.layers if x.is_off() or x.is_frozen()}
        if picked:
            hidden = set()
        layers: dict[str, int] = {}
        for entity, layer in _plain(document.modelspace(), "0", hidden, 0):
            if picked and layer.lower() not in map(str.lower, picked):
                continue
            require(len(curves) < _MOST, f"it has over {_MOST} curves; keep only the section")
            group = layers.setdefault(layer, len(layers) + 1), layer
            curves.append(Curve(np.array([tuple(x) for x in _points(entity)]), (group,)))
    except InputError:
        raise
    except (OSError, DXFError, ValueError, LookupError, StopIteration, ArithmeticError) as error:
        reason = " ".join(str(error).split())[:80]
        raise InputError(f"it cannot be read as DXF ({reason}); save it again") from None
    return curves, _UNITS.get(document.header.get("$INSUNITS", 0))


def _plain(
    entities: Iterable[Any], outer: str, hidden: set[str], depth: int
) -> Iterator[tuple[Any, str]]:
    """Each curve with its layer. In a block, layer 0 stands for the `outer` one."""
    require(depth < _DEEPEST, "its blocks are nested too deeply; explode them")
    for entity in entities:
        layer = outer if entity.dxf.layer == "0" else entity.dxf.layer
        if layer.lower() in hidden or entity.dxftype() in _NOTES:
            continue
        if entity.dxftype() in _MADE_OF_OTHERS:
            yield from _plain(entity.virtual_entities(), layer, hidden, depth + 1)
        else:
            yield entity, layer


def _points(entity: Any) -> Iterable[Any]:
    found: Iterable[Any]
    match entity.dxftype():
        case "LINE":
            found = entity.dxf.start, entity.dxf.end
        case "CIRCLE":
            found = entity.vertices(np.linspace(0, 360, SAMPLES))
        case "ARC":
            found = entity.vertices(entity.angles(SAMPLES))
        case "ELLIPSE":
            found = entity.vertices(entity.params(SAMPLES))
        case "SPLINE":
            found = entity.construction_tool().approximate(SAMPLES - 1)
        case kind:
            raise InputError(
                f"it has a {kind} on layer {entity.dxf.layer!r}; explode it into lines and arcs, "
                "or turn that layer off"
            )
    return found

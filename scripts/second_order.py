"""Second-order sections beside CalculiX's NLGEOM, each under its load and under the reverse.

CalculiX solves our mesh with its own elements, strain measure and following pressures. Stresses
are read from its nodes, and K from its crack's opening.
"""

import re
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from scripts.calculix import run_deck
from weldbench.core.arrays import Array
from weldbench.fem.analysis import Analysis, Stage
from weldbench.fem.fracture import Opening, Ring
from weldbench.fem.meshing.shape_mesh import Grading
from weldbench.fem.views import Focus
from weldbench.report.exports.deck import deck_text
from weldbench.sections.fe import elastic
from weldbench.sections.fe_side import solution_of
from weldbench.sections.inputs import DrawnSection

TOLERANCE = 0.02


class Problem(NamedTuple):
    """A section, the result that is compared, and two factors on its loads."""

    keys: dict[str, Any]
    result: str
    factors: tuple[float, float]


def _pulled(outline: list[Any], end: int, **keys: Any) -> dict[str, Any]:
    """Mirrored in x = 0, and pinned at the far side, which starts at corner `end`."""
    far = [outline[end], outline[end + 1]]
    return {
        "outline": outline,
        "supports": [
            {"along": [outline[-1], outline[0]], "hold": "x"},
            {"at": np.mean(far, axis=0).tolist(), "hold": "y"},
        ],
        "tractions": [{"along": far, "stress": [1, 0]}],
    } | keys


def _spot(at: list[float], towards: list[float], thickness: float) -> dict[str, Any]:
    return {"hot_spots": [{"name": "toe", "at": at, "towards": towards, "thickness": thickness}]}


def _notch(near: list[float]) -> dict[str, Any]:
    return {"notches": [{"name": "toe", "near": near}]}


def _problems() -> Iterator[tuple[str, Problem]]:
    peaked = _pulled([[0, 0], [400, -4], [400, 4], [0, 8]], 1, **_spot([0, 0], [400, -4], 8))
    yield "peaking, pinned", Problem(peaked, "toe.stress", (150, -10))
    thin = peaked | {"idealisation": "plane stress"}
    yield "peaking, in plane stress", Problem(thin, "toe.stress", (60, -8))
    step = [[0, 0], [200, 0], [210, 3], [500, 3], [500, 13], [210, 13], [200, 10], [0, 10]]
    step[1] = [200, 0, 5]
    step[6] = [200, 10, 1]
    offset = _pulled(step, 3, **_notch([200, 10]))
    yield "offset plates", Problem(offset, "toe.stress", (120, -10))
    tee = [[0, -6], [300, -6], [300, 0], [40, 0, 1], [32, 8], [0, 8]]
    yield "a long attachment", Problem(_pulled(tee, 1, **_notch([40, 0])), "toe.stress", (200, -15))
    strip = [[0, 0], [250, 0], [250, 10], [0, 10]]
    cracked = _pulled(strip, 1, cracks=[[[20, -1], [20, 4]]], crack_faces="free")
    yield "an edge crack", Problem(cracked, "tip1.k_equivalent", (80, -25))
    slanted = cracked | {"cracks": [[[119, -1], [123, 3]]]}
    yield "a slanted crack that turns", Problem(slanted, "tip1.k_equivalent", (150, -40))
    arm = {
        "outline": [[0, 0], [20, 0], [20, 290, 3], [120, 290], [120, 300], [0, 300]],
        "supports": [{"along": [[0, 0], [20, 0]], "hold": "xy"}],
        "tractions": [{"along": [[0, 300], [20, 300]], "stress": [0.5, 60]}],
    } | _spot([0, 30], [0, 60], 20)
    yield "a column that sways", Problem(arm, "toe.stress", (2, -1.5))
    beam = {
        "outline": [[0, 0], [300, 0], [300, 5], [0, 5]],
        "supports": [
            {"along": [[0, 0], [0, 5]], "hold": "x"},
            {"along": [[300, 0], [300, 5]], "hold": "xy"},
        ],
        "pressures": [{"along": [[0, 5], [300, 5]], "pressure": 0.05}],
    } | _spot([0, 0], [300, 0], 5)
    yield "a held plate under pressure", Problem(beam, "toe.stress", (1, -0.6))
    angles = np.radians(np.linspace(0, 90, 46))
    way = np.column_stack([np.cos(angles), np.sin(angles)]).round(12)
    bore, outside = (((x + 3 * np.cos(2 * angles))[:, None] * way).tolist() for x in (295, 305))
    ring = {
        "outline": [*outside, *bore[::-1]],
        "supports": [
            {"along": [bore[0], outside[0]], "hold": "y"},
            {"along": [bore[-1], outside[-1]], "hold": "x"},
        ],
        "pressures": [{"along": bore, "pressure": 1}],
    } | _spot(bore[0], bore[1], 10)
    yield "an oval pipe under pressure", Problem(ring, "toe.stress", (6, -1))
    wall = [[3000, -900], [3005, -900], [3005, -6, 1], [3008, 0], [3008, 900], [3003, 900]]
    wall += [[3003, 0], [3000, -6]]
    tank = {
        "idealisation": "axisymmetric",
        "outline": wall,
        "supports": [{"along": wall[:2], "hold": "xy"}, {"along": wall[4:6], "hold": "x"}],
        "tractions": [{"along": wall[4:6], "stress": [0, 1]}],
    } | _spot([3005, -12], [3005, -100], 5)
    yield "a tank's misaligned seam", Problem(tank, "toe.stress", (200, -100))


PROBLEMS = dict(_problems())


def compared(name: str, factor: float, level: int) -> tuple[float, float, float]:
    """Our linear result, our second-order one, and CalculiX's."""
    keys, result, _ = PROBLEMS[name]
    linear, second = (
        DrawnSection.parse(keys | {"kinematics": x}).with_loads(factor)
        for x in ("linear", "second order")
    )
    ours = [solution_of(section, level).find(result) for section in (linear, second)]
    assert ours[0] is not None
    assert ours[1] is not None
    return ours[0], ours[1], _by_calculix(elastic.linear(linear, level, Grading()))


def _by_calculix(loaded: elastic.Loaded) -> float:
    section, mesh = loaded.section, loaded.solid.body.mesh
    with tempfile.TemporaryDirectory() as folder:
        deck = Path(folder) / "section.inp"
        text = deck_text(_nonlinear(loaded), "second order")
        deck.write_text(re.sub(r"(\*(NODE|EL) FILE)", r"\1, OUTPUT=2D", text))
        run_deck(deck)
        moved, stress = (_last_block(deck, x, len(mesh.points)) for x in ("DISP", "STRESS"))
    mean = (stress[:, 0] + stress[:, 1]) / 2
    principal = mean + np.sign(mean) * np.hypot((stress[:, 0] - stress[:, 1]) / 2, stress[:, 3])
    if section.notches:
        return float(np.abs(principal[mesh.nodes("notch_1")]).max())
    if section.hot_spots:
        toe, _, far = section.hot_spots[0].places
        nodes = mesh.nodes("surface")
        offsets = ((mesh.points[nodes] - toe) @ [1, 1j]) / complex(*(far - toe))
        on_face = np.abs(offsets.imag) < 0.1
        order = np.argsort(offsets.real[on_face])
        first, second = np.interp(
            [0.4, 1.0], offsets.real[on_face][order], principal[nodes][on_face][order]
        )
        return float((first - 0.4 * second) / 0.6)
    tip, state = loaded.shape.tips[0], replace(loaded.state, displacement=moved[:, :2].ravel())
    steel = Ring(loaded.solid, tip, tip.clearance / 4, tip.clearance / 2).material
    return float(np.hypot(*Opening.of(loaded.solid, state).intensities(tip, steel)))


def _nonlinear(loaded: elastic.Loaded) -> Analysis:
    """The linear solve's mesh and loads, with none of the second-order solve's."""
    stage, body = loaded.meshed.stage, replace(loaded.solid.body, touching=None, finite_strain=True)
    pressures = {
        f"pressure_{i}": x.pressure
        for i, x in enumerate(loaded.section.pressures or (), 1)
        if isinstance(x.pressure, float)
    }
    forces = np.zeros_like(stage.forces) if pressures else stage.forces
    stages, whole = (Stage(stage.holds, pressures, 4, forces),), Focus("", (0.0, 0.0), 1.0)
    return Analysis(body, stages, {}, stage.holds[0].boundary, (), {}, whole)


def _last_block(deck: Path, name: str, count: int) -> Array:
    """(node, component), of the last increment in CalculiX's result file."""
    text = deck.with_suffix(".frd").read_text()
    lines = text[text.rindex(f" -4  {name}") :].split("\n -3")[0].splitlines()
    rows = [x for x in lines if x.startswith(" -1")][:count]
    return np.array([[x[i : i + 12] for i in range(13, len(x), 12)] for x in rows], dtype=float)


def main() -> None:
    """Print each comparison, and fail if any is outside the tolerance."""
    worst = 0.0
    print(f"{'section':30}{'load':>7}{'linear':>10}{'second':>10}{'CalculiX':>10}{'gap':>9}")
    for name, problem in PROBLEMS.items():
        for factor in problem.factors:
            linear, ours, theirs = compared(name, factor, level=1)
            worst = max(worst, abs(gap := ours / theirs - 1))
            print(
                f"{name:30}{factor:7g}{linear:10.1f}{ours:10.1f}{theirs:10.1f}{gap:9.2%}",
                flush=True,
            )
    sys.exit(worst > TOLERANCE)


if __name__ == "__main__":
    main()

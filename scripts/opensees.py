"""The pipeline problem in OpenSees: the peer for speed, and a source of reference values.

It shares only the inputs with weldbench. Mesh, section, springs and stepping are its own.
"""

import math
from dataclasses import dataclass
from itertools import count, pairwise

import numpy as np
import openseespy.opensees as ops

from weldbench.catalogue.pipeline.inputs import Pipeline

_PIPE = 1  # tag of the steel, the section, the integration rule and the transformation


@dataclass(frozen=True)
class Resolution:
    """How finely OpenSees solves."""

    element: float
    """Length of the elements near a boundary, in diameters."""
    fibres: int
    step: float
    """Of ground displacement, in mm."""
    fine_length: float = 20.0
    """How far the shortest elements extend from a boundary, in diameters."""
    longest: float = 60.0
    """The longest element, in shortest ones."""
    tolerance: float = 1.0
    """Norm of the last Newton correction, in mm."""


def solve(line: Pipeline, resolution: Resolution) -> dict[str, float]:
    """The state at the final ground displacement."""
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    x = _nodes(line, resolution)
    _pipe(line, resolution, x)
    _soil(line, x)
    _move_ground(line, resolution)
    return _results(line, x)


def _is_halved(line: Pipeline) -> bool:
    return line.flow_angle == 90 and line.profile != "step"


def _nodes(line: Pipeline, resolution: Resolution) -> list[float]:
    """Nodes that crowd towards each kink or jump of the ground."""
    width, shortest = line.bounded_width, resolution.element * line.diameter
    margin = (line.length - width) / 2
    features = sorted({0.0, width, width / 2 if line.profile == "triangle" else 0.0})
    end = width / 2 if _is_halved(line) else width + margin
    x = [-margin]
    for stop in [*(feature for feature in features if feature < end), end]:
        stretch = [x[-1]]
        while stretch[-1] < stop:
            away = min(abs(stretch[-1] - feature) for feature in features)
            grown = shortest + 0.25 * max(away - resolution.fine_length * line.diameter, 0.0)
            stretch.append(stretch[-1] + min(grown, resolution.longest * shortest))
        x += np.interp(stretch[1:], [stretch[0], stretch[-1]], [stretch[0], stop]).tolist()
    return x


def _pipe(line: Pipeline, resolution: Resolution, x: list[float]) -> None:
    yield_strain, hardened = line.curve.strain
    ops.uniaxialMaterial("ElasticPP", 2, line.youngs_modulus - line.hardening_modulus, yield_strain)
    ops.uniaxialMaterial("ElasticPP", 3, line.hardening_modulus, hardened)
    ops.uniaxialMaterial("Parallel", _PIPE, 2, 3)
    ops.section("Fiber", _PIPE)
    ring = math.sqrt(2 * line.second_moment / line.area)
    for fibre in range(resolution.fibres):
        height = ring * math.cos(math.pi * (fibre + 0.5) / resolution.fibres)
        ops.fiber(height, 0.0, line.area / resolution.fibres, _PIPE)
    ops.beamIntegration("Legendre", _PIPE, _PIPE, 2)
    ops.geomTransf("Corotational", _PIPE)
    for node, position in enumerate(x):
        ops.node(node, position, 0.0)
    for element in range(len(x) - 1):
        ops.element("dispBeamColumn", element, element, element + 1, _PIPE, _PIPE)


def _soil(line: Pipeline, x: list[float]) -> None:
    """One pair of springs from each node to each ground that it touches, and the supports."""
    carried: dict[tuple[int, bool], float] = {}
    for node, (left, right) in enumerate(pairwise(x)):
        moving = left >= 0 and (line.profile == "step" or right <= line.zone_width)
        for end in (node, node + 1):
            carried[end, moving] = carried.get((end, moving), 0.0) + (right - left) / 2
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for tag, ((node, moving), length) in zip(count(len(x) + 3), carried.items()):
        ground = line.moving_ground if moving else line.static_ground
        ops.node(tag, x[node], 0.0)
        _drive(tag, line, x[node], moving)
        axial = (ground.axial_stiffness * length, ground.axial_yield_displacement)
        lateral = (ground.lateral_stiffness * length, ground.lateral_yield_displacement)
        ops.uniaxialMaterial("ElasticPP", 2 * tag, *axial)
        ops.uniaxialMaterial("ElasticPP", 2 * tag + 1, *lateral)
        ops.element("zeroLength", tag, tag, node, "-mat", 2 * tag, 2 * tag + 1, "-dir", 1, 2)
    ops.fix(0, 1, 1, 1)
    if _is_halved(line):
        ops.fix(len(x) - 1, 1, 0, 1)
    else:
        _drive(len(x) - 1, line, x[-1], line.profile == "step")


def _drive(node: int, line: Pipeline, x: float, moving: bool) -> None:
    """Tie `node` to the ground. The load factor is the ground displacement in mm."""
    share = 1 - abs(2 * x / line.zone_width - 1) if line.profile == "triangle" else 1.0
    angle = math.radians(line.flow_angle)
    for dof, component in enumerate((math.cos(angle), math.sin(angle), 0.0), 1):
        ops.sp(node, dof, moving * share * component)


def _move_ground(line: Pipeline, resolution: Resolution) -> None:
    ops.constraints("Penalty", 1e18, 1e18)
    ops.numberer("RCM")
    ops.system("ProfileSPD")
    ops.test("NormDispIncr", resolution.tolerance, 20)
    ops.algorithm("Newton")
    step = resolution.step
    ops.integrator("LoadControl", step)
    ops.analysis("Static")
    while (remaining := line.ground_displacement - ops.getTime()) > 1e-6:
        ops.integrator("LoadControl", min(step, remaining))
        step = min(2 * step, resolution.step) if ops.analyze(1) == 0 else step / 2
        if step < 1e-4 * resolution.step:
            raise RuntimeError(f"OpenSees stalled at {ops.getTime():.1f} mm")


def _results(line: Pipeline, x: list[float]) -> dict[str, float]:
    sections = [ops.sectionDeformation(e, point) for e in range(len(x) - 1) for point in (1, 2)]
    axial, curvature = np.array(sections).T
    bending = np.abs(curvature) * line.diameter / 2
    edges = [node for node, position in enumerate(x) if position in (0, line.bounded_width)]
    angle = math.radians(line.flow_angle)
    forces = [(ops.basicForce(edge - 1)[0] + ops.basicForce(edge)[0]) / 2 for edge in edges]
    moves = [np.dot(ops.nodeDisp(edge)[:2], (math.cos(angle), math.sin(angle))) for edge in edges]
    return {
        "tensile_strain": float(np.max(bending + axial)),
        "compressive_strain": float(np.max(bending - axial, initial=0.0)),
        "curvature": float(np.max(np.abs(curvature))),
        "axial_force": float(np.max(np.abs(forces))),
        "boundary_displacement": float(np.max(np.abs(moves))),
    }

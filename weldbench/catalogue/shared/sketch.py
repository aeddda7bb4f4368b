"""What the sketches share: words for a steel, a pipe and its soil, and a graph of the ground."""

import math

import numpy as np

from weldbench.catalogue.shared.pipe import OperatedPipe, PressurisedPipe
from weldbench.catalogue.shared.steel import MeasuredSteel
from weldbench.core.arrays import Array
from weldbench.core.ground import Ground
from weldbench.modelling.sketch import UP, Area, Dimension, Line, Note, Part, metres, shown


def steel_words(steel: MeasuredSteel) -> str:
    """The strengths of the curve that the FE follows, and the modulus."""
    yield_strength, tensile_strength = (shown(x, "MPa") for x in steel.curve_strengths)
    name = "your own curve" if steel.measured_curve else steel.grade
    return (
        f"{name + ', ' if name else ''}yield {yield_strength}, tensile {tensile_strength}, "
        f"Young's modulus {shown(steel.youngs_modulus, 'MPa')}"
    )


def pressure_words(pipe: PressurisedPipe) -> str:
    """The pressure and its hoop stress, in whichever way it was given."""
    if not pipe.is_pressurised:
        return "no internal pressure"
    pressure = pipe.hoop_stress * 2 * pipe.thickness / pipe.diameter
    return (
        f"internal pressure {shown(pressure, 'MPa')} "
        f"(hoop stress {shown(pipe.hoop_stress / pipe.yield_strength)} of yield)"
    )


def buried_pipe_notes(pipe: OperatedPipe) -> list[Note]:
    """The section and the steel, and what acts before the ground moves."""
    heat = "no change of temperature"
    if pipe.temperature_change:
        heat = f"a temperature change of {shown(pipe.temperature_change, 'K')}"
    diameter, wall = shown(pipe.diameter, "mm"), shown(pipe.thickness, "mm")
    return [
        Note(f"Pipe: outer diameter {diameter}, wall {wall}."),
        Note(f"Steel: {steel_words(pipe)}."),
        Note(f"Before the ground moves: {pressure_words(pipe)}, and {heat}."),
    ]


def spring_words(ground: Ground, diameter: float) -> str:
    """Each spring's strength, per length and as a stress, and where it reaches that."""
    across = ground.lateral_strength, ground.lateral_yield_displacement
    springs = {"axial": (ground.axial_strength, ground.axial_yield_displacement)}
    if ground.other_way:
        springs |= {"bearing": across, "uplift": ground.other_way}
    else:
        springs["lateral"] = across
    words = []
    for name, (strength, displacement) in springs.items():
        stress = strength / (math.pi * diameter if name == "axial" else diameter)
        words.append(
            f"{name} {shown(strength, 'kN/m')} ({shown(stress, 'MPa')}) "
            f"at {shown(displacement, 'mm')}"
        )
    return ", ".join(words)


_GRAPH_HEIGHT = 14.0  # mm on the paper


def displacement_graph(name: str, x: Array, displacement: Array, positive: complex) -> list[Part]:
    """A displacement in mm over the places `x` on the paper, with its extremes dimensioned.

    `positive` is the direction in which a positive displacement is drawn.
    """
    scale = _GRAPH_HEIGHT / (np.ptp(np.r_[displacement, 0.0]) or 1.0)
    curve = (x + positive * scale * displacement).tolist()
    parts: list[Part] = [
        Area([x[0], *curve, x[-1]], "moving ground", has_edge=False),
        Line([x[0], x[-1]], "thin"),
        Line(curve, "load"),
    ]
    for sign in (1, -1):
        largest = (sign * displacement).max()
        if largest > 0 or (sign > 0 and not displacement.any()):
            peaks = np.flatnonzero(sign * displacement == largest)
            peak = peaks[(len(peaks) - 1) // 2]
            measure, foot = metres(name, float(displacement[peak])), complex(x[peak])
            parts.append(Dimension(measure, foot, curve[peak], foot, UP, sign * positive))
    return parts

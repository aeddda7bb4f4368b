"""The `elbow` and `pipe-bend` models: Suzuki's peak moment and rotation of a bend."""

from typing import Any

from weldbench.catalogue.elbow import working
from weldbench.catalogue.elbow.inputs import REFINEMENT_ELBOW, Elbow
from weldbench.catalogue.pipe_bend.inputs import PipeBend
from weldbench.catalogue.pipeline.model import GUIDELINE_STEELS
from weldbench.catalogue.shared.method import (
    BRICKS,
    FINITE,
    VON_MISES,
)
from weldbench.catalogue.shared.pressure import derive_pressure, pressure_inputs
from weldbench.catalogue.shared.unused_steel import NO_CURVE, STRENGTHS_ONLY, TRILINEAR_STEEL
from weldbench.closed_form import elbow
from weldbench.core.arrays import Values
from weldbench.modelling.display import (
    Display,
)
from weldbench.modelling.form import Form
from weldbench.modelling.model import (
    Derived,
    Drawings,
    FiniteElements,
    Formula,
    Method,
    Model,
    Range,
    deferred,
)
from weldbench.modelling.outcome import Outcome
from weldbench.modelling.quantity import Convergence, Quantity
from weldbench.modelling.stacking import Numbers, Stackable
from weldbench.modelling.unused import Independent, LeftOut, Unused

_DETAILS: Method = {
    "Elements": (
        f"{BRICKS}, on a quarter of the bend and its two straight tangents. An induction bend's "
        "wall thickens from the extrados to the intrados."
    ),
    "Material": (
        f"{VON_MISES} The steel follows the curve that was given, or else three straight lines "
        "that are taken as true stress."
    ),
    "Kinematics": FINITE,
    "Supports and loading": (
        "The two planes of symmetry are held. The end is rigid, and is free to shift, so that it "
        "carries a pure moment. Any pressure acts first, on the bore and as the thrust of a closed "
        "end. The end is then turned in steps, until the moment has fallen by 5 % or the largest "
        "rotation is reached."
    ),
    "Result": "The maximum moment is the top of the curve of the end's moment against rotation.",
}

_LEAST_HOOP_STRESS = 0.3  # of the yield strength
NEEDS_PRESSURE = (
    "table 3 roughly fits a bend at a hoop stress of 0.3 to 0.6 of yield, though the paper states "
    "no pressure. With little or none, it can give three times a closing bend's moment"
)


def moment_of(bend: Elbow, line: tuple[float, float] | None = None) -> Values:
    """Table 3's moment, or that of a refitted `line`."""
    return elbow.max_moment(
        diameter=bend.diameter,
        thickness=bend.thickness,
        bend_radius=bend.bend_radius,
        yield_strength=bend.yield_strength,
        youngs_modulus=bend.youngs_modulus,
        process=bend.process,
        direction=bend.direction,
        line=line,
    )


def _form(direction: str, process: str) -> Form:
    def evaluate(bend: Elbow, slope: float, intercept: float) -> Values:
        return moment_of(bend, (slope, intercept))

    variable = "h" if direction == "closing" else "σy / (E h)"
    wall = "a wall of thickness / 0.85" if process == "induction" else "the nominal wall"
    term = (
        "pipe_factor" if direction == "closing" else "yield_strength / youngs_modulus / pipe_factor"
    )
    return Form(
        f"table 3, {direction}, {process}",
        "Suzuki et al. 2002, eq. 12 and table 3",
        evaluate,
        ("max_moment",),
        (
            f"max_moment = My × ({{slope}} × {variable} + {{intercept}})",
            f"with the pipe factor h and the yield moment My for {wall}",
        ),
        dict(zip(("slope", "intercept"), elbow.TABLE_3[direction, process], strict=True)),
        steps=(
            "wall = thickness / 0.85" if process == "induction" else "wall = thickness",
            "pipe_factor = wall * bend_radius / ((diameter - wall) / 2)**2",
            "modulus = pi * (diameter**4 - (diameter - 2 * wall)**4) / (32 * diameter)",
            f"max_moment = yield_strength * modulus * ({{slope}} * {term} + {{intercept}})",
        ),
        applies=lambda bend: (bend.direction == direction) & (bend.process == process),
    )


def _moment_and_factor(bend: Elbow) -> tuple[Values, Values]:
    factor = elbow.pipe_factor(bend.diameter, bend.thickness, bend.bend_radius, bend.process)
    return moment_of(bend), factor


def _peak_moment(bend: Elbow, numbers: Numbers) -> Outcome:
    """With a warning where the FE is a different problem from the one that table 3 fits."""
    moment, factor = numbers
    warnings = (NEEDS_PRESSURE,) if has_little_pressure(bend) else ()
    return Outcome({"max_moment": moment, "pipe_factor": factor}, warnings)


# The paper prints none of its steels, so these are those of the guideline that it follows.
PIPES: tuple[Range[Any], ...] = (
    Range("diameter", 114.3, 762, "mm"),
    Range("diameter/thickness", 15, 60, "", lambda bend: bend.diameter / bend.thickness),
    *GUIDELINE_STEELS,
)
BENDS: tuple[Range[Elbow], ...] = (
    Range("bend_radius/diameter", 1.5, 3, "", lambda bend: bend.bend_radius / bend.diameter),
    Range("bend_angle", 45, 90, "deg"),
)
_TABLE_3: Formula[Elbow] = Formula(
    "an elbow",
    "Suzuki et al. 2002, eq. 12 and table 3",
    Stackable(_moment_and_factor, _peak_moment),
    ranges=(*PIPES, *BENDS),
    working=working.elbow,
)


def has_little_pressure(bend: Elbow | PipeBend) -> bool:
    """Whether the bend is well short of the pressure that table 3 fits."""
    return bend.hoop_stress < _LEAST_HOOP_STRESS * bend.yield_strength


_UNUSED_BY_ELBOW: tuple[Unused, ...] = (
    *TRILINEAR_STEEL,
    STRENGTHS_ONLY,
    NO_CURVE,
    LeftOut(
        "formula",
        ("pressure", "pressure_factor"),
        "table 3 does not vary with the pressure, and the paper states none",
    ),
    LeftOut("formula", ("tangent_ratio",), "the paper does not print the length of its tangents"),
    Independent(
        "formula",
        ("tensile_strength", "hardening_strain", "poisson_ratio"),
        "table 3 is a multiple of the yield moment, for steels within its range",
    ),
    Independent(
        "formula",
        ("youngs_modulus",),
        "only the opening fits have the yield strain",
        lambda bend: bend.direction == "closing",
    ),
    Independent("formula", ("bend_angle",), "table 3 is one fit to bends of 45 and 90 degrees"),
    Independent("both", ("max_rotation",), "it only limits the FE's search for the peak"),
)

MODEL: Model[Elbow] = Model(
    name="elbow",
    summary="The peak in-plane moment of a pipe bend",
    inputs=Elbow,
    quantities=(
        Quantity(
            "max_moment",
            "N*mm",
            "the largest moment that the bend carries",
            "capacity",
            only_if="peak_reached",
            convergence=Convergence(quick_tolerance=0.05),
            display=Display("maximum moment"),
        ),
        Quantity("pipe_factor", "", "wall times bend radius, over the mean radius squared"),
        Quantity("peak_reached", None, "whether the moment falls within max_rotation"),
        Quantity(
            "peak_rotation",
            "deg",
            "between the tangents' ends, at the peak",
            convergence=Convergence(large_error=0.3),
        ),
        Quantity("failure_zone", None, "which part gives way", choices=("bend", "tangent")),
    ),
    formulas=(_TABLE_3,),
    fe=FiniteElements(
        solve=deferred("weldbench.catalogue.elbow.fe:solve"),
        method="3D quadratic solids in finite strain",
        details=lambda case: _DETAILS,
        refinement=REFINEMENT_ELBOW,
        refines_further=False,
        assumptions=(
            "The bend is under a pure moment between straight tangents with closed ends, and no "
            "soil.",
            "It is perfectly round, and deforms symmetrically. Folds in its wall do not touch.",
        ),
    ),
    forms=tuple(_form(*key) for key in elbow.TABLE_3),
    unused=_UNUSED_BY_ELBOW,
    derived=Derived(lambda bend: Outcome(derive_pressure(bend)), for_arrays=pressure_inputs),
    drawings=Drawings(
        sketch=deferred("weldbench.catalogue.elbow.sketch:elbow_sketch"),
        against=("thickness",),
        analysis=deferred("weldbench.catalogue.elbow.fe:analysis"),
    ),
)

MODELS = (MODEL,)

"""The `elbow` and `pipe-bend` models: Suzuki's peak moment and rotation of a bend."""

from typing import Any

import numpy as np

from weldbench.catalogue.pipes import bend_working, operation, unused_in_ground
from weldbench.catalogue.pipes.pipeline import GUIDELINE_STEELS
from weldbench.catalogue.pressure import derive_pressure, pressure_inputs
from weldbench.catalogue.unused_steel import (
    NO_CURVE,
    STRENGTHS_ONLY,
    TRILINEAR_STEEL,
)
from weldbench.closed_form import elbow
from weldbench.closed_form.bend_rotation import one_hinge_rotation, three_hinge_rotation
from weldbench.closed_form.hinges import hinge_spacing
from weldbench.closed_form.lateral_flow import plastic_moment
from weldbench.core.analysis import REFINEMENT_ELBOW
from weldbench.core.arrays import Values, plain
from weldbench.core.bend import Elbow, PipeBend
from weldbench.core.outcome import Outcome, Value
from weldbench.fem import models as solvers
from weldbench.modelling.form import Form
from weldbench.modelling.model import (
    Derived,
    Drawings,
    FiniteElements,
    Formula,
    Model,
    Quantity,
    Range,
    Sides,
)
from weldbench.modelling.stacking import Numbers, Stackable
from weldbench.modelling.unused import Independent, LeftOut, Unused

_ROUNDED_ANGLE = 0.1  # deg; table 5 gives its angles in radians, to three decimals


_LEAST_HOOP_STRESS = 0.3  # of the yield strength
_NEEDS_PRESSURE = (
    "table 3 roughly fits a bend at a hoop stress of 0.3 to 0.6 of yield, though the paper states "
    "no pressure. With little or none, it can give three times a closing bend's moment"
)


def _moment(bend: Elbow, line: tuple[float, float] | None = None) -> Values:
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
        assert (bend.direction, bend.process) == (direction, process)
        return _moment(bend, (slope, intercept))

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
    )


def _moment_and_factor(bend: Elbow) -> tuple[Values, Values]:
    factor = elbow.pipe_factor(bend.diameter, bend.thickness, bend.bend_radius, bend.process)
    return _moment(bend), factor


def _peak_moment(bend: Elbow, numbers: Numbers) -> Outcome:
    """With a warning where the FE is a different problem from the one that table 3 fits."""
    moment, factor = numbers
    warnings = (_NEEDS_PRESSURE,) if _has_little_pressure(bend) else ()
    return Outcome({"max_moment": moment, "pipe_factor": factor}, warnings)


# The paper prints none of its steels, so these are those of the guideline that it follows.
_PIPES: tuple[Range[Any], ...] = (
    Range("diameter", 114.3, 762, "mm"),
    Range("diameter/thickness", 15, 60, "", lambda bend: bend.diameter / bend.thickness),
    *GUIDELINE_STEELS,
)
_BENDS: tuple[Range[Elbow], ...] = (
    Range("bend_radius/diameter", 1.5, 3, "", lambda bend: bend.bend_radius / bend.diameter),
    Range("bend_angle", 45, 90, "deg"),
)
_TABLE_3: Formula[Elbow] = Formula(
    "an elbow",
    "Suzuki et al. 2002, eq. 12 and table 3",
    Stackable(_moment_and_factor, _peak_moment),
    ranges=(*_PIPES, *_BENDS),
    working=bend_working.elbow,
)


def _has_little_pressure(bend: Elbow | PipeBend) -> bool:
    return bend.hoop_stress < _LEAST_HOOP_STRESS * bend.yield_strength


def _derive_moment(bend: PipeBend) -> Outcome:
    if bend.bend_moment is not None:
        return Outcome({})
    shared = {name: getattr(bend, name) for name in Elbow.specs().keys() & bend.specs().keys()}
    direction = "opening" if bend.opens else "closing"
    alone = Elbow.model_construct(
        **shared, bend_angle=180 - 2 * bend.half_angle, direction=direction
    )
    warnings = tuple(f"for bend_moment, {x}" for bounds in _BENDS for x in bounds.warnings(alone))
    if _has_little_pressure(bend):
        warnings += (f"for bend_moment, {_NEEDS_PRESSURE}; give the elbow FE's moment",)
    return Outcome({"bend_moment": plain(_moment(alone))}, warnings)


def _derive(bend: PipeBend) -> Outcome:
    moment = _derive_moment(bend)
    return Outcome(moment.values | operation.derive_operation(bend), moment.warnings)


def _review(bend: PipeBend, sides: Sides) -> Outcome:
    """The anchors are asked for here, since the formulas need none."""
    bend.require_its_anchors()
    return operation.review_limits(bend, sides)


def _rotations(bend: PipeBend) -> tuple[Values, ...]:
    """The hinges' spacing, whether they have run out, and the three rotations."""
    assert bend.bend_moment is not None
    bearing, displacement = bend.ground.lateral_strength, bend.ground_displacement
    straight = plastic_moment(bend.diameter, bend.thickness, bend.yield_strength)
    spacing = hinge_spacing(bend.bend_moment, straight, bearing)
    layout = bend.half_angle, bend.flow_direction, spacing
    mechanism = three_hinge_rotation(displacement, *layout)
    effective = displacement * np.cos(np.radians(bend.half_angle))
    rigidity = bend.youngs_modulus * bend.second_moment
    return (
        spacing,
        mechanism.at_limit,
        mechanism.rotation,
        three_hinge_rotation(effective, *layout).rotation,
        one_hinge_rotation(displacement, bend.half_angle, bend.bend_moment, rigidity, bearing),
    )


def _rotation(bend: PipeBend, numbers: Numbers) -> Outcome:
    spacing, at_limit, rotation, corrected, on_one_hinge = numbers
    values: dict[str, Value] = {"bend_rotation": rotation, "hinge_spacing": spacing}
    if bend.opens:
        values |= {"corrected_bend_rotation": corrected, "one_hinge_bend_rotation": on_one_hinge}
    warnings = _direction_warnings(bend)
    if at_limit:
        warnings.append(
            "the three-hinge formula has run out: the bend is straight, or its legs have met"
        )
    if spacing >= bend.anchor_distance:
        warnings.append(
            f"the formula's hinges, {spacing:.0f} mm from the bend, lie past the anchors"
        )
    return Outcome(values, tuple(warnings))


def _direction_warnings(bend: PipeBend) -> list[str]:
    """The paper's flows run along the line of symmetry, or at right angles to a leg (table 5)."""
    warnings = []
    skew, widest = 90 - abs(bend.flow_direction % 180 - 90), 90 - bend.half_angle
    if skew > widest + _ROUNDED_ANGLE:
        warnings.append(
            f"flow_direction {bend.flow_direction:g} deg is outside the formula's range (within "
            f"{widest:g} deg of 0 or 180)"
        )
    if bend.opens and skew > _ROUNDED_ANGLE:
        warnings.append(
            "the formula's one_hinge_bend_rotation leaves out flow_direction: eq. 39 takes the "
            "flow as 180 deg, along the line of symmetry"
        )
    return warnings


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

ELBOW: Model[Elbow] = Model(
    name="elbow",
    summary="The peak in-plane moment of a pipe bend",
    inputs=Elbow,
    quantities=(
        Quantity(
            "max_moment",
            "N*mm",
            "the largest moment that the bend carries",
            "capacity",
            quick_tolerance=0.05,
            only_if="peak_reached",
        ),
        Quantity("pipe_factor", "", "wall times bend radius, over the mean radius squared"),
        Quantity("peak_reached", None, "whether the moment falls within max_rotation"),
        Quantity(
            "peak_rotation", "deg", "between the tangents' ends, at the peak", large_error=0.3
        ),
        Quantity("failure_zone", None, "which part gives way", choices=("bend", "tangent")),
    ),
    formulas=(_TABLE_3,),
    fe=FiniteElements(
        solve=lambda case, level: solvers.elbow.solve(case, level),
        method="3D quadratic solids in finite strain",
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
    drawings=Drawings(analysis=lambda case, level: solvers.elbow.analysis(case, level)),
)

PIPE_BEND: Model[PipeBend] = Model(
    name="pipe-bend",
    summary="A bend between two straight legs in moving ground",
    inputs=PipeBend,
    quantities=(
        Quantity(
            "bend_rotation",
            "deg",
            "turn between the two tangent points, at the start or the end, whichever is more",
            "demand",
            quick_tolerance=0.05,
        ),
        Quantity(
            "corrected_bend_rotation",
            "deg",
            "opening: at cos(half_angle) of the displacement",
            "demand",
            estimates="bend_rotation",
        ),
        Quantity(
            "one_hinge_bend_rotation",
            "deg",
            "opening: with elastic legs (eqs. 38 and 39)",
            "demand",
            estimates="bend_rotation",
        ),
        Quantity("hinge_spacing", "mm", "from the bend to each leg's hinge (eq. 31)"),
        *(
            Quantity(
                f"peak_{kind}_strain",
                "",
                f"largest {kind} strain in the straight legs, over the whole path",
                "demand",
                quick_tolerance=0.05,
            )
            for kind in ("tensile", "compressive")
        ),
        *operation.LIMITS,
        *operation.GIVING_WAY,
    ),
    formulas=(
        Formula(
            "three hinges",
            "Suzuki et al. 2002, eqs. 31 and 33-39",
            Stackable(_rotations, _rotation),
            ranges=(Range("half_angle", 44.9, 67.5, "deg"), *_PIPES),
            working=bend_working.pipe_bend,
        ),
    ),
    fe=FiniteElements(
        solve=lambda case, level: solvers.pipe_bend.solve(case, level),
        method="corotational fibre beam on soil springs, with a rigid-plastic hinge at the corner",
        refinement=2,
        review=_review,
        assumptions=(
            *operation.BEAM_ASSUMPTIONS,
            "The bend itself is a hinge, so strains and their limits are its legs' alone.",
        ),
    ),
    unused=unused_in_ground.PIPE_BEND,
    derived=Derived(_derive),
    drawings=Drawings(
        along_pipe=lambda case, level: solvers.pipe_bend.along_pipe(case, level),
        views=lambda case, level: solvers.pipe_bend.views(case, level),
    ),
)

"""Suzuki's fits for the peak moment of a bend."""

from typing import Any

from weldbench.catalogue.elbow.inputs import Elbow
from weldbench.catalogue.shared import sources
from weldbench.catalogue.shared.operation import GUIDELINE_STEELS
from weldbench.catalogue.shared.pipe import PressurisedPipe
from weldbench.closed_form import elbow
from weldbench.core.arrays import Values
from weldbench.modelling.equations import Computed, Equations, Numbers
from weldbench.modelling.form import Form
from weldbench.modelling.model import Formula, Range
from weldbench.modelling.outcome import Outcome

SYMBOLS = sources.SYMBOLS | {"bend_radius": "R"}
_SOURCE = "Suzuki et al. 2002, eq. 12 and table 3"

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


def has_little_pressure(bend: PressurisedPipe) -> bool:
    """Whether the bend is well short of the pressure that table 3 fits."""
    return bend.hoop_stress < _LEAST_HOOP_STRESS * bend.yield_strength


def _compute(bend: Elbow) -> Computed:
    factor = elbow.pipe_factor(bend.diameter, bend.thickness, bend.bend_radius, bend.process)
    return {"max_moment": moment_of(bend), "pipe_factor": factor}


def _conclude(bend: Elbow, numbers: Numbers) -> Outcome:
    """With a warning where the FE is a different problem from the one that table 3 fits."""
    return Outcome(dict(numbers), (NEEDS_PRESSURE,) if has_little_pressure(bend) else ())


def _form(direction: str, process: str) -> Form:
    return Form(
        f"table 3, {direction}, {process}",
        _SOURCE,
        lambda bend, slope, intercept: moment_of(bend, (slope, intercept)),
        ("max_moment",),
        coefficients=dict(
            zip(("slope", "intercept"), elbow.TABLE_3[direction, process], strict=True)
        ),
        applies=lambda bend: (bend.direction == direction) & (bend.process == process),
    )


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
FORMULA = Formula(
    "an elbow",
    _SOURCE,
    Equations(_compute, _conclude, (f"{sources.SUZUKI}: eqs. 1 and 12, and table 3.",), SYMBOLS),
    ranges=(*PIPES, *BENDS),
)
FORMS = tuple(_form(*key) for key in elbow.TABLE_3)

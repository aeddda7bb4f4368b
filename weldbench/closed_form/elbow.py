"""The largest in-plane moment of a pipe bend (Suzuki et al. 2002, section 3).

Table 3 is a fit to 43 shell analyses: 100A to 750A pipe, D/t 15-60, bends of 45 and 90 degrees,
and radii of 1.5 and 3 diameters. Lengths are in mm, stresses in MPa and moments in N mm.
"""

from typing import Literal

from weldbench.core.arrays import Values
from weldbench.core.errors import FormulaDomainError, require, require_positive
from weldbench.core.pipe_section import second_moment
from weldbench.core.published import INDUCTION_WALL
from weldbench.core.symbols import equation, named

Process = Literal["induction", "mandrel"]
Direction = Literal["closing", "opening"]

_WALL_LEFT = {"induction": INDUCTION_WALL, "mandrel": 1.0}
_TOO_THICK = f"thickness / {INDUCTION_WALL} must be less than half the diameter"
TABLE_3 = {  # slope and intercept
    ("closing", "induction"): (0.369, 1.005),
    ("closing", "mandrel"): (1.039, 0.625),
    ("opening", "induction"): (-65.76, 1.913),
    ("opening", "mandrel"): (-86.01, 2.575),
}


@equation("M_y", "Yield moment of straight pipe with that wall", "N·mm", "eq. 1")
def yield_moment(diameter: Values, thickness: Values, yield_strength: Values) -> Values:
    """Moment at first yield of straight pipe (eq. 1).

    >>> round(yield_moment(100.0, 10.0, 400.0))
    23184954
    """
    return yield_strength * second_moment(diameter, thickness) * 2 / diameter


@equation("t_0", "Wall before bending. Induction bending thins it, and a mandrel does not", "mm")
def mother_thickness(thickness: Values, process: Process) -> Values:
    """Wall of the straight pipe that a bend is made from. Induction bending thins it by 15 %.

    >>> round(mother_thickness(8.5, "induction"), 6)
    10.0
    """
    return thickness / _WALL_LEFT[process]


@equation("h", "Pipe factor", "", "eq. 12")
def pipe_factor(
    diameter: Values, thickness: Values, bend_radius: Values, process: Process
) -> Values:
    """The pipe factor h of a bend of nominal `thickness` (eq. 12).

    >>> pipe_factor(210.0, 10.0, 300.0, "mandrel")
    0.3
    """
    require_positive(thickness=thickness, bend_radius=bend_radius)
    wall = mother_thickness(thickness, process)
    require(wall < diameter / 2, _TOO_THICK)
    return wall * bend_radius / ((diameter - wall) / 2) ** 2


def max_moment(
    *,
    diameter: Values,
    thickness: Values,
    bend_radius: Values,
    yield_strength: Values,
    youngs_modulus: Values,
    process: Process,
    direction: Direction,
    line: tuple[float, float] | None = None,
) -> Values:
    """The peak moment, by the four regressions of table 3, or by another slope and intercept.

    >>> moment = max_moment(
    ...     diameter=210.0, thickness=10.0, bend_radius=300.0, yield_strength=400.0,
    ...     youngs_modulus=2e5, process="mandrel", direction="closing")
    >>> round(moment / yield_moment(210.0, 10.0, 400.0), 4)
    0.9367
    """
    require_positive(yield_strength=yield_strength, youngs_modulus=youngs_modulus)
    factor = pipe_factor(diameter, thickness, bend_radius, process)
    slope, intercept = line or TABLE_3[direction, process]
    variable = factor if direction == "closing" else yield_strength / youngs_modulus / factor
    words = f"Peak moment over yield moment, by the fit for {direction} and {process} bending"
    multiple = named(slope * variable + intercept, "m", words, "", "table 3")
    require(
        multiple > 0,
        "table 3 gives no positive moment for so thin and tight a bend",
        FormulaDomainError,
    )
    at_yield = yield_moment(diameter, mother_thickness(thickness, process), yield_strength)
    return named(multiple * at_yield, "M_pb", "Peak moment of the bend", "N·mm")

"""Onuki's formula for a flat bar, and its fits with their coefficients open."""

from functools import partial

from weldbench.catalogue.flat_bar.inputs import FlatBar
from weldbench.catalogue.girth_weld import formula as weld
from weldbench.catalogue.shared import sources
from weldbench.closed_form import soft_joint
from weldbench.closed_form.girth_weld import JointCapacity
from weldbench.closed_form.soft_joint import SQUARE, WIDTH_BASE, Constraint
from weldbench.core.arrays import Values
from weldbench.core.symbols import named
from weldbench.modelling.equations import Equations
from weldbench.modelling.form import Form
from weldbench.modelling.model import Formula, Range


def _capacity(bar: FlatBar, square: Constraint = SQUARE, base: float = WIDTH_BASE) -> JointCapacity:
    ratio = soft_joint.flat_bar_strength(
        *bar.haz_ratios, bar.weld_strength_ratio, bar.width / bar.thickness, square, base
    )
    strength = named(ratio * bar.curve_strengths[1], "sigma_J", "Strength of the joint", "MPa")
    return JointCapacity(ratio, strength, bar.nominal_strain(strength))


def _refitted(
    quantity: str, bar: FlatBar, scale: float, power: float, offset: float, base: float
) -> Values:
    joint = _capacity(bar, Constraint(scale, power, offset), base)
    return joint[joint._fields.index(quantity)]


FORMULA: Formula[FlatBar] = Formula(
    "a flat bar",
    "Onuki 2025, eqs. 2.7-2.16",
    Equations[FlatBar](
        lambda bar: weld.of_joint(bar, _capacity(bar)),
        weld.conclude_joint,
        (f"{sources.ONUKI}: eqs. 2.2-2.16, with 3.5-3.7 for the steel's curve.",),
        weld.SYMBOLS | {"width": "W"},
    ),
    ranges=(
        *weld.JOINT_RANGES,
        Range("width/thickness", 1, 10, "", lambda bar: bar.width / bar.thickness),
    ),
)
FORMS = (
    *(
        Form(
            "eqs. 2.7-2.13",
            "Onuki 2025, eqs. 2.7-2.9 and 2.13",
            partial(_refitted, quantity),
            (quantity,),
            coefficients={"base": WIDTH_BASE, **SQUARE._asdict()},
        )
        for quantity in weld.REFITTED
    ),
    weld.HAZ_STRENGTH,
)

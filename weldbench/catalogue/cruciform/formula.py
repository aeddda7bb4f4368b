"""Hayashi's method for a cruciform joint, with handbook stress intensities."""

from functools import partial

from weldbench.catalogue.cruciform.inputs import Cruciform
from weldbench.catalogue.cruciform.solve import strength
from weldbench.catalogue.shared import sources
from weldbench.closed_form import stress_intensity
from weldbench.core.arrays import Values
from weldbench.core.symbols import named
from weldbench.modelling.equations import Computed, Equations
from weldbench.modelling.form import Form
from weldbench.modelling.model import Formula, Range
from weldbench.sections import rating
from weldbench.sections.inputs import METHOD_CRACK

_SYMBOLS = rating.SYMBOLS | {
    "thickness": "t",
    "cross_thickness": "t_c",
    "crack_length": "a",
    "leg_along": "H_a",
    "leg_across": "H",
    "root_half_length": "b",
}


def _handbook_k(joint: Cruciform, site: str, length: Values) -> Values:
    """At any site but the root in bending."""
    stress, wall = joint.nominal_stress, joint.thickness
    if site == "root":
        words = "Distance of the crack's tip from the mid-plane"
        tip = named(joint.root_half_length + length, "c", words, "mm")
        return stress_intensity.cruciform_root(stress, tip, joint.leg_across, wall)
    if joint.load == "tension":
        plain = stress_intensity.double_edge_crack(stress, length, wall)
        toe_factor = stress_intensity.toe_factor_tension
    else:
        plain = stress_intensity.edge_crack_bending(stress, length, wall)
        toe_factor = stress_intensity.toe_factor_bending
    if site == "plain":
        return plain
    k = plain * toe_factor(length, 2 * joint.toe, wall)
    return named(k, "K_j", "Stress intensity at the toe", "MPa·√mm")


def _compute(joint: Cruciform) -> Computed:
    k, plain = (_handbook_k(joint, x, joint.crack_length) for x in (joint.crack_site, "plain"))
    rated = {"fatigue_strength": strength(joint, partial(_handbook_k, joint))}
    return (
        rating.with_ratios(k, k, plain)
        | rated
        | ({"k2": 0.0} if joint.crack_site == "plain" else {})
    )


def _equations(*others: str) -> Equations[Cruciform]:
    about = (f"{sources.HAYASHI}: eq. 1.", sources.TADA, *others, rating.ABOUT_CLASSES)
    return Equations(_compute, rating.conclude, about, _SYMBOLS)


_CRACK: Range[Cruciform] = Range("crack_length", 0.01, 1, "mm")
_EQUAL_LEGS: Range[Cruciform] = Range(
    "leg_along/leg_across", 1, 1, "", lambda j: j.leg_along / j.leg_across
)
FORMULAS: tuple[Formula[Cruciform], ...] = (
    Formula(
        "the plain site",
        "Tada's edge cracks; Hayashi 2008, eq. 1",
        _equations(),
        applies=lambda joint: joint.crack_site == "plain",
        ranges=(_CRACK,),
    ),
    Formula(
        "the root in tension",
        "Frank and Fisher 1979; Hayashi 2008, eq. 1",
        _equations(sources.FRANK_AND_FISHER),
        applies=lambda joint: joint.crack_site == "root" and joint.load == "tension",
        ranges=(
            _CRACK,
            Range("leg_across/thickness", 0.2, 1.2, "", lambda j: j.leg_across / j.thickness),
            _EQUAL_LEGS,
            Range(
                "root tip/toe distance",
                0,
                0.7,
                "",
                lambda j: j.root_tip / (j.leg_across + j.thickness / 2),
            ),
        ),
    ),
    Formula(
        "the toe",
        "Maddox et al. 1986 on Tada's edge cracks; Hayashi 2008, eq. 1",
        _equations(sources.MADDOX),
        applies=lambda joint: joint.crack_site == "toe",
        ranges=(_CRACK, _EQUAL_LEGS, Range("root_half_length", 0, 0, "mm")),
    ),
)
POWER_OF_LENGTH = Form(
    "power of the crack length",
    "Hayashi 2008, section 3.2: a toe, with the root closed",
    lambda joint, ratio, power: ratio * (joint.crack_length / METHOD_CRACK) ** power,
    ("k_ratio", "k1_ratio"),
    coefficients={"ratio": 2.21, "power": -0.3},
    unpublished=("power",),
    spans=("crack_length",),
    preferred_where=("crack_site", "toe"),
)

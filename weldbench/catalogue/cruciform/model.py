"""The `cruciform` model: Hayashi's non-propagating crack method, at three sites."""

from collections.abc import Callable
from functools import cache, partial
from typing import TYPE_CHECKING

from weldbench.catalogue.cruciform import working
from weldbench.catalogue.cruciform.inputs import Cruciform
from weldbench.catalogue.cruciform.unused import UNUSED
from weldbench.closed_form import stress_intensity
from weldbench.fem.analysis import SPLITS_2D
from weldbench.modelling.form import Form
from weldbench.modelling.model import (
    Drawings,
    FiniteElements,
    Formula,
    Method,
    Model,
    Range,
    deferred,
)
from weldbench.modelling.outcome import Outcome
from weldbench.sections import rating
from weldbench.sections.results import STRESS_INTENSITY

if TYPE_CHECKING:
    from weldbench.sections.fe.intensities import Intensity

_DETAILS: Method = {
    "Elements": (
        "Eight-node quadrilaterals with 3 × 3 integration, in plane strain, graded towards the "
        "crack's tip. A quarter of the joint is solved in tension, and a half in bending."
    ),
    "Material": "Linear elastic. A crack's faces press on each other without friction.",
    "Kinematics": "Small strain.",
    "Supports and loading": (
        "The planes of symmetry are held. The nominal stress acts on the end of the loaded plate: "
        "uniformly in tension, and linearly through the thickness in bending."
    ),
    "Result": (
        f"{STRESS_INTENSITY} The joint is solved again with the reference crack in the plain "
        "plate. The fatigue strength is the reference strength times that crack's K over the "
        "joint's equivalent K."
    ),
}

_METHOD = "quadratic solids in plane strain, K by the interaction integral"
_MOST_ORDER = 3.0  # an elastic K converges as the energy does, at up to 4, but for the tip's cells
_ASSUMPTIONS = (
    "The section is elastic and in plane strain. Crack faces press together without friction.",
    "The crack does not grow, and residual and mean stress are left out.",
)


def _cruciform_strength(joint: Cruciform, k_at: Callable[[str, float], float]) -> float:
    """`k_at` gives K for a site and a crack length. Only the joint's own crack can be longer."""
    reference_k = k_at("plain", joint.reference_crack_length)
    return rating.strength_of(joint, k_at(joint.crack_site, joint.rated_length), reference_k)


def _solve_cruciform(joint: Cruciform, level: int) -> Outcome:
    from weldbench.catalogue.cruciform.fe import intensity  # slow to import

    @cache
    def solved(site: str, length: float) -> tuple["Intensity", tuple[str, ...]]:
        return intensity(joint.with_crack(length), site, level)

    def k_at(site: str, length: float) -> float:
        tip, _ = solved(site, length)
        return tip.k1 if site == "plain" else tip.size

    tip, warnings = solved(joint.crack_site, joint.crack_length)
    strength = _cruciform_strength(joint, k_at)
    return Outcome(rating.rated_tip(strength, tip, k_at("plain", joint.crack_length)), warnings)


def _handbook_k(joint: Cruciform, site: str, length: float) -> float:
    """At any site but the root in bending."""
    stress, wall = joint.nominal_stress, joint.thickness
    if site == "root":
        tip = joint.root_half_length + length
        return float(stress_intensity.cruciform_root(stress, tip, joint.leg_across, wall))
    if joint.load == "tension":
        plain = stress_intensity.double_edge_crack(stress, length, wall)
        toe_factor = stress_intensity.toe_factor_tension
    else:
        plain = stress_intensity.edge_crack_bending(stress, length, wall)
        toe_factor = stress_intensity.toe_factor_bending
    return float(plain * (toe_factor(length, 2 * joint.toe, wall) if site == "toe" else 1.0))


def _by_handbook(joint: Cruciform) -> Outcome:
    k, plain = (_handbook_k(joint, x, joint.crack_length) for x in (joint.crack_site, "plain"))
    values = rating.with_ratios(k, k, plain)
    if joint.crack_site == "plain":
        values["k2"] = 0.0
    return rating.by_formula(joint, _cruciform_strength(joint, partial(_handbook_k, joint)), values)


_CRACK: Range[Cruciform] = Range("crack_length", 0.01, 1, "mm")
_EQUAL_LEGS: Range[Cruciform] = Range(
    "leg_along/leg_across", 1, 1, "", lambda j: j.leg_along / j.leg_across
)
_POWER_OF_LENGTH = Form(
    "power of the crack length",
    "Hayashi 2008, section 3.2: a toe, with the root closed",
    lambda joint, ratio, power: ratio * (joint.crack_length / 0.1) ** power,
    ("k_ratio", "k1_ratio"),
    ("K / K of the plain site = {ratio} × (crack_length / 0.1)^{power}",),
    {"ratio": 2.21, "power": -0.3},
    unpublished=("power",),
    spans=("crack_length",),
    steps=("k_ratio = {ratio} * (crack_length / 0.1)**{power}",),
    preferred_where=("crack_site", "toe"),
)

MODEL = Model(
    name="cruciform",
    summary="Fatigue strength of a cruciform joint, from K at a non-propagating crack",
    inputs=Cruciform,
    quantities=tuple(x.converging(most_order=_MOST_ORDER) for x in rating.QUANTITIES),
    formulas=(
        Formula(
            "the plain site",
            "Tada's edge cracks; Hayashi 2008, eq. 1",
            _by_handbook,
            applies=lambda joint: joint.crack_site == "plain",
            ranges=(_CRACK,),
            working=working.cruciform,
        ),
        Formula(
            "the root in tension",
            "Frank and Fisher 1979; Hayashi 2008, eq. 1",
            _by_handbook,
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
            working=working.cruciform,
        ),
        Formula(
            "the toe",
            "Maddox et al. 1986 on Tada's edge cracks; Hayashi 2008, eq. 1",
            _by_handbook,
            applies=lambda joint: joint.crack_site == "toe",
            ranges=(_CRACK, _EQUAL_LEGS, Range("root_half_length", 0, 0, "mm")),
            working=working.cruciform,
        ),
    ),
    fe=FiniteElements(
        solve=_solve_cruciform,
        method=_METHOD,
        details=lambda case: _DETAILS,
        refinement=SPLITS_2D,
        review=rating.review,
        assumptions=_ASSUMPTIONS,
    ),
    forms=(_POWER_OF_LENGTH,),
    unused=UNUSED,
    drawings=Drawings(
        sketch=deferred("weldbench.catalogue.cruciform.sketch:cruciform_sketch"),
        against=("thickness",),
        analysis=deferred("weldbench.catalogue.cruciform.fe:analysis"),
    ),
)

MODELS = (MODEL,)

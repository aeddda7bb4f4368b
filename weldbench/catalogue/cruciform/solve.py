"""The FE's stress intensities, rated by Hayashi's method. The formula shares that rating."""

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any

from weldbench.catalogue.cruciform.inputs import Cruciform
from weldbench.core.arrays import Values
from weldbench.core.symbols import named
from weldbench.modelling.outcome import Outcome
from weldbench.sections import rating

if TYPE_CHECKING:
    from weldbench.sections.fe.intensities import Intensity


def strength(joint: Cruciform, k_at: Callable[[str, Any], Values]) -> Any:
    """`k_at` gives K for a site and a crack length. Only the joint's own crack can be longer."""
    words = "K of the reference, which is a plain plate with the reference's crack"
    reference_k = named(k_at("plain", joint.reference_crack_length), "K_0", words)
    return rating.strength_of(joint, k_at(joint.crack_site, joint.rated_length), reference_k)


def solve(joint: Cruciform, level: int) -> Outcome:
    """Solve the joint, and the plain plate that it is rated against."""
    from weldbench.catalogue.cruciform.fe import intensity, order, views  # slow to import

    @cache
    def solved(site: str, length: float) -> tuple["Intensity", tuple[str, ...]]:
        return intensity(joint.with_crack(length), site, level)

    def k_at(site: str, length: float) -> float:
        tip, _ = solved(site, length)
        return tip.k1 if site == "plain" else tip.size

    tip, warnings = solved(joint.crack_site, joint.crack_length)
    rated = strength(joint, k_at)
    values = rating.rated_tip(rated, tip, k_at("plain", joint.crack_length))
    orders = dict.fromkeys(values, order(level))
    return Outcome(values, warnings, orders=orders, views=lambda: views(joint, level))

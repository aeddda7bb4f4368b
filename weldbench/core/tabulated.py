"""A steel's curve as a table: from points that were measured, or from its certificate."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from weldbench.core.arrays import Array, Values
from weldbench.core.curves import Polyline, ramberg_osgood_constants, true_strain, true_stress
from weldbench.core.errors import require

PROOF_STRAIN = 0.002
ROUNDING_STRAIN = 1e-6
"""Plastic strain that is only the rounding of a table."""
_THINNING = 1e-3  # of the tensile strength
_TILT = 5e-4  # likewise
_POINTS = 300
_POINTS_BEFORE_YIELD = 20
_SWIFT_STRAINS = np.geomspace(1e-7, 1e3, 4000)  # the values of p + p0 tried at the yield strength


@dataclass(frozen=True)
class TabulatedCurve:
    """Nominal stress in MPa against nominal plastic strain, from first yield to necking."""

    plastic_strain: Array
    stress: Array
    youngs_modulus: float
    stops_short: bool = False
    """The table ends while the nominal stress still rises steeply, so before the real necking."""

    @classmethod
    def from_points(
        cls, strain: ArrayLike, stress: ArrayLike, youngs_modulus: float, stops_short: bool = False
    ) -> Self:
        """From total nominal strains, and stresses that never fall, with an exact elastic part.

        >>> curve = TabulatedCurve.from_points([0, 0.002, 0.1], [0, 400, 500], 2e5)
        >>> round(curve.yield_strength), curve.tensile_strength
        (402, 500.0)
        """
        x, y = np.asarray(strain, float), np.asarray(stress, float)
        plastic = np.maximum.accumulate(x - y / youngs_modulus)
        first = max(int(np.sum(plastic <= ROUNDING_STRAIN)) - 1, 0)
        plastic, y = plastic[first:], y[first:]
        if plastic[0] > ROUNDING_STRAIN:  # it starts past yield, so the elastic line meets it flat
            plastic, y = np.r_[0.0, plastic], np.r_[y[0], y]
        plastic[0] = 0.0
        require(plastic[-1] >= PROOF_STRAIN, "the curve must go past 0.2 % of plastic strain")
        distinct = np.diff(plastic, prepend=-1.0) > 0
        return cls(plastic[distinct], y[distinct], youngs_modulus, stops_short)

    @property
    def yield_strength(self) -> float:
        """The 0.2 % proof stress."""
        return float(np.interp(PROOF_STRAIN, self.plastic_strain, self.stress))

    @property
    def tensile_strength(self) -> float:
        """The largest nominal stress."""
        return float(self.stress[-1])

    @property
    def hardening_strain(self) -> float:
        """The strain from yield to necking."""
        return float(self.strain[-1] - self.yield_strength / self.youngs_modulus)

    @property
    def true_tensile_strength(self) -> float:
        """True stress at necking."""
        return float(true_stress(self.stress[-1], self.strain[-1]))

    @property
    def strain(self) -> Array:
        """Nominal total strain at each point."""
        return self.plastic_strain + self.stress / self.youngs_modulus

    def nominal_strain(self, stress: Values) -> Values:
        """Strain at which a nominal `stress` is first reached; at necking, if it never is."""
        x, y = np.r_[0.0, self.strain], np.r_[0.0, self.stress]
        reached = np.clip(stress, 0.0, y[-1])
        i = np.clip(np.searchsorted(y, reached), 1, len(y) - 1)  # a trial fit may ask for NaN
        strain: Values = x[i] - (y[i] - reached) * (x[i] - x[i - 1]) / (y[i] - y[i - 1])
        return strain

    def flow_stress(self, plastic_strain: Values) -> Values:
        """True stress at a true plastic strain.

        Past the table it goes on as the power law that necks where the table ends. A constrained
        HAZ is strained several times further than a tensile test can measure.
        """
        strain, stress = true_strain(self.plastic_strain), true_stress(self.stress, self.strain)
        necking = np.asarray(strain)[-1]
        beyond = np.maximum(plastic_strain / necking, 1.0) ** necking
        flow: Values = np.interp(plastic_strain, strain, stress) * beyond
        return flow

    def polyline(self) -> Polyline:
        """The nominal curve, with only the knees that it needs to stay within 0.1 %, for a beam."""
        x, y, kept = self.strain, self.stress, [0, len(self.stress) - 1]
        while (gap := np.abs(np.interp(x, x[kept], y[kept]) - y)).max() > _THINNING * y[-1]:
            kept = sorted([*kept, int(np.argmax(gap))])
        return _tilted(Polyline(x[kept], y[kept]), _TILT * y[-1])


def _tilted(curve: Polyline, tilt: float) -> Polyline:
    """The curve with each yield plateau rising from `tilt` MPa under it to as much over it.

    On a level plateau the stress does not fix the strain, so a solve has no unique answer. The
    new line starts and ends on the curve and keeps the area under it, and with that the stretch
    of a pipe that has yielded past the plateau.
    """
    strain, stress = np.r_[0.0, curve.strain], np.r_[0.0, curve.stress]
    for start, end in pairwise(curve.stress):
        low, high = start - tilt, end + tilt
        if end - start < tilt and high < stress[-1]:
            ends = np.interp([low, high], stress, strain)
            strain = np.r_[strain[stress < low], ends, strain[stress > high]]
            stress = np.r_[stress[stress < low], low, high, stress[stress > high]]
    return Polyline(strain[1:], stress[1:])


@lru_cache(maxsize=4096)
def rounded_curve(
    yield_strength: float,
    tensile_strength: float,
    youngs_modulus: float,
    uniform_elongation: float | None,
    plateau_strain: float | None,
) -> TabulatedCurve:
    """The nominal curve up to necking. Stresses are in MPa, and strains are nominal and total.

    True stress follows Swift's law, K (p + p0)^n, in the true plastic strain p. Its three constants
    put the yield strength at the start of hardening, and necking (Considere's condition) at the
    tensile strength and the uniform elongation. With p0 = 0 it is the Ramberg-Osgood curve.

    Without a `uniform_elongation` it necks where Ramberg-Osgood's curve does. Without a
    `plateau_strain` the yield strength is the 0.2 % proof stress.

    >>> curve = rounded_curve(461.0, 533.0, 206000.0, 0.1, None)
    >>> np.round([curve.yield_strength, curve.tensile_strength, curve.strain[-1]], 3).tolist()
    [461.0, 533.0, 0.1]
    """
    if uniform_elongation is None:
        necking = float(ramberg_osgood_constants(yield_strength, tensile_strength)[0])
    else:
        necking = np.log1p(uniform_elongation - tensile_strength / youngs_modulus)
    plastic_at_yield = PROOF_STRAIN
    if plateau_strain is not None:
        plastic_at_yield = plateau_strain - yield_strength / youngs_modulus
    start = np.log1p(plastic_at_yield)
    ratio = yield_strength / tensile_strength
    offset = _swift_offset(start, necking, ratio)

    def swift(plastic: Array) -> Array:
        exponent = necking + offset
        true_ratio = (np.maximum(plastic + offset, 0.0) / exponent) ** exponent
        return np.asarray(true_ratio * np.exp(necking - plastic))

    after = start + (necking - start) * np.linspace(0, 1, _POINTS) ** 2
    before = start * np.linspace(0, 1, _POINTS_BEFORE_YIELD, endpoint=False) ** 3
    early = np.full_like(before, ratio)
    if plateau_strain is None:  # where p0 < 0, Swift's law would start from no stress
        early = np.maximum(
            swift(before), ratio * (np.maximum(before, before[1]) / start) ** necking
        )
    shares = np.r_[np.minimum(early, ratio), ratio, np.maximum(swift(after[1:]), ratio)]
    return TabulatedCurve(np.expm1(np.r_[before, after]), tensile_strength * shares, youngs_modulus)


def _swift_offset(start: float, necking: float, yield_ratio: float) -> float:
    """The p0 for which the nominal stress rises by 1/`yield_ratio` between two plastic strains."""
    span = max(necking - start, 0.0)
    exponents = _SWIFT_STRAINS + span
    log_ratios = span - exponents * np.log1p(span / _SWIFT_STRAINS)
    require(
        span > 0 and log_ratios[0] <= np.log(yield_ratio),
        "the steel has too little strain in which to harden to its tensile strength; give a larger "
        "uniform_elongation, a shorter plateau_strain, or your own curve",
    )
    return float(np.exp(np.interp(np.log(yield_ratio), log_ratios, np.log(_SWIFT_STRAINS))) - start)

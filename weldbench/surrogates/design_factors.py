"""Characteristic and design factors on a formula, after EN 1990, annex D, clause D8.

With m and s the mean and the standard deviation of ln(sample / formula),

    b = exp(m + s² / 2)        Vδ² = exp(s²) - 1

The annex takes b by least squares, in which the largest samples outweigh all the rest. Vrt is the
scatter that the inputs give the formula, and V² = Vδ² + Vrt². With Q² = ln(1 + V²) for each of the
three, the factor on a capacity at a fractile is

    b exp(-k∞ Qrt² / Q - kn Qδ² / Q - Q² / 2)

where k∞ is the normal deviate of that fractile, and kn = t(n - 1) √(1 + 1/n) for n plain samples.
For a demand the two terms in k change sign, which goes beyond the annex.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from weldbench.core.arrays import Array
from weldbench.surrogates.scatter import LEAST_SCATTER, Evidence, Scatter, filled_in

CHARACTERISTIC = 0.05
_SENSITIVITY = 0.8  # the share of the reliability index that falls to a resistance
_SIGNIFICANT = 0.05
_CLEAR = 1e-6  # by which a factor passes the sample that sets it
_WIDEST = 3.0  # of s; a lognormal this wide means nothing
_FARTHEST = 300.0  # in logarithms, so that a factor from two series is still a number


class NoFactorsError(Exception):
    """Why the samples can give no factors."""


@dataclass(frozen=True)
class DesignFactors:
    """A characteristic or design value is its factor times the formula's value."""

    mean_correction: float
    """The mean of sample over formula, as a lognormal."""
    error_cov: float
    """The coefficient of variation of the samples about the corrected formula, Vδ."""
    characteristic_factor: float
    design_factor: float
    partial_factor: float
    """Between the two factors, and at least 1."""
    input_cov: float
    """The coefficient of variation that the inputs' scatter gives the formula, Vrt."""
    samples: int
    reliability_index: float
    characteristic_k: float
    """The kn of the characteristic value."""
    design_k: float
    """The kn of the design value."""
    least_squares_correction: float
    """The annex's own b, for a checker. No factor uses it."""
    log_mean: float
    log_deviation: float
    """With `log_mean`, the s and the m of ln(sample / formula)."""
    between_series: float
    """The part of s that the samples of one series share."""
    widened: bool
    """Whether a kn was raised, for samples that are not lognormal."""


def design_share(reliability_index: float) -> float:
    """The share of results that lie beyond the design value."""
    return NormalDist().cdf(-_SENSITIVITY * reliability_index)


def design_factors(
    values: Array,
    formula: Array,
    is_capacity: bool,
    input_cov: float,
    reliability_index: float,
    evidence: Evidence | None = None,
    slopes: Array | None = None,
    hard: Array | None = None,
) -> DesignFactors:
    """The factors, or a NoFactorsError.

    Args:
        values: The samples', all of them positive.
        formula: The formula's values for them, likewise.
        is_capacity: Whether a low value is the safe one.
        input_cov: Vrt.
        reliability_index: β.
        evidence: Which samples are bounds, and their series.
        slopes: For a refit to these samples, their errors' derivatives by its coefficients.
        hard: Value over formula, for other samples that the design value must hold for.
    """
    from scipy.special import ndtri  # slow to import

    errors, ones = np.log(values) - np.log(formula), np.ones((len(values), 1))
    evidence, side = evidence or Evidence.plain(len(values)), -1 if is_capacity else 1
    fractiles = np.array([CHARACTERISTIC, design_share(reliability_index)])
    (mean,), scatter = evidence.most_likely(errors, ones)
    if scatter.total > _WIDEST or abs(mean) > _FARTHEST:
        raise NoFactorsError("it differs from the samples by orders of magnitude")
    spread = _spread(evidence, scatter, ones if slopes is None else np.hstack([ones, slopes]))
    usual = k = spread.k(fractiles)
    deviation = spread.deviation if scatter.total > LEAST_SCATTER else 0.0
    if deviation:
        unsafe = side * filled_in((errors - mean) / scatter.total, evidence.bounds)
        worst = np.max(side * (np.log([] if hard is None else hard) - mean), initial=0.0)
        k = _holding(usual, fractiles, unsafe * spread.unseen, worst / deviation)

    error_cov, of_inputs = math.sqrt(math.expm1(deviation**2)), math.log1p(input_cov**2)
    whole = math.sqrt(math.log1p(error_cov**2 + input_cov**2))
    reach = (-ndtri(fractiles) * of_inputs + k * deviation**2) / (whole or 1.0)
    reach += side * (deviation**2 - whole**2) / 2
    # Where kn is large, the annex's weights would let the inputs' scatter make a factor bolder.
    reach = np.minimum(np.maximum(reach, k * deviation), _FARTHEST)
    characteristic, design = np.exp(mean + side * reach).tolist()
    weights = (formula / formula.max()) ** 2
    return DesignFactors(
        mean_correction=math.exp(mean + deviation**2 / 2),
        error_cov=error_cov,
        characteristic_factor=characteristic,
        design_factor=design,
        partial_factor=math.exp(reach[1] - reach[0]),
        input_cov=input_cov,
        samples=len(values),
        reliability_index=reliability_index,
        characteristic_k=float(k[0]),
        design_k=float(k[1]),
        least_squares_correction=float(np.average(values / formula, weights=weights)),
        log_mean=float(mean),
        log_deviation=deviation,
        between_series=spread.between_series if deviation else 0.0,
        widened=bool(np.any(k > usual)),
    )


class _Part(NamedTuple):
    """A part of the errors' variance, from so many `units`, less `fitted` coefficients."""

    most_likely: float
    units: int
    fitted: float

    @property
    def freedom(self) -> float:
        return max(self.units - self.fitted, 0.5)

    @property
    def variance(self) -> float:
        return self.most_likely * self.units / self.freedom

    def limit(self, fractiles: Array) -> Array:
        """The square of Student's prediction limit."""
        from scipy.special import stdtrit  # slow to import

        multiple = stdtrit(max(self.freedom, 1.0), fractiles)
        return np.asarray(multiple**2 * self.variance * (1 + self.fitted / max(self.units, 1)))


class _Spread(NamedTuple):
    """The variance of the series' means, and the rest. Each is known only as well as its count."""

    of_means: _Part
    rest: _Part
    size: float
    """The harmonic mean of the series' counts."""

    @property
    def deviation(self) -> float:
        return math.sqrt(self.of_means.variance + self.rest.variance)

    @property
    def between_series(self) -> float:
        shared = self.of_means.variance - self.rest.variance / (self.size - 1 or 1.0)
        return math.sqrt(max(shared, 0.0)) if self.size > 1 else 0.0

    @property
    def unseen(self) -> float:
        """A fresh error over one of those that were fitted, when each is in its own deviations."""
        count = self.of_means.units + self.rest.units
        others = self.of_means.fitted + self.rest.fitted - 1
        likely = math.sqrt(self.of_means.most_likely + self.rest.most_likely)
        return likely / self.deviation * math.sqrt((count + others) / (count - others))

    def k(self, fractiles: Array) -> Array:
        """The kn. The means hold the rest too, which bounds it where few series have repeats."""
        of_means = self.of_means.limit(fractiles)
        rest = np.minimum(self.rest.limit(fractiles), (self.size - 1) * of_means)
        return np.asarray(np.sqrt(of_means + rest) / self.deviation)


def _spread(evidence: Evidence, scatter: Scatter, slopes: Array) -> _Spread:
    """Only exact samples count. Without series, each is a series, and there is no rest."""
    from scipy.linalg import orth  # slow to import

    exact = Evidence(evidence.bounds[evidence.is_exact], evidence.labels[evidence.is_exact])
    sizes = evidence.sizes[evidence.sizes > 0]
    if evidence.has_series and len(sizes) < 2:
        raise NoFactorsError("only one test series has a result that is no bound")
    whitened = np.column_stack([exact.deviates(x, scatter) for x in slopes[evidence.is_exact].T])
    axes = orth(whitened / np.linalg.norm(whitened, axis=0), rcond=1e-6)
    of_means = float(sum(np.bincount(exact.labels, x) ** 2 @ (1 / sizes) for x in axes.T))
    if len(sizes) - of_means < 0.5:
        raise NoFactorsError("its coefficients leave too few test series to show their scatter")
    size = float(1 / np.mean(1 / sizes))
    return _Spread(
        _Part(scatter.between**2 + scatter.within**2 / size, len(sizes), of_means),
        _Part(scatter.within**2 * (1 - 1 / size), len(axes) - len(sizes), axes.shape[1] - of_means),
        size,
    )


def _holding(k: Array, fractiles: Array, unsafe: Array, worst: float) -> Array:
    """The two kn, raised where the samples are not lognormal and too many lie beyond one.

    `unsafe` is how many deviations each sample is to the unsafe side, and `worst` the same for the
    worst of the hard ones. Of fresh cases, a share r / (n + 1) lie beyond the sample of rank r.
    """
    from scipy.stats import binom, shapiro  # slow to import

    count, ranked = len(unsafe), np.sort(unsafe)[::-1]
    beyond = np.sum(unsafe[:, None] > k, axis=0)
    chance = min(shapiro(unsafe).pvalue, *binom.sf(beyond - 1, count, fractiles))
    if chance < _SIGNIFICANT:
        marked = ranked[np.maximum((fractiles * (count + 1)).astype(int), 1) - 1] + _CLEAR
        raised = np.where(beyond > fractiles * count, marked, k)
        k = np.maximum(raised, k * raised[0] / k[0])
    return np.maximum(k, [0.0, worst + _CLEAR])

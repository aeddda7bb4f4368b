"""The steel's curve in the record of a tensile test, from which the machine's share is taken out.

The plastic strain is measured from the record's own elastic line, so slack and a soft crosshead
drop out. Unloading loops are passed over, noise is averaged, an upper yield point is levelled, and
the curve ends at the largest load. A table of a few typed points goes the same way, unchanged.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from weldbench.core.arrays import Array, Mask
from weldbench.core.curves import as_nominal
from weldbench.core.errors import InputError, require
from weldbench.core.tabulated import PROOF_STRAIN, ROUNDING_STRAIN, TabulatedCurve

Measure: TypeAlias = Literal["nominal", "true"]

_SLOPES = (5e3, 400e3)  # MPa: from a very soft machine, to an extensometer on a bent specimen
_LEAST_MODULUS = 140e3  # MPa, of any steel
_LOW = 0.35  # of the largest stress; a steel is elastic below that
_WINDOW = 35  # per cent of the proof stress, over which the elastic line is fitted
_NEAR_YIELD = 0.004  # of plastic strain, which a certificate's 0.5 % of total strain is within
_LIKE_FRACTURE = 0.15  # the least elongation at fracture that a structural steel is sold with
_YIELDING = 0.01  # the plastic strain within which an upper yield point lies
_LEAST_ELONGATION = 0.03
_LARGEST_STRAIN = 1.5
_TRUE_STEP = 0.002  # a straight true curve is a bowed nominal one, so it is sampled this finely
_TYPED = 30  # points; a table with fewer was typed, so it has slips and not noise
_DENSE = 200  # points, from which one or two that stand out are a glitch
_BIN = 0.04  # noise is averaged over this share of the plastic strain
_TOP = 0.005  # the share of the largest stress within which a noisy peak is fitted


class PointError(InputError):
    """A fault at one point of a curve, which a file's reader turns into its row."""

    def __init__(self, point: int, problem: str) -> None:
        super().__init__(f"point {point + 1} of the curve: {problem}")
        self.point, self.problem = int(point), problem


class _Record(NamedTuple):
    """Nominal strains and stresses, and the place of each in the user's table."""

    strain: Array
    stress: Array
    point: NDArray[np.intp]

    def part(self, which: slice | Mask) -> "_Record":
        return _Record(self.strain[which], self.stress[which], self.point[which])

    def refuse(self, where: Mask, problem: str) -> None:
        if where.any():
            raise PointError(self.point[np.argmax(where)], problem)


class _Line(NamedTuple):
    """The elastic part of a record."""

    slack: float
    slope: float
    foot: float = 0.0
    top: float = 0.0
    """The stresses between which it was fitted."""
    scatter: float = 0.0
    """Of the strain about it."""

    def plastic_strain(self, record: _Record) -> Array:
        return record.strain - self.slack - record.stress / self.slope


def curve_of(
    strain: Sequence[float], stress: Sequence[float], measure: Measure, youngs_modulus: float
) -> TabulatedCurve:
    """The curve of total strains and of stresses in MPa, in the order in which they were taken.

    >>> curve = curve_of([0.001, 0.003, 0.005, 0.1], [0, 200, 400, 500], "nominal", 2e5)
    >>> round(curve.yield_strength), curve.tensile_strength, curve.strain.round(4).tolist()
    (402, 500.0, [0.002, 0.0965])
    """
    require(len(strain) == len(stress), "curve_strain and curve_stress must be equally long")
    return _curve(tuple(strain), tuple(stress), measure, youngs_modulus)


@lru_cache(maxsize=16)
def _curve(
    strain: tuple[float, ...], stress: tuple[float, ...], measure: Measure, modulus: float
) -> TabulatedCurve:
    with np.errstate(all="ignore"):
        whole = _nominal(np.array(strain, float), np.array(stress, float), measure)
        line = _elastic_line(whole, modulus)
        pull = _from_first_yield(_onward(whole), line)
        if measure == "true":
            pull = _filled_in(pull)
        is_rough = _is_rough(pull)
        smooth = _averaged(pull, line) if is_rough else pull
        plastic = np.maximum.accumulate(np.maximum(line.plastic_strain(smooth), 0.0))
        smooth, necking = _with_necking(smooth, plastic, is_rough)
        _require_one_pull(whole, line, smooth.point[necking])
        stops_short = _stops_short(pull, smooth, plastic, necking)
        plastic, rise = plastic[: necking + 1], smooth.part(slice(necking + 1))
        rise.refuse(
            plastic > _LARGEST_STRAIN, "the strains must be fractions; write % for per cent"
        )
        if plastic[-1] < PROOF_STRAIN or not necking:
            raise PointError(
                rise.point[-1],
                "the stress is largest here; give a curve whose strains rise, and that hardens or "
                "stays level past 0.2 % of plastic strain",
            )
        rise.refuse(~(rise.stress > 0), "the stress must be positive, before the largest load")
        level = _never_falling(rise, plastic)
        _require_point_near_yield(rise._replace(stress=level), plastic)
    return TabulatedCurve.from_points(plastic + level / modulus, level, modulus, stops_short)


def _nominal(strain: Array, stress: Array, measure: Measure) -> _Record:
    record = _Record(strain, stress, np.arange(len(strain)))
    require(np.sum(stress > 0) >= 2, "the curve needs at least two points of positive stress")
    record.refuse(~np.isfinite(strain + stress), "it is not a finite number")
    if len(strain) >= _DENSE:
        strain, stress = (
            np.median(sliding_window_view(np.pad(x, 2, "edge"), 5), axis=1)
            for x in (strain, stress)
        )
    if measure == "true":
        record.refuse(
            (strain > _LARGEST_STRAIN) & (stress >= np.maximum.accumulate(stress)),
            "the strains must be fractions; write % for per cent",
        )
        stress, strain = map(np.asarray, as_nominal(stress, strain))
    return _Record(strain, stress, record.point)


def _elastic_line(record: _Record, modulus: float) -> _Line:
    """The record's own, if three points show it. Otherwise its slope is Young's modulus."""
    rising = record.part(np.diff(np.maximum.accumulate(record.stress), prepend=-np.inf) > 0)
    x, y = rising.strain, rising.stress
    low = int(np.sum(y <= _LOW * y[-1]))
    if not low and y[0] > _SLOPES[1] * x[0]:
        raise PointError(0, "the strain is less than an elastic one; give total strain, and MPa")
    if low < 2 and x[0] > 0 and y[0] > 0:
        rising = _Record(np.r_[0.0, x], np.r_[0.0, y], np.r_[0, rising.point])
    line = _steepest(rising, y[-1])
    for _ in range(2):
        line = _steepest(rising, _proof_stress(rising, line))
    point = rising.point[np.argmax(rising.stress >= line.top)]
    if not _SLOPES[0] < line.slope < _SLOPES[1]:
        is_soft = 0 < line.slope < _SLOPES[0]
        remedy = "write % for per cent" if is_soft else "give total strain to more decimals"
        raise PointError(
            point,
            f"the elastic slope up to here is {line.slope / 1000:.3g} GPa, which no test of steel "
            f"gives; {remedy}, and check the stress's unit",
        )
    if _is_shown(rising, line):
        return line
    foot = int(np.searchsorted(rising.stress, line.foot, "right")) - 1
    usual = _Line(rising.strain[foot] - rising.stress[foot] / modulus, modulus)
    # A certificate's yield point is at an offset of 0.2 %, or at a total strain of 0.5 %.
    is_proof = abs(x[low] - y[low] / modulus - PROOF_STRAIN) < 1.5e-4 or abs(x[low] - 0.005) < 3e-5
    is_from_origin = not (x[:low].any() or y[:low].any())
    if not low or (is_proof and is_from_origin):
        return usual
    soft, stiff = (
        _proof_stress(rising, line),
        _proof_stress(rising.part(rising.stress > _LOW * y[-1]), usual),
    )
    if line.slope < _LEAST_MODULUS and abs(soft / stiff - 1) > 0.02:
        raise PointError(
            point,
            f"the yield strength is {soft:.0f} MPa if this point is elastic, and {stiff:.0f} MPa "
            "if it is not; give three points on the elastic line, or none",
        )
    return usual


def _is_shown(rising: _Record, line: _Line) -> bool:
    """Whether three points that are well apart lie on the line."""
    allowed = 5e-5 + 0.03 * _proof_stress(rising, line) / line.slope
    on = rising.stress[np.abs(line.plastic_strain(rising)) < allowed]
    return len(on) > 2 and bool(np.any(np.abs(on - (on[0] + on[-1]) / 2) < 0.4 * np.ptp(on)))


def _steepest(rising: _Record, proof_stress: float) -> _Line:
    """Below the steepest stretch lies the slack, and above it the yielding."""
    start = max(rising.stress[0], 0.0)
    levels = np.linspace(start, max(proof_stress, 1.01 * start), 101)
    strains = sliding_window_view(np.interp(levels, rising.stress, rising.strain), _WINDOW + 1)
    stresses = sliding_window_view(levels, _WINDOW + 1)
    centred = stresses[0] - stresses[0].mean()
    compliances = strains @ centred / (centred @ centred)
    i = int(np.argmin(compliances))
    offsets = strains[i] - compliances[i] * stresses[i]
    return _Line(offsets.mean(), 1 / compliances[i], stresses[i, 0], stresses[i, -1], offsets.std())


def _proof_stress(rising: _Record, line: _Line) -> float:
    plastic = np.where(rising.stress > line.top, line.plastic_strain(rising), 0.0)
    return float(np.interp(PROOF_STRAIN, np.maximum.accumulate(plastic), rising.stress))


def _onward(record: _Record) -> _Record:
    """The points at a strain not reached before, less the rounded end of each reloading."""
    x, y = record.strain, record.stress
    is_new = np.diff(np.maximum.accumulate(x), prepend=-np.inf) > 0
    new = np.flatnonzero(is_new)
    is_unloaded = np.minimum.reduceat(y, new) < 0.75 * y[new]
    for i in new[is_unloaded & (y[new] > _LOW * y.max())]:
        is_new &= (x <= x[i]) | (x > x[i] + 0.003) | (y > 0.995 * y[i])
    onward = record.part(is_new)
    if len(onward.point) < _TYPED:
        return onward
    # A record that was thinned may keep just one or two points of an unloading.
    around = sliding_window_view(np.pad(onward.stress, 2, "edge"), 5)
    sides = np.minimum(around[:, :2].max(axis=1), around[:, 3:].max(axis=1))
    return onward.part((onward.stress >= 0.98 * sides) | (sides < _LOW * y.max()))


def _from_first_yield(onward: _Record, line: _Line) -> _Record:
    """From the last elastic point, up to the break."""
    onward = onward.part(slice(int(np.argmax(onward.stress > 0.05 * onward.stress.max())), None))
    y, plastic = onward.stress, line.plastic_strain(onward)
    is_elastic = (plastic <= max(ROUNDING_STRAIN, 2 * line.scatter)) | (
        np.maximum.accumulate(y) <= line.top
    )
    has_yielded = np.maximum.accumulate(~is_elastic & (plastic > PROOF_STRAIN))
    first = max(np.flatnonzero(is_elastic & ~has_yielded), default=0)
    if is_elastic[first]:
        strain = onward.strain.copy()
        strain[first] -= plastic[first]
        onward = onward._replace(strain=strain)
    is_broken = np.maximum.accumulate((np.arange(len(y)) > np.argmax(y)) & (y < y.max() / 2))
    last = len(y) - max(int(is_broken.sum()) - 1, 0)
    return onward.part(slice(min(first, last - 1), last))


def _filled_in(pull: _Record) -> _Record:
    true = np.log1p(pull.strain)
    dense = np.union1d(true, np.arange(true[0], min(true[-1], _LARGEST_STRAIN), _TRUE_STEP))
    stress = np.interp(dense, true, pull.stress * (1 + pull.strain)) * np.exp(-dense)
    return _Record(np.expm1(dense), stress, pull.point[np.searchsorted(true[:-1], dense)])


def _is_rough(pull: _Record) -> bool:
    """Whether the stress wavers on its way to the largest, well after yield."""
    late = pull.stress[pull.strain >= np.quantile(pull.strain, 0.25)]
    rise = late[: len(late) - np.argmax(late[::-1])]
    return len(pull.point) > _TYPED and bool(np.sum(np.diff(rise) <= 0) > 2)


def _averaged(pull: _Record, line: _Line) -> _Record:
    """The first point, and the means over steps of plastic strain that grow with it.

    A point counts by the strain that led to it, so a pause in the test counts for nothing.
    """
    plastic = np.maximum.accumulate(np.maximum(line.plastic_strain(pull)[1:], 0.0))
    steps = np.floor(np.log1p(plastic / 0.005) / _BIN)
    starts = np.flatnonzero(np.diff(steps, prepend=-1))
    weights = np.maximum(np.diff(pull.strain), 1e-12)
    strain, stress = (
        np.r_[x[0], np.add.reduceat(weights * x[1:], starts) / np.add.reduceat(weights, starts)]
        for x in (pull.strain, pull.stress)
    )
    return _Record(strain, stress, pull.point[np.r_[0, starts + 1]])


def _with_necking(pull: _Record, plastic: Array, is_rough: bool) -> tuple[_Record, int]:
    """The place of the largest load, which an upper yield point is not. A rough top is rounded."""
    y = pull.stress.copy()
    peak = len(y) - 1 - int(np.argmax(y[::-1]))
    recovery = np.r_[np.zeros(peak), y[peak:] - np.minimum.accumulate(y[peak:])] / y[peak]
    if plastic[peak] < _YIELDING and recovery.max() > 0.005:
        trough = peak + int(np.argmin(y[peak : np.argmax(recovery)]))
        peak = trough + int(np.argmax(y[trough:]))
    elif recovery.max() > 0.02 and max(y[peak - 1], y[peak + 1]) < 0.98 * y[peak]:
        raise PointError(
            pull.point[peak],
            "the stress is largest here, but falls and then rises again; correct it",
        )
    below = np.flatnonzero(y < (1 - _TOP) * y[peak])
    top = slice(max(below[below < peak], default=-1) + 1, min(below[below > peak], default=len(y)))
    if is_rough and len(y[top]) >= 5:
        y[top] = np.polynomial.Polynomial.fit(pull.strain[top], y[top], 3)(pull.strain[top])
        peak = top.start + int(np.argmax(y[top]))
    return pull._replace(stress=y), peak


def _require_one_pull(record: _Record, line: _Line, necking: int) -> None:
    """Plastic strain is never undone, though an extensometer may be taken off past necking."""
    y = record.stress
    is_loaded = y > np.maximum(0.8 * np.maximum.accumulate(y), _LOW * y.max())
    plastic = np.where(is_loaded, line.plastic_strain(record), 0.0)
    is_past = record.point > max(necking, int(np.argmax(y)))
    is_reloaded = np.maximum.accumulate(is_past & (y < _LOW * y.max()))
    is_undone = plastic < 0.95 * np.maximum.accumulate(plastic) - PROOF_STRAIN
    record.refuse(
        is_loaded & is_undone & (is_reloaded | ~is_past),
        "the strain falls back here under load; give one test, in order, and mend any slip of the "
        "extensometer",
    )


def _stops_short(pull: _Record, smooth: _Record, plastic: Array, necking: int) -> bool:
    """Whether a few chosen points end on a steep rise. A record that was cut short is refused."""
    end, strength = plastic[necking], smooth.stress[necking]
    has_fall = plastic[-1] > 1.05 * end and smooth.stress[-1] < 0.99 * strength
    if has_fall or end < PROOF_STRAIN:
        return False
    typed = set(pull.point[pull.strain > _LEAST_ELONGATION])
    has_proof_point = np.any((plastic > 0.75 * PROOF_STRAIN) & (plastic < _NEAR_YIELD))
    if len(typed) == 1 and has_proof_point and pull.strain[-1] > _LIKE_FRACTURE:
        raise PointError(
            pull.point[-1],
            f"{pull.strain[-1]:.3g} may be the elongation at fracture; give the strain at the "
            "tensile strength, or if this is that, add a later point of lower stress",
        )
    slope = (strength - np.interp(0.75 * end, plastic, smooth.stress)) / (0.25 * end)
    is_measured = len(set(pull.point[pull.strain > 0.75 * pull.strain[-1]])) >= 5
    is_steep = bool(slope > (0.6 if is_measured else 1.0) * strength)
    is_early = plastic[-1] < _LEAST_ELONGATION
    if is_steep + int(is_measured) + int(is_early) >= 2:
        raise PointError(
            pull.point[-1],
            f"the strain ends here, at {pull.strain[-1]:.3g}, before the steel necks; give it up "
            "to the tensile strength, or if this is that, add a later point of lower stress",
        )
    return is_steep


def _never_falling(rise: _Record, plastic: Array) -> Array:
    """The nearest stresses that never fall. First yield has no weight, being any upper yield."""
    if np.all(np.diff(rise.stress) >= 0):
        return rise.stress
    from scipy.optimize import isotonic_regression  # slow to import

    weights = np.diff(plastic, prepend=plastic[0]) + 1e-12
    level: Array = isotonic_regression(rise.stress, weights=weights).x
    share = np.abs(level - rise.stress) / level[-1]
    is_far = (share > 0.02) & (plastic > _YIELDING / 2)
    if np.sum((share * weights)[is_far]) > 3e-4:
        rise.refuse(
            share == share[is_far].max(),
            "the stress falls and rises again here, by more than noise; correct it, or delete it",
        )
    return level


def _require_point_near_yield(rise: _Record, plastic: Array) -> None:
    """A straight line from far below yield to well past it would cut the knee off."""
    y, after = rise.stress, int(np.searchsorted(plastic, PROOF_STRAIN))
    if plastic[0] > _NEAR_YIELD and y[1] > 1.01 * y[0]:  # but a plateau reaches back to yield
        raise PointError(rise.point[0], "the steel has yielded well before here; add that point")
    proof = np.interp(PROOF_STRAIN, plastic, y)
    if after and y[after - 1] < 0.8 * proof and y[after] > 1.03 * proof:
        raise PointError(
            rise.point[after],
            f"the steel yields between {y[after - 1]:.0f} MPa and here; add a point there",
        )

"""New coefficients for a given functional form: the most likely ones, or those of an envelope."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Literal, TypeAlias

import numpy as np

from weldbench.core.arrays import Array, Indices
from weldbench.surrogates.designs import FEWEST_DESIGNS, FEWEST_LEVELS, count
from weldbench.surrogates.optima import Landscape, Optimum, descend, sizes, slopes
from weldbench.surrogates.scatter import Evidence, Scatter

Envelope: TypeAlias = Literal["lower", "upper"]

_DEPENDENT = 1e-5  # the share of a coefficient's effect that the others cannot mimic
_AS_LIKELY = 3.84  # a rise in deviance that chance gives once in twenty: χ² with one freedom
_PENALTIES = (3.0, 30.0, 300.0, 3000.0, 30000.0)  # on samples that cross an envelope, in turn
_CROSSING = 1e-6
_FAR = 1e3  # times the largest value: a misfit beyond this grows only as its logarithm
_MOST_REWEIGHINGS = 20
_MOST_POLISHED = 4


class NoOptimumError(Exception):
    """Why a form has no best coefficients. `culprits` are those that the samples leave open."""

    def __init__(self, reason: str, culprits: Indices | None = None) -> None:
        super().__init__(reason)
        self.culprits = [] if culprits is None else culprits.tolist()


@dataclass(frozen=True)
class Regression:
    """A form, and the samples that it is fitted to. Values of one sign are fitted in logarithms."""

    predict: Callable[[Array], Array]
    """From all the coefficients to a value for each sample, or NaN."""
    values: Array
    evidence: Evidence
    designs: Indices
    """A number for each sample, which its copies share."""
    envelope: Envelope | None = None

    @cached_property
    def sign(self) -> float:
        """That of every value, or 0 if they differ."""
        return common_sign(self.values)

    def errors(self, coefficients: Array) -> Array:
        """By how much each value is above its prediction."""
        return errors_of(self.predict(coefficients), self.values, self.evidence.bounds, self.sign)

    def fit(self, start: Array, asked: Indices, is_guess: bool = True) -> "Fit":
        """The best values of the coefficients `asked`, or a NoOptimumError.

        A coefficient that the samples do not determine keeps its value in `start`, if the fit is
        then as likely as the best that was seen. Unless `start` `is_guess`, the fit is the one
        downhill from it.
        """
        with np.errstate(all="ignore"):
            best, free = self._search(start, asked, is_guess)
            return Fit(self, best, free, self._answered(best)).settled()

    def _search(self, start: Array, asked: Indices, is_guess: bool) -> tuple[Array, Indices]:
        is_near = not (is_guess or self._wrong_signs(start))

        def search(landscape: Landscape, free: Indices) -> list[Optimum]:
            if is_near:
                return [descend(landscape.misfit, start, free)]
            return landscape.optima(start, free)

        landscape = self._landscape(None)
        found, free = search(landscape, asked), asked
        most = self._most_coefficients(found[0].coefficients, is_guess)
        if not (self.evidence.is_plain or self.envelope):
            landscape = self._landscape(self._scatter_about(found[0].coefficients))
            found = search(landscape, asked)
        best = found[0]
        while likely := [x for x in found if self._is_as_likely(x, best)]:
            for optimum in _distinct(likely)[:_MOST_POLISHED] if len(free) <= most else ():
                polished = descend(landscape.misfit, optimum.coefficients, free)
                if polished.has_settled and len(self._determined(polished, free)) == len(free):
                    return polished.coefficients, free
            if not len(free):
                break
            kept = self._determined(found[0], free)
            free = kept[: min(most, len(free) - 1)]
            found = search(landscape, free)
            # Too many coefficients fit anything, which is no standard for published ones.
            is_standard = is_guess or len(kept) <= most
            best = min(best, found[0], key=lambda x: x.rank) if is_standard else found[0]
        raise NoOptimumError("the samples do not determine", np.setdiff1d(asked, free))

    def _landscape(self, scatter: Scatter | None) -> Landscape:
        """Of the deviance at that scatter. Without one, a bound counts only where it is missed."""

        def misfit_of(predicted: Array) -> Array:
            errors = errors_of(predicted, self.values, self.evidence.bounds, self.sign)
            if scatter is None:
                return self.evidence.shortfalls(errors)
            deviates = self.evidence.deviates(np.nan_to_num(errors), scatter) * scatter.within
            return np.where(np.isnan(errors), np.nan, deviates)

        size = np.abs(self.values)
        scale = size if self.sign else np.full(len(size), size.max() or 1.0)
        return Landscape(self.predict, misfit_of, self.values, scale)

    def _scatter_about(self, coefficients: Array) -> Scatter:
        rows = self._answered(coefficients)
        errors, ones = self.errors(coefficients)[rows], np.ones((len(rows), 1))
        return self.evidence.only(rows).most_likely(errors, ones)[1]

    def _answered(self, coefficients: Array) -> Indices:
        return np.flatnonzero(np.isfinite(self.errors(coefficients)))

    def _wrong_signs(self, coefficients: Array) -> int:
        return int(
            np.sum(np.isfinite(self.predict(coefficients)) & np.isnan(self.errors(coefficients)))
        )

    def _most_coefficients(self, best: Array, is_guess: bool) -> int:
        """How many leave something to judge the fit by. It refuses too few samples.

        A published coefficient gives way only to two designs. A guess is worth nothing.
        """
        rows = self._answered(best)
        designs, exact = count(self.designs[rows]), int(self.evidence.is_exact[rows].sum())
        if wrong := self._wrong_signs(best):
            raise NoOptimumError(f"at best, it is 0 or has the wrong sign for {wrong} samples")
        if designs < FEWEST_LEVELS or len(rows) < FEWEST_DESIGNS or exact < 2:
            raise NoOptimumError(f"no form can be fitted to the {exact} results that it answers")
        return min(designs - 1 if is_guess else designs // 2, exact - 1)

    def _is_as_likely(self, optimum: Optimum, best: Optimum) -> bool:
        rise = (len(self.values) - best.unanswered) * math.log(optimum.cost / best.cost)
        return optimum.unanswered == best.unanswered and rise < _AS_LIKELY

    def _determined(self, optimum: Optimum, free: Indices) -> Indices:
        """The coefficients that the exact samples tell apart. Of two that trade off, the first."""
        at = optimum.coefficients
        found = slopes(self.errors, at, free, sizes(self.errors, at, free))[self.evidence.is_exact]
        found = found[np.isfinite(found).all(axis=1)]
        kept: list[int] = []
        for i, slope in enumerate(found.T):
            own = slope - found[:, kept] @ np.linalg.lstsq(found[:, kept], slope)[0]
            if np.linalg.norm(own) > _DEPENDENT * max(float(np.linalg.norm(slope)), 1.0):
                kept.append(i)
        return free[kept]


def common_sign(values: Array) -> float:
    """1 or -1 if every value has that sign, and otherwise 0."""
    signs = np.unique(np.sign(values))
    return float(signs[0]) if len(signs) == 1 else 0.0


def errors_of(predicted: Array, values: Array, bounds: Array, sign: float) -> Array:
    """By how much each value is above its prediction, or NaN.

    That is in logarithms if the values all have one `sign`, and otherwise in shares of the largest.
    A form with no finite value meets a run-out, as it does below a fatigue limit.
    """
    with np.errstate(all="ignore"):
        if sign:
            found = -sign * np.log(predicted / values)
        else:
            found = _FAR * np.arcsinh((values - predicted) / (_FAR * np.abs(values).max() or 1.0))
    found = np.where(np.isnan(predicted) & (sign * bounds > 0), -bounds * _FAR, found)
    return np.where(np.isfinite(found), found, np.nan)


def _distinct(optima: list[Optimum]) -> list[Optimum]:
    """The first with each cost."""
    return [*{f"{x.cost:.6g}": x for x in reversed(optima)}.values()][::-1]


@dataclass(frozen=True)
class Fit:
    """The coefficients of a regression."""

    regression: Regression
    coefficients: Array
    free: Indices
    """The coefficients that were fitted."""
    rows: Indices
    """The samples that they were fitted to."""
    scatter: Scatter = Scatter(1.0)  # noqa: RUF009

    @property
    def predictions(self) -> Array:
        """For every sample of the regression."""
        return self.regression.predict(self.coefficients)

    def errors(self, coefficients: Array) -> Array:
        """Those of its samples."""
        return self.regression.errors(coefficients)[self.rows]

    def misfit(self, coefficients: Array) -> Array:
        """What it has the least squares of: each sample's part of the deviance."""
        deviates = self._evidence.deviates(self.errors(coefficients), self.scatter)
        return deviates * self.scatter.within

    @cached_property
    def sizes(self) -> Array:
        """Of each free coefficient: see `optima.sizes`."""
        return sizes(self.errors, self.coefficients, self.free)

    @property
    def slopes(self) -> Array:
        """Of the samples' errors, by each free coefficient in units of its size."""
        return slopes(self.errors, self.coefficients, self.free, self.sizes)

    def crossed(self, coefficients: Array) -> int:
        """How many samples lie on the wrong side of an envelope."""
        shortfalls = self._evidence.shortfalls(self.errors(coefficients))
        return int(np.sum(self._side * shortfalls > _CROSSING))

    def settled(self) -> "Fit":
        """From least squares to an envelope, or else to the most likely coefficients."""
        if self.regression.envelope:
            fit = self.again(self.rows)
            if crossed := fit.crossed(fit.coefficients):
                raise NoOptimumError(f"{crossed} samples cross its nearest envelope")
            return fit
        fit = self
        for _ in range(_MOST_REWEIGHINGS):
            _, scatter = self._evidence.most_likely(fit.errors(fit.coefficients), fit.slopes)
            fit = replace(fit, scatter=scatter)
            found = descend(fit.misfit, fit.coefficients, fit.free)
            change = np.abs(fit.errors(found.coefficients) - fit.errors(fit.coefficients)).max()
            fit = replace(fit, coefficients=found.coefficients)
            if found.has_settled and change < 1e-3 * scatter.total + _CROSSING:
                return fit
        raise NoOptimumError("the likelihood of the samples has no highest point")

    def again(self, rows: Indices) -> "Fit":
        """The nearest fit to other rows, of those that it answers."""
        fit = replace(self, rows=rows[np.isin(rows, self.rows)])
        best = self.coefficients
        with np.errstate(all="ignore"):
            for penalty in _PENALTIES if self.regression.envelope else ():
                misfit = partial(fit._penalised, penalty=penalty)
                best = descend(misfit, best, self.free, rounds=1).coefficients
            if len(fit.rows) and not self.regression.envelope:
                best = descend(fit.misfit, best, self.free, rounds=2).coefficients
        return replace(fit, coefficients=best)

    def _penalised(self, coefficients: Array, penalty: float) -> Array:
        found = self._evidence.shortfalls(self.errors(coefficients))
        return np.where(self._side * found > 0, penalty * found, found)

    @cached_property
    def _evidence(self) -> Evidence:
        return self.regression.evidence.only(self.rows)

    @property
    def _side(self) -> int:
        return {"upper": 1, "lower": -1, None: 0}[self.regression.envelope]

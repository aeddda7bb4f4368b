"""The formula and its refit as lines against one input, such as S-N lines, with the samples."""

import math
import re
from dataclasses import dataclass

import numpy as np

from weldbench.benchmarks.samples import Sample
from weldbench.calibration.audited_formula import AuditedFormula, Evaluate
from weldbench.calibration.refitting import Refitting
from weldbench.calibration.study import Study
from weldbench.closed_form.fatigue_strength import RATED_CYCLES
from weldbench.core.arrays import Array
from weldbench.surrogates.box import Axis

_POINTS = 60
_BEYOND = np.geomspace(1.02, 20, 25)  # times the ends of the range, to reach that life
_LIFE = re.compile(r"(?i)cycle|life|^n_?f?$")
_MANY_CYCLES = 1000


@dataclass(frozen=True)
class Lines:
    """Every other input is held at its median, and each sample is moved there along the fit."""

    axis: Axis
    held: dict[Axis, float]
    is_life: bool
    """Whether the values are fatigue lives, which fall with that input."""
    x: Array
    """For lives, it runs past the study's range."""
    curves: dict[str, Array]
    """The "refit" and the "formula", if there are such. The first is the fit."""
    samples: list[Sample]
    places: Array
    values: Array

    def strength(self, curve: Array) -> float | None:
        """The input at which a curve of lives passes the reference life, if it does so once."""
        with np.errstate(all="ignore"):
            heights = np.log(curve / RATED_CYCLES)
            crossings = np.flatnonzero((heights[:-1] > 0) & (heights[1:] <= 0))
        if len(crossings) != 1 or not np.isfinite(pair := heights[crossings[0] :][:2]).all():
            return None
        return math.exp(np.interp(0.0, -pair, np.log(self.x[crossings[0] :][:2])))


def lines(
    study: Study, used: list[Sample], refit: Refitting | None, formula: AuditedFormula | None
) -> Lines | None:
    """For a study of one input, or of lives against the input that shortens them most."""
    space, fits = study.space, dict[str, Evaluate]()
    fits |= {"refit": refit.at} if refit else {}
    fits |= {"formula": formula.of} if formula and any(x.formula for x in used) else {}
    values = np.array([sample.value for sample in used], float)
    may_be_life = _may_be_life(study, values)
    if not fits or not (may_be_life or len(space.box) == 1):
        return None
    points, fit = space.points_of([sample.inputs for sample in used]), next(iter(fits.values()))
    middle = np.quantile(points, 0.5, axis=0, method="lower")

    def along(i: int, x: Array, evaluate: Evaluate = fit) -> Array:
        return evaluate(space.cases(np.where(np.arange(len(middle)) == i, x[:, None], middle)))

    with np.errstate(all="ignore"):
        falls = {
            i: _fall(along(i, axis.at(np.linspace(0, 1, 9))))
            for i, axis in enumerate(space.box)
            if not axis.levels
        }
        loads = [i for i, x in falls.items() if may_be_life and x > 1 and space.box[i].low > 0]
        if not (loads or (falls and len(space.box) == 1)):
            return None
        main = max(loads, key=falls.__getitem__, default=0)
        if len(space.box) > 1:
            values *= along(main, points[:, main]) / fit([sample.inputs for sample in used])
    axis = space.box[main]
    x = (np.geomspace if axis.low > 0 else np.linspace)(axis.low, axis.high, _POINTS)
    if loads:
        x = np.r_[axis.low / _BEYOND[::-1], x, axis.high * _BEYOND]
    return Lines(
        axis,
        {other: float(at) for other, at in zip(space.box, middle, strict=True) if other != axis},
        bool(loads),
        x,
        {name: along(main, x, evaluate) for name, evaluate in fits.items()},
        used,
        points[:, main],
        values,
    )


def _fall(curve: Array) -> float:
    """Its first value over its last. Below a fatigue limit, it has none."""
    known = curve[np.isfinite(curve)]
    return float(known[0] / known[-1]) if len(known) else math.nan


def _may_be_life(study: Study, values: Array) -> bool:
    target = study.settings.quantity
    if target.unit not in ("", "cycle", "cycles") or target.role == "demand" or values.min() <= 0:
        return False
    return bool(target.unit or _LIFE.search(target.name) or np.median(values) >= _MANY_CYCLES)

"""Where a study's samples go: its design, where the process is least sure, and the worst case."""

from typing import Any

import numpy as np

from weldbench.benchmarks.samples import Purpose, Sample
from weldbench.calibration.audit import badness
from weldbench.calibration.fitting import Fitting, data_of
from weldbench.calibration.space import Space
from weldbench.calibration.sweep import Sweep, case_key
from weldbench.core.arrays import Array
from weldbench.surrogates import box
from weldbench.surrogates.gaussian_process import least_sure

_FIGURES = 6
_BATCH = 8  # never the number of workers, or the samples would depend on it
_CANDIDATES = 2**11
_WORST_CANDIDATES = 2**14
_WORST_ROUNDS = 3
_OVERHANG = 0.25  # draws past a bound land on it, since the worst case is seldom inside
_MOST_CORNERS = 10  # axes
_MOST_TRIES = 200


def add_design(sweep: Sweep) -> None:
    """Add the samples that the study lays out."""
    study, settings = sweep.study, sweep.study.settings
    if study.rows:
        sweep.add(study.rows)
    elif study.levels:
        _add(sweep, box.grid(study.levels), "design")
    else:
        draw = box.sobol if settings.sampling == "sobol" else box.latin_hypercube
        _add(sweep, draw(len(study.space.box), settings.samples, settings.seed), "design")


def add_adaptive(sweep: Sweep) -> None:
    """Add the study's adaptive samples, in batches with a new fit before each."""
    settings, ranges = sweep.study.settings, sweep.study.space.box
    for done in range(0, settings.adaptive, _BATCH):
        fitting = Fitting(sweep.study, sweep.samples)
        shares = _clear_of_gaps(
            sweep, fitting, box.sobol(len(ranges), _CANDIDATES, settings.seed + 1 + done)
        )
        candidates = box.features(ranges, box.spread(ranges, shares))
        count = min(_BATCH, settings.adaptive - done)
        _add(sweep, shares[least_sure(fitting.process, candidates, count)], "adaptive")


def add_worst_cases(sweep: Sweep, fitting: Fitting) -> None:
    """Solve where the formula may be worst, and search again with that result."""
    study, process = sweep.study, fitting.process
    ranges, dimensions = study.space.box, len(study.space.box)
    drawn = box.sobol(dimensions, _WORST_CANDIDATES, study.settings.seed)
    shares = np.clip((1 + 2 * _OVERHANG) * drawn - _OVERHANG, 0, 1).round(2)
    if dimensions <= _MOST_CORNERS:
        shares = np.vstack([shares, box.grid([2] * dimensions)])
    shares = _clear_of_gaps(sweep, fitting, np.unique(shares, axis=0))
    candidates = box.features(ranges, box.spread(ranges, shares))
    for _ in range(_WORST_ROUNDS):
        mean, deviation = process.predict(candidates)
        ranked = np.argsort(-badness(study.settings.role, -mean) - deviation, kind="stable")
        best = next(
            (
                shares[[i]]
                for i in ranked[:_MOST_TRIES]
                if study.space.admits(*_cases(study.space, shares[[i]]))
            ),
            None,
        )
        if best is None or any(
            sample.inputs == _cases(study.space, best)[0] for sample in sweep.samples
        ):
            return
        _add(sweep, best, "audit")
        last = sweep.samples[-1]
        data = data_of(study, [last]) if last.value and not last.bound else None
        if data is None or data.formula is None:
            return
        process = process.knowing(data.observations(ranges))


def _cases(space: Space, shares: Array) -> list[dict[str, Any]]:
    """The cases at points of the unit cube."""
    return space.cases(box.spread(space.box, shares), _FIGURES)


def _add(sweep: Sweep, shares: Array, purpose: Purpose) -> None:
    """Add a sample at each point of the unit cube, unless that case is one already."""
    cases = _cases(sweep.study.space, shares)
    if any(axis.levels for axis in sweep.study.space.box):
        known = {case_key(sample.inputs) for sample in sweep.samples}
        cases = [x for key, x in {case_key(x): x for x in cases}.items() if key not in known]
    numbered = enumerate(cases, len(sweep.samples) + 1)
    sweep.add([Sample(name=f"case {i}", purpose=purpose, inputs=case) for i, case in numbered])


def _clear_of_gaps(sweep: Sweep, fitting: Fitting, shares: Array) -> Array:
    """The process knows nothing where samples have no value, and would keep asking there."""
    clear = ~fitting.is_near_gap(box.spread(sweep.study.space.box, shares))
    return shares[clear] if clear.sum() >= _BATCH else shares

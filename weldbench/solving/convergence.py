"""An FE result with its error, from a sequence of refined solves."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal, TypeAlias, cast

import numpy as np

from weldbench.catalogue import registry
from weldbench.core.errors import FailedCheckError, MachineError, SolveError, UnavailableError
from weldbench.fem.status import start_level
from weldbench.interrupts import stop_if_interrupted
from weldbench.modelling.model import Case, Model
from weldbench.modelling.outcome import Outcome, Value
from weldbench.modelling.quantity import Convergence

Accuracy: TypeAlias = Literal["quick", "standard", "fine"]
Trend: TypeAlias = Literal["settled", "monotone", "not monotone", "not converging"]
Sizes: TypeAlias = tuple[float, float, float]

LEVELS: dict[Accuracy, tuple[int, ...]] = {"quick": (0,), "standard": (0, 1, 2), "fine": (1, 2, 3)}

_SLOWEST_ORDER, _FASTEST_ORDER = 0.5, 64.0
_HALVED = (4.0, 2.0, 1.0)
_NOISE = 1e-5  # relative; Newton's tolerance and the location of events are this good
_CLEAR_ORDER, _MOST_BY_ORDER = 2.0, 3.0  # each order of the cells cuts the error about tenfold
_SLIGHT = 1e-4  # a relative error that is not worth another order
_TWO_MESHES = (
    "the structure gives way on the first two meshes, and a third would take minutes, so there is "
    "no error estimate"
)
_SAME_AT_EVERY_LEVEL = (
    "the solver gave exactly the same numbers at every level, so the FE error says nothing unless "
    "the solver is exact; check that it refines with level"
)
_SAFETY = 3.0  # Roache's cautious factor: with yielding, the order is seldom quite the formal one


@dataclass(frozen=True)
class Estimate:
    """The best value of a quantity, its absolute error, and how they were reached."""

    value: float
    error: float
    trend: Trend
    order: float | None
    """The observed order of convergence, where there is one."""
    values: tuple[float, float, float]
    """From the coarsest solve to the finest."""
    large_error: float = Convergence.large_error
    scale: float = 0.0
    sizes: Sizes = _HALVED
    """Of the cells in those solves, over the finest."""
    orders: tuple[int, ...] = ()
    """Of the cells, if the levels raised that. Each step then counts as a halving of `sizes`."""

    @property
    def is_rough(self) -> bool:
        """Whether the error is large enough to warn of."""
        return self.error > self.large_error * max(abs(self.value), self.scale)

    @property
    def runs_away(self) -> bool:
        """Whether the value keeps moving with the mesh, so that `error` is no bound."""
        return self.is_rough and self.trend == "not converging"

    @property
    def wants_an_order(self) -> bool:
        """Whether one more, which costs little, would show its convergence better."""
        matters = self.error > _SLIGHT * max(abs(self.value), self.scale)
        return bool(self.orders) and matters and (self.order or 0.0) < _CLEAR_ORDER

    @property
    def heading(self) -> float:
        """If it runs away, how far it moved from the coarsest mesh to the finest; or else 0."""
        return self.values[-1] - self.values[0] if self.runs_away else 0.0


@dataclass(frozen=True)
class Solution:
    """An FE outcome, with an estimate for each of its numbers unless quick made do without."""

    outcome: Outcome
    estimates: dict[str, Estimate] = field(default_factory=dict)
    list_errors: dict[str, list[float]] = field(default_factory=dict)
    level: int = 0
    """Of the finest mesh that the outcome rests on."""
    drawing: bytes | None = b""
    """The outcome's views, packed. Empty if it has none, and None if they are not here."""


def estimate(
    coarse: float,
    medium: float,
    fine: float,
    sizes: Sizes = _HALVED,
    least_order: float = Convergence.least_order,
    most_order: float = Convergence.most_order,
) -> Estimate:
    """Richardson extrapolation and the grid convergence index, for cells of those `sizes`.

    A value on cells of size h is taken to be its limit plus C h^p, where p is the order. One
    that converges is taken to do so at an order between `least_order` and `most_order`.

    >>> result = estimate(1.16, 1.04, 1.01)
    >>> round(result.value, 6), round(result.error, 6), result.trend
    (1.0, 0.03, 'monotone')
    """
    found = partial(Estimate, values=(coarse, medium, fine), sizes=sizes)
    first, second = medium - coarse, fine - medium
    spread, noise = max(coarse, medium, fine) - min(coarse, medium, fine), _NOISE * abs(fine)
    if spread <= noise:
        return found(fine, noise, "settled", None)
    if first * second <= 0:
        return found(fine, spread, "not monotone", None)
    order = _order(first / second, sizes)
    if order < _SLOWEST_ORDER:
        return found(fine, _SAFETY * spread, "not converging", None)
    trusted = min(max(order, least_order), most_order)
    on_coarse, on_medium, on_fine = (size**trusted for size in sizes)
    error = _SAFETY * abs(first) * on_fine / (on_coarse - on_medium)
    value = fine + second * on_fine / (on_medium - on_fine)
    if value * fine <= 0:  # a magnitude that dies away must not change sign
        value = fine
    return found(value, max(error, noise), "monotone", order)


def _order(ratio: float, sizes: Sizes) -> float:
    """The order at which the first change is `ratio` times the second, by bisection."""
    coarse, _, fine = (size / sizes[1] for size in sizes)
    low, high = 0.0, _FASTEST_ORDER
    while high - low > 1e-13:
        order = (low + high) / 2
        is_too_low = coarse**order - 1 < ratio * (1 - fine**order)
        low, high = (order, high) if is_too_low else (low, order)
    return high


def converge(model: Model[Case], case: Case, accuracy: Accuracy) -> Solution:
    """Solve `case` at each level of `accuracy`, and at one more if that leaves a large error.

    Where one mesh will not do, `quick` is `standard` that stops once it is within its tolerance.
    """
    assert model.fe is not None
    fewest = model.fe.quick_meshes(case) if accuracy == "quick" else 1
    levels = LEVELS["standard" if fewest > 1 else accuracy] if model.fe.refinement else (0,)
    if len(levels) > 1:
        model.fe.require_level(case, levels[-1])

    outcomes: list[Outcome] = []

    def solve(level: int) -> None:
        # Views hold on to their solve. Only one that gives way can be the result after a finer one.
        outcomes[:] = [x if x.failure else replace(x, views=None) for x in outcomes]
        number = level - levels[0] + 1
        start_level(number, max(number, len(levels)))
        outcomes.append(_solve(model, case, level))

    solve(levels[0])
    if len(levels) == 1:
        return Solution(outcomes[0])
    solve(levels[1])
    if fewest == 2 and _is_good_for_quick(model, *outcomes):
        return Solution(outcomes[-1], level=levels[1])
    if outcomes[-1].is_costly and all(outcome.failure for outcome in outcomes):
        warnings = (_TWO_MESHES, *outcomes[-1].warnings)
        return Solution(replace(outcomes[-1], warnings=warnings), level=levels[1])
    solve(levels[-1])
    finest_level = levels[-1]
    estimates = _estimates(model, outcomes, finest_level)
    needs_more = (
        estimates is None
        or (_doubts(estimates) and model.fe.refines_further)
        or any(found.wants_an_order for found in estimates.values())
    )
    for level in (levels[-1] + 1, levels[-1] + 2):
        if needs_more and not outcomes[-1].is_costly:
            solve(level)
            estimates, finest_level = _estimates(model, outcomes, level), level
            needs_more = estimates is None
    if estimates is None:
        return _on_the_brink(outcomes[-3:], finest_level)
    finest = outcomes[-1]
    lists = {
        name: [
            _estimate(model, name, outcomes, finest_level, values)
            for values in zip(
                *(cast(list[float], o.values[name]) for o in outcomes[-3:]), strict=False
            )
        ]
        for name, value in finest.values.items()
        if isinstance(value, list) and model.quantity(name).convergence.has_error
    }
    values = finest.values | _best_values(model, estimates)
    values |= {name: [x.value for x in found] for name, found in lists.items()}
    errors = {
        name: [x.error + finest.own_errors.get(name, 0.0) * abs(x.value) for x in found]
        for name, found in lists.items()
    }
    warnings = (*finest.warnings, *_doubts(estimates))
    is_own_solver = not (registry.is_built_in(model) or model.drawings.analysis)
    if is_own_solver and all(x.values == finest.values for x in outcomes):
        warnings += (_SAME_AT_EVERY_LEVEL,)
    outcome = Outcome(values, warnings, finest.failure, views=finest.views)
    return Solution(outcome, estimates, errors, finest_level)


def _is_good_for_quick(model: Model[Case], coarse: Outcome, finer: Outcome) -> bool:
    """Whether level 1 is well within each judged value's tolerance, at the first order."""
    if coarse.values.keys() != finer.values.keys():
        return False
    for name, value in finer.values.items():
        quantity, before = model.quantity(name), coarse.values[name]
        is_judged = quantity.role or (name in finer.orders and quantity.convergence.has_error)
        if is_judged and isinstance(value, float) and isinstance(before, float):
            error = abs(value - before) / (model.split(name, 1) - 1)
            if _SAFETY * error > quantity.convergence.quick_tolerance * abs(value):
                return False
    return True


def _on_the_brink(outcomes: list[Outcome], finest: int) -> Solution:
    """Of meshes that end differently, the finest on which the structure gives way."""
    failed = [(level, x) for level, x in enumerate(outcomes, finest - 2) if x.failure]
    if not failed:
        raise SolveError("the meshes disagree on whether the structure fails; it is on the brink")
    doubt = (
        "the meshes disagree on whether the structure gives way, or how, so it is on the brink; "
        "this is the finest on which it does, and has no error estimate"
    )
    level, outcome = failed[-1]
    return Solution(replace(outcome, warnings=(doubt, *outcome.warnings)), level=level)


def _solve(model: Model[Case], case: Case, level: int) -> Outcome:
    assert model.fe is not None
    try:
        outcome = model.fe.solve(case, level)
    except (UnavailableError, MachineError):
        raise
    except SolveError as error:
        fault = "failed its check" if isinstance(error, FailedCheckError) else "did not converge"
        raise SolveError(f"the FE solve {fault} at mesh level {level}: {error}") from None
    stop_if_interrupted()
    numbers = (x for x in outcome.values.values() if isinstance(x, float | list))
    if not all(np.isfinite(x).all() for x in numbers):
        raise SolveError(f"the FE solve at mesh level {level} gave a number that is not finite")
    return outcome


def _estimate(
    model: Model[Case], name: str, outcomes: list[Outcome], finest: int, values: Sequence[float]
) -> Estimate:
    """Of a quantity, or of one entry of a list, from its `values` in the last three outcomes."""
    coarse, medium, fine = values
    if name in outcomes[-1].orders:
        # The rate is too uneven from one order to the next for an extrapolation to gain anything.
        found = estimate(coarse, medium, fine, most_order=_MOST_BY_ORDER)
        return replace(found, value=fine, orders=tuple(x.orders[name] for x in outcomes[-3:]))
    known = model.quantity(name).convergence
    first, second, third = (model.split(name, finest - back) for back in (2, 1, 0))
    sizes = third / first, third / second, 1.0
    return estimate(coarse, medium, fine, sizes, known.least_order, known.most_order)


def _estimates(
    model: Model[Case], outcomes: list[Outcome], finest: int
) -> dict[str, Estimate] | None:
    """From the last three outcomes. None if they end differently, as on the brink of failure."""
    last = [outcome.values for outcome in outcomes[-3:]]
    if any(values.keys() != last[-1].keys() for values in last):
        return None

    def of(name: str, known: Convergence) -> Estimate:
        found = _estimate(model, name, outcomes, finest, [cast(float, x[name]) for x in last])
        error = found.error + outcomes[-1].own_errors.get(name, 0.0)
        error = max(error, known.least_error * abs(found.value))
        scale = outcomes[-1].scales.get(name, 0.0)
        if known.scale:
            scale = abs(cast(float, last[-1][known.scale]))
        return replace(found, error=error, large_error=known.large_error, scale=scale)

    return {
        name: of(name, known)
        for name, value in last[-1].items()
        if isinstance(value, float)
        and (known := model.quantity(name).convergence).has_error
        and all(x[name] is not None for x in last)  # not so for a limit that is only just reached
    }


def _best_values(model: Model[Case], estimates: dict[str, Estimate]) -> dict[str, Value]:
    """Quantities are extrapolated one by one, which could leave a peak under its final value."""
    best: dict[str, Value] = {}
    for name, found in estimates.items():
        floors = (
            estimates[other].value
            for other in model.quantity(name).convergence.at_least
            if other in estimates
        )
        best[name] = max([found.value, *floors])
    return best


def _doubts(estimates: dict[str, Estimate]) -> list[str]:
    doubts = []
    for name, found in estimates.items():
        if not found.is_rough:
            continue
        history = ", ".join(f"{value:.3g}" for value in found.values)
        if found.runs_away:
            doubts.append(
                f"{name} does not converge with the mesh ({history}), so its error is no bound"
            )
        else:
            doubts.append(
                f"{name} has a large FE error; its convergence is {found.trend} ({history})"
            )
    return doubts

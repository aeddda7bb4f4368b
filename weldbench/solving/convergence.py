"""An FE result with its error: which meshes are solved, and what is concluded from them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import Literal, TypeAlias, cast

import numpy as np

from weldbench.catalogue import registry
from weldbench.core.errors import FailedCheckError, MachineError, SolveError, UnavailableError
from weldbench.fem.status import start_level
from weldbench.interrupts import stop_if_interrupted
from weldbench.modelling.model import Case, InSteps, Model
from weldbench.modelling.outcome import Outcome, Value
from weldbench.modelling.quantity import Convergence
from weldbench.solving.estimates import SAFETY, Estimate, by_order, estimate
from weldbench.solving.load_steps import step_error

Accuracy: TypeAlias = Literal["quick", "standard", "fine"]

LEVELS: dict[Accuracy, tuple[int, ...]] = {"quick": (0,), "standard": (0, 1, 2), "fine": (1, 2, 3)}

_MOST_HALVINGS = 3
_STEPS_SHARE = 1 / 3  # of a large error, which the load steps may leave
_TWO_MESHES = (
    "the structure gives way on the first two meshes, and a third would take minutes, so there is "
    "no error estimate"
)
_SAME_AT_EVERY_LEVEL = (
    "the solver gave exactly the same numbers at every level, so the FE error says nothing unless "
    "the solver is exact; check that it refines with level"
)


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
    start_level(1, len(levels))
    coarsest, in_steps = cache(partial(_solve, model, case, 0)), isinstance(model.fe.solve, InSteps)
    # `fine` starts one level finer in its steps too.
    halvings = (
        _enough_halvings(model, coarsest, levels[0]) if in_steps and accuracy != "quick" else 0
    )

    def solve(level: int) -> None:
        # Views hold on to their solve. Only one that gives way can be the result after a finer one.
        outcomes[:] = [x if x.failure else replace(x, views=None) for x in outcomes]
        start_level(len(outcomes) + 1, max(len(outcomes) + 1, len(levels)))
        outcomes.append(_solve(model, case, level, halvings) if level else coarsest(halvings))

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
        return _on_the_brink([*enumerate(outcomes, levels[0])][-3:])
    shorter = _in_shorter_steps(model, coarsest(halvings), coarsest, halvings) if in_steps else []
    if any(x.values.keys() != outcomes[-1].values.keys() for x in shorter[:2]):
        finest = partial(_solve, model, case, finest_level)  # the coarsest mesh ends otherwise
        shorter = _in_shorter_steps(model, outcomes[-1], finest, halvings)
    return _concluded(model, outcomes, shorter, estimates, finest_level)


def _concluded(
    model: Model[Case],
    outcomes: list[Outcome],
    shorter: list[Outcome],
    estimates: dict[str, Estimate],
    finest_level: int,
) -> Solution:
    """From the meshes' `outcomes` and `estimates`, and the outcomes in `shorter` steps."""
    finest = outcomes[-1]
    if any(x.values.keys() != finest.values.keys() for x in shorter[:2]):
        return _on_the_brink([(finest_level, x) for x in shorter[:2]])
    estimates = {name: _with_steps(model, name, x, shorter) for name, x in estimates.items()}
    lists = {
        name: [
            _with_steps(model, name, _estimate(model, name, outcomes, finest_level, x), shorter, i)
            for i, x in enumerate(zip(*(_list(o, name) for o in outcomes[-3:]), strict=False))
        ]
        for name, value in finest.values.items()
        if isinstance(value, list) and model.quantity(name).convergence.has_error
    }
    values = finest.values | _best_values(model, estimates)
    values |= {name: [x.value for x in found] for name, found in lists.items()}
    errors = {name: [x.error for x in found] for name, found in lists.items()}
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
            if SAFETY * error > quantity.convergence.quick_tolerance * abs(value):
                return False
    return True


def _enough_halvings(model: Model[Case], coarsest: Callable[[int], Outcome], first: int) -> int:
    """How often to halve the load steps and fibres, so that they leave no large error."""
    for halvings in range(first, first + _MOST_HALVINGS):
        usual, half, *_ = shorter = _in_shorter_steps(model, coarsest(halvings), coarsest, halvings)
        is_enough = usual.values.keys() == half.values.keys()
        for name, value in usual.values.items():
            if isinstance(value, float) and (known := model.quantity(name).convergence).has_error:
                found = step_error(
                    [x.values.get(name) for x in shorter], known.is_first_order_in_steps
                )
                size = max(abs(value), _scale(usual, name, known))
                is_enough &= found.left <= _STEPS_SHARE * known.large_error * size
        if is_enough or half.is_costly:
            return halvings
    return first + _MOST_HALVINGS


def _in_shorter_steps(
    model: Model[Case], usual: Outcome, solve: Callable[[int], Outcome], halvings: int
) -> list[Outcome]:
    """`usual`, which has that many `halvings`, and its mesh in the more that an estimate needs."""
    known = (model.quantity(name).convergence for name in usual.values)
    more = (1, 2) if any(x.is_first_order_in_steps for x in known) else (1,)
    return [usual, *(solve(halvings + x) for x in more)]


def _scale(outcome: Outcome, name: str, known: Convergence) -> float:
    """What the error of a value that may vanish is judged against."""
    return (
        abs(cast(float, outcome.values[known.scale]))
        if known.scale
        else outcome.scales.get(name, 0.0)
    )


def _with_steps(
    model: Model[Case], name: str, found: Estimate, shorter: list[Outcome], entry: int | None = None
) -> Estimate:
    """With the error of the load steps, in a quantity or in one `entry` of a list."""
    known = model.quantity(name).convergence
    numbers = [x.values.get(name) if entry is None else _list(x, name)[entry] for x in shorter]
    shift, left = step_error(numbers, known.is_first_order_in_steps)
    coarse, medium, fine = (x + shift for x in found.values)
    error = max(found.error + left, known.least_error * abs(found.value))
    values = coarse, medium, fine
    return replace(found, value=found.value + shift, error=error, values=values, of_steps=left)


def _list(outcome: Outcome, name: str) -> list[float]:
    return cast(list[float], outcome.values[name])


def _on_the_brink(outcomes: list[tuple[int, Outcome]]) -> Solution:
    """Of levels that end differently, the finest on which the structure gives way."""
    failed = [(level, x) for level, x in outcomes if x.failure]
    if not failed:
        raise SolveError("the meshes disagree on whether the structure fails; it is on the brink")
    doubt = (
        "the meshes disagree on whether the structure gives way, or how, so it is on the brink; "
        "this is the finest on which it does, and has no error estimate"
    )
    level, outcome = failed[-1]
    return Solution(replace(outcome, warnings=(doubt, *outcome.warnings)), level=level)


def _solve(model: Model[Case], case: Case, level: int, halvings: int) -> Outcome:
    assert model.fe is not None
    solve = model.fe.solve
    try:
        outcome = solve(case, level, halvings) if isinstance(solve, InSteps) else solve(case, level)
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
        return by_order(coarse, medium, fine, tuple(x.orders[name] for x in outcomes[-3:]))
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
        scale = _scale(outcomes[-1], name, known)
        return replace(found, large_error=known.large_error, scale=scale)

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
        history = ", ".join(f"{value:.4g}" for value in found.values)
        if found.of_steps > found.error / 2:
            doubts.append(f"{name} has a large FE error, mostly from the load steps")
        elif found.runs_away:
            doubts.append(
                f"{name} does not converge with the mesh ({history}), so its error is no bound"
            )
        else:
            doubts.append(
                f"{name} has a large FE error; its convergence is {found.trend} ({history})"
            )
    return doubts

"""The Newton driver: follow a problem along its load, cutting back the steps that fail.

The driver knows nothing of elements or materials. A problem's history is opaque to it, and is
never changed in place, so rejecting a step is just dropping what the step returned.
"""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain
from typing import Generic, Protocol, TypeVar

import numpy as np

from weldbench.core.arrays import Array
from weldbench.core.errors import SolveError
from weldbench.fem.acceleration import Reuse, Trend
from weldbench.fem.linear import Tangent
from weldbench.fem.status import end_step
from weldbench.interrupts import stop_if_interrupted

History = TypeVar("History")

TOLERANCE = 1e-13
"""The work of the residual on its correction, over the work in the structure."""
_ITERATIONS = 25
_PATIENT = 0.1  # below this share of a step, suspect a snap-through: no cutback makes that easy
_PATIENT_ITERATIONS = 400
_PATIENT_FAILURES = 20  # over the whole path, before giving up
_SLACK = 0.6  # a line search ends once the slope along the step has fallen to this share
_SEARCHES = 12
_AT_KINK = 0.02  # of a step
_PROBE = 1e-6
_EVENT_TOLERANCE = 1e-5


@dataclass(slots=True)
class Response(Generic[History]):
    """A problem's answer to a trial displacement."""

    residual: Array
    """Internal less external force, zero at prescribed degrees of freedom."""
    tangent: Tangent
    work: float
    """The scale of convergence: about the sum of stress times strain over the structure."""
    history: History
    """The history that holds if the trial is accepted."""
    tolerance: float = TOLERANCE


@dataclass(frozen=True, slots=True)
class State(Generic[History]):
    """An equilibrium."""

    load: float
    displacement: Array
    history: History
    trend: Trend | None = None
    """Of the path that led here. The start of a loading has none."""


class Problem(Protocol[History]):
    """Anything that the driver can solve."""

    def prescribe(self, displacement: Array, load: float) -> Array:
        """`displacement` with its prescribed degrees of freedom at their values for `load`."""

    def respond(self, displacement: Array, load: float, history: History) -> Response[History]:
        """Forces and stiffness after moving straight to `displacement` from `history`."""


def follow(
    problem: Problem[History],
    start: State[History],
    loads: Iterable[float],
    until: Callable[[State[History]], bool] = lambda state: False,
    may_snap: bool = True,
    regime: Callable[[State[History]], object] = lambda state: None,
) -> Iterator[State[History]]:
    """Yield each converged state on the way from `start` through the rising `loads`.

    A step that fails is halved, and grows back afterwards. If `until` comes true, the load at
    which it does so is found by bisection and that state is the last. Without `may_snap`, a short
    step gets no more iterations than a long one, so that a collapse fails sooner.

    The path has a kink wherever its `regime` changes, as when a hinge yields. A step across one is
    cut short, since a peak at the kink could hide between the same two steps on every level.
    """
    state, failures = start, 0
    for target in loads:
        size = full_size = target - state.load
        if state.trend is None and size > 0:
            state = _probed(problem, state, size)
        while state.load < target:
            load = target if state.load + 1.01 * size > target else state.load + size
            size = load - state.load
            patient = size < _PATIENT * full_size
            reached = _advance(problem, state, load, patient and may_snap)
            if reached is None:
                failures += patient
                if failures > _PATIENT_FAILURES:
                    raise SolveError(f"no equilibrium was found past {state.load:.1%} of the load")
                size /= 2
            elif size > _AT_KINK * full_size and regime(reached) != regime(state):
                size /= 2
            elif not until(reached):
                state, size = reached, 2 * size
                end_step()
                yield state
            elif size > _EVENT_TOLERANCE * load:
                size /= 2
            else:
                yield reached
                return


def last_state(
    problem: Problem[History],
    start: State[History],
    loads: Iterable[float],
    until: Callable[[State[History]], bool] = lambda state: False,
    may_snap: bool = True,
) -> State[History]:
    """Where `follow` ends, without keeping the states on the way."""
    states = follow(problem, start, loads, until, may_snap=may_snap)
    return deque(chain([start], states), maxlen=1)[0]


def one_step(
    problem: Problem[History], state: State[History], load: float
) -> State[History] | None:
    """The equilibrium at `load`, on from `state`, if one easy step finds it."""
    return _advance(problem, state, load, patient=False)


def minimum(problem: Problem[History], state: State[History], load: float) -> State[History]:
    """The equilibrium at `load`, on from `state`, of a convex energy that has no history.

    Every iteration then comes nearer to it, so cutting the step back would only throw work away.
    """
    if (reached := _advance(problem, state, load, patient=True)) is None:
        return last_state(problem, state, [load])
    end_step()
    return reached


def _probed(problem: Problem[History], start: State[History], step: float) -> State[History]:
    """`start` with the trend of a tiny step, so that the first is guessed like any other."""
    beside = one_step(problem, start, start.load + _PROBE * step)
    return replace(start, trend=beside.trend) if beside else start


def _advance(
    problem: Problem[History], state: State[History], load: float, patient: bool
) -> State[History] | None:
    """Iterate from `state` to equilibrium at `load`. None if that fails."""
    trend, size = state.trend, load - state.load
    guess = state.displacement + trend.movement(size) if trend else state.displacement
    displacement = problem.prescribe(guess, load)

    def respond(trial: Array) -> Response[History]:
        return problem.respond(trial, load, state.history)

    response, reuse, iteration = respond(displacement), Reuse(), 0
    factorisations_left = _PATIENT_ITERATIONS if patient else _ITERATIONS
    while factorisations_left:
        stop_if_interrupted()
        if not math.isfinite(response.work):
            return None
        goal = response.tolerance * response.work
        try:
            step, is_fresh = reuse.step(response.tangent, displacement, response.residual, goal)
        except np.linalg.LinAlgError:
            return None
        slope = float(step @ response.residual)
        if not math.isfinite(slope):
            return None
        # A probe is so short that any guess would pass, yet the next step magnifies its errors.
        corrected = iteration > 0 or trend is not None
        if slope == 0 or (corrected and abs(slope) <= goal):
            rate = (displacement - state.displacement) / size
            trend = trend.after(size, rate) if trend else Trend(size, rate)
            return State(load, displacement, response.history, trend)
        displacement, response = _search(respond, displacement, step, slope)
        iteration, factorisations_left = iteration + 1, factorisations_left - is_fresh
    return None


def _search(
    respond: Callable[[Array], Response[History]], start: Array, step: Array, slope: float
) -> tuple[Array, Response[History]]:
    """Take as much of `step` as does not overshoot the point where the residual does no work."""
    short, long, length = (0.0, 1.0), (1.0, 0.0), 1.0  # (length, share of the slope left)
    for _ in range(_SEARCHES):
        trial = start - length * step
        response = respond(trial)
        left = float(step @ response.residual) / slope if math.isfinite(response.work) else math.nan
        if abs(left) <= _SLACK or (left > 0 and length == 1.0):
            break
        if left > 0:
            short = (length, left)
        else:
            long = (length, left if math.isfinite(left) else -math.inf)
        share = short[1] / (short[1] - long[1])
        length = short[0] + min(max(share, 0.2), 0.8) * (long[0] - short[0])
    return trial, response

import copy

import numpy as np
import pytest

from weldbench import SolveError
from weldbench.catalogue.pipeline.fe import buried_beam
from weldbench.catalogue.pipeline.inputs import Pipeline
from weldbench.catalogue.shared.resolution import Resolution
from weldbench.fem.linear import Banded
from weldbench.fem.newton import Response, State, follow, minimum

START = State(0.0, np.zeros(1), None)


class Spring:
    """One degree of freedom, and nothing of a beam."""

    def __init__(self, force, stiffness):
        self.force, self.stiffness = force, stiffness

    def prescribe(self, displacement, load):
        return displacement

    def respond(self, displacement, load, history):
        tangent = Banded(self.stiffness(displacement)[:, None])
        return Response(self.force(displacement) - load, tangent, load**2, history)


HARDENING = Spring(np.sinh, np.cosh)


def test_every_load_is_reached_exactly():
    states = list(follow(HARDENING, START, [0.1, 0.7, 30.0]))
    assert {0.1, 0.7, 30.0} <= {state.load for state in states}
    for state in states:
        assert state.displacement == pytest.approx(np.arcsinh(state.load), rel=1e-5)


def test_an_event_is_located_between_steps():
    *_, last = follow(HARDENING, START, [1.0, 10.0], until=lambda s: s.displacement[0] >= 2)
    assert last.load == pytest.approx(np.sinh(2), rel=3e-5)


def test_a_snap_through_lands_on_the_stable_branch():
    snapping = Spring(lambda u: u**3 - 3 * u**2 + 2.5 * u, lambda u: 3 * u**2 - 6 * u + 2.5)
    *_, last = follow(snapping, START, np.linspace(0.1, 1.0, 10))
    assert last.displacement == pytest.approx(2.0)


def test_a_load_past_the_limit_is_an_error():
    limited = Spring(lambda u: np.clip(u, -1, 1), lambda u: (np.abs(u) < 1) * 1.0)
    with pytest.raises(SolveError, match="no equilibrium"):
        list(follow(limited, START, [1.5]))


def test_a_slow_descent_to_a_minimum_is_not_cut_back():
    loads = set()

    class Watched(Spring):
        def respond(self, displacement, load, history):
            loads.add(load)
            return super().respond(displacement, load, history)

    # With so stiff a tangent, each iteration goes a fifth of the way, and some seventy are needed.
    found = minimum(Watched(np.sinh, lambda u: 5 * np.cosh(u)), START, 2.0)
    assert (loads, found.displacement) == ({2.0}, pytest.approx(np.arcsinh(2), rel=1e-5))


def test_an_energy_with_no_minimum_is_an_error():
    limited = Spring(lambda u: np.clip(u, -1, 1), lambda u: (np.abs(u) < 1) * 1.0)
    with pytest.raises(SolveError, match="no equilibrium"):
        minimum(limited, START, 1.5)


def is_same(one, other):
    return all(map(np.array_equal, [*one.yielding, *one[1:]], [*other.yielding, *other[1:]]))


def test_a_rejected_step_leaves_no_trace(pipe):
    line = Pipeline.parse(pipe)
    beam = buried_beam(line, line.curve, Resolution(0))
    expected = list(follow(beam, beam.at_rest(), [0.1, 0.2, 0.25, 0.3]))
    respond, seen = beam.respond, []

    def fail_until_cut_back(displacement, load, history):
        seen.append(load)
        kept = copy.deepcopy(history)
        response = respond(displacement, load, history)
        assert is_same(kept, history)
        if load == 0.3 and 0.25 not in seen:
            response.residual[:] = np.nan
        return response

    beam.respond = fail_until_cut_back
    found = list(follow(beam, beam.at_rest(), [0.1, 0.2, 0.3]))
    assert seen.index(0.3) < seen.index(0.25)
    assert [state.load for state in found] == [state.load for state in expected]
    assert found[-1].history.yielding.has_yielded.any()
    assert is_same(found[-1].history, expected[-1].history)

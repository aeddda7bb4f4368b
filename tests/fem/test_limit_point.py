from types import SimpleNamespace

import numpy as np
import pytest

from weldbench.fem.limit_point import Pace, past_peak
from weldbench.fem.linear import Banded
from weldbench.fem.newton import Response, State

PACE = Pace(first=0.002, growth=0.6, plastic_strain=0.02, at_top=0.004)


class Bar:
    """Its plastic strain is its load factor, and it is in equilibrium wherever it is put."""

    start = State(0.0, np.zeros(1), SimpleNamespace(plastic_strain=np.zeros(1)))

    def prescribe(self, displacement, load):
        return np.array([load])

    def respond(self, displacement, load, history):
        flowed = SimpleNamespace(plastic_strain=displacement)
        return Response(np.zeros(1), Banded(np.ones((1, 1))), 1.0, flowed)


def top_of(force, pace=PACE):
    peak = past_peak(Bar(), lambda state: force(state.load), pace, drop=0.002)
    return peak.value(lambda state: state.load), peak.force, peak.path.shape[1]


def necking_at(exponent):
    """The nominal stress of a power law, which is 1 at its top."""
    return lambda strain: (strain / exponent) ** exponent * np.exp(exponent - strain)


@pytest.mark.parametrize("seed", range(20))
def test_a_round_top_is_found_wherever_the_steps_fall(seed):
    exponent = np.random.default_rng(seed).uniform(0.04, 0.2)
    place, force, _ = top_of(necking_at(exponent))
    assert place == pytest.approx(exponent, rel=1e-3)
    assert force == pytest.approx(1, rel=1e-6)


@pytest.mark.parametrize("seed", range(40))
def test_a_sharp_top_is_found_and_not_overshot(seed):
    """As when a wall starts to bulge before it necks."""
    kink, fall = np.random.default_rng(seed).uniform((0.06, 1), (0.09, 4))
    smooth = necking_at(0.1)
    place, force, _ = top_of(lambda strain: smooth(strain) - fall * max(strain - kink, 0))
    assert place == pytest.approx(kink, rel=0.02)
    assert -1e-3 < force / smooth(kink) - 1 < 2e-4


def test_a_refined_pace_takes_that_many_times_the_steps():
    some, more = (top_of(necking_at(0.1), PACE.refined(x))[2] for x in (4, 8))
    assert more == pytest.approx(2 * some, rel=0.1)

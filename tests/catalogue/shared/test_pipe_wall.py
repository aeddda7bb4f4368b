import numpy as np
import pytest
from scipy.integrate import quad

from weldbench.catalogue.shared.pipe import OperatedPipe
from weldbench.catalogue.shared.pipe_wall import wall_curve, wall_stress
from weldbench.core.curves import ramberg_osgood_nominal_strain

PIPE = {"diameter": 610, "thickness": 13.6}


def curve(**inputs):
    return wall_curve(OperatedPipe.parse(PIPE | inputs))


@pytest.mark.parametrize(
    ("grade", "factor"), [("X65", 0.1), ("X65", 0.72), ("B", 1.0), ("X100", 0.9)]
)
def test_the_law_under_pressure_is_the_integral_of_the_flow_rule(grade, factor):
    pipe = OperatedPipe.parse(PIPE | {"grade": grade, "pressure_factor": factor})
    first, last, least = pipe.yield_strength, pipe.tensile_strength, 0.75 * pipe.hoop_stress**2
    slope = (last - first) / (0.045 - (last - first) / 206000)
    law = wall_curve(pipe)
    for q in np.linspace(first, last, 14):
        s = np.sqrt(q**2 - least)
        exact = s / 206000 + quad(lambda x: np.sqrt(x**2 - least) / x / slope, first, q)[0]
        assert np.interp(s, law.stress, law.strain) == pytest.approx(exact, rel=2e-3)
    assert law.stress[-1] == pytest.approx(np.sqrt(last**2 - least))


@pytest.mark.parametrize("strengths", [(245, 415), (450, 535), (830, 915)])
def test_the_rounded_curve_is_the_girth_welds(strengths):
    given = dict(zip(("yield_strength", "tensile_strength"), strengths, strict=True))
    law = curve(**given, curve_shape="ramberg-osgood")
    stress = np.linspace(50, 0.98 * strengths[1], 400)
    exact = ramberg_osgood_nominal_strain(stress, *strengths, 206000.0)
    found = np.interp(stress, np.r_[0, law.stress], np.r_[0, law.strain])
    assert found == pytest.approx(exact, rel=5e-3)
    assert law.stress[-1] == pytest.approx(strengths[1], rel=6e-3)


def test_a_plateau_is_level_to_its_end_and_then_hardens():
    law = curve(grade="X65", curve_shape="plateau", plateau_strain=0.015)
    found = np.interp([0.003, 0.014, 0.0375, 0.06, 0.1], law.strain, law.stress)
    assert found == pytest.approx([450, 450, 492.5, 535, 535], abs=0.3)


@pytest.mark.parametrize("shape", ["trilinear", "ramberg-osgood", "plateau"])
@pytest.mark.parametrize("factor", [0, 0.5, 1.1, 1.3])
@pytest.mark.parametrize("tensile_strength", [450, 535])
def test_every_law_starts_elastic_and_rises(shape, factor, tensile_strength):
    if factor * 450 * 0.75**0.5 >= 0.99 * tensile_strength:
        factor = 1.1
    steel = {"yield_strength": 450, "tensile_strength": tensile_strength}
    law = curve(**steel, curve_shape=shape, pressure_factor=factor)
    slopes = np.diff(law.stress, prepend=0) / np.diff(law.strain, prepend=0)
    assert np.all(np.diff(law.strain) > 0)
    assert np.all(slopes >= 0)
    assert slopes[0] == pytest.approx(206000, rel=0.02)


def test_a_wall_that_heat_has_yielded_unloads_elastically():
    """It is squeezed to twice its yield strain, and does not harden."""
    steel = {"yield_strength": 206, "tensile_strength": 206, "temperature_change": 200}
    pipe = OperatedPipe.parse({"diameter": 600, "thickness": 12, "thermal_expansion": 1e-5} | steel)
    stresses = [wall_stress(pipe, x) for x in (0, 0.001, 0.0015, 0.003, 0.01)]
    assert stresses == pytest.approx([-206, 0, 103, 206, 206], abs=1e-6)

import numpy as np
import pytest

from weldbench.catalogue.toughness.fe import hysteresis
from weldbench.catalogue.toughness.inputs import Toughness


def point(history, kinematic, **steel):
    inputs = {
        "charpy_energy": 200,
        "plastic_strain_history": history,
        "kinematic_fraction": kinematic,
    }
    return Toughness.parse(inputs | (steel or {"grade": "B"}))


@pytest.mark.parametrize("kinematic", [0, 0.3, 1])
def test_a_reversal_follows_masing_and_the_accumulated_strain(kinematic):
    steel = point([0.004, -0.002], kinematic)
    curve = steel.flow_stress
    back_stress = curve(0.004) - 2 * curve(0.006 / 2)
    expected = kinematic * back_stress - (1 - kinematic) * curve(0.010)
    assert hysteresis(steel, 2).stress[-1] == pytest.approx(expected, rel=1e-4)


def test_the_work_of_a_kinematic_cycle_on_a_power_law():
    """Over a range 2a, Masing's branch does 2 (1 - n) times the work of the first loading to a."""
    steel = point([0.004, -0.004], 1)
    n = np.log(steel.flow_stress(np.e) / steel.flow_stress(1))
    expected = 0.004 * (1 + 2 * (1 - n)) ** (1 / (1 + n))
    assert hysteresis(steel, 2).equivalent_strain == pytest.approx(expected, rel=1e-4)


def test_a_steel_that_barely_hardens_meets_the_rigid_plastic_argument():
    flat = {"curve_strain": [0.002, 0.2], "curve_stress": [412, 412.0], "curve_measure": "nominal"}
    loops = hysteresis(point([1e-4, -1e-4, 1e-4], 1, **flat), 1)
    assert loops.equivalent_strain == pytest.approx(5e-4, rel=1e-3)


def test_no_strain_does_no_work():
    assert hysteresis(point([0.0], 0.5), 0).equivalent_strain == 0

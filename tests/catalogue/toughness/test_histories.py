"""Eq. 3.4.1 counts the first three cycles, which must be those that do the damage."""

import numpy as np
import pytest

import weldbench


def run(history, **options):
    steel = {"grade": "B", "charpy_energy": 200, "plastic_strain_history": list(history)}
    return weldbench.run("toughness", accuracy="quick", **steel, **options)


def cycles(amplitudes):
    return np.outer(amplitudes, [1, -1]).ravel()


@pytest.mark.parametrize(
    "amplitudes",
    [
        [1e-5] * 3 + [4e-3],
        [1e-5] + [4e-3] * 5,
        [4e-3, 1e-5, 1e-5, 4e-3, 4e-3],
        np.linspace(1e-3, 4e-3, 8),
        4e-3 * np.sin(np.linspace(0.1, 3, 12)),
    ],
)
def test_small_early_cycles_do_not_hide_large_late_ones(amplitudes):
    found = run(cycles(amplitudes))
    assert (found.formula, list(found.fe)) == ({}, ["skeleton_strain"])
    with pytest.raises(weldbench.InputError, match="plastic_strain_history"):
        run(cycles(amplitudes), fe=False)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("decay", [1, 0.7])
def test_a_steady_or_dying_history_is_judged_on_its_first_three_cycles(seed, decay):
    scatter = np.random.default_rng(seed).uniform(0.98, 1.02, 20)
    history = cycles(3e-3 * decay ** np.arange(10)) * scatter
    expected = 2 * np.abs(history[:5]).sum() + abs(history[5])
    assert run(history, fe=False).formula["equivalent_plastic_strain"] == pytest.approx(expected)

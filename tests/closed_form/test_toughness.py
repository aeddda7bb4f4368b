import numpy as np
import pytest

from weldbench import InputError
from weldbench.closed_form import toughness


@pytest.mark.parametrize(
    ("history", "expected"),
    [
        ([0], 0),
        ([3], 3),
        ([0, -3], 3),
        ([0, 1, 2, 2, 3], 3),
        ([0, 1, -1, 1, -1, 1, -1], 11),
        ([0, 1, -1, 1, -1, 1, -1, 5, -5], 11),
        ([0, 0.5, 1, 0, -1, 0, 1, -1, 1, -1], 11),
    ],
)
def test_the_equivalent_strain_counts_three_cycles(history, expected):
    assert toughness.equivalent_plastic_strain(np.array(history, float)) == expected


@pytest.mark.parametrize(
    ("strain", "stress", "expected"),
    [
        ([0], [0], 0),
        ([0, 1, 3], [10, 10, 12], 3),  # a plateau counts the first time
        ([0, 2, 2, -3], [10, 12, -10, -11], 5),  # compression has a skeleton of its own
        ([0, 2, 2, 1, 1, 9], [10, 10, -10, -10, 10, 10], 2),  # no new stress, no new strain
        ([0, 4], [-0.25, 0.75], 3),  # the first record is a stress of zero
        ([0, 1, 1, 0, 0, 4], [9, 10, -9, -9, 13, 9], 4),  # a stress that falls back under it
        ([0, 1, 1, 0, 0, 1, 3, 4], [9, 10, -9, -9, 8, 9, 9, 11], 1.5),  # a plateau under it
    ],
)
def test_the_skeleton_counts_only_new_stress(strain, stress, expected):
    assert toughness.skeleton_strain(np.array(strain, float), np.array(stress, float)) == expected


def test_the_skeleton_of_uneven_loops():
    """Each half-cycle adds the part of its straight lines that lies beyond the earlier record."""
    strain = np.array([0, 0.7, 1.9, 1.9, 1.1, 0.6, 0.6, 1.4, 3.1, 3.8, 3.8, 2.9, 2.9, 3.4]) / 100
    stress = np.array([310, 325, 340, -300, -330, -345, 290, 320, 370, 376, -335, -365, 300, 360.0])
    tension = 1.9 + 1.7 * (370 - 340) / (370 - 320) + 0.7  # compression has 1.3 + 0.6
    for side in (1, -1):
        for unit in (1, 1e-3):  # of stress
            found = toughness.skeleton_strain(side * strain, side * unit * stress)
            assert found == pytest.approx(tension / 100)


def test_energy_is_whole_at_yield_and_gone_at_the_tensile_strength():
    found = toughness.charpy_energy(200, np.array([250, 300, 350, 500, 600.0]), 300, 500, 0.5)
    assert found.tolist() == [200, 200, 100, 0, 0]


def test_eq_3_5_3_and_the_chapters_constants():
    share = (437 - 291) / (563 - 291)
    assert toughness.charpy_energy(187, 437, 291, 563) == pytest.approx(187 * (1 - share**0.5425))
    assert (toughness.SCATTER_BAND, toughness.GUIDE_ENERGY) == ((0.5425, 2.746), 100)


@pytest.mark.parametrize(
    ("heating", "temperature", "history", "energies"),
    [  # as printed: for yield strengths of 355 and 450 MPa
        (True, 0, (5,), [12.3, 24.0]),
        (True, 0, (-5, 5), [32.0, 59.7]),
        (True, 0, (5, -5, 5), [19.0, 35.2]),
        (True, 0, (10,), [19.7, 36.1]),
        (True, 0, (-10, 10), [31.1, 53.8]),
        (True, 0, (10, -10, 10), [10.1, 16.6]),
        (True, -10, (5,), [22.5, 41.4]),
        (True, -10, (-5, 5), [47.9, 83.5]),
        (True, -10, (5, -5, 5), [29.3, 52.1]),
        (True, -10, (10,), [35.0, 59.6]),
        (True, -10, (-10, 10), [46.4, 75.9]),
        (True, -10, (10, -10, 10), [15.8, 25.5]),
        (False, 0, (5,), [15.3, 30.5]),
        (False, 0, (-5, 5), [61.9, 108.6]),
        (False, 0, (5, -5, 5), [61.9, 108.6]),
        (False, 0, (10,), [31.2, 58.0]),
        (False, 0, (-10, 10), [108.8, 156.9]),
        (False, 0, (10, -10, 10), [108.8, 156.9]),
        (False, -10, (5,), [27.8, 51.6]),
        (False, -10, (-5, 5), [86.6, 136.3]),
        (False, -10, (5, -5, 5), [86.6, 136.3]),
        (False, -10, (10,), [53.4, 89.3]),
        (False, -10, (-10, 10), [136.6, 178.1]),
        (False, -10, (10, -10, 10), [136.6, 178.1]),
    ],
)
def test_every_entry_of_table_3_7_2(heating, temperature, history, energies):
    found = [
        toughness.required_energy(x, temperature, history, heating=heating) for x in (355, 450)
    ]
    assert found == energies


@pytest.mark.parametrize("entry", [(400, 0, (5,)), (355, -5, (5,)), (355, 0, (5, -5))])
def test_table_3_7_2_is_not_interpolated(entry):
    with pytest.raises(InputError, match="has only"):
        toughness.required_energy(*entry, heating=True)

import numpy as np
import pytest
from scipy.optimize import brentq

from weldbench import InputError
from weldbench.core import curves
from weldbench.core.tensile_record import curve_of

STEELS = [(245, 415), (415, 520), (555, 625), (500, 500), (100, 600)]


def nominal_curve(yield_strength, tensile_strength):
    """Eqs. 3.5-3.7 as printed, sampled densely up to the peak."""
    r = yield_strength / tensile_strength
    n = (1 + 1.3495 * r - 5.3117 * r**2 + 2.9643 * r**3) / (1.1249 + 11.0097 * r - 11.7464 * r**2)
    h = tensile_strength * np.exp(n) / n**n
    stress = np.linspace(0, h * (2 * n) ** n, 400001)
    strain = stress / 206000 + (stress / h) ** (1 / n)
    nominal = stress / np.exp(strain)
    return np.expm1(strain)[: nominal.argmax() + 1], nominal[: nominal.argmax() + 1]


@pytest.mark.parametrize("steel", STEELS)
def test_ramberg_osgood_inverts_the_printed_curve(steel):
    strain, stress = nominal_curve(*steel)
    wanted = steel[1] * np.array([0, 0.1, 0.5, 0.8, 0.95, 0.99, 1.0, 1.5])
    found = curves.ramberg_osgood_nominal_strain(wanted, *steel, 206000)
    assert found == pytest.approx(np.interp(wanted, stress, strain), rel=1e-3, abs=1e-12)


@pytest.mark.parametrize("steel", STEELS[:3])
def test_ramberg_osgood_has_the_two_strengths_that_define_it(steel):
    assert nominal_curve(*steel)[1][-1] == pytest.approx(steel[1], rel=0.004)
    proof = brentq(lambda s: curves.ramberg_osgood_strain(s, *steel, np.inf) - 0.002, 1, 900)
    assert proof == pytest.approx(steel[0], rel=0.01)


def test_the_asme_curve_matches_public_implementations():
    strain = curves.asme_strain(np.array([450.0, 500, 550]), 450, 535, 207000)
    assert strain == pytest.approx([0.004138, 0.019854, 0.049529], abs=5e-7)


@pytest.mark.parametrize("strain", [curves.asme_strain, curves.ramberg_osgood_strain])
@pytest.mark.parametrize("steel", STEELS[:3])
def test_a_curve_rises_and_is_odd(strain, steel):
    stress = np.linspace(-1.1, 1.1, 441) * steel[1]
    found = strain(stress, *steel, 206000)
    assert np.all(np.diff(found) > 0)
    assert found == pytest.approx(-found[::-1], abs=1e-12)


def table(strain, stress, measure="nominal"):
    return curve_of(strain, stress, measure, 2e5)


def test_a_true_table_equals_its_nominal_twin():
    strain, stress = np.array([0.002, 0.02, 0.1]), np.array([400.0, 450, 500])
    true = table(np.log1p(strain), stress * (1 + strain), "true")
    assert np.interp(strain, true.strain, true.stress) == pytest.approx(stress)
    necking = np.log1p(0.0975)
    assert true.flow_stress(np.array([0, 1, 3]) * necking) == pytest.approx(
        [400.8, 550, 550 * 3**necking]
    )


def test_a_sparse_true_table_necks_inside_a_segment():
    curve = table([0.002, 0.05, 0.5], [412, 520, 800], "true")
    slope = 280 / 0.45  # Considere: necking is where the true stress equals its slope
    assert np.log1p(curve.strain[-1]) == pytest.approx(0.05 + (slope - 520) / slope, abs=0.002)


@pytest.mark.parametrize("steel", STEELS[:3])
def test_a_dense_table_must_reach_necking(steel):
    strain, stress = (x[::-100][::-1] for x in nominal_curve(*steel))
    assert not table(strain, stress).stops_short
    kept = strain <= 0.5 * strain[-1]
    with pytest.raises(InputError, match="before the steel necks"):
        table(strain[kept], stress[kept])


def test_elastic_points_and_the_neck_are_dropped():
    curve = table([0, 0.001, 0.002, 0.02, 0.1, 0.2], [0, 200, 400, 400, 500, 350])
    assert curve.strain == pytest.approx([0.002, 0.02, 0.1])
    assert (curve.yield_strength, curve.tensile_strength) == (400, 500)
    found = curve.nominal_strain(np.array([0, 100, 400, 450, 600.0]))
    assert found == pytest.approx([0, 0.0005, 0.002, 0.06, 0.1])


def test_a_table_that_starts_past_yield_meets_the_elastic_line_flat():
    for origin in ([], [0]):
        curve = table([*origin, 0.005, 0.1], [*origin, 400, 500])
        assert curve.strain == pytest.approx([0.002, 0.005, 0.1])


def test_a_long_table_is_thinned_to_a_tenth_of_a_per_cent():
    strain, stress = (x[::100] for x in nominal_curve(415, 520))
    line = curve_of(strain, stress, "nominal", 206000).polyline()
    assert len(line.strain) < 40
    assert np.interp(strain, [0, *line.strain], [0, *line.stress]) == pytest.approx(stress, abs=13)
    late = strain > 0.005
    assert np.interp(strain, line.strain, line.stress)[late] == pytest.approx(
        stress[late], abs=0.52
    )


@pytest.mark.parametrize(
    ("strain", "stress", "message"),
    [
        ([0.002, 0.1], [400], "equally long"),
        ([0, 0.1], [0, 400], "at least two"),
        ([0, 0.1, 0.2], [400, 450, 500], "give total strain"),
        ([0.1, 0.002], [500, 400], "strains rise"),
        ([0.2, 10], [400, 500], "per cent"),
        ([0.001, 0.002], [200, 400], "0.2 % of plastic strain"),
    ],
)
def test_a_bad_table_is_refused(strain, stress, message):
    with pytest.raises(InputError, match=message):
        table(strain, stress)

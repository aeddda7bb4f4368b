import numpy as np
import pytest

from weldbench.core.curves import Polyline, trilinear
from weldbench.fem.uniaxial import (
    FibreSection,
    Sections,
    Yielding,
    section_response,
    spring_response,
)

CURVE = trilinear(200000, 400, 490, 0.045)  # hardens at 2000 MPa


def drive(section, path):
    history = Yielding.none(1)
    for point in path:
        forces, tangent, history = section_response(
            np.array([point], float), history, Sections.of([section]), np.zeros(1, np.int64)
        )
    return forces[0], tangent[0]


@pytest.mark.parametrize(("diameter", "thickness"), [(610, 13.6), (100, 40), (1200, 2)])
def test_fibres_have_the_exact_elastic_stiffness(diameter, thickness):
    bore = diameter - 2 * thickness
    _, tangent = drive(FibreSection.annulus(diameter, thickness, CURVE, 24), [(0, 0)])
    assert tangent[0] == pytest.approx(200000 * np.pi * (diameter**2 - bore**2) / 4)
    assert tangent[2] == pytest.approx(200000 * np.pi * (diameter**4 - bore**4) / 64)


@pytest.mark.parametrize(
    ("strains", "stress"),
    [
        ([0.001], 200),
        ([0.012], 420),
        ([0.2], 490),
        ([-0.012], -420),
        ([0.012, 0.011], 220),  # unloading is elastic
        ([0.012, 0.008], -380),  # over twice the yield strength, as hardening is kinematic
        ([0.012, 0.003], -390),
        ([0.012, 0.003, 0.022], 440),  # and a closed loop rejoins the curve
    ],
)
def test_steel_follows_its_path(strains, stress):
    forces, _ = drive(FibreSection.annulus(100, 10, CURVE, 24), [(e, 0) for e in strains])
    assert forces[0] / (np.pi * 900) == pytest.approx(stress)


@pytest.mark.parametrize("seed", range(5))
def test_fibres_act_as_sliding_springs_in_parallel_on_any_path(seed):
    """Iwan's model, which is Masing's rule by construction. The curve has a plateau."""
    curve = Polyline(np.array([0.002, 0.01, 0.03, 0.06]), np.array([400.0, 401, 470, 500]))
    section, draw = FibreSection.annulus(100, 10, curve, 24), np.random.default_rng(seed)
    sizes = np.r_[np.geomspace(1e-4, 0.05, 20), np.geomspace(0.05, 1e-4, 30), 0.1]
    path = draw.normal(size=(len(sizes), 2)) * sizes[:, None] * [1, 0.02]
    slopes = np.diff(curve.stress, prepend=0) / np.diff(curve.strain, prepend=0)
    moduli, slip = -np.diff(slopes, append=0), np.zeros((len(section.height), 4))
    for step, (strain, curvature) in enumerate(path, 1):
        fibres = (strain + curvature * section.height)[:, None]
        slip = np.clip(slip, fibres - curve.strain, fibres + curve.strain)
        pull = section.area * ((fibres - slip) @ moduli)
        expected = pull.sum(), pull @ section.height
        assert drive(section, path[:step])[0] == pytest.approx(expected, rel=1e-9, abs=1e-3)


def test_a_spring_slips_and_unloads_and_bears_the_other_way_with_no_gap():
    stiffness, limit, slip = np.array([[10.0, 1.0]]), np.array([[2.0, 0.5]]), np.zeros(1)
    for stretch, expected in [(5, (20, 3)), (4, (10, 3)), (2.8, (-0.2, 3)), (1, (-0.5, 1.5))]:
        force, _, slip = spring_response(np.array([stretch], float), slip, stiffness, limit)
        assert (force[0], slip[0]) == pytest.approx(expected)

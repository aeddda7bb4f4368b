import numpy as np
import pytest

import weldbench
from weldbench.core.curves import trilinear
from weldbench.core.ground import Ground
from weldbench.fem.beam import Beam
from weldbench.fem.newton import follow
from weldbench.fem.uniaxial import FibreSection

SECTION = FibreSection.annulus(100, 10, trilinear(200000, 400, 490, 0.045), 24)
RIGIDITY = 200000 * np.pi * (100**4 - 80**4) / 64
CROOKED = np.array([[0, 0], [90, 10], [250, -30], [300, 60], [420, 70]], float)
UNEVEN = np.array([0, 30, 170, 200, 480, 500], float)


def nodal(x, y, rotation):
    return np.column_stack([x, y, rotation, 0 * x]).ravel()[:-1]


def solve(beam):
    *_, state = follow(beam, beam.at_rest(), [1.0])
    return state


def test_no_load_gives_no_displacement():
    beam = Beam(CROOKED, SECTION)
    beam.hold(0, x=0, y=0, rotation=0)
    assert not solve(beam).displacement.any()


@pytest.mark.parametrize("angle", [0.3, 2.0, np.pi, -4.0, 9.0])
def test_a_rigid_motion_strains_nothing(angle):
    beam = Beam(CROOKED, SECTION)
    points = CROOKED @ [1, 1j]
    moved = points * np.exp(1j * angle) - points + (40 - 7j)
    displacement = nodal(moved.real, moved.imag, np.full(5, angle))
    response = beam.respond(displacement, 0.0, beam.at_rest().history)
    assert np.abs(response.history.strains).max() < 1e-14


def test_patch_of_uneven_elements_stretches_uniformly():
    beam = Beam.straight(UNEVEN, SECTION)
    beam.hold(0, x=0, y=0, rotation=0)
    beam.hold(-1, x=6.0, y=0, rotation=0)
    state = solve(beam)
    assert state.history.strains[:, 0] == pytest.approx(0.012)
    assert beam.section_forces(state, 2).tension == pytest.approx(420 * np.pi * 900)


def test_patch_of_uneven_elements_bends_uniformly():
    beam = Beam.straight(UNEVEN, SECTION)
    beam.hold(0, x=0, y=0, rotation=0)
    beam.hold(-1, rotation=0.01)
    state = solve(beam)
    assert state.history.strains[:, 1] == pytest.approx(0.01 / 500)
    assert beam.section_forces(state, 3).moment == pytest.approx(RIGIDITY * 0.01 / 500)


@pytest.mark.parametrize("size", [0.02, 1.0, 8.0])
def test_the_tangent_is_the_derivative_of_the_residual(size):
    draw = np.random.default_rng(2)
    beam = Beam(CROOKED, SECTION)
    beam.bury(np.full(4, True), Ground(3e3, 5e4, 1.0, 2.0), draw.normal(size=(5, 2)))
    scale = np.tile([1, 1, 0.01, 1], 5)[:-1]
    earlier, now = size * scale * draw.normal(size=(2, 19))
    history = beam.respond(earlier, 0.5, beam.at_rest().history).history
    band = beam.respond(now, 1.0, history).tangent.band
    lower = sum(np.diag(band[: 19 - k, k], -k) for k in range(7))
    columns = [
        beam.respond(now + step, 1.0, history).residual
        - beam.respond(now - step, 1.0, history).residual
        for step in np.diag(1e-7 * scale)
    ]
    exact = (lower + np.tril(lower, -1).T) * np.outer(scale, scale)
    assert np.array(columns) * scale / 2e-7 == pytest.approx(exact, abs=1e-6 * np.abs(exact).max())


def test_a_manufactured_solution_converges_at_second_order():
    """Ground displaced by (1 + EI b^4 / k) sin(bx) leaves a pinned beam at sin(bx)."""
    wave, modulus, amplitude, errors = np.pi / 2000, 5.0, 1e-3, []
    for elements in (32, 64, 128):
        x = 2000 * np.linspace(0, 1, elements + 1) ** 1.3
        exact = amplitude * np.sin(wave * x)
        beam = Beam.straight(x, SECTION)
        ground = np.outer(exact * (1 + RIGIDITY * wave**4 / modulus), [0, 1])
        beam.bury(np.full(elements, True), Ground(0.0, modulus, 1.0, 1.0), ground)
        beam.hold(0, x=0, y=0)
        beam.hold(-1, y=0)
        curvature = solve(beam).history.strains[:, 1]
        errors.append(np.abs(curvature + amplitude * wave**2 * np.sin(wave * beam.stations)).max())
    assert -np.diff(np.log2(errors)) == pytest.approx(2, abs=0.15)


def test_a_rolled_cantilever_converges_at_second_order():
    result = weldbench.run("beam-circle", diameter=100, thickness=5, length=1e5, end_rotation=180)
    errors = np.array(result.convergence["end_y"].values) - 2e5 / np.pi
    assert -np.diff(np.log2(errors)) == pytest.approx(2, abs=0.02)


def test_a_strut_buckles_at_eulers_load():
    x = np.linspace(0, 10000, 41)
    beam = Beam(np.column_stack([x, 0.01 * np.sin(np.pi * x / 10000)]), SECTION)
    beam.hold(0, x=0, y=0)
    beam.hold(-1, x=-5.0, y=0)
    thrust = -beam.section_forces(solve(beam), 20).tension
    assert thrust == pytest.approx(np.pi**2 * RIGIDITY / 1e8, rel=2e-3)

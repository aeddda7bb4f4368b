from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from weldbench import InputError, SolveError
from weldbench.fem import plasticity
from weldbench.fem.analysis import Body, Hold, Material, Stage, Tie, Turn
from weldbench.fem.meshing.structured import brick_mesh, grid_mesh
from weldbench.fem.solid import Loading, Solid

E, NU = 200000.0, 0.3
ELASTIC, STEEL = Material(E, NU), Material(E, NU, lambda p: 400 + 900 * p)
each_solid = pytest.mark.parametrize(
    ("idealisation", "finite"),
    [(name, finite) for name in ("plane strain", "axisymmetric") for finite in (False, True)],
)


@pytest.fixture
def mesh():
    """A rectangle, 2 < x < 3 and 0 < y < 2, of uneven, skewed cells with straight sides."""
    grid = grid_mesh((np.linspace(2, 3, 3), np.array([0, 0.4, 1, 1.6, 2])), ["all"] * 4)
    return grid.mapped(lambda x, y: (x, y + 0.7 * (x - 2.5) * (1 - np.abs(y - 1))))


@pytest.fixture
def bricks():
    """A box of uneven, skewed bricks with straight edges."""
    mesh = brick_mesh(*np.array([[0, 0.3, 1], [0, 1.2, 2], [0, 0.6, 1]]), ["all"] * 2)
    nearness = [
        np.interp(x, [0, m, x.max()], [0, 1, 0])
        for x, m in zip(mesh.points.T, (0.3, 1.2, 0.6), strict=True)
    ]
    return replace(
        mesh, points=mesh.points + np.outer(np.prod(nearness, axis=0), [0.1, -0.2, -0.1])
    )


def solid(mesh, idealisation, finite=False, material=STEEL):
    return Solid(Body(mesh, idealisation, {"all": material}, finite))


def impose(body, gradient, increments=1):
    """Move the whole boundary by a uniform displacement gradient."""
    mesh = body.body.mesh
    motion = mesh.points @ np.transpose(gradient)
    holds = [
        Hold(edge, axis, motion[mesh.nodes(edge), axis])
        for edge in mesh.boundaries
        for axis in range(len(gradient))
    ]
    state = Loading(body, Stage(tuple(holds), increments=increments)).finish()
    assert state.displacement == pytest.approx(motion.ravel(), abs=1e-7)
    return body.fields(state)


@pytest.mark.parametrize("idealisation", ["plane strain", "plane stress", "axisymmetric"])
def test_the_patch_test(mesh, idealisation):
    shear = 0 if idealisation == "axisymmetric" else 4e-4
    strain = np.diag([1e-3, -3e-4, 0.0])
    strain[0, 1] = strain[1, 0] = shear / 2
    strain[2, 2] = {"plane strain": 0, "plane stress": -7e-4 * NU / (1 - NU), "axisymmetric": 1e-3}[
        idealisation
    ]
    expected = E / (1 + NU) * (strain + NU / (1 - 2 * NU) * np.trace(strain) * np.eye(3))
    fields = impose(solid(mesh, idealisation, material=ELASTIC), [[1e-3, shear], [0, -3e-4]])
    assert np.abs(fields["stress"] - expected.ravel()).max() < 1e-6


def test_the_patch_test_of_bricks(bricks):
    gradient = 1e-3 * np.random.default_rng(1).normal(size=(3, 3))
    strain = (gradient + gradient.T) / 2
    expected = E / (1 + NU) * (strain + NU / (1 - 2 * NU) * np.trace(strain) * np.eye(3))
    fields = impose(solid(bricks, "3D", material=ELASTIC), gradient)
    assert np.abs(fields["stress"] - expected.ravel()).max() < 1e-6


def test_a_tie_and_a_turn_give_pure_bending():
    mesh = brick_mesh(*(np.linspace(0, size, 3) for size in (1, 4, 1)), ["all"] * 2)
    mesh = mesh.mapped(lambda x, y, z: (x, y, z * 3))
    body = Solid(Body(mesh, "3D", {"all": Material(E, 0.0)}, ties=(Tie("start", 1),)))
    stage = Stage((Hold("end", 2),), turn=Turn("end", 0.01))
    force = body.reaction(Loading(body, stage).linear(), "start")[:, 1]
    assert force.sum() == pytest.approx(0, abs=1e-6)
    assert -force @ mesh.points[mesh.nodes("start"), 0] == pytest.approx(E * 3 / 12 * 0.01 / 4)


def test_a_tie_carries_no_force_as_a_body_turns_far(bricks):
    body = Solid(Body(bricks, "3D", {"all": STEEL}, True, ties=(Tie("start", 1),)))
    state = Loading(body, Stage((Hold("end", 2),), increments=20, turn=Turn("end", 0.5))).finish()
    places = bricks.points + state.displacement.reshape(-1, 3)
    force = body.reaction(state, "start")[:, 1]
    assert abs(force.sum()) < 1e-5 * np.abs(force).sum()
    assert np.ptp(places[bricks.nodes("start"), 1]) == 0
    assert np.ptp(places[bricks.nodes("end"), :2], axis=0) == pytest.approx(
        [np.cos(0.5), np.sin(0.5)]
    )


def test_too_many_bricks_are_refused_before_they_are_made():
    with pytest.raises(InputError, match="1000000000 bricks"):
        brick_mesh(*[np.arange(1001.0)] * 3, ["all"] * 1000)


@each_solid
def test_no_load_gives_no_displacement(mesh, idealisation, finite):
    assert not impose(solid(mesh, idealisation, finite), np.zeros((2, 2)))["stress"].any()


@pytest.mark.parametrize("angle", [0.4, 2.5])
@pytest.mark.parametrize("axes", [2, 3])
def test_a_rigid_rotation_turns_the_stress_and_makes_no_more(mesh, bricks, axes, angle):
    mesh, pivot = (mesh, [0, 0, 1]) if axes == 2 else (bricks, [0.48, 0.6, 0.64])
    body = solid(mesh, "plane strain" if axes == 2 else "3D", finite=True)
    free = Loading(body, Stage(()))
    turn = Rotation.from_rotvec(angle * np.array(pivot)).as_matrix()[:axes, :axes]
    sheared = np.array([[1.2, 0.1, 0.05], [0, 0.835, 0], [0, 0.1, 1]])
    for stretch in (np.eye(axes), sheared[:axes, :axes]):
        moved = mesh.points @ stretch.T
        first = free.respond((moved - mesh.points).ravel(), 0, free.start.history)
        second = free.respond((moved @ turn.T - mesh.points).ravel(), 0, first.history)
        assert second.residual == pytest.approx(
            (first.residual.reshape(-1, axes) @ turn.T).ravel(), abs=1e-6
        )
        assert second.history.plastic_strain == pytest.approx(first.history.plastic_strain)


@pytest.mark.parametrize("finite", [False, True])
def test_pure_shear_follows_the_hardening_curve(mesh, finite):
    stretch = np.expm1([0.2, -0.2]) if finite else [0.2, -0.2]
    fields = impose(solid(mesh, "plane strain", finite), np.diag(stretch), increments=50)
    rigidity = 1.5 * E / (1 + NU)
    plastic = (rigidity * 0.4 / 3**0.5 - 400) / (rigidity + 900)
    assert fields["equivalent_plastic_strain"] == pytest.approx(plastic, rel=5e-3)
    assert fields["von_mises_stress"] == pytest.approx(400 + 900 * plastic, rel=5e-3)


@pytest.mark.parametrize("idealisation", ["plane strain", "axisymmetric", "3D"])
@pytest.mark.parametrize("finite", [False, True])
@pytest.mark.parametrize("size", [1e-5, 0.01])
def test_the_tangent_is_the_derivative_of_the_residual(mesh, bricks, idealisation, finite, size):
    draw = np.random.default_rng(4)
    supports = (Hold("start", 1), Hold("end", 1), Hold("start", 0))
    stage = Stage(supports, {"inner": 300.0})
    if idealisation == "3D":
        mesh, stage = bricks, Stage((*supports, Hold("start", 2)))
    loading = Loading(solid(mesh, idealisation, finite), stage, seeks_stability=False)
    earlier, now, direction = (
        loading.prescribe(size * draw.normal(size=mesh.points.size), 0) for _ in range(3)
    )
    history = loading.respond(earlier, 0.5, loading.start.history).history
    middle = earlier + now / 30
    ahead, behind = (
        loading.respond(middle + h * direction, 1, history).residual for h in (1e-7, -1e-7)
    )
    found = loading.respond(middle, 1, history).tangent.solve((ahead - behind) / 2e-7)
    assert found == pytest.approx(direction, abs=2e-3 * size)


@pytest.mark.parametrize("finite", [False, True])
def test_the_material_has_its_tangent_in_three_dimensions(finite):
    draw = np.random.default_rng(7)
    steels = plasticity.Steels.of([STEEL], "axisymmetric", finite)

    def respond(gradient, flow, plastic):
        return plasticity.respond(
            gradient[None], flow, plastic, np.zeros(1, np.int64), steels, finite, with_tangent=True
        )

    earlier, now = 0.05 * draw.normal(size=(2, 9))
    state = respond(earlier, np.zeros((1, 3, 3)), np.zeros(1))[2:4]
    columns = [respond(now + h, *state)[0] - respond(now - h, *state)[0] for h in 1e-7 * np.eye(9)]
    assert np.concatenate(columns) / 2e-7 == pytest.approx(respond(now, *state)[1][0], abs=0.1)


def test_a_pressure_follows_the_surface(mesh):
    """A squeezed soft body carries the pressure as its true stress, on its smaller area."""
    body = solid(mesh, "axisymmetric", True, Material(1000.0, 0.2))
    stage = Stage(
        (Hold("start", 1),), dict.fromkeys(("inner", "outer", "end"), 100.0), increments=5
    )
    fields = body.fields(Loading(body, stage).finish())
    assert fields["displacement"][:, 0].max() < -0.08
    assert np.abs(fields["stress"] + 100 * np.eye(3).ravel()).max() < 1e-3


def test_a_pressure_follows_the_faces_of_bricks(bricks):
    body = solid(bricks, "3D", True, Material(1000.0, 0.2))
    holds = Hold("inner", 0), Hold("start", 1), Hold("back", 2)
    stage = Stage(holds, dict.fromkeys(("outer", "end", "front"), 100.0), increments=5)
    fields = body.fields(Loading(body, stage).finish())
    assert fields["displacement"][:, 0].min() < -0.04
    assert np.abs(fields["stress"] + 100 * np.eye(3).ravel()).max() < 1e-3


def test_a_pressure_on_bricks_has_its_tangent(bricks):
    """With the face's rim held, the load is conservative, so its symmetric tangent is exact."""
    rim = [Hold(name, axis) for name in ("start", "end", "back", "front") for axis in range(3)]
    body = solid(bricks, "3D", True, Material(1000.0, 0.2))
    loading = Loading(body, Stage(tuple(rim), {"inner": 100.0}), seeks_stability=False)
    direction = loading.prescribe(np.random.default_rng(5).normal(size=bricks.points.size), 0)
    ahead, behind, middle = (
        loading.respond(h * direction, 1, loading.start.history) for h in (1e-7, -1e-7, 0)
    )
    found = middle.tangent.solve((ahead.residual - behind.residual) / 2e-7)
    assert found == pytest.approx(direction, abs=1e-4)


def test_a_stage_starts_where_the_last_one_ended(mesh):
    body = solid(mesh, "axisymmetric")
    out, back = (Stage((Hold("start", 1), Hold("end", 1, x)), increments=4) for x in (0.02, 0.018))
    state = Loading(body, back, after=(out, Loading(body, out).finish())).finish()
    loaded = 400 + 900 * (0.01 - 0.002) * E / (E + 900)
    assert body.fields(state)["stress"][:, 4] == pytest.approx(loaded - 0.001 * E, rel=1e-4)


def test_a_folded_cell_is_refused(mesh):
    with pytest.raises(SolveError, match="folded"):
        solid(replace(mesh, points=mesh.points * [1, -1]), "plane strain")

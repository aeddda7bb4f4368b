import numpy as np
import pytest

import weldbench
from scripts.random_cases import random_elbow
from tests.catalogue.running import fe
from weldbench.catalogue import registry
from weldbench.catalogue.elbow.mesh import elbow_mesh
from weldbench.core.pipe_section import area
from weldbench.fem.kinematics import kinematics


def volume(mesh):
    return kinematics(mesh, "3D").volumes.sum()


@pytest.mark.parametrize("seed", range(20))
def test_random_meshes_have_the_right_volume(seed):
    bend = registry.find("elbow").inputs.parse(random_elbow(seed) | {"process": "mandrel"})
    length = bend.bend_radius * np.radians(bend.bend_angle) + 2 * bend.tangent_ratio * bend.diameter
    whole = area(bend.diameter, bend.thickness) * length
    assert 4 * volume(elbow_mesh(bend, seed % 2)) == pytest.approx(whole, rel=1e-3)


def test_an_induction_bend_is_thick_inside_and_thin_outside(elbow):
    mesh = elbow_mesh(registry.find("elbow").inputs.parse(elbow), 0)
    x = np.sort(mesh.points[np.intersect1d(mesh.nodes("start"), mesh.nodes("back")), 0])
    assert (x[0], x[-1]) == pytest.approx((150 - 12, 150))
    x = np.sort(mesh.points[np.intersect1d(mesh.nodes("start"), mesh.nodes("front")), 0])
    assert (x[0], x[-1]) == pytest.approx((-150, 1.2 * 12 / 0.85 - 150))
    end = mesh.points[np.intersect1d(mesh.nodes("end"), mesh.nodes("front"))]
    assert np.linalg.norm(np.ptp(end, axis=0)) == pytest.approx(12 / 0.85)


@pytest.mark.parametrize("direction", ["closing", "opening"])
def test_a_nearly_straight_thick_elbow_reaches_the_plastic_moment(direction):
    inputs = {"diameter": 100, "thickness": 10, "bend_radius": 1e4, "bend_angle": 1}
    inputs |= {"yield_strength": 400, "tensile_strength": 400, "process": "mandrel"}
    found = fe("elbow", inputs | {"direction": direction})
    assert found["max_moment"] == pytest.approx(400 * (100**3 - 80**3) / 6, rel=0.015)


def test_a_moment_that_is_still_rising_is_called_so(elbow, suite):
    short = weldbench.run("elbow", accuracy="quick", max_rotation=2, **elbow)
    whole = fe("elbow", elbow)
    assert (short.fe["peak_reached"], whole["peak_reached"]) == (False, True)
    assert "no peak within max_rotation (2 deg)" in short.warnings[-1]
    assert ("peak_rotation" in short.fe, short.verdict) == (False, {"max_moment": "undetermined"})
    inputs = ", ".join(f"{name} = {x!r}" for name, x in (elbow | {"max_rotation": 2}).items())
    check = {"model": '"elbow"', "quantity": '"max_moment"', "expected": '"formula"'}
    found = weldbench.verify(suite(**check, inputs=f"{{ {inputs} }}"), accuracy="quick")
    assert found.counts["inconclusive"] == 1
    assert short.fe["max_moment"] < whole["max_moment"]


def test_an_elbow_scales_with_its_size(elbow):
    twice = {name: 2 * x if name != "grade" else x for name, x in elbow.items()}
    assert fe("elbow", twice)["max_moment"] == pytest.approx(8 * fe("elbow", elbow)["max_moment"])


def test_the_users_curve_sets_an_elbows_strength(elbow):
    curve = {"curve_strain": [0.003, 0.05], "curve_stress": [600, 750], "curve_measure": "true"}
    ratio = fe("elbow", elbow | curve)["max_moment"] / fe("elbow", elbow)["max_moment"]
    assert ratio == pytest.approx(600 / 415, rel=0.08)

import pytest

from scripts.random_cases import random_bar
from tests.catalogue.running import fe
from weldbench.catalogue import registry
from weldbench.catalogue.flat_bar.fe import flat_bar_mesh
from weldbench.fem.kinematics import kinematics


@pytest.mark.parametrize("groove", [0, 60])
def test_a_very_wide_bar_is_a_large_pipe(gmsh, bar, groove):
    joint = bar | {"groove_angle": groove, "model_length": 600, "width": None}
    pipe = fe("girth-weld", {k: v for k, v in joint.items() if v is not None} | {"diameter": 2200})
    strengths = [fe("flat-bar", joint | {"width": x})["joint_strength"] for x in (11, 44, 1100)]
    assert strengths == sorted(strengths)
    assert strengths[-1] == pytest.approx(pipe["joint_strength"], rel=0.005)


def test_a_uniform_bar_necks_at_its_tensile_strength(bar):
    found = fe("flat-bar", bar | {"haz_strength_ratio": 1, "imperfection": 0.001})
    assert (found["joint_strength"], found["failure_zone"]) == (
        pytest.approx(520, rel=0.004),
        "base",
    )


@pytest.mark.parametrize("seed", range(20))
def test_random_meshes_have_the_right_volume(seed):
    bar = registry.find("flat-bar").inputs.parse(random_bar(seed))
    parts = 2 if bar.groove_angle else 4
    whole = bar.width * bar.thickness * bar.model_length
    volume = kinematics(flat_bar_mesh(bar, seed % 2), "3D").volumes.sum()
    assert parts * volume == pytest.approx(whole)

"""A joint's steels from a certificate or from their own curves, its cap, and its HAZ's state."""

import numpy as np
import pytest

import weldbench
from tests.catalogue.running import quick
from weldbench.catalogue import registry
from weldbench.catalogue.flat_bar.fe import flat_bar_mesh
from weldbench.core.curves import ramberg_osgood_nominal_strain
from weldbench.core.tabulated import rounded_curve
from weldbench.fem.kinematics import kinematics

E = 206000.0
UNIFORM = {"haz_strength_ratio": 1, "weld_strength_ratio": 1, "imperfection": 0.0005, "pressure": 0}


def formula(inputs, model="girth-weld", **changes):
    return weldbench.run(model, fe=False, **inputs | changes)


@pytest.mark.parametrize("seed", range(30))
def test_a_rounded_curve_meets_its_certificate(seed):
    draw = np.random.default_rng(seed)
    strength = draw.uniform(400, 900)
    proof, elongation = strength * draw.uniform(0.68, 1), draw.uniform(0.08, 0.2)
    plateau = draw.uniform(0.008, 0.03) if seed % 2 else None
    curve = rounded_curve(proof, strength, E, elongation, plateau)
    assert (curve.yield_strength, curve.tensile_strength) == pytest.approx((proof, strength))
    assert curve.strain[-1] == pytest.approx(elongation)
    assert np.all(np.diff(curve.stress) >= -1e-9)
    assert np.diff(curve.stress)[-1] / np.diff(curve.strain)[-1] < 0.02 * strength  # it necks
    if plateau:
        assert np.interp(plateau, curve.strain, curve.stress) == pytest.approx(proof)


def test_at_its_own_elongation_it_is_ramberg_osgoods_curve():
    stress = np.array([440, 470, 500.0])
    own = float(ramberg_osgood_nominal_strain(520, 415, 520, E))
    found = rounded_curve(415, 520, E, own, None).nominal_strain(stress)
    assert found == pytest.approx(ramberg_osgood_nominal_strain(stress, 415, 520, E), rel=0.08)


@pytest.mark.parametrize("plateau", [None, 0.02])
def test_a_uniform_pipe_necks_at_its_uniform_elongation(gmsh, weld, plateau):
    found = quick(weld | UNIFORM, uniform_elongation=0.14, plateau_strain=plateau)
    assert found.formula["strain_capacity"] == pytest.approx(0.14)
    assert found.fe["joint_strength"] == pytest.approx(520, rel=0.002)
    assert found.fe["strain_capacity"] == pytest.approx(0.14, rel=0.1)
    assert found.fe["haz_strain"] == pytest.approx(np.log(1.14), rel=0.1)
    assert found.fe["haz_triaxiality"] == pytest.approx(1 / 3, abs=0.01)


def test_a_narrower_haz_is_more_constrained(gmsh, weld):
    soft = weld | {"groove_angle": 0, "pressure": 0, "haz_strength_ratio": 0.6}
    wide, narrow = (quick(soft, haz_width_ratio=x).fe["haz_triaxiality"] for x in (1.0, 0.3))
    assert 3**-0.5 - 0.02 < wide < narrow  # plane strain, and then more


def test_without_a_haz_there_is_no_haz_strain(gmsh, weld):
    found = quick(weld, haz_width_ratio=0).fe
    assert ("haz_strain" in found, found["failure_zone"]) == (False, "base")


@pytest.mark.parametrize(
    ("steel", "message"),
    [
        ({"uniform_elongation": 0.004}, "too little strain"),
        ({"uniform_elongation": 0.05, "plateau_strain": 0.06}, "too little strain"),
        ({"plateau_strain": 0.001}, "more than the yield strain"),
        ({"uniform_elongation": 10}, "uniform_elongation"),
        ({"haz_curve_strain": [0.01, 0.1]}, "haz_curve_measure"),
        ({"cap_height": 20}, "at most half the width"),
    ],
)
def test_an_impossible_joint_is_refused(gmsh, weld, steel, message):
    with pytest.raises(weldbench.InputError, match=message):
        quick(weld | steel)


def test_curves_that_scale_the_base_metals_give_the_same_joint(gmsh, weld, write):
    base, files = rounded_curve(415.0, 520.0, E, 0.1, None), {}
    for zone in ("haz", "weld"):
        stress = weld[f"{zone}_strength_ratio"] * base.stress
        rows = (f"{x + y / E},{y}" for x, y in zip(base.plastic_strain, stress, strict=True))
        files[f"{zone}_curve"] = write(
            f"{zone}.csv", "\n".join(["nominal_strain,nominal_stress", *rows])
        )
    scaled = weldbench.run("girth-weld", **weld, uniform_elongation=0.1)
    unscaled = {key: x for key, x in weld.items() if "strength_ratio" not in key}
    own = weldbench.run("girth-weld", **unscaled, uniform_elongation=0.1, **files)
    assert own.formula == pytest.approx(scaled.formula)
    for name in ("joint_strength", "strain_capacity", "haz_strain"):
        assert own.fe[name] == pytest.approx(scaled.fe[name], rel=0.01)
    overruled = formula(weld | files, haz_strength_ratio=0.99)
    assert overruled.formula["joint_strength"] == pytest.approx(scaled.formula["joint_strength"])
    assert any("haz_strength_ratio has no effect" in text for text in overruled.warnings)


@pytest.mark.parametrize("groove", [0, 60])
def test_a_cap_adds_a_parabola_to_one_face(bar, groove):
    inputs = registry.find("flat-bar").inputs.parse(bar | {"groove_angle": groove, "cap_height": 2})
    mesh, top = flat_bar_mesh(inputs, 0), 5 + 22 * np.tan(np.radians(groove / 2))
    added = 2 * kinematics(mesh, "3D").volumes.sum() - 400 * 11**2
    assert added == pytest.approx(2 / 3 * 2 * top * 11)
    assert (mesh.points[:, 0].min(), mesh.points[:, 0].max()) == pytest.approx((-5.5, 7.5))


def test_a_cap_strengthens_an_undermatched_weld(gmsh, weld):
    flush, capped = (quick(weld, weld_strength_ratio=0.8, cap_height=x).fe for x in (0, 2))
    assert capped["joint_strength"] > 1.02 * flush["joint_strength"]


def test_a_plateau_is_one_steel_for_the_demand_and_the_capacity(weld):
    line = weld | {"ground_displacement": 1000}
    by_shape, by_strain = (
        formula(line, "liquefaction-check", **x)
        for x in ({"curve_shape": "plateau"}, {"plateau_strain": 0.02})
    )
    alone = formula(weld, plateau_strain=0.02).formula["strain_capacity"]
    assert by_shape.inputs == by_strain.inputs
    assert by_shape.formula["strain_capacity"] == alone != formula(weld).formula["strain_capacity"]


def test_a_uniform_elongation_is_one_steel_for_the_demand_and_the_capacity(gmsh, weld):
    """With no pressure, a fibre's stress at its strain is that of the weld's base metal."""
    line = weld | {"ground_displacement": 2000, "pressure": 0, "uniform_elongation": 0.15}
    found = quick(line, "liquefaction-check").fe
    curve = rounded_curve(415.0, 520.0, E, 0.15, None)
    assert found["strain_demand"] > 0.01
    on_curve = np.interp(found["strain_demand"], curve.strain, curve.stress)
    assert found["wall_stress"] == pytest.approx(on_curve, rel=0.003)


def test_the_formula_takes_arrays_of_elongations(weld):
    case = registry.find("girth-weld").inputs.parse(weld | {"uniform_elongation": 0.1})
    swept = case.model_copy(update={"uniform_elongation": np.array([0.08, 0.12])})
    assert swept.nominal_strain(520.0) == pytest.approx([0.08, 0.12])

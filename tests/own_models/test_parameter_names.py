"""A parameter that is nearly an input's name would keep its default, and ignore the case."""

import pytest

import weldbench
from weldbench.catalogue.registry import MODELS
from weldbench.own_models.parameter_names import meant_input

ORDINARY = """factor power a b c k m n A C c1 c2 C0 k0 k4 x0 p1 exponent scale slope offset
intercept alpha beta gamma lam base bias coef coeff coefficient constant weight margin knee limit
eps safety_factor load_factor shape_factor scale_factor model_factor strength_factor stress_factor
thickness_power thickness_exponent diameter_factor reference_thickness thickness_ref t_ref
thickness0 thickness_0 c_thickness n_thickness thickness_n displacement_power pressure_slope
pressure_power bearing_power force_factor hinge_factor ref_displacement min_thickness hardening
friction decay rate amplitude threshold cap floor shift gain verbose _ _cache"""


@pytest.mark.parametrize(
    ("name", "meant"),
    [
        ("ground_displacment", "ground_displacement"),
        ("GroundDisplacement", "ground_displacement"),
        ("displacement_ground", "ground_displacement"),
        ("ground_disp", "ground_displacement"),
        ("displacement", "ground_displacement"),
        ("ground_displacement_m", "ground_displacement"),
        ("Thickness", "thickness"),
        ("THICKNESS", "thickness"),
        ("thickness_", "thickness"),
        ("thickness_mm", "thickness"),
        ("thicknes_in_mm", "thickness"),
        ("wall_thickness", "thickness"),
        ("wall_thikness_mm", "thickness"),
        ("diam", "diameter"),
        ("yield_strength_MPa", "yield_strength"),
        ("yield_strength_N_per_mm2", "yield_strength"),
        ("yield_stress", "yield_strength"),
        ("young_modulus", "youngs_modulus"),
        ("poissons_ratio", "poisson_ratio"),
        ("flow_angle_deg", "flow_angle"),
        ("lateral_soil_strength_movng", "lateral_soil_strength_moving"),
        ("friction_load_facter", "friction_load_factor"),
        ("grde", "grade"),
    ],
)
def test_the_meant_input_is_found(name, meant):
    assert meant_input(name, MODELS["pipeline"].inputs.specs()) == meant


@pytest.mark.parametrize("model", MODELS)
def test_every_slip_of_every_input_is_caught_and_no_ordinary_coefficient(model):
    inputs = MODELS[model].inputs.specs()
    for name in inputs:
        slips = [name.upper(), f"{name}_mm", f"{name}_"]
        if len(name) >= 5:
            slips += [name[:2] + name[3:], name[0] + name[2] + name[1] + name[3:], name + "s"]
        assert [x for x in slips if not meant_input(x, inputs)] == []
        assert meant_input(f"{name}_ref", inputs) is None
    assert [x for x in ORDINARY.split() if x not in inputs and meant_input(x, inputs)] == []


@pytest.mark.parametrize(
    "parameter",
    [
        "ground_displacment=3000",
        "ground_displacment=None",
        "ground_displacment='3 m'",
        "*, ground_displacment=3000",
        "Ground_Displacement=3000, **inputs",
        "ground_displacement_mm",
    ],
)
def test_a_suite_and_a_study_refuse_it(suite, study, write, parameter):
    write("rule.py", f"def strain(diameter, {parameter}):\n    return 1.0\n")
    formula = '"rule.py:strain"'
    for call, path in (
        (weldbench.verify, suite(formula=formula, expected=None, relation='"conservative"')),
        (weldbench.calibrate, study(formula=formula)),
    ):
        with pytest.raises(weldbench.InputError, match=r"rule\.py.*mean ground_displacement\?"):
            call(path)

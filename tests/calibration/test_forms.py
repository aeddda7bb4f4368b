"""Each form is the published formula, runs on arrays, and prints the equation that it fits."""

import re

import numpy as np
import pytest

import weldbench
from weldbench.calibration.audited_formula import AuditedFormula, _on_arrays, evaluated, stacked
from weldbench.calibration.space import Space
from weldbench.calibration.steps import printed_equation
from weldbench.catalogue import registry
from weldbench.surrogates.box import Axis, sobol, spread

LINE = {"diameter": (300, 800), "thickness": (10, 18), "ground_displacement": (100, 4000)}
HAZ = {"heat_input": (1000, 2600), "thickness": (9, 16), "weld_strength_ratio": (1, 1.2)}
JOINT = ("joint_strength", "strain_capacity", "strength_ratio")
ACROSS = (
    "tensile_strain",
    "peak_tensile_strain",
    "curvature",
    "axial_force",
    "boundary_displacement",
)
CASES = [
    *(("pipeline", target, {"grade": "X52"}, LINE) for target in ACROSS),
    (
        "pipeline",
        "tensile_strain",
        {"grade": "X52", "flow_angle": 0.0, "friction_load_factor": 1.2},
        LINE,
    ),
    (
        "pipeline",
        "tensile_strain",
        {"grade": "X65", "profile": "step", "unit_weight": 18e-6, "cohesion": 0.01},
        LINE | {"flow_angle": (5, 85), "cover": (500, 3000), "friction_angle": (0, 45)},
    ),
    *(
        (
            "girth-weld",
            target,
            {"grade": "X60", "diameter": 400.0},
            HAZ | {"pressure_factor": (0, 0.7)},
        )
        for target in JOINT
    ),
    (
        "girth-weld",
        JOINT[0],
        {"grade": "X60", "diameter": 400.0, "pressure_exponent": 1.5},
        HAZ | {"pressure": (0, 12)},
    ),
    *(
        ("flat-bar", target, {"grade": "X60"}, HAZ | {"width/thickness": (1, 10)})
        for target in JOINT
    ),
    *(
        (
            "elbow",
            "max_moment",
            {"grade": "X60", "diameter": 600.0, "direction": direction, "process": process},
            {"thickness": (10, 40), "bend_radius": (900, 1800)},
        )
        for direction in ("closing", "opening")
        for process in ("induction", "mandrel")
    ),
    *(
        (
            "lap-joint",
            "j_integral",
            {"throat_ratio": x},
            {"crack_depth": (0, 1.5), "settlement": (1, 30)},
        )
        for x in (1.0, 0.5)
    ),
]


@pytest.mark.parametrize(("model", "target", "fixed", "ranges"), CASES)
def test_a_form_gives_the_formula_on_arrays(model, target, fixed, ranges):
    box = tuple(Axis(name=name, low=low, high=high) for name, (low, high) in ranges.items())
    space, points = (
        Space(registry.find(model), fixed, box),
        spread(box, sobol(len(box), 32, seed=1)),
    )
    baseline, cases = AuditedFormula(space, target), space.cases(points)
    expected = pytest.approx(baseline.of(cases), rel=1e-9)
    (form,) = [form for form in baseline.forms() if _on_arrays(form, space, points) == expected]
    assert evaluated(form, stacked(space, cases)) == expected
    equation = " ".join(printed_equation(space, target, form, cases))
    assert set(re.findall(r"{(\w+)}", equation)) == set(form.coefficients)


def test_a_case_that_the_formula_refuses_costs_only_itself():
    space = Space(
        registry.find("lap-joint"), {"settlement": 10.0}, (Axis(name="crack_depth", low=0, high=9),)
    )
    baseline, points = AuditedFormula(space, "j_integral"), np.array([[1.0], [2.0]])
    evaluate = baseline.evaluator(points, baseline.of(space.cases(points)))
    assert evaluate(np.array([[8.0], [9.0], [1.0]])) == pytest.approx(
        [np.nan, np.nan, 61.0], abs=0.05, nan_ok=True
    )


def test_a_form_that_is_for_only_one_of_a_studys_choices_is_refused(study):
    path = study(form='"oblique step"', vary={"profile": '["block", "step"]'}, accuracy=None)
    with pytest.raises(weldbench.InputError, match="oblique step"):
        weldbench.calibrate(path)


_BAR = """
from weldbench.modelling import Form, Inputs, Model, Quantity, number

class Bar(Inputs):
    area: float = number("area", "mm^2", gt=0)
    holes: float | None = number("area of the holes", "mm^2", default=None)

def net(bar, strength):
    return strength * (bar.area - bar.holes)

MODEL = Model(
    "bar",
    "A bar",
    Bar,
    (Quantity("load", "N", "largest load", "capacity"),),
    forms=(Form("net", "", net, ("load",), ("load = {strength} A",), {"strength": 300.0}),),
)
"""


def test_a_users_form_that_fails_is_named_by_its_line_or_passed_over(write):
    rows = [{"area": 10.0 + i, "load": 3000.0 + 300 * i + i % 3} for i in range(10)]
    study = {"model": f"{write('bar.py', _BAR)}:MODEL", "target": "load", "data": rows}
    assert weldbench.calibrate(study).surrogate.predict(area=15).value == pytest.approx(4500, 0.01)
    with pytest.raises(weldbench.InputError, match=r"bar\.py, line 9"):
        weldbench.calibrate(study | {"form": "net"})

from dataclasses import replace

import pytest

from weldbench.benchmarks.comparison import compare
from weldbench.catalogue.registry import MODELS
from weldbench.modelling import Outcome, Quantity
from weldbench.solving.convergence import Solution
from weldbench.solving.estimates import estimate


@pytest.mark.parametrize(
    ("role", "formula", "verdict"),
    [
        ("demand", 12.0, "conservative"),
        ("demand", 8.0, "unconservative"),
        ("capacity", 12.0, "unconservative"),
        ("capacity", 8.0, "conservative"),
        ("demand", 9.9, "within FE error"),
        (None, 8.0, None),
    ],
)
def test_a_comparison_has_a_direction(role, formula, verdict):
    model = replace(MODELS["pipeline"], quantities=(Quantity("x", "", "", role),))
    fe = Solution(Outcome({"x": 10.0}), {"x": estimate(10.0, 10.5, 10.0)})
    ratios, verdicts = compare(model, {"x": formula}, fe)
    assert (ratios["x"], verdicts.get("x")) == (formula / 10, verdict)


@pytest.mark.parametrize(
    ("values", "formula", "verdict"),
    [
        ((0.1, 0.15, 0.22), 0.02, "unconservative"),
        ((0.1, 0.15, 0.22), 0.3, "undetermined"),
        ((0.3, 0.25, 0.18), 0.1, "undetermined"),
    ],
)
def test_an_error_that_is_no_bound_never_reassures(values, formula, verdict):
    fe = Solution(Outcome({"curvature": values[-1]}), {"curvature": estimate(*values)})
    assert compare(MODELS["pipeline"], {"curvature": formula}, fe)[1] == {"curvature": verdict}


@pytest.mark.parametrize(
    ("formula", "verdict"), [(1.01, "within FE error"), (1.03, "conservative")]
)
def test_quick_gives_no_verdict_within_its_tolerance(formula, verdict):
    fe = Solution(Outcome({"curvature": 1.0}))
    assert compare(MODELS["pipeline"], {"curvature": formula}, fe)[1] == {"curvature": verdict}


@pytest.mark.parametrize("role", ["demand", "capacity"])
@pytest.mark.parametrize(
    ("formula", "verdict"),
    [(-12.0, "undetermined"), (-8.0, "undetermined"), (-9.9, "within FE error")],
)
def test_a_users_negative_values_have_no_safe_side(role, formula, verdict):
    model = replace(MODELS["pipeline"], name="own", quantities=(Quantity("x", "", "", role),))
    fe = Solution(Outcome({"x": -10.0}), {"x": estimate(-10.0, -10.5, -10.0)})
    assert compare(model, {"x": formula}, fe)[1] == {"x": verdict}

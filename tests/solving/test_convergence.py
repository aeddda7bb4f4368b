"""Expected values follow from the rules in docs/accuracy.md, or from a power law's known limit."""

import math
from dataclasses import FrozenInstanceError

import pytest

import weldbench
from tests.messages import holds
from weldbench import SolveError
from weldbench.catalogue.registry import MODELS
from weldbench.core.errors import UnavailableError
from weldbench.fem.status import watching
from weldbench.modelling import FiniteElements, Inputs, Model, Outcome, Quantity
from weldbench.modelling.quantity import NO_ERROR, Convergence
from weldbench.solving.convergence import converge
from weldbench.solving.estimates import estimate


@pytest.mark.parametrize("order", [0.6, 1, 1.5, 2, 3, 4])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_limit_of_a_power_law_lies_inside_the_estimate(order, sign):
    found = estimate(*(5 + sign * 0.5 ** (order * level) for level in range(3)))
    assert (found.trend, found.order) == ("monotone", pytest.approx(order))
    assert abs(found.value - 5) <= (1e-12 if order <= 2 else found.error)


def test_oscillation_falls_back_to_the_spread():
    found = estimate(1.0, 1.2, 1.15)
    assert (found.value, found.error, found.trend) == (1.15, pytest.approx(0.2), "not monotone")


def test_a_vanishing_magnitude_keeps_its_sign():
    assert estimate(1e-4, 2e-5, 0.0).value == 0


@pytest.mark.parametrize(
    ("accuracy", "levels"), [("quick", [0]), ("standard", [0, 1, 2]), ("fine", [1, 2, 3])]
)
def test_accuracy_picks_the_levels(pipe, with_solver, accuracy, levels):
    seen = []
    with_solver(lambda case, level: seen.append(level) or Outcome({"curvature": 100 + 4.0**-level}))
    result = weldbench.run("pipeline", accuracy=accuracy, **pipe)
    assert seen == levels
    assert list(result.fe_error) == ([] if accuracy == "quick" else ["curvature"])


@pytest.mark.parametrize(("first_error", "levels"), [(0.01, [0, 1]), (0.025, [0, 1, 2])])
def test_where_one_mesh_will_not_do_quick_refines_until_it_keeps_its_tolerance(first_error, levels):
    seen = []

    def solve(case, level):
        seen.append(level)
        return Outcome({"x": 1 + first_error / 2**level})

    fe = FiniteElements(solve, "", refinement=2, quick_meshes=lambda case: 2)
    model = Model("own", "", Inputs, (Quantity("x", "", "", "demand"),), fe=fe)
    assert converge(model, Inputs(), "quick").outcome.values["x"] == pytest.approx(1, abs=0.02 / 3)
    assert seen == levels


def test_a_large_error_earns_one_more_level(pipe, with_solver):
    with_solver(lambda case, level: Outcome({"curvature": (2.0, 1.016, 1.004, 1.001)[level]}))
    result = weldbench.run("pipeline", **pipe)
    assert (result.fe["curvature"], result.warnings) == (pytest.approx(1.0), [])


def test_a_strain_that_grows_with_the_mesh_is_called_out(pipe, with_solver):
    with_solver(lambda case, level: Outcome({"tensile_strain": 0.05 * 1.5**level}))
    (warning,) = weldbench.run("pipeline", **pipe).warnings
    assert holds(warning, "tensile_strain", "does not converge")


def test_a_peak_is_never_extrapolated_below_its_final_value(pipe, with_solver):
    final, peak = (0.990, 0.996, 0.999), (1.005, 1.0, 0.999)
    with_solver(
        lambda case, i: Outcome({"tensile_strain": final[i], "peak_tensile_strain": peak[i]})
    )
    fe = weldbench.run("pipeline", **pipe).fe
    assert fe["peak_tensile_strain"] >= fe["tensile_strain"] > 1


def test_meshes_that_end_differently_are_refined_until_three_agree(pipe, with_solver):
    with_solver(
        lambda case, level: Outcome({"capacity_displacement" if level else "curvature": 1.0})
    )
    assert list(weldbench.run("pipeline", **pipe).fe_error) == ["capacity_displacement"]


@pytest.mark.parametrize(
    "values",
    [
        lambda level: {"capacity_displacement" if level % 2 else "curvature": 1.0},
        lambda level: {"curvature": math.nan},
    ],
)
def test_no_answer_is_an_error_and_not_a_number(pipe, with_solver, values):
    with_solver(lambda case, level: Outcome(values(level)))
    with pytest.raises(weldbench.SolveError):
        weldbench.run("pipeline", **pipe)


ROOT_2 = math.sqrt(2)


@pytest.mark.parametrize(
    ("values", "refinement", "trend", "value", "error"),
    [
        # Within 1e-5 of the finest value, and just outside that.
        ((-700.003, -700.0069, -700.0), 2, "settled", -700.0, 0.007),
        ((-700.003, -700.0071, -700.0), 2, "not monotone", -700.0, 0.0071),
        ((0.0, 0.0, 0.0), 2, "settled", 0.0, 0.0),
        # r <= 0, with a first or a second change of nothing.
        ((7.3, 6.1, 6.5), 2, "not monotone", 6.5, 1.2),
        ((7.3, 7.3, 6.5), 2, "not monotone", 6.5, 0.8),
        ((7.3, 6.5, 6.5), 2, "not monotone", 6.5, 0.8),
        # r = 1.41 and 1.42 lie either side of the root of 2. In 3D, 1.18 and 1.19 do of its root.
        ((7.3, 7.441, 7.541), 2, "not converging", 7.541, 3 * 0.241),
        ((7.3, 7.442, 7.542), 2, "monotone", 7.542 + 0.1 / 0.42, 3 * 0.1 / 0.42),
        ((7.3, 7.418, 7.518), ROOT_2, "not converging", 7.518, 3 * 0.218),
        ((7.3, 7.419, 7.519), ROOT_2, "monotone", 7.519 + 0.1 / 0.19, 3 * 0.1 / 0.19),
        ((3.0, 7.0, 9.0), 4, "monotone", 11.0, 6.0),  # r on the bound itself
        # r = 7 is faster than second order. The error is of the change that second order predicts.
        ((-7.3, -6.6, -6.5), 2, "monotone", -6.5 + 0.1 / 3, 3 * (0.7 / 4) / 3),
        ((-7.3, -6.6, -6.5), ROOT_2, "monotone", -6.5 + 0.1, 3 * (0.7 / 2)),
        ((-7.3, -7.2, -7.19), 3, "monotone", -7.19 + 0.01 / 8, 3 * (0.1 / 9) / 8),
        # The error is never less than the solver's tolerance.
        ((700.01, 700.002, 700.0), 2, "monotone", 700 - 0.002 / 3, 0.007),
        # A small value is extrapolated like any other, but neither to zero nor across it.
        ((0.0062, 0.0026, 0.0014), 2, "monotone", 0.0008, 0.0018),
        ((0.0062, 0.0014, 0.0002), 2, "monotone", 0.0002, 0.0012),
        ((-16.0, -4.0, -1.0), 2, "monotone", -1.0, 3.0),
    ],
)
def test_each_rule_of_the_estimate(values, refinement, trend, value, error):
    found = estimate(*values, (refinement**2, refinement, 1))
    assert (found.trend, found.values) == (trend, values)
    assert (found.value, found.error) == pytest.approx((value, error), rel=1e-9)
    assert (found.order is None) == (trend != "monotone")


def power_law(level, refinement=2.0, size=0.13):
    """Tends to 7.3 at an order of 1.6."""
    return 7.3 + size * refinement ** (-1.6 * level)


@pytest.mark.parametrize("refinement", [ROOT_2, 2.0, 3.0])
def test_the_order_and_the_limit_are_found_at_any_ratio_of_refinement(refinement):
    found = estimate(
        *(power_law(level, refinement) for level in range(3)), (refinement**2, refinement, 1)
    )
    assert (found.order, found.value) == pytest.approx((1.6, 7.3))
    assert found.error == pytest.approx(3 * (power_law(2, refinement) - 7.3))


@pytest.mark.parametrize("splits", [(1, 2, 3), (2, 3, 6), (3, 6, 12)])
@pytest.mark.parametrize("order", [0.7, 1.0, 1.6, 2.0])
def test_the_order_and_the_limit_are_found_where_the_ratio_changes(splits, order):
    values = [7.3 + 0.13 / split**order for split in splits]
    found = estimate(*values, tuple(splits[-1] / split for split in splits))
    assert (found.order, found.value) == pytest.approx((order, 7.3))
    assert found.error == pytest.approx(3 * (values[-1] - 7.3))


def test_a_slow_order_is_raised_to_the_least_that_is_known_and_still_covers_the_limit():
    values = [7.3 + 0.13 / split**0.55 for split in (1, 2, 3)]
    found = estimate(*values, (3, 1.5, 1), least_order=1.0)
    assert found.error == pytest.approx(2 * (values[0] - values[1]))
    assert abs(found.value - 7.3) < found.error < estimate(*values, (3, 1.5, 1)).error


def solved(values_at, *quantities, accuracy="standard", **options):
    """The solution of a model whose FE gives `values_at(level)`, and the levels that it solved."""
    levels = []

    def solve(case, level):
        levels.append(level)
        return Outcome(values_at(level), (f"from level {level}",), f"failure {level}")

    quantities = quantities or (Quantity("x", "", ""), Quantity("y", "", ""))
    model = Model(
        "stub", "", Inputs, quantities, (), FiniteElements(solve, "", **{"refinement": 2} | options)
    )
    return converge(model, None, accuracy), levels


def test_a_models_own_ratio_of_refinement_is_used():
    # At a ratio of 2, these second-order values would pass for first-order ones.
    solution, _ = solved(lambda level: {"x": 7.3 + 0.13 / 2**level}, refinement=ROOT_2)
    assert solution.estimates["x"].order == pytest.approx(2)
    # And these third-order ones would be trusted further than second order allows.
    solution, _ = solved(lambda level: {"x": (7.39, 7.33, 7.31)[level]}, refinement=ROOT_2)
    assert (solution.outcome.values["x"], solution.estimates["x"].error) == pytest.approx(
        (7.29, 0.09)
    )


def test_each_model_declares_the_refinement_of_its_meshes():
    declared = {
        name: x.fe.refinement for name, x in MODELS.items() if x.fe and x.fe.refinement != 2
    }
    plane = "girth-weld cruciform lap-joint lap-joint-life cracked-section solid-crack solid-corner"
    assert declared == dict.fromkeys(plane.split(), (1, 2, 3, 6, 12, 24)) | {
        "flat-bar": ROOT_2,
        "elbow": 4 / 3,
        "solid-bend": 4 / 3,
    }
    both = MODELS["liquefaction-check"]
    assert [both.split(name, 2) for name in ("strain_capacity", "strain_demand")] == [3, 4]


def test_quick_passes_on_its_one_solve():
    solution, _ = solved(lambda level: {"x": 7.3}, accuracy="quick")
    assert solution.outcome == Outcome({"x": 7.3}, ("from level 0",), "failure 0")
    assert (solution.estimates, solution.list_errors) == ({}, {})


def test_what_has_no_error_comes_from_the_finest_mesh():
    def values_at(level):
        x = power_law(level)
        return {"x": x, "place": x, "places": [x], "zone": f"zone {level}"}

    places = (Quantity(name, "", "", convergence=NO_ERROR) for name in ("place", "places"))
    solution, _ = solved(values_at, Quantity("x", "", ""), Quantity("zone", None, ""), *places)
    expected = values_at(2) | {"x": pytest.approx(7.3)}
    assert solution.outcome == Outcome(expected, ("from level 2",), "failure 2")
    assert (list(solution.estimates), solution.list_errors) == (["x"], {})


def test_a_list_is_extrapolated_entry_by_entry_from_the_last_three_levels():
    def values_at(level):
        x = power_law(level) if level else 50.0
        return {"x": x, "y": [x, -2 * x]}

    solution, levels = solved(values_at)
    error = 3 * (power_law(3) - 7.3)
    assert levels == [0, 1, 2, 3]
    assert solution.outcome.values["y"] == pytest.approx([7.3, -14.6])
    assert solution.list_errors == {"y": pytest.approx([error, 2 * error])}


def wobble(spread):
    """Values that end on -8 at levels 2 and 3, with that error. Beside them, y settles on -32."""
    return lambda level: {"x": -8.0 + spread * (level == 1), "y": -32.0 if level > 1 else -32.25}


@pytest.mark.parametrize(
    ("spread", "options", "is_large"),
    [
        (0.239, {}, False),
        (0.241, {}, True),
        (1.0, {"large_error": 0.125}, False),
        (1.001, {"large_error": 0.125}, True),
        (0.959, {"scale": "y"}, False),
        (0.961, {"scale": "y"}, True),
    ],
)
def test_an_error_is_large_beyond_a_share_of_the_value_or_its_scale(spread, options, is_large):
    solution, levels = solved(
        wobble(spread), Quantity("x", "", "").converging(**options), Quantity("y", "", "")
    )
    assert solution.estimates["x"].is_rough == is_large
    assert levels == ([0, 1, 2, 3] if is_large else [0, 1, 2])


def test_a_small_value_with_no_scale_is_judged_by_its_own_size():
    values = (2e-4, 2.2e-4, 2.1e-4)
    assert estimate(*values).is_rough
    solution, _ = solved(lambda level: {"x": values[level]}, refines_further=False)
    assert solution.estimates["x"].is_rough


@pytest.mark.parametrize(
    ("values", "warning"),
    [
        ((9.0, 7.0, 8.0), ["large FE error", "not monotone", "9, 7, 8"]),
        ((9.0, 7.0, 6.5), ["large FE error", "is monotone", "9, 7, 6.5"]),
        ((6.0, 7.0, 8.0), ["does not converge", "no bound", "6, 7, 8"]),
    ],
)
def test_a_model_that_refines_no_further_only_warns_of_a_large_error(values, warning):
    solution, levels = solved(lambda level: {"y": 7.3, "x": values[level]}, refines_further=False)
    own, added = solution.outcome.warnings
    assert (levels, own) == ([0, 1, 2], "from level 2")
    assert holds(added, "x", *warning)


def test_a_small_drift_does_not_run_away():
    found = estimate(7.301, 7.302, 7.303)
    assert (found.trend, found.runs_away) == ("not converging", False)


@pytest.mark.parametrize(
    ("accuracy", "first_alike", "levels"),
    [
        ("standard", 1, [0, 1, 2, 3]),
        ("standard", 2, [0, 1, 2, 3, 4]),
        ("fine", 2, [1, 2, 3, 4]),
        ("fine", 3, [1, 2, 3, 4, 5]),
    ],
)
@pytest.mark.parametrize("early", [{"y": 1.0}, {}, {"x": 1.0, "y": 1.0}])
def test_levels_that_end_differently_get_up_to_two_more(accuracy, first_alike, levels, early):
    solution, seen = solved(
        lambda level: early if level < first_alike else {"x": power_law(level)},
        accuracy=accuracy,
        refines_further=False,
    )
    assert (seen, solution.outcome.values) == (levels, {"x": pytest.approx(7.3)})


@pytest.mark.parametrize("odd_level", [2, 3, 4])
def test_one_odd_level_among_the_last_three_leaves_the_case_on_the_brink(odd_level):
    with pytest.raises(SolveError, match="on the brink"):
        ending([Outcome({"y" if level in (1, odd_level) else "x": 7.3}) for level in range(5)])


def test_a_floor_raises_a_value_only_if_it_is_there_and_higher():
    quantities = (
        Quantity("x", "", "", convergence=Convergence(at_least=("y", "absent"))),
        Quantity("y", "", ""),
    )
    for floor, expected in ((7.1, 7.3), (7.4, 7.4)):
        solution, _ = solved(lambda level, y=floor: {"x": 7.3, "y": y}, *quantities)
        assert solution.outcome.values == {"x": expected, "y": floor}


@pytest.mark.parametrize("value", [math.inf, math.nan, [7.3, math.nan]])
def test_a_number_that_is_not_finite_names_its_level(value):
    with pytest.raises(SolveError, match=r"level 0.*not finite"):
        solved(lambda level: {"x": 7.3, "y": value})


@pytest.mark.parametrize(
    ("kind", "message"),
    [
        (SolveError, "level 1: why$"),
        (UnavailableError, "^why$"),
    ],
)
def test_a_failed_solve_names_its_level_unless_the_machine_is_at_fault(kind, message):
    def values_at(level):
        if level == 1:
            raise kind("why")
        return {"x": 7.3}

    with pytest.raises(kind, match=message):
        solved(values_at)


def test_a_solution_cannot_be_changed_in_place():
    solution, _ = solved(lambda level: {"x": 7.3})
    with pytest.raises(FrozenInstanceError):
        solution.estimates["x"].value = 0.0
    with pytest.raises(FrozenInstanceError):
        solution.estimates = {}


def ending(outcomes):
    """The solution of a model whose levels give these outcomes, and the levels it asked for."""
    seen = []

    def solve(case, level):
        seen.append(level)
        return outcomes[level]

    quantities = Quantity("x", "", ""), Quantity("y", "", "")
    return converge(
        Model("m", "", Inputs, quantities, (), FiniteElements(solve, "", 2)), Inputs(), "standard"
    ), seen


def test_a_case_on_the_brink_is_reported_as_giving_way():
    intact, broken = Outcome({"x": 1.0}), Outcome({"y": 2.0}, failure="it breaks")
    solution, seen = ending([intact, broken, intact, broken, intact])
    assert (seen, solution.outcome.failure, solution.estimates) == (
        [0, 1, 2, 3, 4],
        "it breaks",
        {},
    )
    assert "on the brink" in solution.outcome.warnings[0]


def test_no_level_is_added_after_a_costly_one():
    solution, seen = ending([Outcome({"x": x}, is_costly=x > 2) for x in (1.0, 2.0, 3.0)])
    assert seen == [0, 1, 2]
    assert "does not converge" in solution.outcome.warnings[0]


@pytest.mark.parametrize(
    ("first", "is_costly", "levels"), [("breaks", True, 2), ("breaks", False, 3), (None, True, 3)]
)
def test_two_costly_meshes_that_give_way_are_enough(first, is_costly, levels):
    later = Outcome({"y": 2.0}, failure="breaks", is_costly=is_costly)
    solution, seen = ending([Outcome({"y": 2.0}, failure=first), later, later])
    assert (len(seen), solution.outcome.failure) == (levels, "breaks")
    assert any("no error estimate" in x for x in solution.outcome.warnings) is (levels == 2)


def test_a_value_that_only_some_levels_have_is_given_without_an_error():
    solution, seen = ending([Outcome({"x": 1.0, "y": y}) for y in (None, 5.0, 5.1)])
    assert (seen, solution.outcome.values["y"], list(solution.estimates)) == ([0, 1, 2], 5.1, ["x"])


def test_a_solve_says_which_level_and_step_it_has_reached(pipe):
    said = []
    with watching(said.append):
        weldbench.run("pipeline", **pipe)
    assert said[:3] == ["level 1 of 3", "level 1 of 3, step 1", "level 1 of 3, step 2"]
    assert {"level 2 of 3, step 1", "level 3 of 3, step 1"} <= set(said)


def test_so_does_a_solve_in_a_worker_process(pipe):
    said, cases = [], [pipe, pipe | {"thickness": 12}]
    with watching(said.append):
        results = weldbench.run_cases("pipeline", cases, jobs=2, accuracy="quick")
    assert [result.error for result in results] == [None, None]
    assert any(text.startswith("level 1 of 1, step ") for text in said)


def of_outcomes(outcome_at):
    fe = FiniteElements(lambda case, level: outcome_at(level), "", refinement=(1, 2, 3, 6))
    return converge(Model("m", "", Inputs, (Quantity("y", "", ""),), fe=fe), Inputs(), "standard")


@pytest.mark.parametrize(
    ("errors", "orders"),
    [
        ((4e-3, 4e-4, 4e-5), (2, 3, 4)),
        ((4e-3, -4e-4, -4e-5, -4e-6), (3, 4, 5)),
        ((5e-4, 4e-4, 4e-5, 4e-6), (3, 4, 5)),
        ((4e-3, 2e-3, 1e-3, 5e-4), (3, 4, 5)),
        ((4e-5, -4e-6, 4e-7), (2, 3, 4)),
    ],
    ids=["clear", "alternating", "a lucky start", "slow", "slight"],
)
def test_an_order_is_added_until_the_convergence_is_clear(errors, orders):
    found = of_outcomes(lambda level: Outcome({"y": 1 + errors[level]}, orders={"y": 2 + level}))
    assert (found.estimates["y"].orders, found.outcome.values["y"]) == (orders, 1 + errors[-1])
    assert abs(errors[-1]) < found.estimates["y"].error < 10 * abs(errors[-2]) + 1e-5

import math
import random
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from weldbench import InputError
from weldbench.modelling.expressions.parsing import Scope, Template, parse
from weldbench.modelling.inputs import InputSpec

NUMBER = InputSpec("", "")
END = InputSpec("", None, choices=("Fixed", "pinned"))
SCOPE = Scope(
    {"x": NUMBER, "y": NUMBER, "angle": NUMBER, "end": END}, {"c": 2}, angles=frozenset({"angle"})
)
VALUES = {"x": 3.0, "y": -2.0, "angle": 30.0, "end": "Fixed", "c": 2.0}


def value(text, **changes):
    return parse(text, SCOPE).evaluate(VALUES | changes)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 + 2 * x - y / 4", 7.5),
        ("-x**2", -9),
        ("2**x**2", 512),
        ("2**y", 0.25),
        ("min(x, y, 0) + max(x, 7) + abs(y)", 7),
        ("sqrt(x + 1) * exp(log(5)) + log10(1000)", 13),
        ("sin(radians(angle)) + cos(angle * pi / 90) + tan(pi / 4)", 2),
        ("degrees(asin(0.5) + acos(0.5) + atan(1) + atan2(1, -1))", 270),
        ("cosh(x)**2 - sinh(x)**2 + tanh(0)", 1),
        ("floor(2.7) + ceil(2.2)", 5),
        ("10 if 1 < x <= 3 else 20", 10),
        ("10 if 1 < x < 3 else 20", 20),
        ("(x != 3) + 2 * (x == 3) + 4 * (y >= -2) + 8 * (y > -2)", 6),
        ("(x > 0 and y > 0) + 2 * (x > 0 or y > 0) + 4 * (not x > 5)", 6),
        ("c if end == 'fixed' else 1", 2),
        ("c if 'pinned' != end else 1", 2),
        ("sqrt(y) if y > 0 else 5", 5),
        ("y > 0 and log(y) < 9", 0),
        ("x\n  + 1", 4),
        ("2 \N{MULTIPLICATION SIGN} x \N{MINUS SIGN} 1 \N{EN DASH} 2\N{MIDDLE DOT}y", 9),
    ],
)
def test_values_worked_by_hand(text, expected):
    assert value(text) == pytest.approx(expected)


@pytest.mark.parametrize(
    "text",
    [
        "1 if sqrt(y) > 0 else 2",
        "sqrt(y)**0",
        "1**log(y)",
        "max(1, sqrt(y))",
        "y**0.5",
        "not sqrt(y)",
        "sqrt(y) or 1",
    ],
)
def test_a_value_that_does_not_exist_never_becomes_a_number(text):
    assert math.isnan(value(text))


def random_expression(rng, depth):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(["x", "y", "c", "pi", "2", "0.5", "7"])
    a, b, c = (random_expression(rng, depth - 1) for _ in range(3))
    forms = [f"{a} {sign} {b}" for sign in ("+", "-", "*", "/")]
    forms += [f"({a})", f"-{a}", f"c**({a})", f"max({a}, {b})", f"cos({a})"]
    return rng.choice([*forms, f"({a} if {b} < {c} else {b})"])


def test_random_expressions_agree_with_python_and_with_their_own_text():
    rng, compared = random.Random(5), 0
    names = VALUES | {"pi": math.pi, "cos": math.cos, "c": -2.0}
    for _ in range(600):
        text = random_expression(rng, 3)
        expression = parse(text, SCOPE)
        try:
            expected = eval(text, names)
            written = eval(expression.text(blanks=["c"]).format(c=-2.0), names)
        except (ArithmeticError, TypeError):
            continue
        found = expression.evaluate(names)
        if not isinstance(expected, complex) and not math.isnan(found):
            assert (found, written) == pytest.approx((expected, expected)), text
            compared += 1
    assert compared > 400


@pytest.mark.parametrize("count", [41, 82, 400, 401, 900])
@pytest.mark.parametrize("signs", ["+-", "*/", "+-*/"])
def test_a_flat_sum_or_product_may_be_as_long_as_any_expression(count, signs):
    rng = random.Random(count)
    text = "x" + "".join(rng.choice(signs) + rng.choice("xyc") for _ in range(count - 1))
    expression, expected = parse(f"abs({text})", SCOPE), abs(eval(text, dict(VALUES)))
    assert expression.evaluate(VALUES) == pytest.approx(expected, rel=1e-11)
    assert eval(expression.text(), dict(VALUES)) == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize("count", [41, 82, 200])
def test_a_flat_list_of_branches_may_be_as_long(count):
    text = "".join(f"{i} if x<{i} else " for i in range(count)) + "-1"
    xs = np.arange(count + 1) - 0.5
    assert value(text, x=xs).tolist() == [*range(count), -1]


def test_arrays_give_what_single_cases_do():
    text, xs, ends = (
        "x**2 if end == 'fixed' and x > 1 else -x",
        [0.5, 2, 3],
        ["Fixed", "Fixed", "pinned"],
    )
    assert value(text, x=np.array(xs), end=np.array(ends)).tolist() == [-0.5, 4, -3]


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("x ^ 2", "write x**2"),
        ("2 x", "write * for a product"),
        ("x (y + 1)", "write * before the bracket"),
        ("1,5 * x", "decimals with a point"),
        ("sqrt(1,5)", "takes one number"),
        ("min(x)", "two numbers or more"),
        ("z = x", "right-hand side alone"),
        ("(x + 1", "check its brackets"),
        ("x # note\n + 1", "outside the quotes"),
        ("ln(x)", "write log"),
        ("sqr(x)", "did you mean sqrt"),
        ("np.sqrt(x)", "did you mean sqrt"),
        ("angel", "did you mean angle"),
        ("end * 2", "end == 'Fixed'"),
        ("end == 'fixd'", "did you mean Fixed"),
        ("x == 'fixed'", "not a number"),
        ("x % 2", "is not allowed"),
        ("[x][0]", "is not allowed"),
        ("x.real", "unknown name"),
        ("__import__('os')", "unknown function"),
        ("lambda: 1", "is not allowed"),
        ("x in (1, 2)", "compare with"),
        ("1e999", "too large"),
        ("2j", "not a number"),
        ("", "empty"),
        ("-" * 3000 + "1", "Python function"),
        ("+".join("x" * 3000), "Python function"),
    ],
    ids=lambda text: text[:20],
)
def test_a_mistake_gets_its_remedy(text, remedy):
    with pytest.raises(InputError) as error:
        parse(text, SCOPE)
    assert remedy in str(error.value)


@pytest.mark.parametrize(
    "angle",
    [
        "angle",
        "-angle",
        "angle / 2",
        "2 * angle",
        "90 - angle",
        "pi / 2 - angle",
        "abs(angle)",
        "x * angle",
        "min(angle, 45)",
        "angle / 180",
        "degrees(x)",
        "angle if x > 1 else 0",
    ],
)
@pytest.mark.parametrize("function", ["sin", "cos", "tan"])
def test_degrees_are_refused_where_radians_are_needed(function, angle):
    with pytest.raises(InputError, match=rf"{function} takes radians; write .*radians\("):
        parse(f"1 + {function}({angle})**2", SCOPE)


@pytest.mark.parametrize(
    "angle",
    [
        "radians(angle)",
        "angle * pi / 180",
        "pi * angle / 180",
        "angle / 57.3",
        "0.01745 * angle",
        "angle * 3.14159 / 180",
    ],
)
def test_converted_degrees_are_taken(angle):
    assert value(f"sin({angle})") == pytest.approx(0.5, rel=1e-3)


def test_definitions_cannot_double_an_expression_without_bound():
    definitions = {"d0": parse("x + x", SCOPE)}
    with pytest.raises(InputError, match="too long"):  # noqa: PT012
        for i in range(60):
            scope = Scope(SCOPE.inputs, definitions=definitions)
            definitions[f"d{i + 1}"] = parse(f"d{i} + d{i}", scope)


def test_a_template_takes_numbers_that_fit_a_deck_and_declared_words():
    text = "{{x}}, {{ 4 * 2**x }}, {{ -1e-105 / x }}, {{ end }}, {{ 'A' if y > 0 else 'B' }} {x}"
    filled = Template.parsed(text, SCOPE).filled(VALUES)
    assert filled == "3, 32, -3.333333333333e-106, Fixed, B {x}"
    assert max(map(len, filled.split(", "))) <= 20
    with pytest.raises(InputError, match="no finite value"):
        Template.parsed("{{ sqrt(y) }}", SCOPE).filled(VALUES)


@pytest.mark.parametrize("fault", ["{{ z }}", "{{ x }", "{{ }}", "{{ x.__class__ }}"])
def test_a_fault_in_a_template_has_its_line(fault):
    with pytest.raises(InputError, match=r"^line 3: "):
        Template.parsed(f"{{{{ x }}}}\n*STEP\n{fault}\n{{{{ y }}}}", SCOPE)


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
def test_a_fuzz_under_caps_gives_only_values_and_input_errors():
    done = subprocess.run(
        [sys.executable, "-m", "scripts.expression_fuzz", "--count", "5000"],
        capture_output=True,
        text=True,
        cwd=Path(__file__).parents[2],
    )
    assert (done.returncode, done.stderr) == (0, "")
    values, refused = (int(word) for word in done.stdout.split() if word.isdigit())
    assert values > 500
    assert values + refused == 5000

"""The units of a model file's FE side. Expected values are worked in N and mm, with math."""

import math
import random
from pathlib import Path

import pytest

import weldbench
from weldbench import InputError
from weldbench.modelling.expressions.expression import FUNCTIONS

pytestmark = pytest.mark.usefixtures("examples")

PSI = 4.4482216152605 / 25.4**2
STRESS = {"MPa": 1, "ksi": 1000 * PSI, "GPa": 1000, "bar": 0.1}
LENGTH = {"mm": 1, "m": 1000, "in": 25.4}
INTENSITY = {"MPa*mm^0.5": 1, "MPa*m^0.5": 1000**0.5, "ksi*in^0.5": 1000 * PSI * 25.4**0.5}
ANGLE = {"deg": math.pi / 180, "rad": 1}
SHARE = {"": 1, "%": 0.01}
INPUTS = {"s": (200, STRESS), "a": (5, LENGTH), "b": (40, LENGTH), "kmat": (3000, INTENSITY)}
INPUTS |= {"slope": (0.4, ANGLE), "share": (0.3, SHARE)}
RESULTS = {"k": (1100, INTENSITY), "peak": (450, STRESS), "turn": (-0.2, ANGLE)}
EXPRESSIONS = {
    "1.2 * k": INTENSITY,
    "k / kmat": SHARE,
    "-k + kmat - +k": INTENSITY,
    "k / (s * sqrt(pi * a))": SHARE,
    "(kmat / peak)**2 / pi": LENGTH,
    "peak * a**(1 / 2)": INTENSITY,
    "(k / kmat)**share * 2**(a / b)": SHARE,
    "max(0, peak, s) + min(s, abs(-peak))": STRESS,
    "peak if k < kmat else s": STRESS,
    "peak if a < b / 9 <= b else 0": STRESS,
    "(k >= kmat) + 2 * (peak > s and a != b) + 4 * (not a == b or k > 0)": SHARE,
    "peak * (1 + share)": STRESS,
    "exp(k / kmat) + log(peak / s) + log10(b / a)": SHARE,
    "sinh(k / kmat) + cosh(a / b) + tanh(share)": SHARE,
    "floor(peak / s) + ceil(b / a / 3)": SHARE,
    "peak * (sin(slope) + cos(turn - slope) + tan(turn / 2))": STRESS,
    "asin(k / kmat) + acos(share) + atan(a / b) + turn": ANGLE,
    "atan2(k, kmat)": ANGLE,
    "b * radians(turn) + a * cos(pi / 2 - radians(slope))": LENGTH,
    "degrees(atan(k / kmat)) + degrees(turn)": ANGLE,
    "peak * sin(pi * turn / slope / 3)": STRESS,
}


def model(outputs, inputs, results, schema=2):
    """Its solver gives `results`. Those and the `inputs` are each a value and a unit."""
    answer = {name: x for name, (x, _) in results.items()}
    Path("solve.py").write_text(f"def f(**inputs): return {answer}")
    return {
        "schema": schema,
        "inputs": {name: {"default": x, "unit": unit} for name, (x, unit) in inputs.items()},
        "outputs": {f"y{i}": {"fe": fe, "unit": unit} for i, (fe, unit) in enumerate(outputs)},
        "solver": {"python": "solve.py:f", "units": {k: x[1] for k, x in results.items() if x[1]}},
    }


def one(fe, unit, schema=2, known=True):
    inputs = {"s": (200, "MPa"), "a": (5, "mm"), "b": (2, "in"), "kmat": (100, "MPa*m^0.5")}
    inputs |= {"angle": (60, "deg"), "share": (30, "%"), "n": (2, ""), "load": (3, "kN")}
    inputs |= {"hot": (50, "degC"), "cold": (20, "degF")}
    results = {"peak": (400, "MPa" if known else "")}
    return weldbench.run(model([(fe, unit), ("peak", "MPa")][: 1 + known], inputs, results, schema))


@pytest.mark.parametrize("seed", range(12))
def test_every_operator_and_function_gives_the_same_in_any_units(seed):
    assert all(any(f"{name}(" in text for text in EXPRESSIONS) for name in FUNCTIONS)
    rng = random.Random(seed)

    def in_any_units(values):
        units = {name: rng.choice([*kind]) for name, (_, kind) in values.items()}
        return {name: (x / kind[units[name]], units[name]) for name, (x, kind) in values.items()}

    outputs = [(fe, rng.choice([*kind])) for fe, kind in EXPRESSIONS.items()]
    found = weldbench.run(model(outputs, in_any_units(INPUTS), in_any_units(RESULTS))).fe
    names = vars(math) | {"radians": float, "degrees": float}
    names |= {name: x for name, (x, _) in (INPUTS | RESULTS).items()}
    for (fe, unit), value in zip(outputs, found.values(), strict=True):
        assert value * EXPRESSIONS[fe][unit] == pytest.approx(eval(fe, names)), (fe, unit)


@pytest.mark.parametrize(
    ("fe", "unit", "expected"),
    [
        ("peak / '0.2 GPa'", "", 2),
        ("max(peak, '0.5 GPa')", "MPa", 500),
        ("kmat / '50 MPa*m^0.5' * '2 1/m' * b", "", 0.2032),
        ("peak * cos('90 deg' - angle / 2)", "MPa", 200),
        ("peak * cos(angle * pi / 180)", "MPa", 200),
        ("peak * cos(pi * angle / 540 + 2 * angle / 3 / 57.29578)", "MPa", 200),
        ("peak * cos(radians(60))", "MPa", 200),
        ("atan(peak / s / 2) * 180 / pi + angle", "deg", 105),
        ("pi * a * angle / 360", "mm", math.pi * 5 / 6),
        ("peak * sin(radians(90 - angle))", "MPa", 200),
        ("peak", "bar", 4000),
        ("pi * angle", "deg", math.pi * 60),
    ],
)
def test_numbers_with_units_and_angles_as_people_write_them(fe, unit, expected):
    assert one(fe, unit).fe["y0"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("fe", "unit"),
    [
        *[(fe, "MPa") for fe in ("peak + a", "peak - 100", "max(peak, 355)", "peak * a", "2")],
        *[(fe, "MPa") for fe in ("peak if a > 5 else s", "peak if n else a", "peak**n")],
        *[(f"{name}(peak)", "") for name in FUNCTIONS if FUNCTIONS[name].arguments == 1],
        *[(fe, "") for fe in ("peak", "peak / 355", "2**a", "atan2(peak, a)", "cos(90 - angle)")],
        *[(fe, "") for fe in ("angle / 360", "hot > cold", "peak / 'a lot'", "peak / '1 MPx'")],
        *[(fe, "") for fe in ("b**1e300", "b**-1e300", "peak / '1e999 MPa'")],
        ("peak / s", "deg"),
        # These hold a factor of their own, which would be applied twice.
        ("1.2 * peak * sqrt(a / 1000)", "MPa*m^0.5"),
        ("max(peak / 1000, 0)", "GPa"),
        ("100 * peak / s", "%"),
        *[(fe, "ksi") for fe in ("peak / 6.895", "0.145 * peak", "1.2 * peak / 6.9")],
        ("100 * peak * sqrt(a) / kmat", "%"),
        ("(kmat / peak)**2 / pi / 25.4", "in"),
        ("peak * (1 + share / 100)", "MPa"),
        ("peak * sin(angle / 114.6)", "MPa"),
    ],
)
def test_a_mismatch_is_refused_in_one_line(fe, unit):
    with pytest.raises(InputError, match=r"^model: outputs\.y0\.fe: [^\n]*;[^\n]*$"):
        one(fe, unit)


@pytest.mark.parametrize(
    ("fe", "unit"),
    [
        ("1.2 * peak", "ksi"),
        ("peak / 1000", "GPa"),
        ("peak * sqrt(a) / kmat", ""),
        ("peak * load", "MPa"),
        ("peak * share", "MPa"),
        ("peak if a > b else s", "MPa"),
        ("atan(peak / s)", "deg"),
    ],
)
def test_an_older_file_is_refused_where_the_readings_differ(fe, unit):
    with pytest.raises(InputError, match="write schema = 2"):
        one(fe, unit, schema=1)


@pytest.mark.parametrize(
    ("fe", "unit", "expected"),
    [
        ("peak", "", 400),
        ("peak / 100 - 1", "", 3),
        ("peak / sqrt(pi * 10) * a**n", "", 10000 / math.sqrt(math.pi * 10)),
        ("peak / s * b", "in", 4),
        ("peak / s * kmat", "MPa*m^0.5", 200),
        ("peak * cos(angle * pi / 180) * sin(radians(90 - angle))", "MPa", 100),
    ],
)
def test_an_older_file_opens_as_before_where_they_agree(fe, unit, expected):
    assert one(fe, unit, schema=1).fe["y0"] == pytest.approx(expected)


def test_a_result_needs_its_unit_only_where_it_meets_another():
    assert one("n * abs(peak)", "ksi", known=False).fe == {"y0": 800}
    assert one("peak / s", "", schema=1, known=False).fe == {"y0": 2}
    with pytest.raises(InputError, match="the unit of peak is not known"):
        one("peak / s", "", known=False)
    twice = model([("peak", "MPa"), ("2 * peak", "bar")], {"n": (1, "")}, {"peak": (400, "")})
    assert weldbench.run(twice).fe == pytest.approx({"y0": 400, "y1": 8000})
    twice["outputs"]["peak"] = {"unit": "GPa"}
    assert weldbench.run(twice).fe["y0"] == pytest.approx(4e5)


def strip(schema, length, stress, outputs, **section):
    """An edge crack of 5 mm in a width of 25 mm, under 200 MPa."""
    sizes = {"t": (25, length, LENGTH), "a": (5, length, LENGTH), "s": (200, stress, STRESS)}
    inputs = {name: {"default": x / kind[u], "unit": u} for name, (x, u, kind) in sizes.items()}
    top = [[0, "4 * t"], ["t", "4 * t"]]
    return {
        "schema": schema,
        "inputs": inputs | {"kmat": {"unit": "MPa*m^0.5", "default": 100}},
        "outputs": {f"y{i}": {"fe": fe, "unit": unit} for i, (fe, unit) in enumerate(outputs)},
        "section": {
            "outline": [[0, 0], ["t", 0], *top[::-1]],
            "cracks": [[[-1, 0], ["a", 0]]],
            "supports": [{"along": [[0, 0], ["t", 0]], "hold": "y"}, {"at": ["t", 0], "hold": "x"}],
            "tractions": [{"along": top, "stress": [0, "s"]}],
        }
        | section,
    }


TADA = 1.367 * 200 * math.sqrt(math.pi * 0.005)  # MPa*m^0.5


@pytest.mark.parametrize(("length", "stress"), [("mm", "MPa"), ("in", "ksi"), ("m", "bar")])
def test_a_section_takes_inputs_and_gives_results_in_any_units(gmsh, length, stress):
    outputs = [("1.2 * tip1.k1", "MPa*m^0.5"), ("tip1.k1 / kmat", ""), ("support1.y * t", "kN")]
    word = "'plane stress' if t > '2 cm' else 'axisymmetric'"
    found = weldbench.run(strip(2, length, stress, outputs, idealisation=word), accuracy="quick")
    assert [*found.fe.values()] == pytest.approx([1.2 * TADA, TADA / 100, -125], rel=0.005)


def test_an_older_section_converts_only_a_plain_result(gmsh):
    plain = [(fe, "MPa*m^0.5") for fe in ("tip1.k1", "abs(-tip1.k1)", "max(tip1.k1, tip1.k2, 0)")]
    found = weldbench.run(strip(1, "mm", "MPa", plain), accuracy="quick")
    assert [*found.fe.values()] == pytest.approx([TADA] * 3, rel=0.005)
    for older in (
        strip(1, "mm", "MPa", [("1.2 * tip1.k1", "MPa*m^0.5")]),
        strip(1, "mm", "MPa", [("tip1.k1 / kmat", "")]),
        strip(1, "mm", "MPa", [("cos(tip1.angle)", "")]),
        strip(1, "in", "MPa", plain),
    ):
        with pytest.raises(InputError, match="write schema = 2"):
            weldbench.models(older)


def test_a_bare_number_in_a_section_is_never_added_to_inches():
    outputs, cracks = [("tip1.k1", "MPa*mm^0.5")], [[[-1, 0], ["a + 1", 0]]]
    weldbench.models(strip(2, "mm", "MPa", outputs, cracks=cracks))
    with pytest.raises(InputError, match="write a number with its unit"):
        weldbench.models(strip(2, "in", "MPa", outputs, cracks=cracks))

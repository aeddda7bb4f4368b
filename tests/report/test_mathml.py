"""What is typeset must mean what is evaluated."""

import ast
from xml.etree import ElementTree

import numpy as np
import pytest

from weldbench.modelling.expressions.expression import Expression
from weldbench.modelling.expressions.parsing import Scope, parse
from weldbench.report.mathml import typeset

VALUES = {"a": 1.3, "b": 0.7, "a_rather_long_name": 2.1}
SIGNS = str.maketrans({"\N{MINUS SIGN}": "-", "×": "*", "[": "(", "]": ")", "^": "**"})


def mathml(text):
    return ElementTree.fromstring(typeset("y", parse(text, Scope({}, VALUES))))


def as_read(element):
    """The text that a reader would type. Only the layout adds brackets."""
    parts = [as_read(child) for child in element]
    if element.tag == "mfrac":
        return "(({})/({}))".format(*parts)
    if element.tag == "msup":
        return "{}**({})".format(*parts)
    if element.tag == "msqrt":
        return f"sqrt({''.join(parts)})"
    if parts and parts[0] == "|":
        return f"abs({parts[1]})"
    return (element.text or "").translate(SIGNS) + "".join(parts)


def random_text(draw, depth):
    if depth == 0 or draw.random() < 0.1:
        return draw.choice([*VALUES, "2", "0.5", "1.5e-7"])
    forms = [*(f"({{}}) {x} ({{}})" for x in ("+", "-", "*", "/", "**")), "-({})", "abs({})"]
    form = draw.choice([*forms, "sqrt({})", "max({}, {})"])
    return form.format(random_text(draw, depth - 1), random_text(draw, depth - 1))


def test_random_arithmetic_reads_back_to_the_same_value():
    draw, compared, broken = np.random.default_rng(0), 0, 0
    for _ in range(400):
        text = random_text(draw, draw.integers(1, 7))
        wanted = parse(text, Scope({}, VALUES)).evaluate(VALUES)
        if np.isfinite(wanted):
            element = mathml(text)
            read = parse(as_read(element).removeprefix("y="), Scope({}, VALUES))
            assert read.evaluate(VALUES) == pytest.approx(wanted, rel=1e-6), text
            compared += 1
            broken += element.find("mtable") is not None
    assert compared > 200
    assert broken > 20


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("log(a) + log10(b)", "ln(a)+log10(b)"),
        ("2 * (a > b)", "2*({1ifa>b0otherwise)"),
        ("a if b else 2", "{aifb\N{NOT EQUAL TO}02otherwise"),
        ("1 if a < 1 else 2 if a < 2 else 3", "{1ifa<12else ifa<23otherwise"),
        ("1 if (a < 1 or b < 1) and not a > b else 0", "{1if(a<1orb<1)andnot(a>b)0otherwise"),
    ],
)
def test_conditions_and_logarithms_are_unambiguous(text, shown):
    assert as_read(mathml(text)) == f"y={shown}"


def test_names_and_words_are_escaped():
    tree = ast.parse("1 if kind == '<b>&' else 0", mode="eval").body
    text = "".join(ElementTree.fromstring(typeset("<i>", Expression(tree))).itertext())
    assert text.startswith('<i>={1ifkind="<b>&"')

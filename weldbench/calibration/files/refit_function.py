"""A refit as a Python function that needs only the standard library."""

import ast
import math
import textwrap
from collections.abc import Iterator

from weldbench.calibration.calibration import Calibration
from weldbench.calibration.plain_refit import Limit, PlainRefit
from weldbench.calibration.steps import expression_of
from weldbench.core.wording import titled

_FIRST_LINE = '"""A formula that weldbench refitted. It needs only the standard library."""'
_WIDTH = 100


def function_text(calibration: Calibration, plain: PlainRefit) -> str:
    """A module with one function, which has the target's name."""
    settings = calibration.study.settings
    nodes = (x for step in plain.steps for x in ast.walk(ast.parse(expression_of(step).text())))
    called = {x.id for x in nodes if isinstance(x, ast.Name)}
    own = {x.name for x in plain.inputs + plain.fixed} | plain.coefficients.keys()
    imports = sorted(called.intersection(dir(math)) - own - {step.name for step in plain.steps})
    lines = [_FIRST_LINE, ""]
    lines += [f"from math import {', '.join(imports)}", ""] if imports else []
    lines += [line for text in calibration.refit_notes() for line in _comment(text)]
    if factors := calibration.refit_design:
        lines += [
            "",
            "# Multiply the function's value by one of these.",
            f"CHARACTERISTIC_FACTOR = {factors.characteristic_factor!r}",
            f"DESIGN_FACTOR = {factors.design_factor!r}",
        ]
    arguments = ", ".join(x.name for x in plain.inputs)
    lines += ["", "", f"def {settings.target}(*, {arguments}, extrapolate=False):"]
    body = _body(plain, titled(settings.target, settings.quantity.unit))
    return "\n".join([*lines, *(f"    {line}".rstrip() for line in body)]) + "\n"


def _comment(text: str) -> list[str]:
    """No line break or control character of a user's text can end it."""
    plain = "".join(x if x.isprintable() else " " for x in text)
    return textwrap.wrap(plain, _WIDTH - 4, initial_indent="# ", subsequent_indent="#   ")


def _body(plain: PlainRefit, result: str) -> Iterator[str]:
    yield '"""The refit\'s value. Outside the study\'s ranges, it raises unless `extrapolate`."""'
    for x in plain.inputs:
        yield from _comment(f"{titled(x.name, x.unit)}: {x.description}".removesuffix(": "))
    yield from _comment(f"It returns {result}.")
    for x in plain.fixed:
        yield f"{x.name} = {x.samples[0]!r}  {_comment(f'{x.unit} as in the study'.strip())[0]}"
    for limit in plain.limits:
        if limit.synonyms:
            yield f"{limit.name} = {dict(limit.synonyms)!r}.get({limit.name}, {limit.name})"
        test, words = _check(limit)
        is_word = any(isinstance(x, str) for x in limit.among)  # no other has a value in the refit
        yield f"if not ({test}{'' if is_word else ' or extrapolate'}):"
        yield f"    raise ValueError({f'{limit.name} must be {words}'!r})"
    yield from (f"{name} = {value!r}" for name, value in plain.coefficients.items())
    for step in plain.steps:
        yield from _comment(", ".join(filter(None, (step.symbol.words, step.symbol.number))))
        start = "return" if step is plain.steps[-1] else f"{step.name} ="
        yield f"{start} {expression_of(step).text()}"


def _check(limit: Limit) -> tuple[str, str]:
    """The condition, and the same in words."""
    if limit.among:
        return f"{limit.name} in {limit.among!r}", limit.in_words
    value = f"round({limit.name}, 9)" if "/" in limit.name else limit.name
    ends = (limit.low, limit.high)
    low, high = (round(x, 9) for x in ends) if "/" in limit.name else ends
    return f"{low!r} <= {value} <= {high!r}", f"from {low:g} to {high:g} {limit.unit}".rstrip()

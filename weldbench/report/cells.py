"""Numbers as text."""

import math

from weldbench.core.wording import with_unit
from weldbench.modelling.outcome import Value
from weldbench.report.blocks import printable

_LISTED = 4


def figure(value: Value | None) -> str:
    """A result to four figures.

    >>> [figure(x) for x in (0.0165801, 997.2, 5716030.0, 3.59829e-05, True, None)]
    ['0.01658', '997.2', '5.716e+06', '3.598e-05', 'yes', '']
    """
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:#.4g}".rstrip(".") if value else "0"
    if isinstance(value, int):
        return str(value)
    return printable(str(value or ""))


def input_figure(value: Value | None, unit: str | None = None) -> str:
    """An input with its unit. A long list is cut short."""
    if isinstance(value, float):
        return with_unit(value, unit)
    if isinstance(value, dict):
        return ", ".join(f"{key} {input_figure(part)}" for key, part in value.items())
    if isinstance(value, list) and not all(isinstance(x, float) for x in value):
        return f"a list of {len(value)}"
    if isinstance(value, list):
        shown = ", ".join(f"{x:.6g}" for x in value[:_LISTED])
        more = ", ..." if len(value) > _LISTED else ""
        return f"{shown}{more} {unit or ''}".rstrip()
    if isinstance(value, int) and not isinstance(value, bool):
        return with_unit(value, unit)
    return figure(value)


def input_figures(values: list[Value]) -> list[str]:
    """`input_figure` of each, which is quicker so for a long column."""
    return [f"{x:.6g}" if type(x) is float and abs(x) < 1e6 else input_figure(x) for x in values]


def error_figure(value: Value | None, error: float | None) -> str:
    """An FE error, rounded up, as a share of its value unless it is the larger.

    >>> error_figure(0.01658, 0.0000231), error_figure(0.0, 1e-7)
    ('± 0.14 %', '± 1e-07')
    """
    if error is None or not isinstance(value, float):
        return ""
    if error >= abs(value):
        return f"± {error:.2g}"
    percent = 100 * error / abs(value)
    decimals = 2 if percent < 1 else 1 if percent < 10 else 0
    return f"± {math.ceil(percent * 10**decimals) / 10**decimals:.{decimals}f} %"

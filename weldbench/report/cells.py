"""The cells of a table, and how many figures each number is shown to.

A cell keeps its value as data, in the declared unit, until a renderer asks for its text.
`declared()` is for the terminal, which keeps the names and units that a command takes.
`everyday()` is for HTML, which has words and the units that people use.
"""

import math
from typing import NamedTuple, TypeAlias

from weldbench.core.wording import titled, with_unit
from weldbench.modelling.outcome import Value
from weldbench.report.labels import Label

_MOST_FIGURES = 7
_FILLED_IN_FIGURES = 6
_LISTED = 4


class Name(NamedTuple):
    """Of an input or a quantity. One that is a column of a `display.table` drops that word."""

    label: Label
    has_unit: bool = True
    side: str = ""
    """Whose values the column has, such as "FE"."""

    def declared(self) -> str:
        """Such as "axial_force [N]"."""
        return self._title(self.label.name, "_", self.label.declared_unit)

    def everyday(self) -> str:
        """Such as "axial force [kN]"."""
        return self._title(self.label.words, " ", self.label.unit)

    def _title(self, name: str, space: str, unit: str) -> str:
        display = self.label.display
        if display.table:
            name = name.removeprefix(f"{display.table}_".replace("_", space))
            unit = unit or display.scheme
        return titled(f"{self.side} {name}".lstrip(), unit if self.has_unit else "")


class Input(NamedTuple):
    """The value of an input."""

    value: Value | None
    label: Label
    is_given: bool = True
    has_unit: bool = False

    def declared(self) -> str:
        """To six figures."""
        return input_figure(self.value, self.label.declared_unit if self.has_unit else None)

    def everyday(self) -> str:
        """To nine figures if it was given, so that a checker can give it again."""
        if isinstance(self.value, list):
            return f"a list of {len(self.value)}"
        if isinstance(self.value, bool) or not isinstance(self.value, int | float):
            return input_figure(self.value)
        scaled = self.value * self.label.factor
        text = in_full(scaled if self.is_given else float(f"{scaled:.{_FILLED_IN_FIGURES}g}"))
        return self.label.with_unit(text) if self.has_unit else text


class Figure(NamedTuple):
    """The value of a quantity, without its unit."""

    value: Value | None
    label: Label
    error: float | None = None

    def declared(self) -> str:
        """To four figures."""
        if self.label.is_chainage and isinstance(self.value, float):
            return f"{self.value:.0f}"
        return figure(self.value)

    def everyday(self) -> str:
        """To four figures, or as many as reach its error.

        >>> strain = Label("strain", "%", 100)
        >>> [Figure(0.0165801, strain, error).everyday() for error in (None, 2e-6)]
        ['1.658', '1.6580']
        >>> Figure(52341.0, Label("life")).everyday()
        '52340'
        """
        if not isinstance(self.value, float):
            return figure(self.value)
        scaled, figures = self.value * self.label.factor, 4
        if self.label.is_chainage:
            return f"{scaled:.3f}"
        if not scaled:
            return "0"
        if self.error and math.isfinite(self.error):
            needed = _power(scaled) - _power(self.error * self.label.factor) + 1
            figures = min(max(needed, figures), _MOST_FIGURES)
        text = f"{scaled:#.{figures}g}".rstrip(".")
        return f"{float(text):.0f}" if "e+" in text and abs(scaled) < 1e9 else text


class Error(NamedTuple):
    """The error of an FE value. It is always rounded up."""

    value: float
    label: Label
    error: float
    mark: str = ""
    """What points to a footnote."""

    def declared(self) -> str:
        """As a share of the value, unless it is the larger."""
        return error_figure(self.value, self.error) + self.mark

    def everyday(self) -> str:
        """In the unit of the value, and as a share of it.

        >>> Error(0.01658, Label("strain", "%", 100), 0.0000231, " *").everyday()
        '± 0.0024 (0.14 % of FE) *'
        """
        share = _share(self.value, self.error)
        return self.absolute() + (f" ({share} of FE)" if share else "") + self.mark

    def absolute(self) -> str:
        """In the everyday unit, to two figures."""
        if not (scaled := self.error * self.label.factor) or not math.isfinite(scaled):
            return f"± {scaled:g}"
        step = 10.0 ** (_power(scaled) - 1)
        return f"± {math.ceil(round(scaled / step, 9)) * step:.9g}"


class Interval(NamedTuple):
    """Two values of one quantity."""

    lower: Figure
    upper: Figure

    def declared(self) -> str:
        """Each as a `Figure` is."""
        return f"{self.lower.declared()} to {self.upper.declared()}"

    def everyday(self) -> str:
        """Each as a `Figure` is."""
        return f"{self.lower.everyday()} to {self.upper.everyday()}"


Cell: TypeAlias = str | Name | Input | Figure | Error | Interval


def figure(value: Value | None) -> str:
    """A result to four figures.

    >>> [figure(x) for x in (0.0165801, 997.2, 5716030.0, 3.59829e-05, True, None)]
    ['0.01658', '997.2', '5.716e+06', '3.598e-05', 'yes', '']
    """
    if isinstance(value, float):
        return f"{value:#.4g}".rstrip(".") if value else "0"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return str(value) if isinstance(value, int) else str(value or "")


def input_figure(value: Value | None, unit: str | None = None) -> str:
    """An input with its unit. A long list is cut short."""
    if isinstance(value, float) or type(value) is int:
        return with_unit(value, unit)
    if isinstance(value, dict):
        return ", ".join(f"{key} {input_figure(part)}" for key, part in value.items())
    if not isinstance(value, list):
        return figure(value)
    if not all(isinstance(x, float) for x in value):
        return f"a list of {len(value)}"
    shown = ", ".join(f"{x:.6g}" for x in value[:_LISTED])
    more = ", ..." if len(value) > _LISTED else ""
    return f"{shown}{more} {unit or ''}".rstrip()


def in_full(value: object) -> str:
    """A number to nine figures, a point, a line of points, or a word.

    >>> in_full([(0.0, -12.5), (1500000.0, 1 / 3)])
    '(0, -12.5), (1500000, 0.333333333)'
    """
    if isinstance(value, float):
        return f"{value + 0:.9g}"
    if isinstance(value, dict):
        return ", ".join(f"{key} {in_full(part)}" for key, part in value.items())
    if isinstance(value, list | tuple):
        text = ", ".join(map(in_full, value))
        return f"({text})" if all(isinstance(x, int | float) for x in value) else text
    return figure(value) if value is None or isinstance(value, int) else str(value)


def error_figure(value: float | None, error: float | None) -> str:
    """An FE error, as a share of its value unless it is the larger.

    >>> error_figure(0.01658, 0.0000231), error_figure(0.0, 1e-7)
    ('± 0.14 %', '± 1e-07')
    """
    if value is None or error is None:
        return ""
    return f"± {_share(value, error) or format(error, '.2g')}"


def percent(share: float) -> str:
    """A share, to two figures or in whole percent.

    >>> percent(0.00123), percent(1.5)
    ('0.12 %', '150 %')
    """
    if share >= 1e4:
        return f"{100 * share:.1e} %"
    return f"{100 * share:.0f} %" if share >= 0.1 else f"{100 * share:.2g} %"


def _share(value: float, error: float) -> str:
    """In percent and rounded up, or "" if the error is the larger."""
    if error >= abs(value):
        return ""
    share = 100 * error / abs(value)
    decimals = 2 if share < 1 else 1 if share < 10 else 0
    return f"{math.ceil(share * 10**decimals) / 10**decimals:.{decimals}f} %"


def _power(number: float) -> int:
    """Of ten, at its first figure."""
    return math.floor(math.log10(abs(number)))

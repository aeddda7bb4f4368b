"""What a report calls each input and quantity, and the unit that it shows it in."""

import math
import re
from typing import Any, NamedTuple, Self

from weldbench.catalogue import registry
from weldbench.core.wording import titled
from weldbench.modelling.display import PERCENT
from weldbench.modelling.inputs import InputSpec
from weldbench.modelling.model import Model
from weldbench.modelling.outcome import Value
from weldbench.modelling.quantity import Quantity
from weldbench.report.cells import figure
from weldbench.sections.parts import K_UNIT

_MOST_FIGURES = 7
_BY_UNIT = {
    "N": ("kN", 1e-3),
    "N*mm": ("kN m", 1e-6),
    "N/mm^3": ("kN/m³", 1e6),
    "1/mm": ("1/m", 1e3),
    "J/mm": ("kJ/mm", 1e-3),
    "mm^3/J": ("mm³/J", 1.0),
    "degC": ("°C", 1.0),
    K_UNIT: ("MPa√mm", 1.0),
}
_WORDS = {
    "haz": "HAZ",
    "iiw": "IIW",
    "youngs": "Young's",
    "poisson": "Poisson's",
    "charpy": "Charpy",
    "moving": "in moving ground",
    **{letter: letter.upper() for letter in ("j", "k", "k1", "k2", "k3")},
}


class Named(str):
    """A cell in words, under which the page prints the name that commands and files use."""

    machine_name: str

    def __new__(cls, words: str, machine_name: str) -> Self:
        """It is `words` for every other purpose."""
        cell = super().__new__(cls, words)
        cell.machine_name = machine_name
        return cell


class Label(NamedTuple):
    """One input or quantity, as it is shown."""

    words: str
    unit: str = ""
    factor: float = 1.0
    """From the declared unit to `unit`."""
    machine_name: str = ""
    """With the declared unit, as in results.csv."""

    @property
    def title(self) -> str:
        """For an axis, or a row or a column of numbers."""
        return titled(self.words, self.unit)

    @property
    def named_title(self) -> Named:
        """`title`, over the machine name."""
        return Named(self.title, self.machine_name)

    def figure(self, value: Value | None, error: float | None = None) -> str:
        """A result without its unit: to four figures, or as many as reach its `error`.

        >>> strain = Label("strain", "%", 100)
        >>> strain.figure(0.0165801), strain.figure(0.0165801, 2e-6), Label("life").figure(52341.0)
        ('1.658', '1.6580', '52340')
        """
        if not isinstance(value, float):
            return figure(value)
        if not (scaled := value * self.factor):
            return "0"
        figures = 4
        if error and math.isfinite(error):
            needed = _power(scaled) - _power(error * self.factor) + 1
            figures = min(max(needed, figures), _MOST_FIGURES)
        text = f"{scaled:#.{figures}g}".rstrip(".")
        return f"{float(text):.0f}" if "e+" in text and abs(scaled) < 1e9 else text

    def error(self, error: float) -> str:
        """An absolute error in `unit`, rounded up to two figures.

        >>> Label("strain", "%", 100).error(0.0000231)
        '± 0.0024'
        """
        if not (scaled := error * self.factor) or not math.isfinite(scaled):
            return f"± {scaled:g}"
        step = 10.0 ** (_power(scaled) - 1)
        return f"± {math.ceil(round(scaled / step, 9)) * step:.9g}"

    def with_unit(self, text: str) -> str:
        """A number that is in `unit` already, followed by that."""
        return f"{text} {self.unit}".rstrip()


def _power(number: float) -> int:
    """Of ten, at its first figure."""
    return math.floor(math.log10(abs(number)))


def built_in_label(name: str, declared: InputSpec | Quantity) -> Label:
    """In words, and in the unit that people use.

    >>> built_in_label("haz_moment", InputSpec("in the HAZ", "N*mm")).title
    'HAZ moment [kN m]'
    """
    unit, display = declared.unit or "", declared.display
    words = display.words or " ".join(_WORDS.get(x, x) for x in name.split("_"))
    shown = (display.unit, display.factor) if display.unit else _BY_UNIT.get(unit, (unit, 1.0))
    return Label(words, *shown, titled(name, unit))


class Labels:
    """Those of one model. A user's own model keeps its declared units."""

    def __init__(self, model: Model[Any]) -> None:
        self._model, self._is_built_in = model, registry.is_built_in(model)

    def __getitem__(self, name: str) -> Label:
        unit = self._model.units[name]
        if self._is_built_in:
            return built_in_label(name, self._model.declared[name])
        return Label(name.replace("_", " "), unit or "", 1.0, titled(name, unit))

    def axis(self, title: str) -> Label:
        """For the title that a model gives an axis, such as "ground_displacement [mm]"."""
        found = re.fullmatch(r"(.*) \[(.*)\]", title)
        name, unit = (found[1], found[2]) if found else (title, "")
        if self._model.units.get(name) == unit:
            return self[name]
        if not self._is_built_in:
            return Label(name, unit)
        if not unit and re.search(r"\bstrain\b", name):
            return Label(name, PERCENT.unit, PERCENT.factor)
        return Label(name.replace("_", " "), *_BY_UNIT.get(unit, (unit, 1.0)))

    def in_words(self, sentence: str) -> str:
        """One of our own sentences, with each quantity's name in words."""
        names = {quantity.name for quantity in self._model.quantities}
        return re.sub(r"\w+", lambda x: self[x[0]].words if x[0] in names else x[0], sentence)

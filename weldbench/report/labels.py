"""What each input and quantity is called in words, and its everyday unit.

Both follow from its name and its declared unit, unless its `display` says otherwise.
"""

import re
from typing import Any, NamedTuple

from weldbench.catalogue import registry
from weldbench.core.wording import titled
from weldbench.modelling.inputs import InputSpec
from weldbench.modelling.model import Model
from weldbench.modelling.quantity import AS_DECLARED, METRES, PERCENT, Display, Quantity

_BY_UNIT = {
    "N": ("kN", 1e-3),
    "N*mm": ("kN m", 1e-6),
    "N/mm^3": ("kN/m³", 1e6),
    "1/mm": ("1/m", 1e3),
    "J/mm": ("kJ/mm", 1e-3),
    "mm^3/J": ("mm³/J", 1.0),
    "degC": ("°C", 1.0),
    "MPa*mm^0.5": ("MPa√mm", 1.0),
}
_SPELLINGS = {
    "haz": "HAZ",
    "iiw": "IIW",
    "youngs": "Young's",
    "poisson": "Poisson's",
    "charpy": "Charpy",
    **{letter: letter.upper() for letter in ("j", "k", "k1", "k2", "k3")},
}


class Label(NamedTuple):
    """One input or quantity: as people say it, and as commands and files do."""

    words: str
    unit: str = ""
    factor: float = 1.0
    """From `declared_unit` to `unit`."""
    name: str = ""
    declared_unit: str = ""
    display: Display = AS_DECLARED
    is_chainage: bool = False
    """Whether it is a place along a line, which is shown to the millimetre however far it is."""

    @property
    def title(self) -> str:
        """For an axis, or a row or a column of numbers."""
        return titled(self.words, self.unit)

    @property
    def machine_name(self) -> str:
        """With the declared unit, as in results.csv."""
        return titled(self.name, self.declared_unit)

    def with_unit(self, text: str) -> str:
        """A number that is in `unit` already, followed by that."""
        return f"{text} {self.unit}".rstrip()


def label_of(name: str, declared: InputSpec | Quantity, is_built_in: bool = True) -> Label:
    """In words, and in the unit that people use. A user's own model keeps its declared units.

    >>> label_of("haz_moment", InputSpec("in the HAZ", "N*mm")).title
    'HAZ moment [kN m]'
    """
    unit, display = declared.unit or "", declared.display
    words, shown = name.replace("_", " "), (unit, 1.0)
    if is_built_in:
        words = display.words or " ".join(_SPELLINGS.get(x, x) for x in name.split("_"))
        shown = (display.unit, display.factor) if display.unit else _BY_UNIT.get(unit, shown)
    is_position = isinstance(declared, Quantity) and declared.is_position
    return Label(words, *shown, name, unit, display, is_position and shown[0] == METRES.unit)


class Labels(dict[str, Label]):
    """Those of one model, by name."""

    def __init__(self, model: Model[Any]) -> None:
        self._is_built_in = registry.is_built_in(model)
        for name, declared in model.declared.items():
            self[name] = label_of(name, declared, self._is_built_in)

    def words(self, name: str) -> str:
        """What a sentence on a page calls `name`."""
        return self[name].words

    def axis(self, title: str) -> Label:
        """For the title that a model gives an axis, such as "span [mm]"."""
        found = re.fullmatch(r"(.*) \[(.*)\]", title)
        name, unit = (found[1], found[2]) if found else (title, "")
        if name in self and self[name].declared_unit == unit:
            return self[name]
        if not self._is_built_in:
            return Label(name, unit)
        if not unit and re.search(r"\bstrain\b", name):
            return Label(name, PERCENT.unit, PERCENT.factor)
        return Label(name.replace("_", " "), *_BY_UNIT.get(unit, (unit, 1.0)))

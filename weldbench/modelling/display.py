"""How a report shows an input or a quantity."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Display:
    """Where it differs from the declared name and unit."""

    words: str = ""
    unit: str = ""
    factor: float = 1.0
    """From the declared unit to `unit`."""
    table: str | None = None
    """For a list, the title of the table in which it is a column."""
    scheme: str = ""
    """For a class, whose scheme it is in, such as "JSSC". Tables show that before the class."""


AS_DECLARED = Display()
PERCENT = Display(unit="%", factor=100.0)
METRES = Display(unit="m", factor=1e-3)
KILOPASCALS = Display(unit="kPa", factor=1e3)
KILONEWTONS_PER_METRE = Display(unit="kN/m")
CYCLES = Display(unit="cycles")

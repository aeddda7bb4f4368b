"""An output of a model: what it is, how its FE value converges, and how it is shown."""

from dataclasses import dataclass, replace
from typing import Any, Literal, Self, TypeAlias

from weldbench.modelling.outcome import Value

Role: TypeAlias = Literal["demand", "capacity"]
Refinement: TypeAlias = float | tuple[float, ...]


@dataclass(frozen=True)
class Convergence:
    """What is known of a quantity's FE error."""

    has_error: bool = True
    """False for a position, or a check on the solve. It is taken from the finest mesh."""
    quick_tolerance: float = 0.02
    """The relative error that `quick` keeps to. Within it, `quick` gives no verdict."""
    large_error: float = 0.03
    """A relative error above this earns a further refinement, and then a warning."""
    scale: str | None = None
    """For a quantity that may vanish, the one whose size says whether its error is large."""
    at_least: tuple[str, ...] = ()
    """Other quantities that this one, by definition, never falls below."""
    proportional_to: str | None = None
    """For a value from a review, the FE quantity whose relative error it has."""
    refinement: Refinement | None = None
    """For a value from a second solver, that solver's: see `FiniteElements.refinement`."""
    least_order: float = 0.0
    """Where it converges, it is known to do so at this order or faster."""
    most_order: float = 2.0
    """An observed order above this is taken for luck: errors that cancel."""
    is_first_order_in_steps: bool = False
    """Whether the error of its load steps is so regular that it can be taken away."""
    least_error: float = 0.0
    """A relative error that the solver leaves on every mesh, so that refinement cannot show it."""


NO_ERROR = Convergence(has_error=False)


@dataclass(frozen=True)
class Display:
    """How a report shows a quantity or an input, where that is not as it was declared."""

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


@dataclass(frozen=True)
class Quantity:
    """One output of a model."""

    name: str
    unit: str | None
    """Empty for a pure number, None for text or a flag."""
    description: str
    role: Role | None = None
    """A formula is conservative when it over-predicts a demand or under-predicts a capacity."""
    choices: tuple[str | bool, ...] = (True, False)
    """The values that a quantity without a unit can take."""
    estimates: str | None = None
    """For a variant of a formula, the FE quantity that it is compared with."""
    only_if: str | None = None
    """An FE flag. Where it is false, the FE value is no more than a lower bound."""
    unjudged_if: str | None = None
    """A formula's flag. Where it is true, the formula's value cannot be, and gets no verdict."""
    convergence: Convergence = Convergence()
    display: Display = AS_DECLARED

    def converging(self, **changes: Any) -> Self:
        """A copy with those `changes` to its `convergence`."""
        return replace(self, convergence=replace(self.convergence, **changes))

    @property
    def is_position(self) -> bool:
        """Whether it says where something is."""
        return self.unit == "mm" and not self.convergence.has_error

    def is_bound(self, fe: dict[str, Value]) -> bool:
        """Whether the value in the FE result `fe` is only a lower bound."""
        return fe.get(self.only_if or "") is False

    @property
    def counterpart(self) -> str:
        """The name of the FE or reference value that this is compared with."""
        return self.estimates or self.name

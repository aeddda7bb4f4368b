"""What a model declares. The command line, tables and suites all derive from this."""

import pkgutil
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Generic, Protocol, Self, TypeAlias, TypeVar

from weldbench.core.errors import InputError, unknown_name
from weldbench.core.wording import between, with_unit
from weldbench.fem.analysis import Analysis
from weldbench.fem.views import Chart
from weldbench.modelling.equations import Equations
from weldbench.modelling.form import Form
from weldbench.modelling.inputs import Inputs, InputSpec
from weldbench.modelling.outcome import Outcome, Value
from weldbench.modelling.quantity import Quantity, Refinement
from weldbench.modelling.sketch import Sketch
from weldbench.modelling.unused import Unused
from weldbench.modelling.validation import Experiments
from weldbench.modelling.working import Working, traced_case

ROUND_OFF = 1e-12
"""A relative gap that arithmetic alone may leave."""
_ROUNDING = 1e-4  # a bound is still met by a value that was rounded to five figures

Case = TypeVar("Case", bound=Inputs)
Method: TypeAlias = dict[str, str]
"""By topic: elements, material, kinematics, supports and loading, and result."""


def deferred(name: str) -> Callable[..., Any]:
    """The function "module:name", imported when first called, so that a formula starts quickly."""
    return lambda *arguments: pkgutil.resolve_name(name)(*arguments)


@dataclass(frozen=True)
class Sides:
    """The two answers to a case."""

    formula: dict[str, Value]
    fe: dict[str, Value]
    fe_error: dict[str, float]
    unconservative: tuple[str, ...]
    """The quantities with that verdict."""
    defaults: Sequence[str] = ()
    """The inputs that were left out."""


@dataclass(frozen=True)
class Range(Generic[Case]):
    """Bounds within which the source checked its formula."""

    name: str
    low: float
    high: float
    unit: str = ""
    value: Callable[[Case], float] | None = None
    """How to work out `name` when it is not an input."""

    def warnings(self, case: Case) -> list[str]:
        """A warning if `case` lies outside."""
        value = self.value(case) if self.value else getattr(case, self.name)
        low, high = self.low, self.high
        if low - _ROUNDING * abs(low) <= value <= high + _ROUNDING * abs(high):
            return []
        given, bounds = with_unit(value, self.unit), between(low, high, self.unit)
        return [f"{self.name} {given} is outside the formula's range ({bounds})"]


@dataclass(frozen=True)
class Formula(Generic[Case]):
    """A published formula, the cases that it answers, and the range that its source checked."""

    name: str
    source: str
    evaluate: Callable[[Case], Outcome]
    """If it is `Equations`, a table's rows are computed together, and a report shows its steps."""
    applies: Callable[[Case], bool] = lambda case: True
    ranges: tuple[Range[Case], ...] = ()
    is_optional: bool = False
    """Whether an FE result is complete without it, so that its absence draws no warning."""
    working: Callable[[Case, Collection[str]], Working] | None = None
    """For expressions that a user typed: their steps, from a case and its defaulted inputs."""

    def answer(self, case: Case) -> Outcome:
        """The formula's values, and all its warnings."""
        return self.with_ranges(case, self.evaluate(case))

    def with_ranges(self, case: Case, outcome: Outcome) -> Outcome:
        """The formula's `outcome` for `case`, with a warning for each range that `case` leaves."""
        outside = [text for bounds in self.ranges for text in bounds.warnings(case)]
        return Outcome(outcome.values, tuple(dict.fromkeys([*outside, *outcome.warnings])))


@dataclass(frozen=True)
class InSteps:
    """A solve whose levels differ in the mesh alone. Its load steps and fibres are halved apart."""

    solve: Callable[[Any, int, int], Outcome]

    def __call__(self, case: Any, level: int, halvings: int = 0) -> Outcome:
        """With its steps and fibres halved that many times."""
        return self.solve(case, level, halvings)


@dataclass(frozen=True)
class FiniteElements(Generic[Case]):
    """The numerical side of a model."""

    solve: Callable[[Case, int], Outcome]
    """From a case and a level of refinement, which counts from 0, to the quantities."""
    method: str
    """A few words on how it solves, for reports."""
    refinement: Refinement | None = None
    """How many times shorter each level makes the elements and the load steps; or, level by level,
    how many times shorter they are than at level 0. Without it, there is one solve at level 0,
    and no error estimate."""
    refines_further: bool = True
    """Whether a large error is worth the cost of one more level."""
    quick_meshes: Callable[[Case], int] = lambda case: 1
    """The fewest meshes, from 1 to 3, on which `quick` can keep each `quick_tolerance`."""
    require_level: Callable[[Case, int], None] = lambda case, level: None
    """Refuses a level that is too large to solve, before the coarser ones take their time."""
    details: Callable[[Case], Method] | None = None
    """How it solves a case, in the sentences that a checker needs."""
    assumptions: tuple[str, ...] = ()
    """What a reader of a report must know of the idealisation."""
    experiments: tuple[Experiments, ...] = ()
    """The physical tests that it has been compared with. With none, the output says so."""
    applies: Callable[[Case], bool] = lambda case: True
    """False for a case that gives only what the formula needs."""
    restate: Callable[[Case, dict[str, Value]], Case] = lambda case, fe: case
    """The case for the formula, where the FE finds an input that the formula needs."""
    review: Callable[[Case, Sides], Outcome] = lambda case, sides: Outcome({})
    """FE quantities and warnings that follow from the best values, or need a published limit."""


@dataclass(frozen=True)
class Derived(Generic[Case]):
    """Inputs that were left out and that a published formula supplies, for both sides to use."""

    for_case: Callable[[Case], Outcome] = lambda case: Outcome({})
    for_arrays: Callable[[Case], dict[str, Any]] = lambda case: {}
    """The derived inputs of a case of arrays. Without it, a surrogate that needs them is slow."""
    for_report: Callable[[Case], dict[str, Any]] | None = None
    """Those of a traced case, if a report should show the steps to more than `for_arrays` gives."""


@dataclass(frozen=True)
class Drawings(Generic[Case]):
    """What a report draws of a case, beside the `views` of its solve, and what `export` writes."""

    analysis: Callable[[Case, int], Analysis] | None = None
    """For a solid model, the solved analysis at a level, for `export`."""
    sketch: Callable[[Case], Sketch] | None = None
    """What the FE solves, with its dimensions, supports and loads. It needs no mesh."""
    along_pipe: bool = False
    """Whether the values along a pipe, among those views, are written as a table."""
    charts: Callable[[Case, Sides], Sequence[Chart]] = lambda case, sides: ()
    """Curves of the formula, around a case."""
    against: tuple[str, ...] = ()
    """The inputs that an engineer varies first. The formula is drawn against one that moves it."""


class Origin(Protocol):
    """Where a model that is not built in comes from. It can be pickled, to reach a worker."""

    @property
    def reference(self) -> str:
        """How a user names the model, such as the path of its file."""

    @property
    def digest(self) -> str:
        """Of every file that its solves depend on, for the result store."""

    @property
    def needs_worker(self) -> bool:
        """Whether a solve would run the user's code in the process that asks for it."""

    def load(self) -> "Model[Any]":
        """The model again, in another process."""


@dataclass(frozen=True)
class Model(Generic[Case]):
    """A problem with typed inputs, its formulas, and an FE solution to hold them against."""

    name: str
    summary: str
    inputs: type[Case]
    quantities: tuple[Quantity, ...]
    """The first is the one that a design decision rests on."""
    formulas: tuple[Formula[Case], ...] = ()
    """The first that applies to a case answers it."""
    fe: FiniteElements[Case] | None = None
    forms: tuple[Form, ...] = ()
    """The equations whose coefficients a study can refit."""
    unused: tuple[Unused, ...] = ()
    """The inputs that do not reach a side."""
    derived: Derived[Case] = field(default_factory=Derived)
    drawings: Drawings[Case] = field(default_factory=Drawings)
    is_check_problem: bool = False
    """Whether it is a small problem that is there to be checked in a suite."""
    origin: Origin | None = field(default=None, init=False, repr=False, compare=False)
    """Set by whatever reads the model. A changed copy has none, so it shares no stored solve."""

    def read_from(self, origin: Origin) -> Self:
        """A copy that knows its origin."""
        model = replace(self)
        object.__setattr__(model, "origin", origin)
        return model

    @property
    def reference(self) -> str:
        """What to write for this model in a command."""
        return self.origin.reference if self.origin else self.name

    @cached_property
    def declared(self) -> dict[str, InputSpec | Quantity]:
        """Each input and quantity, by name."""
        return {**self.inputs.specs(), **{x.name: x for x in self.quantities}}

    @cached_property
    def units(self) -> dict[str, str | None]:
        """Of each input and quantity: "" for a pure number, and None for a word or a flag."""
        return {name: x.unit for name, x in self.declared.items()}

    @property
    def has_estimate(self) -> bool:
        """Whether its FE side can be refined, which an error estimate needs."""
        return bool(self.fe and self.fe.refinement)

    @property
    def assumptions(self) -> tuple[str, ...]:
        """What the FE side assumes, if there is one."""
        return self.fe.assumptions if self.fe else ()

    def quantity(self, name: str) -> Quantity:
        """The quantity called `name`, or an InputError that suggests the nearest."""
        for quantity in self.quantities:
            if quantity.name == name:
                return quantity
        raise InputError(unknown_name("quantity", name, (q.name for q in self.quantities)))

    def split(self, name: str, level: int) -> float:
        """How many times shorter than at level 0 the elements are that give a quantity."""
        refinement = (
            self.quantity(name).convergence.refinement or (self.fe and self.fe.refinement) or 1.0
        )
        return refinement[level] if isinstance(refinement, tuple) else refinement**level

    def tolerance_without_estimate(self, name: str) -> float:
        """The relative gap to a single solve within which the formula gets no verdict."""
        return self.quantity(name).convergence.quick_tolerance if self.has_estimate else ROUND_OFF

    def formula_for(self, case: Case) -> Formula[Case] | None:
        """The formula that covers `case`, if any does."""
        return next((formula for formula in self.formulas if formula.applies(case)), None)

    def working(
        self,
        formula: Formula[Case],
        case: Case,
        defaults: Collection[str],
        quantities: Collection[str],
    ) -> Working | None:
        """The steps of `formula` to those `quantities`, from the inputs as they were given."""
        if not isinstance(equations := formula.evaluate, Equations):
            return formula.working(case, defaults) if formula.working else None
        return equations.working(self.traced(case, equations.symbols, defaults), quantities)

    def traced(self, case: Case, symbols: Mapping[str, str], defaults: Collection[str]) -> Case:
        """A complete `case` as traced numbers. An input that was derived is a step."""
        traced = traced_case(case, symbols, defaults)
        left_out = {
            name: None for name in defaults if self.inputs.model_fields[name].default is None
        }
        derive = self.derived.for_report or self.derived.for_arrays
        return traced.model_copy(update=derive(traced.model_copy(update=left_out)))

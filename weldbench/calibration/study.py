"""A study as it was read, with the keys of its file."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, InstanceOf, model_validator

from weldbench.benchmarks.samples import Sample
from weldbench.calibration.audited_formula import AuditedFormula
from weldbench.calibration.space import Space
from weldbench.catalogue import registry
from weldbench.core.limits import MOST_SAMPLES
from weldbench.modelling.form import Form
from weldbench.modelling.model import Model
from weldbench.modelling.quantity import Quantity, Role
from weldbench.solving.convergence import Accuracy
from weldbench.surrogates.designs import FEWEST_DESIGNS
from weldbench.surrogates.refit import Envelope
from weldbench.surrogates.scatter import Evidence

FEWEST_SAMPLES = FEWEST_DESIGNS


class Settings(BaseModel):
    """The plain keys of a study file."""

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, defer_build=True)

    model: InstanceOf[Model[Any]]
    target: str
    sampling: Literal["sobol", "lhs", "grid", "table"] = "sobol"
    samples: int = Field(default=64, ge=FEWEST_SAMPLES, le=MOST_SAMPLES)
    adaptive: int = Field(default=0, ge=0, le=MOST_SAMPLES)
    seed: int = Field(default=1, ge=0)
    accuracy: Accuracy = "standard"
    values: Literal["fe", "formula"] = "fe"
    table: str | None = None
    data: str | None = None
    recorded: str | None = None
    formula: str | None = None
    coefficients: dict[str, float] = Field(default_factory=dict)
    form: str | None = None
    refit: list[str] | None = Field(default=None, min_length=1)
    envelope: Envelope | None = None
    scatter: dict[str, float] = Field(default_factory=dict)
    reliability_index: float = Field(default=3.8, ge=2.1, le=8)

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        if self.quantity.unit is None or self.quantity.display.table:
            raise ValueError(f"target {self.target} is not a single number; choose one that is")
        for one, other in _EXCLUSIVE:
            if {one, other} <= self.model_fields_set:
                raise ValueError(f"{one} and {other} do not go together; keep one")
        if self.coefficients and not self.formula:
            raise ValueError("[coefficients] is for the study's own formula; add one, or drop it")
        has_rows = bool(self.table or self.data)
        if "sampling" in self.model_fields_set and (self.sampling == "table") != has_rows:
            raise ValueError('sampling = "table" and table = "points.csv" go together')
        if self.solves and self.model.fe is None:
            raise ValueError(
                f'{self.model.name} has no FE side; give your results as data = "runs.csv"'
            )
        return self

    @property
    def quantity(self) -> Quantity:
        """The declaration of the target."""
        return self.model.quantity(self.target)

    @property
    def solves(self) -> bool:
        """Whether the values come from our FE."""
        return self.values == "fe" and not self.data

    @property
    def role(self) -> Role | None:
        """The target's own, or else the one that an envelope implies."""
        implied: dict[Envelope | None, Role] = {"lower": "capacity", "upper": "demand"}
        return self.quantity.role or implied.get(self.envelope)

    @property
    def evidence(self) -> str:
        """Where the values come from, as a word for reports."""
        return "FE" if self.solves else "data" if self.data else "full formula"


_EXCLUSIVE = (
    ("formula", "form"),
    *(("data", other) for other in ("table", "adaptive", "recorded", "values")),
)


def evidence_of(samples: Sequence[Sample]) -> Evidence:
    """Which are bounds, and their series if the design has two. Added samples are one more."""
    bounds = np.array([sample.side for sample in samples], float)
    if len({sample.group for sample in samples if sample.purpose == "design"}) < 2:
        return Evidence(bounds)
    numbers: dict[str | None, int] = {}
    return Evidence(bounds, np.array([numbers.setdefault(x.group, len(numbers)) for x in samples]))


class Recorded(NamedTuple):
    """Samples that an earlier run of a study solved, which stand in for the same solves."""

    samples: list[Sample]
    is_shipped: bool
    """Whether they came with this release, whose built-in suite vouches for them."""


@dataclass(frozen=True)
class Study:
    """A study as it was read, in base units."""

    name: str
    settings: Settings
    space: Space
    levels: list[int] = field(default_factory=list)
    """For a grid, the number along each axis."""
    rows: list[Sample] = field(default_factory=list)
    """The cases of a table, or the data."""
    origins: tuple[str, ...] = ()
    """Where each of those is, as in "runs.csv, row 7"."""
    form: Form | None = None
    """The user's formula, or the form that the study names."""
    recorded: Recorded | None = None
    unused: tuple[str, ...] = ()
    """Warnings of keys in the file that have no effect on this study."""

    @property
    def has_own_form(self) -> bool:
        """Whether the user wrote a formula for the target, with coefficients to refit."""
        model = self.space.model
        forms = () if registry.is_built_in(model) else model.forms
        return any(
            form and form.coefficients and self.settings.target in form.quantities
            for form in ([self.form] if self.settings.formula else forms)
        )

    @property
    def audited(self) -> AuditedFormula:
        """The model's formula; or `form`, unless its coefficients are only first guesses."""
        form = self.form if self.form and not self.form.unpublished else None
        return AuditedFormula(self.space, self.settings.target, form)

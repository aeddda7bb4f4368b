"""A check of a suite, and how it is judged."""

from dataclasses import dataclass, field, replace
from itertools import groupby
from statistics import median
from typing import Any, Literal, Self, TypeAlias

from pydantic import BaseModel, ConfigDict, Field, InstanceOf, model_validator

from weldbench.benchmarks.comparison import signs_differ
from weldbench.benchmarks.results import Result
from weldbench.core.errors import ErrorKind
from weldbench.modelling.model import Model
from weldbench.modelling.outcome import Value
from weldbench.modelling.quantity import Quantity, Role
from weldbench.solving.convergence import LEVELS, Accuracy
from weldbench.solving.estimates import Estimate

Status: TypeAlias = Literal["pass", "fail", "inconclusive", "error", "known discrepancy"]
Evidence: TypeAlias = Literal[
    "exact solution",
    "independent program",
    "published table",
    "experiment",
    "fitted",
    "self-consistency",
    "regression pin",
]
"""Where an expected value comes from. The first four owe nothing to weldbench."""

WORST_FIRST: tuple[Status, ...] = ("error", "fail", "inconclusive", "known discrepancy", "pass")
SIDES = ("fe", "formula", "ref")
SAFE_SIDES: dict[Role | None, str] = {"demand": "at least", "capacity": "at most"}


class Check(BaseModel):
    """One `[[check]]` of a suite, without its cases. Numbers are in base units."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", strict=True, allow_inf_nan=False, defer_build=True
    )

    name: str
    model: InstanceOf[Model[Any]]
    quantity: str
    actual: Literal["fe", "formula"] = "fe"
    expected: float | bool | str
    formula: str | None = None
    rtol: float | None = Field(default=None, ge=0, lt=1)
    atol: float | None = Field(default=None, ge=0)
    relation: Literal["equal", "at most", "at least"] = "equal"
    statistic: Literal["each", "median"] = "each"
    within_estimate: bool = False
    min_order: float | None = Field(default=None, gt=0)
    accuracy: Accuracy | None = None
    min_accuracy: Literal["standard", "fine"] | None = None
    full: bool = False
    known_discrepancy: str | None = None
    pinned: float | bool | str | None = None
    pinned_rtol: float | None = Field(default=None, ge=0, lt=1)
    evidence: Evidence | None = None
    source: str = ""

    @model_validator(mode="after")
    def _can_fail_and_pass(self) -> Self:
        numeric = self.measured.unit is not None
        if self.measured.display.table:
            raise ValueError(f"{self.quantity} is a list; check a quantity that is one value")
        if self.statistic == "median" and (
            not numeric or self.rtol is None or self.atol or self.needs_estimate
        ):
            raise ValueError("a median needs a number and rtol, with no other test beside it")
        if self.statistic == "median" and self.pinned is not None and self.pinned_rtol is None:
            raise ValueError("a median's pinned value is its relative deviation; give pinned_rtol")
        if numeric and self.rtol is None and self.atol is None:
            raise ValueError("a check needs a tolerance: give rtol or atol")
        if self.formula and "formula" not in (self.actual, self.expected):
            raise ValueError('a check with a formula needs actual or expected to be "formula"')
        if self.expected == self.actual:
            raise ValueError(f"actual and expected are both {self.actual!r}, so it cannot fail")
        if bool(self.known_discrepancy) != (self.pinned is not None):
            raise ValueError("known_discrepancy (the reason) and pinned (our value) go together")
        if not numeric and self.needs_estimate:
            raise ValueError(f"{self.quantity} is not a number, so it has no error estimate")
        if self.needs_estimate and (not self.needs_fe or self.accuracy == "quick"):
            raise ValueError(
                "within_estimate and min_order need an FE value, and not quick accuracy"
            )
        return self

    @model_validator(mode="after")
    def _has_one_accuracy(self) -> Self:
        if self.accuracy and self.min_accuracy:
            raise ValueError("accuracy fixes it, so min_accuracy has no effect; keep one")
        return self

    @model_validator(mode="after")
    def _suits_its_model(self) -> Self:
        if self.needs_fe and self.model.fe is None:
            raise ValueError(
                f'{self.model.name} has no FE side; write actual = "formula", with a number or '
                '"ref" as expected'
            )
        if self.needs_estimate and not self.model.has_estimate:
            raise ValueError(
                "within_estimate and min_order need an error estimate; give the solver a refinement"
            )
        return self

    def accuracy_in(self, run: Accuracy) -> Accuracy:
        """The accuracy at which this check is solved, in a run at the accuracy `run`."""
        lowest: Accuracy = self.min_accuracy or ("standard" if self.needs_estimate else "quick")
        return self.accuracy or max(run, lowest, key=list(LEVELS).index)

    @property
    def measured(self) -> Quantity:
        """The declaration of the quantity that is checked."""
        return self.model.quantity(self.quantity)

    @property
    def needs_fe(self) -> bool:
        """Whether either side is the FE solution."""
        return "fe" in (self.actual, self.expected)

    @property
    def needs_estimate(self) -> bool:
        """Whether one mesh is not enough."""
        return self.within_estimate or self.min_order is not None

    @property
    def is_on_safe_side(self) -> bool:
        """Whether it asks the formula to be conservative."""
        return self.actual == "formula" and self.relation == SAFE_SIDES.get(self.measured.role)

    def deviation(self, actual: float, expected: float) -> float:
        """How far `actual` is on a side of `expected` that the relation forbids."""
        over = actual - expected
        return {"equal": abs(over), "at most": max(over, 0.0), "at least": max(-over, 0.0)}[
            self.relation
        ]

    def tolerance(self, expected: float) -> float:
        """The largest deviation from `expected` that passes."""
        return (self.atol or 0.0) + (self.rtol or 0.0) * abs(expected)


@dataclass(frozen=True, kw_only=True)
class CheckResult:
    """One check on one case. The fields are the keys of `verify --json`."""

    suite: str
    name: str
    case: str | None
    """The row's name and number, for a check on a table."""
    model: str
    quantity: str
    accuracy: Accuracy | None
    evidence: Evidence | None
    source: str
    status: Status
    message: str
    actual: Value | None = None
    expected: Value | None = None
    relation: str = "equal"
    tolerance: float | None = None
    fe_error: float | None = None
    order: float | None = None
    """The observed order of convergence, where there is one."""
    error_kind: ErrorKind | None = None
    reused: bool = field(default=False, compare=False)
    """As in a `Result`."""
    warnings: list[str] = field(default_factory=list)
    moved: list[str] = field(default_factory=list)
    """How each side differs from the baseline, where it does."""

    @property
    def title(self) -> str:
        """The check's name, with its case."""
        return f"{self.name}, {self.case}" if self.case else self.name


def worst_status(cases: list[CheckResult]) -> Status:
    """How a check ends, from how its `cases` did."""
    return min((case.status for case in cases), key=WORST_FIRST.index)


def by_check(results: list[CheckResult]) -> list[list[CheckResult]]:
    """`results` in their order, with a list for each check."""
    return [list(x) for _, x in groupby(results, lambda x: (x.suite, x.name, x.quantity))]


def judge(check: Check, result: Result, suite: str, case: str | None, side: int = 0) -> CheckResult:
    """Hold `result` to `check`. `side` is which way the truth lies from a reference's bound."""
    actual = _side(check, result, check.actual)
    expected = _side(check, result, check.expected) if check.expected in SIDES else check.expected
    found = result.convergence.get(check.measured.counterpart) if check.needs_fe else None
    fe_error = found.error if found else None
    tolerance = check.tolerance(expected) if isinstance(expected, float) else None
    status: Status
    if result.error:
        status, message = "error", result.error
    elif actual is None or expected is None:
        status, message = _missing(
            check, result, check.actual if actual is None else check.expected
        )
    elif check.pinned is not None:
        status, message = _judge_discrepancy(check, actual, expected)
    elif isinstance(actual, float) and isinstance(expected, float):
        error = fe_error if check.statistic == "each" else None  # a median pools the errors
        status, message = _judge_number(check, actual, expected, error or 0.0)
        if (
            status == "pass"
            and check.is_on_safe_side
            and signs_differ(check.model, actual, expected)
        ):
            status, message = "inconclusive", f"{message}, but their signs differ; use abs()"
    else:
        status = "pass" if actual == expected else "fail"
        message = f"{check.actual} gives {actual}, expected {expected}"
    if status == "pass" and (shortfall := _short_of_order(check, found)):
        status, message = "fail", f"{message}, but {shortfall}"
    if doubt := _open_bound(check, result, status, actual, side):
        status, message = "inconclusive", f"{message}, but {doubt}"
    if result.accuracy and not result.error and not check.model.has_estimate:
        message += " (one solve: no error estimate)"
    elif result.accuracy == "quick" and not (result.error or result.convergence):
        message += " (quick: no error estimate)"
    return CheckResult(
        suite=suite,
        case=case,
        model=check.model.name,
        **check.model_dump(include={"name", "quantity", "relation", "evidence", "source"}),
        accuracy=result.accuracy,
        status=status,
        message=message,
        actual=actual,
        expected=expected,
        tolerance=tolerance,
        fe_error=fe_error,
        order=found.order if found else None,
        error_kind=result.error_kind,
        reused=result.reused,
        warnings=result.warnings,
    )


def _short_of_order(check: Check, found: Estimate | None) -> str:
    """How the value's convergence falls short of `min_order`, if it does."""
    if check.min_order is None or (found and (found.order or 0.0) >= check.min_order):
        return ""
    if found is None:
        return "has no error estimate, and so no order"
    rate = f"at order {found.order:.2f}" if found.order else f"with a trend of '{found.trend}'"
    return f"converges {rate}, not {check.min_order:g}"


def _open_bound(check: Check, result: Result, status: Status, actual: Value, side: int) -> str:
    """The bound, if any, past which the check could end otherwise."""
    if check.measured.is_bound(result.fe) and not (status == "pass" and check.is_on_safe_side):
        return "the FE value is only a lower bound"
    bound = _side(check, result, "ref") if side and check.expected == "ref" else None
    if not (isinstance(actual, float) and isinstance(bound, float)):
        return ""
    is_settled = check.relation == ("at most" if side > 0 else "at least")
    if status == "fail":
        is_settled = side * (bound - actual) > 0
    return "" if is_settled else "the reference is only a bound; leave its row out with rows"


def judge_median(check: Check, cases: list[CheckResult]) -> CheckResult:
    """Hold the median of the cases' relative deviations to the tolerance, and name the worst."""
    shares, doubts = [], []
    for case in cases:
        if not isinstance(case.actual, float) or not isinstance(case.expected, float):
            return case
        if case.status == "inconclusive":  # a bound, or a value of the other sign
            return case
        if case.expected == 0:
            return replace(
                case, status="error", message="a median needs expected values other than 0"
            )
        shares.append(check.deviation(case.actual, case.expected) / abs(case.expected))
        doubts.append((case.fe_error or 0.0) / abs(case.expected))
    middle, doubt, limit = median(shares), median(doubts), check.rtol or 0.0
    worst = cases[shares.index(max(shares))]
    status: Status = "pass" if middle <= limit else "fail"
    if doubt > limit and middle <= limit + doubt:
        status = "inconclusive"
    message = (
        f"the median deviation of {len(cases)} cases is {middle:.2%}, against a limit of "
        f"{limit:.2%}; the worst is {max(shares):.1%}, in {worst.case}"
    )
    if check.pinned is not None:
        status, message = _judge_median_discrepancy(check, middle, message)
    return replace(
        worst,
        case=None,
        status=status,
        message=message,
        actual=middle,
        expected=0.0,
        tolerance=limit,
        fe_error=None if worst.fe_error is None else doubt,
        order=None,
        reused=any(case.reused for case in cases),
        warnings=list(dict.fromkeys(text for case in cases for text in case.warnings)),
    )


def _judge_median_discrepancy(check: Check, middle: float, found: str) -> tuple[Status, str]:
    pinned = check.pinned
    if not isinstance(pinned, float) or abs(middle - pinned) > (check.pinned_rtol or 0.0) * pinned:
        return "fail", f"{found}. It has moved from the pinned {pinned}"
    if middle <= (check.rtol or 0.0):
        return "fail", f"{found}. That agrees; drop known_discrepancy"
    return "known discrepancy", f"{found}: {check.known_discrepancy}"


def _side(check: Check, result: Result, side: Value) -> Value | None:
    if side == "formula":
        return result.formula.get(check.quantity)
    values = result.fe if side == "fe" else result.reference
    return values.get(check.quantity, values.get(check.measured.counterpart))


def _missing(check: Check, result: Result, side: Value) -> tuple[Status, str]:
    if side == "fe" and result.failure:
        return "fail", result.failure
    if side == "ref":
        return "error", f"the row has no value for ref_{check.quantity}"
    return "error", f"the {side} side gives no {check.quantity} for this case"


def _judge_discrepancy(check: Check, actual: Value, expected: Value) -> tuple[Status, str]:
    pinned = check.pinned
    moved, agrees = actual != pinned, actual == expected
    if isinstance(actual, float) and isinstance(expected, float) and isinstance(pinned, float):
        own = check.pinned_rtol
        moved = abs(actual - pinned) > (
            check.tolerance(pinned) if own is None else own * abs(pinned)
        )
        agrees = check.deviation(actual, expected) <= check.tolerance(expected)
    ours, theirs, pin = (
        f"{x:.6g}" if isinstance(x, float) else x for x in (actual, expected, pinned)
    )
    found = f"{check.actual} gives {ours}"
    if moved:
        return "fail", f"{found}, which has moved from the pinned {pin}"
    if agrees:
        return "fail", f"{found}, which agrees with {theirs}; drop known_discrepancy"
    return "known discrepancy", f"{found} against {theirs}: {check.known_discrepancy}"


def _judge_number(check: Check, actual: float, expected: float, error: float) -> tuple[Status, str]:
    own = check.formula if check.actual == "formula" else None
    found = f"{own or check.actual} gives {actual:.6g}"
    deviation, tolerance = check.deviation(actual, expected), check.tolerance(expected)
    side = "" if check.relation == "equal" else f"{check.relation} "
    message = f"{found}, expected {side}{expected:.6g} +/- {tolerance:.3g}"
    if expected and deviation > tolerance:
        message += f" ({(actual - expected) / abs(expected):+.1%})"
    # On the allowed side of a one-sided check, the distance to the bound is room for error too.
    room = tolerance + abs(actual - expected) - deviation
    if error > room and deviation <= tolerance + error:
        return "inconclusive", f"{message}, but the FE error is {error:.3g}; raise the accuracy"
    if deviation > tolerance:
        return "fail", f"{message}: it is unconservative" if check.is_on_safe_side else message
    if check.within_estimate and deviation > error:
        return "fail", f"{message}, but that is outside its error estimate of {error:.3g}"
    return "pass", message

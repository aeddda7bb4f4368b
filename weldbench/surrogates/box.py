"""The ranges of a study, and ways to spread points over them."""

import itertools
import math
from collections.abc import Callable, Iterable
from typing import Any, Literal, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, model_serializer, model_validator

from weldbench.core.arrays import Array, Mask
from weldbench.core.errors import require
from weldbench.core.wording import between, with_unit

_WIDEST_WARP = 30.0  # past this ratio, even samples would leave the low end of a logarithm bare
_ROUNDING = 2e-5  # a bound is still met by a value that was rounded to six figures
_REACH = 1.25


class Record(BaseModel):
    """A part of a saved surrogate."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


class Axis(Record):
    """The range of one input, or its choices. Samples spread evenly on its `scale`."""

    name: str
    low: float
    high: float
    scale: Literal["linear", "log"] = "linear"
    integer: bool = False
    """Whether it takes whole numbers only."""
    numbers: tuple[float, ...] = ()
    """The only numbers that it takes, from `low` to `high`."""
    choices: tuple[str, ...] = ()
    """The words that it takes. A point holds a word's place in this list."""

    @classmethod
    def spanning(
        cls, name: str, low: float, high: float, scale: Any, integer: bool = False
    ) -> Self:
        """An axis from the user's numbers, or an InputError."""
        _require_span(name, low, high, scale)
        return cls(name=name, low=low, high=high, scale=scale, integer=integer)

    @classmethod
    def among(cls, name: str, values: Iterable[Any]) -> Self:
        """An axis that takes only those words, or those numbers; or an InputError."""
        distinct = tuple(dict.fromkeys(values))
        require(len(distinct) > 1, f"{name} needs two values or more to vary; put one in [fixed]")
        if isinstance(distinct[0], str):
            return cls(name=name, low=0, high=len(distinct) - 1, choices=distinct)
        return cls(
            name=name, low=min(distinct), high=max(distinct), numbers=tuple(sorted(distinct))
        )

    @model_validator(mode="after")
    def _spans(self) -> Self:
        _require_span(self.name, self.low, self.high, self.scale)
        is_listed = not self.choices or (self.low, self.high) == (0, len(self.choices) - 1)
        require(is_listed, f"the range of {self.name} does not match its choices")
        return self

    @model_serializer(mode="wrap")
    def _as_saved(self, dump: Callable[[Self], dict[str, Any]]) -> dict[str, Any]:
        """A plain range has only its four keys."""
        return {key: x for key, x in dump(self).items() if x or key in ("low", "high")}

    @property
    def levels(self) -> int | None:
        """How many values it can take. None if it is continuous."""
        if self.numbers:
            return len(self.numbers)
        return round(self.high - self.low) + 1 if self.integer or self.choices else None

    def at(self, share: Array) -> Array:
        """The values that lie `share` of the way along. Each level has an equal share."""
        if self.scale == "log":
            values = np.asarray(self.low * (self.high / self.low) ** share)
            return values.round() if self.integer else values
        if self.levels is None:
            return self.low + share * (self.high - self.low)
        index = np.minimum(np.floor(share * self.levels), self.levels - 1)
        return np.asarray(
            np.take(self.numbers, index.astype(int)) if self.numbers else self.low + index
        )

    def outside(self, values: Array) -> Mask:
        """Which of `values` leave the range, or are none of its `numbers`."""
        if self.numbers:
            listed = np.isclose(values[:, None], self.numbers, rtol=_ROUNDING, atol=0.0)
            return np.asarray(~listed.any(axis=1))
        low, high = self.low - _ROUNDING * abs(self.low), self.high + _ROUNDING * abs(self.high)
        return (values < low) | (values > high)

    def in_words(self, unit: str) -> str:
        """Its range, or its values.

        >>> Axis.among("thickness", [8, 6, 10]).in_words("mm")
        '6, 8 or 10 mm'
        """
        *others, last = self.choices or [with_unit(x, "") for x in self.numbers] or [""]
        return (
            f"{', '.join(others)} or {last} {unit}".rstrip()
            if others
            else between(self.low, self.high, unit)
        )

    def value_in_words(self, value: float, unit: str) -> str:
        """The entry of a point for this axis."""
        return self.choices[round(value)] if self.choices else with_unit(value, unit)

    def columns(self, values: Array) -> list[Array]:
        """Its features. Words have no order, so each but the first has a column of 0 and 1."""
        if self.choices:
            return [np.asarray(values == i, float) for i in range(1, len(self.choices))]
        return [self.feature(values)]

    def feature(self, values: Array) -> Array:
        """0 to 1 over the range, as the fits see it: in logarithms, where a power is straight."""
        if self.scale == "log" or 0 < self.high <= _WIDEST_WARP * self.low:
            return np.asarray(np.log(values / self.low) / math.log(self.high / self.low))
        return (values - self.low) / (self.high - self.low)


def scale_of(values: Array) -> Literal["linear", "log"]:
    """The logarithmic one for values that span decades, and crowd the low end of a linear one."""
    low, middle, high = np.quantile(values, [0, 0.5, 1])
    if not 0 < _WIDEST_WARP * low < high:
        return "linear"
    shares = (middle - low) / (high - low), math.log(middle / low) / math.log(high / low)
    return "log" if abs(shares[1] - 0.5) < abs(shares[0] - 0.5) else "linear"


def _require_span(name: str, low: float, high: float, scale: str) -> None:
    require(0 < high - low < math.inf, f"{name} must run from a lower value to a higher one")
    require(scale != "log" or low > 0, f"{name} must stay above 0 on a log scale")


Box = tuple[Axis, ...]


def spread(box: Box, shares: Array) -> Array:
    """Points of the unit cube as points of `box`, one a row."""
    return np.column_stack([axis.at(column) for axis, column in zip(box, shares.T, strict=True)])


def features(box: Box, points: Array) -> Array:
    """The points as the fits see them, with each column from 0 to 1 over the ranges."""
    each = (axis.columns(x) for axis, x in zip(box, points.T, strict=True))
    return np.column_stack([column for columns in each for column in columns])


def feature_axes(box: Box) -> list[Axis]:
    """The axis that each column of `features` is from."""
    return [axis for axis in box for _ in range(max(len(axis.choices) - 1, 1))]


def near_gap(box: Box, known: Array, gaps: Array, points: Array, reach: float = _REACH) -> Mask:
    """For each point, whether a row of `gaps` is within `reach` times the nearest of `known`.

    The edge of a region that gives way lies anywhere between the samples on its two sides, and not
    halfway. So the default reach is over 1.
    """
    if not len(gaps):
        return np.zeros(len(points), bool)
    from scipy.spatial import KDTree  # slow to import

    with np.errstate(all="ignore"):
        scaled = np.clip(np.nan_to_num(features(box, points)), -1e6, 1e6)
    to_known, to_gap = (KDTree(features(box, x)).query(scaled)[0] for x in (known, gaps))
    return np.asarray(to_gap <= reach * to_known)


def sobol(dimensions: int, count: int, seed: int) -> Array:
    """A scrambled Sobol sequence. A longer one starts with the same points."""
    from scipy.stats import qmc  # slow to import

    sequence = qmc.Sobol(dimensions, rng=seed).random_base2(math.ceil(math.log2(count)))
    return np.asarray(sequence[:count])


def latin_hypercube(dimensions: int, count: int, seed: int) -> Array:
    """One point in each of `count` slices of every range."""
    from scipy.stats import qmc

    return np.asarray(qmc.LatinHypercube(dimensions, rng=seed).random(count))


def grid(levels: list[int]) -> Array:
    """Every combination of evenly spaced levels, ends included.

    >>> grid([2, 3]).tolist()[:4]
    [[0.0, 0.0], [0.0, 0.5], [0.0, 1.0], [1.0, 0.0]]
    """
    return np.array(list(itertools.product(*(np.linspace(0, 1, count) for count in levels))))

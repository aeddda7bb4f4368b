"""The best value of a number and its error, from its values on three meshes."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Literal, TypeAlias

from weldbench.modelling.quantity import Convergence

Trend: TypeAlias = Literal["settled", "monotone", "not monotone", "not converging"]
Sizes: TypeAlias = tuple[float, float, float]

_SLOWEST_ORDER, _FASTEST_ORDER = 0.5, 64.0
_HALVED = (4.0, 2.0, 1.0)
_NOISE = 1e-5  # relative; Newton's tolerance and the location of events are this good
_CLEAR_ORDER, _MOST_BY_ORDER = 2.0, 3.0  # each order of the cells cuts the error about tenfold
_SLIGHT = 1e-4  # a relative error that is not worth another order
SAFETY = 3.0  # Roache's cautious factor: with yielding, the order is seldom quite the formal one


@dataclass(frozen=True)
class Estimate:
    """The best value of a quantity, its absolute error, and how they were reached."""

    value: float
    error: float
    trend: Trend
    order: float | None
    """The observed order of convergence, where there is one."""
    values: tuple[float, float, float]
    """From the coarsest solve to the finest."""
    large_error: float = Convergence.large_error
    scale: float = 0.0
    sizes: Sizes = _HALVED
    """Of the cells in those solves, over the finest."""
    orders: tuple[int, ...] = ()
    """Of the cells, if the levels raised that. Each step then counts as a halving of `sizes`."""
    of_steps: float = 0.0
    """The part of `error` that is from the load steps and fibres."""

    @property
    def is_rough(self) -> bool:
        """Whether the error is large enough to warn of."""
        return self.error > self.large_error * max(abs(self.value), self.scale)

    @property
    def runs_away(self) -> bool:
        """Whether the value keeps moving with the mesh, so that `error` is no bound."""
        return self.is_rough and self.trend == "not converging" and self.of_steps < self.error / 2

    @property
    def wants_an_order(self) -> bool:
        """Whether one more, which costs little, would show its convergence better."""
        matters = self.error > _SLIGHT * max(abs(self.value), self.scale)
        return bool(self.orders) and matters and (self.order or 0.0) < _CLEAR_ORDER

    @property
    def heading(self) -> float:
        """If it runs away, how far it moved from the coarsest mesh to the finest; or else 0."""
        return self.values[-1] - self.values[0] if self.runs_away else 0.0


def estimate(
    coarse: float,
    medium: float,
    fine: float,
    sizes: Sizes = _HALVED,
    least_order: float = Convergence.least_order,
    most_order: float = Convergence.most_order,
) -> Estimate:
    """Richardson extrapolation and the grid convergence index, for cells of those `sizes`.

    A value on cells of size h is taken to be its limit plus C h^p, where p is the order. One
    that converges is taken to do so at an order between `least_order` and `most_order`.

    >>> result = estimate(1.16, 1.04, 1.01)
    >>> round(result.value, 6), round(result.error, 6), result.trend
    (1.0, 0.03, 'monotone')
    """
    found = partial(Estimate, values=(coarse, medium, fine), sizes=sizes)
    first, second = medium - coarse, fine - medium
    spread, noise = max(coarse, medium, fine) - min(coarse, medium, fine), _NOISE * abs(fine)
    if spread <= noise:
        return found(fine, noise, "settled", None)
    if first * second <= 0:
        return found(fine, spread, "not monotone", None)
    order = _order(first / second, sizes)
    if order < _SLOWEST_ORDER:
        return found(fine, SAFETY * spread, "not converging", None)
    trusted = min(max(order, least_order), most_order)
    on_coarse, on_medium, on_fine = (size**trusted for size in sizes)
    error = SAFETY * abs(first) * on_fine / (on_coarse - on_medium)
    value = fine + second * on_fine / (on_medium - on_fine)
    if value * fine <= 0:  # a magnitude that dies away must not change sign
        value = fine
    return found(value, max(error, noise), "monotone", order)


def by_order(coarse: float, medium: float, fine: float, orders: tuple[int, ...]) -> Estimate:
    """The same for one mesh at those rising `orders`.

    The rate is too uneven from one order to the next for an extrapolation to gain anything.
    """
    found = estimate(coarse, medium, fine, most_order=_MOST_BY_ORDER)
    return replace(found, value=fine, orders=orders)


def _order(ratio: float, sizes: Sizes) -> float:
    """The order at which the first change is `ratio` times the second, by bisection."""
    coarse, _, fine = (size / sizes[1] for size in sizes)
    low, high = 0.0, _FASTEST_ORDER
    while high - low > 1e-13:
        order = (low + high) / 2
        is_too_low = coarse**order - 1 < ratio * (1 - fine**order)
        low, high = (order, high) if is_too_low else (low, order)
    return high

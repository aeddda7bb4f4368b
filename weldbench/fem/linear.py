"""The linear solvers. A problem hands over a matrix from here, and never picks a routine.

Every tangent is symmetric, and is solved by Cholesky factorisation. An indefinite one has its
diagonal raised until it factorises. The step then leads downhill in energy, so that a buckling or
necking structure finds a stable state, where LU factorisation would lead it to the saddle.
Where any equilibrium will do, as with the wrinkles on a blunted crack tip, LDL' factorisation gives
Newton's own step, which needs far fewer iterations.

A beam has a narrow band, which goes to LAPACK. A solid goes to `multifrontal`.
"""

from bisect import bisect_left
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np
from scipy.linalg.lapack import dpbsv

from weldbench.core.arrays import Array, Indices, Mask
from weldbench.fem import multifrontal
from weldbench.fem.elimination import fronts_of

_SHIFTS = (0.0, *10.0 ** np.arange(-14, 3, 0.5))


class Tangent(Protocol):
    """A stiffness matrix in whatever storage suits its problem."""

    def solve(self, force: Array) -> Array:
        """The displacement that balances `force`, or LinAlgError."""


def _least_shift(is_enough: Callable[[float], bool]) -> float:
    """The first of `_SHIFTS` that is enough, by bisection."""
    if is_enough(0.0):
        return 0.0
    if (place := bisect_left(_SHIFTS, True, lo=1, key=is_enough)) == len(_SHIFTS):
        raise np.linalg.LinAlgError("the tangent is singular")
    return _SHIFTS[place]


class Banded(NamedTuple):
    """A symmetric matrix whose entry (i + k, i) is `band[i, k]`."""

    band: Array

    def solve(self, force: Array) -> Array:
        """See `Tangent`."""
        steps: dict[float, Array] = {}

        def is_enough(shift: float) -> bool:
            band = self.band.copy()
            if shift:
                band[:, 0] += shift * np.abs(band[:, 0])
            _, steps[shift], failed = dpbsv(band.T, force, lower=1, overwrite_ab=1)
            return not failed

        return steps[_least_shift(is_enough)]


class Pattern:
    """The elements of a mesh, whose order of elimination is found once.

    Degrees of freedom with one leader move as one.
    """

    def __init__(self, dofs: Indices, held: Mask, leaders: Indices, seeks_stability: bool) -> None:
        free = np.flatnonzero(~held & (leaders == np.arange(len(held))))
        unknowns = np.full(len(held), -1)
        unknowns[free] = np.arange(len(free))
        fronts, in_order = fronts_of(unknowns[leaders][dofs], len(free))
        self._factor, self._in_order = multifrontal.Factor(fronts), free[in_order]
        rank = np.full(len(held), -1)
        rank[self._in_order] = np.arange(len(free))
        self._dofs, self._rank = dofs, rank[leaders]
        self._seeks_stability, self._last_shift = seeks_stability, 0.0
        self.is_definite = False
        """Whether the matrix that it last factorised was so without a shift."""

    @cached_property
    def matrices(self) -> Array:
        """(element, row, column), in the order of `dofs`. Fill or replace them before a `solve`."""
        return np.zeros((*self._dofs.shape, self._dofs.shape[1]))

    def solve(self, force: Array) -> Array:
        """The displacement that balances `force`, which is zero where it is held.

        `force` may have a column for each of several loads.
        """
        if not self.factorise():
            self._factorise_shifted()
        return self.solve_again(force)

    def factorise(self) -> bool:
        """Factorise the matrices as they are, and say whether that could be done."""
        found = self._factorise(np.zeros(len(self._in_order)))
        self.is_definite = found == multifrontal.DEFINITE
        return found != multifrontal.FAILED

    def solve_again(self, force: Array) -> Array:
        """The same, with the matrix that it last factorised."""
        if force.ndim > 1:
            return np.column_stack([self.solve_again(column) for column in force.T])
        step = np.append(force[self._in_order], 0.0)  # the last is for all that is held
        self._factor.substitute(step)
        return np.asarray(step[self._rank])

    def _factorise(self, shift: Array) -> int:
        return self._factor.factorise(self.matrices, shift, self._seeks_stability)

    def _factorise_shifted(self) -> None:
        rows, diagonals = self._rank[self._dofs], self.matrices.diagonal(axis1=1, axis2=2)
        sizes = np.abs(np.bincount(rows[rows >= 0], diagonals[rows >= 0]))
        # A try costs as much as a factorisation, so the search starts just below its last answer.
        for shift in (x for x in _SHIFTS if x > self._last_shift / 5):
            if self._factorise(shift * sizes) != multifrontal.FAILED:
                self._last_shift = shift
                return
        raise np.linalg.LinAlgError("the tangent is singular")


class Assembled(NamedTuple):
    """A matrix in a `Pattern`."""

    pattern: Pattern
    assemble: Callable[[], None]
    """Fills the pattern's matrices, only when asked: the trials of a line search never need it."""
    cost: float = 1.0
    """Of assembling and factorising it, over that of an iteration which does neither."""

    def solve(self, force: Array) -> Array:
        """See `Tangent`."""
        self.assemble()
        return self.pattern.solve(force)

"""The linear solvers. A problem hands over a matrix from here, and never picks a routine.

Every tangent is symmetric, and is solved by Cholesky factorisation. An indefinite one has its
diagonal raised until it factorises. The step then leads downhill in energy, so that a buckling or
necking structure finds a stable state, where LU factorisation would lead it to the saddle.
Where any equilibrium will do, as with the wrinkles on a blunted crack tip, LDL' factorisation gives
Newton's own step, which needs far fewer iterations.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, TypeVar

import numpy as np
from scipy.linalg.lapack import dpbsv
from scipy.sparse import coo_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from weldbench.core.arrays import Array, Indices, Mask

_Found = TypeVar("_Found")

_SHIFTS = (0.0, *10.0 ** np.arange(-14, 3, 0.5))
_SIMPLICIAL, _SUPERNODAL = 0, 2  # CHOLMOD's LDL', and its Cholesky
_WIDEST_BAND = 150  # past this, CHOLMOD is faster than LAPACK


class Tangent(Protocol):
    """A stiffness matrix in whatever storage suits its problem."""

    def solve(self, force: Array) -> Array:
        """The displacement that balances `force`, or LinAlgError."""


def _least_shifted(attempt: Callable[[float], _Found | None]) -> _Found:
    for shift in _SHIFTS:
        if (found := attempt(shift)) is not None:
            return found
    raise np.linalg.LinAlgError("the tangent is singular")


class Banded(NamedTuple):
    """A symmetric matrix whose entry (i + k, i) is `band[i, k]`."""

    band: Array

    def solve(self, force: Array) -> Array:
        """See `Tangent`."""

        def attempt(shift: float) -> Array | None:
            band = self.band.copy()
            if shift:
                band[:, 0] += shift * np.abs(band[:, 0])
            _, step, failed = dpbsv(band.T, force, lower=1, overwrite_ab=1)
            return None if failed else step

        return _least_shifted(attempt)


class Pattern:
    """The fixed sparsity of a mesh's free degrees of freedom, ordered and analysed once.

    Kernels add into a flat array at `slots`. Its last entry takes what is not stored: the upper
    triangle, and the held rows and columns. Degrees of freedom with one leader move as one.
    """

    def __init__(self, dofs: Indices, held: Mask, leaders: Indices, seeks_stability: bool) -> None:
        dofs, self._leaders = leaders[dofs], leaders
        rows, columns = (x.ravel() for x in np.broadcast_arrays(dofs[:, :, None], dofs[:, None, :]))
        graph = coo_array((np.ones(len(rows)), (rows, columns)), (len(held),) * 2).tocsr()
        order = reverse_cuthill_mckee(graph, symmetric_mode=True)
        self._free = order[~held[order] & (leaders[order] == order)]
        count = len(self._free)
        self._rank = np.full(len(held), -1)
        self._rank[self._free] = np.arange(count)
        self._rank = self._rank[leaders]
        rows, columns = self._rank[rows], self._rank[columns]
        stored = (rows >= columns) & (columns >= 0)
        self._width = int(np.max((rows - columns)[stored], initial=0)) + 1
        self._sparse = None
        if self._width > _WIDEST_BAND or not seeks_stability:
            keys = np.sort(columns[stored] * count + rows[stored])  # faster than np.unique
            self._sparse = _Cholmod(keys[np.diff(keys, prepend=-1) > 0], count, seeks_stability)
        self._size = len(self._sparse.keys) if self._sparse else count * self._width

    def slots(self, dofs: Indices) -> Indices:
        """Where each entry of each element's matrix goes."""
        rows, columns = self._rank[dofs][:, :, None], self._rank[dofs][:, None, :]
        if self._sparse:
            places = np.searchsorted(self._sparse.keys, columns * len(self._free) + rows)
        else:
            places = columns * self._width + rows - columns
        return np.ascontiguousarray(
            np.where((rows >= columns) & (columns >= 0), places, self._size)
        )

    def zeros(self) -> Array:
        """An empty matrix to add into."""
        return np.zeros(self._size + 1)

    def solve(self, values: Array, force: Array) -> Array:
        """The displacement that balances `force`, which is zero where it is held."""
        step, free = np.zeros_like(force), force[self._free]
        if self._sparse:
            step[self._free] = self._sparse.solve(values[:-1], free)
        elif len(free):
            step[self._free] = Banded(values[:-1].reshape(-1, self._width)).solve(free)
        return step[self._leaders]


class Assembled(NamedTuple):
    """A matrix in a `Pattern`."""

    pattern: Pattern
    values: Callable[[], Array]
    """Assembles it on first use: the trials of a line search never need it."""

    def solve(self, force: Array) -> Array:
        """See `Tangent`."""
        return self.pattern.solve(self.values(), force)


class _Cholmod:
    """A lower triangle, by columns, whose symbolic factorisation is kept."""

    def __init__(self, keys: Indices, count: int, seeks_stability: bool) -> None:
        from cvxopt import cholmod, matrix, spmatrix  # only wide meshes need it

        self.keys, self._cholmod, self._dense = keys, cholmod, matrix
        self._seeks_stability = seeks_stability
        columns, rows = np.divmod(keys, count)
        self._diagonal = np.flatnonzero(rows == columns)
        self._matrix = spmatrix(1.0, matrix(rows), matrix(columns))
        self._factors: dict[int, Any] = {}

    def solve(self, values: Array, force: Array) -> Array:
        def attempt(shift: float) -> Any:
            shifted = values.copy()
            shifted[self._diagonal] += shift * np.abs(shifted[self._diagonal])
            self._matrix.V = self._dense(shifted)
            factor = self._factorise(_SUPERNODAL)
            if factor is None and not self._seeks_stability:
                factor = self._factorise(_SIMPLICIAL)
            return factor

        step = self._dense(force)
        self._cholmod.solve(_least_shifted(attempt), step)
        return np.frombuffer(step)

    def _factorise(self, method: int) -> Any:
        cholmod = self._cholmod
        theirs, cholmod.options = cholmod.options, {"supernodal": method}
        try:
            if method not in self._factors:
                self._factors[method] = cholmod.symbolic(self._matrix)
            cholmod.numeric(self._matrix, self._factors[method])
        except ArithmeticError:
            return None
        finally:
            cholmod.options = theirs
        return self._factors[method]

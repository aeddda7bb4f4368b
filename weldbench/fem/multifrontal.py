"""Multifrontal factorisation of a symmetric matrix that is given element by element.

Each front of `elimination.Fronts` is a small dense matrix: the sum of its elements' matrices, and
of what its children leave on their rims (Duff and Reid 1983; Liu 1992). LAPACK eliminates its
pivots. The result is K = L S L', where S holds the signs of L's diagonal. If they are all positive,
L is the Cholesky factor. Rows are never exchanged.

A front's columns of L are kept as the rows of its panel, which is the order that Fortran expects.
The inner loops count in unsigned numbers, which spares each index a test of its sign.
"""

import math
import sys
from typing import Any

import numpy as np
from llvmlite import binding
from numba import types
from numba.extending import get_cython_function_address

from weldbench.core.arrays import Array, Indices
from weldbench.core.errors import UnavailableError
from weldbench.fem.compiled import kernel, subroutine
from weldbench.fem.elimination import Fronts, Rows, Table

FAILED, DEFINITE, INDEFINITE = range(3)


def _routine(library: str, name: str, arguments: int) -> Any:
    """SciPy's BLAS or LAPACK routine. It is linked by name, so that its callers can be cached."""
    if sys.byteorder != "little":  # only then can one integer serve for 32 bits and for 64
        raise UnavailableError("the FE needs a little-endian processor; use --no-fe on this one")
    symbol = f"weldbench_{name}"
    binding.add_symbol(symbol, get_cython_function_address(f"scipy.linalg.cython_{library}", name))
    return types.ExternalFunction(symbol, types.void(*[types.uintp] * arguments))


# Fortran takes every argument by its address.
_dpotrf = _routine("lapack", "dpotrf", 5)
_dtrsm = _routine("blas", "dtrsm", 11)
_dsyrk = _routine("blas", "dsyrk", 10)
_LETTERS, _SIGNS = np.frombuffer(b"LNRT", np.uint8), np.array([1.0, -1.0])


class Factor:
    """The room for L, and for the fronts' matrices on the way to it."""

    def __init__(self, fronts: Fronts) -> None:
        self._fronts, table = fronts, fronts.table
        self._panels = np.empty(table["pivots"] @ table["order"])
        self._work = np.empty((table["matrix"] + (table["order"] + 1) ** 2).max())
        self._local = np.empty(table["order"].max())

    def factorise(self, matrices: Array, shift: Array, must_be_definite: bool) -> int:
        """Of the elements' `matrices`, with `shift` added to the diagonal of their sum.

        Returns `DEFINITE`, `INDEFINITE` or `FAILED`.
        """
        table, room = self._fronts.table, (self._work, self._panels)
        arguments = *self._fronts, matrices, shift, *room, np.empty(5, np.int64)
        stop, found = _cholesky(0, *arguments), DEFINITE
        while stop < len(table):
            if must_be_definite or not _eliminate_with_signs(table, stop, *room):
                return FAILED
            stop, found = _cholesky(stop + 1, *arguments), INDEFINITE
        return found

    def substitute(self, x: Array) -> None:
        """Turn the force `x` into the displacement, both in the order of elimination."""
        arguments = self._fronts.table, self._fronts.rows, self._panels, x, self._local
        _forward(*arguments)
        _backward(*arguments)


@kernel
def _cholesky(
    first: int,
    fronts: Table,
    rows: Rows,
    elements: Rows,
    rim_places: Rows,
    element_places: Rows,
    matrices: Array,
    shift: Array,
    work: Array,
    panels: Array,
    sizes: Indices,
) -> int:
    """Sum and eliminate the fronts from `first` on. Returns how far it got.

    It stops at a front that is not positive definite, and leaves that one summed.
    """
    for f in range(first, len(fronts)):
        front = fronts[f]
        matrix, stride = front.matrix, np.uint64(front.order + 1)
        for i in range(matrix, matrix + stride * stride):
            work[i] = 0.0
        for e in range(front.element, front.element + front.elements):
            _add_element(work, matrix, stride, matrices, element_places, elements[e])
        child: Any = f - 1
        while child >= np.int64(front.first):
            _add_rim(work, matrix, stride, fronts[child], rim_places)
            child = np.int64(fronts[child].first) - 1
        for j in range(front.pivots):
            work[matrix + j * stride + j] += shift[rows[front.row + j]]
            column, source = front.panel + j * front.order, matrix + j * stride
            for i in range(front.order):
                panels[column + i] = work[source + i]
        panel, rim = front.panel, matrix + front.pivots * stride + front.pivots
        addresses = panels.ctypes.data + 8 * panel, work.ctypes.data + 8 * rim
        if front.pivots and not _eliminate(front.pivots, front.order, *addresses, sizes):
            return f
    return len(fronts)


@subroutine
def _add_element(
    work: Array, matrix: int, stride: np.uint64, matrices: Array, places: Rows, element: int
) -> None:
    size = np.uint64(matrices.shape[1])
    for j in range(size):
        column = matrix + stride * places[element, j]
        for i in range(size):
            work[column + places[element, i]] += matrices[element, j, i]


@subroutine
def _add_rim(work: Array, matrix: int, stride: np.uint64, child: Any, places: Rows) -> None:
    """Add the triangle that the front `child` has left."""
    row, order = child.row, child.order
    for j in range(child.pivots, order):
        column, source = matrix + stride * places[row + j], child.matrix + j * order + j
        for i in range(j, order):
            work[column + places[row + i]] += work[source + i]


@subroutine
def _eliminate(pivots: int, order: int, panel: int, rim: int, sizes: Indices) -> bool:
    """From the addresses of a front's panel and of its rim. False if a pivot is not positive."""
    # The addresses of LAPACK's arguments, by its own names. Each of `sizes` takes 8 bytes,
    # of which a LAPACK with 32-bit integers reads and writes the first four.
    sizes[0], sizes[1], sizes[2], sizes[3], sizes[4] = pivots, order - pivots, order, order + 1, 0
    k, lower, one = sizes.ctypes.data, _LETTERS.ctypes.data, _SIGNS.ctypes.data
    n, lda, ldc, info = k + 8, k + 16, k + 24, k + 32
    plain, right, transposed, minus_one = lower + 1, lower + 2, lower + 3, one + 8
    _dpotrf(lower, k, panel, lda, info)
    if sizes[4]:
        return False
    if order > pivots:
        below = panel + 8 * pivots
        _dtrsm(right, lower, transposed, plain, n, k, one, panel, lda, below, lda)
        _dsyrk(lower, plain, n, k, minus_one, below, lda, one, rim, ldc)
    return True


@kernel
def _eliminate_with_signs(fronts: Table, f: int, work: Array, panels: Array) -> bool:
    """Eliminate a summed front whose pivots have either sign. False if one is zero."""
    front = fronts[f]
    for j in range(front.pivots):
        column = front.matrix + j * front.order + j
        pivot = work[column + j]
        if not abs(pivot) > 0:
            return False
        for k in range(np.uint64(j + 1), front.order):
            share, later = work[column + k] / pivot, front.matrix + k * front.order + k
            for i in range(k, front.order):
                work[later + i] -= share * work[column + i]
        for i in range(j, front.order):
            panels[front.panel + j * front.order + i] = work[column + i] / math.sqrt(abs(pivot))
    return True


@kernel
def _forward(fronts: Table, rows: Rows, panels: Array, x: Array, local: Array) -> None:
    """Solve L S y = x, and leave y in `x`. `local` is room for the rows of a front."""
    for f in range(len(fronts)):
        front = fronts[f]
        row, order, column = front.row, front.order, front.panel
        for i in range(order):
            local[i] = x[rows[row + i]]
        for j in range(front.pivots):
            pivot = panels[column + j]
            moved = local[j] / pivot
            if moved != 0:  # a load on a few nodes leaves most of the panels unread
                for i in range(j, order):
                    local[i] -= moved * panels[column + i]
            local[j], column = moved if pivot > 0 else -moved, column + order
        for i in range(order):
            x[rows[row + i]] = local[i]


@kernel
def _backward(fronts: Table, rows: Rows, panels: Array, x: Array, local: Array) -> None:
    """Solve L' u = x, and leave u in `x`."""
    for f in range(len(fronts) - 1, -1, -1):
        front = fronts[f]
        row, order, column = front.row, front.order, front.panel + front.pivots * front.order
        for i in range(order):
            local[i] = x[rows[row + i]]
        for j in range(np.int64(front.pivots) - 1, -1, -1):
            known, column = 0.0, column - order
            for i in range(np.uint64(j + 1), order):
                known += local[i] * panels[column + i]
            x[rows[row + j]] = local[j] = (local[j] - known) / panels[column + np.uint64(j)]

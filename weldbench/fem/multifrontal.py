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
from typing import Any, TypeAlias

import numpy as np
from llvmlite import binding
from numba import types
from numba.extending import get_cython_function_address
from numpy.typing import NDArray

from weldbench.core.arrays import Array
from weldbench.core.errors import UnavailableError
from weldbench.fem.compiled import kernel
from weldbench.fem.elimination import Fronts

FAILED, DEFINITE, INDEFINITE = range(3)

_Places: TypeAlias = NDArray[np.uint32]
"""Of some rows in a front."""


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
_LOWER, _PLAIN, _RIGHT, _TRANSPOSED = (np.array([ord(letter)], np.uint8) for letter in "LNRT")
_ONE, _MINUS_ONE = np.array([1.0]), np.array([-1.0])


@kernel
def factorise(
    fronts: Fronts, matrices: Array, shift: Array, must_be_definite: bool, panels: Array
) -> int:
    """Fill `panels` with L, for the elements' `matrices` with `shift` added to the diagonal.

    Returns `DEFINITE`, `INDEFINITE` or `FAILED`.
    """
    place, sizes = np.empty(len(shift) + 1, np.uint32), np.empty(5, np.int64)
    places = np.empty(max(len(shift), matrices.shape[1]), np.uint32)
    waiting, used, found = [(fronts.rows[:0], np.empty((0, 0)))], 0, DEFINITE
    for f in range(len(fronts.children)):
        rows = fronts.rows[fronts.row_starts[f] : fronts.row_starts[f + 1]]
        size, pivots = len(rows), fronts.first_pivot[f + 1] - fronts.first_pivot[f]
        front = np.zeros((size + 1, size + 1))
        place[-1] = size  # the spare row and column take what is held
        for i in range(size):
            place[rows[i]] = i
        for element in fronts.elements[fronts.element_starts[f] : fronts.element_starts[f + 1]]:
            for i in range(matrices.shape[1]):
                places[i] = place[fronts.element_rows[element, i]]
            _add_element(front, places, matrices, element)
        for _ in range(fronts.children[f]):
            rim, child = waiting.pop()
            for i in range(len(rim)):
                places[i] = place[rim[i]]
            _add_rim(front, places, child, len(rim))
        for i in range(pivots):
            front[i, i] += shift[rows[i]]
        panel = panels[used : used + pivots * size].reshape(pivots, size)
        if pivots and not _eliminate(front, panel, sizes):
            if must_be_definite or not _eliminate_with_signs(front, panel):
                return FAILED
            found = INDEFINITE
        waiting.append((rows[pivots:], front))
        used += panel.size
    return found


@kernel
def _add_element(front: Array, places: _Places, matrices: Array, element: int) -> None:
    size = np.uint64(matrices.shape[1])
    for j in range(size):
        column = places[j]
        for i in range(size):
            front[column, places[i]] += matrices[element, j, i]


@kernel
def _add_rim(front: Array, places: _Places, child: Array, count: int) -> None:
    """Add the triangle in the last `count` rows of `child`, before its spare one."""
    size, first = np.uint64(count), np.uint64(len(child) - 1 - count)
    for j in range(size):
        column = places[j]
        for i in range(j, size):
            front[column, places[i]] += child[first + j, first + i]


@kernel
def _eliminate(front: Array, panel: Array, sizes: NDArray[np.int64]) -> bool:
    """By Cholesky's method. If a pivot is not positive, leave `front` as it is and return False."""
    count, size = panel.shape
    for j in range(count):
        for i in range(size):
            panel[j, i] = front[j, i]
    # The addresses of LAPACK's arguments, by its own names. Each of `sizes` takes 8 bytes,
    # of which a LAPACK with 32-bit integers reads and writes the first four.
    sizes[0], sizes[1], sizes[2], sizes[3], sizes[4] = count, size - count, size, size + 1, 0
    k = np.int64(sizes.ctypes.data)
    n, lda, ldc, info = k + 8, k + 16, k + 24, k + 32
    lower, plain = _LOWER.ctypes.data, _PLAIN.ctypes.data
    right, transposed = _RIGHT.ctypes.data, _TRANSPOSED.ctypes.data
    one, minus_one, top = _ONE.ctypes.data, _MINUS_ONE.ctypes.data, panel.ctypes.data
    _dpotrf(lower, k, top, lda, info)
    if sizes[4]:
        return False
    if size > count:
        below, rim = panel[0, count:].ctypes.data, front[count, count:].ctypes.data
        _dtrsm(right, lower, transposed, plain, n, k, one, top, lda, below, lda)
        _dsyrk(lower, plain, n, k, minus_one, below, lda, one, rim, ldc)
    return True


@kernel
def _eliminate_with_signs(front: Array, panel: Array) -> bool:
    """The same for pivots of either sign. False if one is zero."""
    size = np.uint64(panel.shape[1])
    for j in range(len(panel)):
        pivot = front[j, j]
        if not abs(pivot) > 0:
            return False
        for k in range(np.uint64(j + 1), size):
            share = front[j, k] / pivot
            for i in range(k, size):
                front[k, i] -= share * front[j, i]
        for i in range(j, panel.shape[1]):
            panel[j, i] = front[j, i] / math.sqrt(abs(pivot))
    return True


def substitute(fronts: Fronts, panels: Array, x: Array) -> None:
    """Turn the force `x` into the displacement, both in the order of elimination."""
    _forward(fronts, panels, x)
    _backward(fronts, panels, x)


@kernel
def _forward(fronts: Fronts, panels: Array, x: Array) -> None:
    """Solve L S y = x, and leave y in `x`."""
    local, used = np.empty(len(x)), np.uint64(0)
    for f in range(len(fronts.children)):
        rows = fronts.rows[fronts.row_starts[f] : fronts.row_starts[f + 1]]
        size = np.uint64(len(rows))
        for i in range(size):
            local[i] = x[rows[i]]
        for j in range(np.uint64(fronts.first_pivot[f + 1] - fronts.first_pivot[f])):
            pivot = panels[used + j]
            moved = local[j] / pivot
            if moved != 0:  # a load on a few nodes leaves most of the panels unread
                for i in range(j, size):
                    local[i] -= moved * panels[used + i]
            local[j], used = moved if pivot > 0 else -moved, used + size
        for i in range(size):
            x[rows[i]] = local[i]


@kernel
def _backward(fronts: Fronts, panels: Array, x: Array) -> None:
    """Solve L' u = x, and leave u in `x`."""
    local, used = np.empty(len(x)), np.uint64(len(panels))
    for f in range(len(fronts.children) - 1, -1, -1):
        rows = fronts.rows[fronts.row_starts[f] : fronts.row_starts[f + 1]]
        size = np.uint64(len(rows))
        for i in range(size):
            local[i] = x[rows[i]]
        for j in range(fronts.first_pivot[f + 1] - fronts.first_pivot[f] - 1, -1, -1):
            known, used = 0.0, used - size
            for i in range(np.uint64(j + 1), size):
                known += local[i] * panels[used + i]
            x[rows[j]] = local[j] = (local[j] - known) / panels[used + np.uint64(j)]

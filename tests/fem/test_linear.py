"""The solver of solids, against NumPy's dense solution of the same matrix."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from weldbench.fem import linear
from weldbench.fem.elimination import fronts_of

COUNT = 30
SHIFTS = 0, *10 ** np.arange(-14, 3, 0.5)  # shares of the diagonal, in half decades


def solve(matrix, force, seeks_stability=True):
    """Solve a dense symmetric matrix by way of a `Pattern` of one element."""
    dofs = np.arange(len(force))
    pattern = linear.Pattern(dofs[None], np.zeros(len(force), bool), dofs, seeks_stability)
    pattern.matrices[0] = matrix
    return pattern.solve(force)


def banded(matrix, force):
    band = np.array([np.pad(row[i:], (0, i)) for i, row in enumerate(matrix)])
    return linear.Banded(band).solve(force)


def with_least_eigenvalue(least):
    random = np.random.default_rng(0)
    axes, _ = np.linalg.qr(random.normal(size=(COUNT, COUNT)))
    matrix = axes @ np.diag([least, *np.linspace(1, 9, COUNT - 1)]) @ axes.T
    return matrix, random.normal(size=COUNT)


@pytest.mark.parametrize("solver", [solve, banded])
@pytest.mark.parametrize("least", [0.5, -1e-5, -0.02, -3.0])
def test_a_tangent_gets_the_least_shift_that_makes_it_definite(solver, least):
    matrix, force = with_least_eigenvalue(least)
    shifted = (matrix + x * np.diag(np.abs(matrix.diagonal())) for x in SHIFTS)
    definite = next(x for x in shifted if np.linalg.eigvalsh(x)[0] > 0)
    assert solver(matrix, force) == pytest.approx(np.linalg.solve(definite, force), rel=1e-7)


def test_where_any_equilibrium_will_do_it_gets_newtons_own_step():
    matrix, force = with_least_eigenvalue(-0.02)
    step = solve(matrix, force, seeks_stability=False)
    assert step == pytest.approx(np.linalg.solve(matrix, force), rel=1e-7)


@pytest.mark.parametrize("seeks_stability", [True, False])
@pytest.mark.parametrize("matrix", [[[0, 1], [1, 0]], [[1, 0], [0, 0]]])
def test_a_tangent_that_no_shift_mends_is_refused(matrix, seeks_stability):
    with pytest.raises(np.linalg.LinAlgError):
        solve(np.array(matrix, float), np.ones(2), seeks_stability)


def grid(shape, order):
    """The nodes of each cell, for `shape` cells of that order."""
    sides = order * np.asarray(shape) + 1
    nodes, cell = np.arange(sides.prod()).reshape(sides), (order + 1,) * len(sides)
    windows = np.lib.stride_tricks.sliding_window_view(nodes, cell)
    return windows[(slice(None, None, order),) * len(sides)].reshape(-1, np.prod(cell))


def random_elements(random):
    """A grid in two or three axes with cells missing, which may leave it in several pieces."""
    axes = random.integers(2, 4)
    order = random.choice([1, 1, 2, 4] if axes == 2 else [1, 1, 2])
    cells = grid(random.integers(1, (12 if axes == 2 else 4) // order + 1, axes), order)
    cells = random.permutation(cells)[: max(1, int(len(cells) * random.uniform(0.3, 1.3)))]
    nodes = np.unique(cells, return_inverse=True)[1].reshape(*cells.shape, 1)
    return (axes * nodes + np.arange(axes)).reshape(len(cells), -1)


@pytest.mark.parametrize("is_definite", [True, False])
@pytest.mark.parametrize("seed", range(40))
def test_any_mesh_with_holds_and_ties_is_solved_as_its_dense_matrix_is(seed, is_definite):
    random = np.random.default_rng(seed)
    dofs = random_elements(random)
    count, size = dofs.max() + 1, dofs.shape[1]
    held = random.random(count) < random.choice([0, 0.1, 0.7])
    leaders, tied = np.arange(count), random.permutation(np.flatnonzero(~held))[: seed % 3 * 5]
    leaders[tied] = tied[:1]
    roots = random.normal(size=(len(dofs), size, size))
    matrices = roots @ roots.swapaxes(1, 2) + np.eye(size)
    if not is_definite:
        matrices[::7] *= -30
    whole = np.zeros((count, count))
    np.add.at(whole, (leaders[dofs][:, :, None], leaders[dofs][:, None]), matrices)
    free = np.flatnonzero(~held & (leaders == np.arange(count)))
    matrix, (force, expected) = whole[np.ix_(free, free)], np.zeros((2, count, 2))
    force[free] = random.normal(size=(len(free), 2))
    expected[free] = np.linalg.solve(matrix, force[free])

    pattern = linear.Pattern(dofs, held, leaders, seeks_stability=is_definite)
    pattern.matrices[:] = matrices
    assert pattern.solve(force) == pytest.approx(expected[leaders], abs=1e-7 * abs(expected).max())
    assert pattern.is_definite == (np.linalg.eigvalsh(matrix)[0] > 0)
    assert pattern.solve_again(2 * force[:, 0]) == pytest.approx(2 * pattern.solve(force[:, 0]))


@pytest.mark.parametrize(("cells", "order"), [(64, 1), (16, 4), (8, 8)])
def test_a_square_of_any_order_fills_in_less_than_by_nested_dissection(cells, order):
    """That leaves 31/4 n² log₂ n entries for n by n cells, times the square of the order.

    A cell's inner nodes come first, and add only their own columns.
    """
    nodes = grid((cells, cells), order)
    fronts, _ = fronts_of(nodes, nodes.max() + 1)
    pivots, rows = (fronts.table[x].astype(int) for x in ("pivots", "order"))
    inner = (order - 1) ** 2
    most = cells**2 * (31 / 4 * order**2 * np.log2(cells) + inner * (inner / 2 + 4 * order))
    assert pivots @ (rows - (pivots - 1) / 2) < most


@pytest.mark.parametrize("loose", range(5))
def test_an_unknown_that_is_in_no_element_is_refused(loose):
    dofs = np.delete(np.arange(5), loose)[[[0, 1, 2], [1, 2, 3]]]
    with pytest.raises(ValueError, match="in no element"):
        linear.Pattern(dofs, np.zeros(5, bool), np.arange(5), seeks_stability=True)


def test_a_body_that_is_held_everywhere_does_not_move():
    dofs = np.array([[0, 1, 2], [1, 2, 3]])
    pattern = linear.Pattern(dofs, np.ones(4, bool), np.arange(4), seeks_stability=True)
    assert pattern.solve(np.zeros(4)).tolist() == [0, 0, 0, 0]


ON_NUMPY_S_LAPACK = """
import ctypes, sys
import numpy as np
from llvmlite import binding
from tests.fem.test_linear import solve, with_least_eigenvalue

library = ctypes.CDLL(sys.argv[1])
for name in ("dpotrf", "dtrsm", "dsyrk"):
    routine = ctypes.cast(getattr(library, f"scipy_{name}_64_"), ctypes.c_void_p)
    binding.add_symbol(f"weldbench_{name}", routine.value)
matrix, force = with_least_eigenvalue(0.5)
assert np.allclose(solve(matrix, force), np.linalg.solve(matrix, force))
"""


def test_a_lapack_with_64_bit_integers_gives_the_same_solution():
    """NumPy's wheel has one, where SciPy's has 32 bits."""
    libraries = sorted(Path(np.__file__).parents[1].glob("numpy.libs/libscipy_openblas64_*.so"))
    if not libraries:
        pytest.skip("this NumPy has no such library")
    command = [sys.executable, "-c", ON_NUMPY_S_LAPACK, str(libraries[0])]
    subprocess.run(command, cwd=Path(__file__).parents[2], check=True)

"""Von Mises plasticity in three dimensions, for small and finite strain.

Both return radially from the trial elastic strain. In finite strain, that is the logarithm of the
elastic stretch, in its principal axes, and the stress is Kirchhoff's (Simo 1992). That keeps
plastic flow free of volume change, and makes the tangent symmetric.

With the shear modulus G, the trial von Mises stress q and the flow stress σ(p), the equivalent
plastic strain p grows by the root Δp of

    q - 3 G Δp = σ(p + Δp)

and the deviatoric stress is the trial one times 1 - 3 G Δp / q. The mean stress stays elastic.

A point's vectors and tensors are tuples, which the compiler keeps in registers.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple, Self, TypeAlias

import numpy as np

from weldbench.core.arrays import Array, Indices
from weldbench.fem.analysis import Idealisation, Material
from weldbench.fem.compiled import kernel, subroutine

_Vector: TypeAlias = tuple[float, float, float]
_Tensor: TypeAlias = tuple[_Vector, _Vector, _Vector]

_IDENTITY = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
_ROTATIONS = 36
_DIAGONAL = 1e-14  # the terms off a tensor's diagonal, over those on it
_NEVER = 1e30
_LEAST_HARDENING = 1e-9  # share of the shear modulus, in the tangent and never in the stress
# In elastic strains. Counting more as work would loosen Newton's test of the stress.
_MOST_PLASTIC_STRAIN = 200


class Steels(NamedTuple):
    """The materials of a body, with one row each."""

    moduli: Array
    """Bulk and shear."""
    plastic_strain: Array
    flow_stress: Array

    @classmethod
    def of(cls, materials: Sequence[Material], idealisation: Idealisation, finite: bool) -> Self:
        """Tabulate `materials` for the kernel."""
        moduli, tables = [], []
        for material in materials:
            modulus, ratio = material.youngs_modulus, material.poisson_ratio
            shear, bulk = modulus / (2 + 2 * ratio), modulus / (3 - 6 * ratio)
            if idealisation == "plane stress":
                if finite:
                    raise ValueError("plane stress is for small strain")
                if not any(x.flow_stress for x in materials):  # else see `plane_stress`
                    bulk = modulus * ratio / (1 - ratio**2) + 2 * shear / 3
            strain, stress = material.hardening()
            if finite:  # to Kirchhoff stress, by the change of volume in the tensile test
                stress = stress * (1 + stress / (3 * bulk))
            moduli.append((bulk, shear))
            tables.append((strain, np.minimum(stress, _NEVER)))
        return cls(np.array(moduli), *(np.array(column) for column in zip(*tables, strict=True)))

    def work(self, steel: Indices, plastic: Array) -> Array:
        """The area under each point's hardening curve, up to its plastic strain."""
        work = np.zeros_like(plastic)
        for row in np.unique(steel[plastic > 0]):
            strain, stress, own = self.plastic_strain[row], self.flow_stress[row], steel == row
            area = np.r_[0.0, np.cumsum(np.diff(strain) * (stress[1:] + stress[:-1]) / 2)]
            beyond = np.maximum(plastic[own] - strain[-1], 0.0)
            work[own] = np.interp(plastic[own], strain, area) + beyond * stress[-1]
        return work


class Stressed(NamedTuple):
    """The materials' response, with one row for each point."""

    piola: Array
    """The first Piola stress, in the components of the gradient."""
    tangent: Array
    """Its derivative by the gradient. It has no rows unless it was asked for."""
    flow: Array
    """The plastic strain tensor; in finite strain, the inverse plastic metric less the identity."""
    plastic_strain: Array
    """Equivalent."""
    work: Array
    """Stress times strain. An inverted point gives NaN."""


def respond(
    gradient: Array,
    flow: Array,
    plastic_strain: Array,
    steel: Indices,
    steels: Steels,
    finite: bool,
    with_tangent: bool,
) -> Stressed:
    """From each point's displacement gradient, and its old `flow` and `plastic_strain`.

    `gradient` has the nine components in rows; or those in a plane (xx, xy, yx, yy), perhaps
    followed by zz. `steel` is each point's row in `steels`.
    """
    count, size = gradient.shape
    new = Stressed(
        piola=np.empty_like(gradient),
        tangent=np.empty((count if with_tangent else 0, size, size)),
        flow=np.empty_like(flow),
        plastic_strain=np.empty(count),
        work=np.empty(count),
    )
    update = _in_finite_strain if finite else _in_small_strain
    update(gradient, components(size), flow, plastic_strain, steel, *steels, *new)
    return new


@cache
def components(size: int) -> Indices:
    """The row and column of each component of a gradient that has `size` of them."""
    in_plane = [(0, 0), (0, 1), (1, 0), (1, 1), (2, 2)]
    return np.array(list(np.ndindex(3, 3)) if size == 9 else in_plane[:size])


@subroutine
def _dot(u: _Vector, v: _Vector) -> float:
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2]


@subroutine
def _cross(u: _Vector, v: _Vector) -> _Vector:
    return u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]


@subroutine
def _mix(a: float, u: _Vector, b: float, v: _Vector) -> _Vector:
    """The vector a u + b v."""
    return a * u[0] + b * v[0], a * u[1] + b * v[1], a * u[2] + b * v[2]


@subroutine
def _blend(a: float, s: _Tensor, b: float, t: _Tensor) -> _Tensor:
    """The tensor a s + b t."""
    return _mix(a, s[0], b, t[0]), _mix(a, s[1], b, t[1]), _mix(a, s[2], b, t[2])


@subroutine
def _transposed(t: _Tensor) -> _Tensor:
    return (t[0][0], t[1][0], t[2][0]), (t[0][1], t[1][1], t[2][1]), (t[0][2], t[1][2], t[2][2])


@subroutine
def _applied(t: _Tensor, v: _Vector) -> _Vector:
    return _dot(t[0], v), _dot(t[1], v), _dot(t[2], v)


@subroutine
def _times_transpose(s: _Tensor, t: _Tensor) -> _Tensor:
    """The product s t'."""
    return _applied(t, s[0]), _applied(t, s[1]), _applied(t, s[2])


@subroutine
def _dyads(weights: _Vector, left: _Tensor, right: _Tensor) -> _Tensor:
    """The sum over a of weights[a] times the outer product of left[a] and right[a]."""
    scaled = (
        _mix(weights[0], left[0], 0.0, left[0]),
        _mix(weights[1], left[1], 0.0, left[1]),
        _mix(weights[2], left[2], 0.0, left[2]),
    )
    return _times_transpose(_transposed(scaled), _transposed(right))


@subroutine
def _tensor_at(tensors: Array, point: int) -> _Tensor:
    return (
        (tensors[point, 0, 0], tensors[point, 0, 1], tensors[point, 0, 2]),
        (tensors[point, 1, 0], tensors[point, 1, 1], tensors[point, 1, 2]),
        (tensors[point, 2, 0], tensors[point, 2, 1], tensors[point, 2, 2]),
    )


@subroutine
def _store_tensor(tensors: Array, point: int, t: _Tensor) -> None:
    for i in range(3):
        tensors[point, i, 0], tensors[point, i, 1], tensors[point, i, 2] = t[i]


@subroutine
def _from_components(rows: Array, p: int) -> _Tensor:
    """The tensor whose `components` are in row `p`."""
    if rows.shape[1] == 9:
        return (
            (rows[p, 0], rows[p, 1], rows[p, 2]),
            (rows[p, 3], rows[p, 4], rows[p, 5]),
            (rows[p, 6], rows[p, 7], rows[p, 8]),
        )
    across = rows[p, 4] if rows.shape[1] == 5 else 0.0
    return (rows[p, 0], rows[p, 1], 0.0), (rows[p, 2], rows[p, 3], 0.0), (0.0, 0.0, across)


@subroutine
def _store_components(rows: Array, p: int, t: _Tensor) -> None:
    if rows.shape[1] == 9:
        for i in range(3):
            rows[p, 3 * i], rows[p, 3 * i + 1], rows[p, 3 * i + 2] = t[i]
        return
    rows[p, 0], rows[p, 1], rows[p, 2], rows[p, 3] = t[0][0], t[0][1], t[1][0], t[1][1]
    if rows.shape[1] == 5:
        rows[p, 4] = t[2][2]


@subroutine
def _principal(t: _Tensor) -> tuple[_Vector, _Tensor]:
    """The eigenvalues of a symmetric tensor and its axes, as rows, by Jacobi's method.

    Each rotation clears the term xy. The axes are then renamed, so that the next clears yz.
    """
    xx, yy, zz, xy, yz, zx = t[0][0], t[1][1], t[2][2], t[0][1], t[1][2], t[2][0]
    x, y, z = _IDENTITY
    negligible = _DIAGONAL * (abs(xx) + abs(yy) + abs(zz))
    for _ in range(_ROTATIONS):
        if not abs(xy) + abs(yz) + abs(zx) > 3 * negligible:
            break
        if abs(xy) > negligible:
            gap = (yy - xx) / 2
            tan = xy / (gap + math.copysign(math.sqrt(gap * gap + xy * xy), gap))
            cos = 1 / math.sqrt(1 + tan * tan)
            xx, yy, xy = xx - tan * xy, yy + tan * xy, 0.0
            zx, yz = cos * (zx - tan * yz), cos * (yz + tan * zx)
            x, y = _mix(cos, x, -cos * tan, y), _mix(cos, y, cos * tan, x)
        xx, yy, zz, xy, yz, zx, x, y, z = yy, zz, xx, yz, zx, xy, y, z, x
    return (xx, yy, zz), (x, y, z)


@subroutine
def _radial_return(
    square: float, plastic: float, shear: float, strains: Array, stresses: Array, row: int
) -> tuple[float, float, float]:
    """For a trial deviatoric strain e with e:e = `square`, on the hardening curve in `row`.

    Returns the step in plastic strain; the share of e that stays elastic; and the modulus by
    which the tangent loses the outer product of e with itself.
    """
    trial = shear * math.sqrt(6 * square)
    if trial <= stresses[row, 0]:
        return 0.0, 1.0, 0.0
    target, low, high = trial + 3 * shear * plastic, 0, strains.shape[1]
    while high - low > 1:
        middle = (low + high) // 2
        if stresses[row, middle] + 3 * shear * strains[row, middle] <= target:
            low = middle
        else:
            high = middle
    slope = 0.0
    if high < strains.shape[1]:
        slope = (stresses[row, high] - stresses[row, low]) / (
            strains[row, high] - strains[row, low]
        )
    excess = trial - stresses[row, low] - slope * (plastic - strains[row, low])
    if excess <= 0:
        return 0.0, 1.0, 0.0
    step, slope = excess / (3 * shear + slope), max(slope, _LEAST_HARDENING * shear)
    scale = 1 - 3 * shear * step / trial
    return step, scale, 2 * shear * (scale - slope / (3 * shear + slope)) / square


@subroutine
def _work(bulk: float, shear: float, mean: float, square: float, plastic: float) -> float:
    """Stress times strain, for the mean elastic strain and the `square` of its deviator."""
    recoverable = math.sqrt(2 / 3 * square)
    strain = recoverable + min(plastic, _MOST_PLASTIC_STRAIN * recoverable)
    return 9 * bulk * mean * mean + 3 * shear * recoverable * strain


@kernel
def _in_small_strain(
    gradient: Array,
    places: Indices,
    old_flow: Array,
    old_plastic: Array,
    steel: Indices,
    moduli: Array,
    strains: Array,
    stresses: Array,
    piola: Array,
    tangent: Array,
    flow: Array,
    plastic: Array,
    work: Array,
) -> None:
    """See `respond`."""
    size = len(places)
    direction, volumetric, shearing = np.empty((1, size)), np.empty(size), np.empty((size, size))
    for c, (i, j) in enumerate(places):
        volumetric[c] = i == j
        for d, (k, m) in enumerate(places):
            shearing[c, d] = int(i == k and j == m) + int(i == m and j == k)
    for point in range(len(gradient)):
        row, h, old = steel[point], _from_components(gradient, point), _tensor_at(old_flow, point)
        bulk, shear = moduli[row, 0], moduli[row, 1]
        trial = _blend(1.0, _blend(0.5, h, 0.5, _transposed(h)), -1.0, old)
        mean = (trial[0][0] + trial[1][1] + trial[2][2]) / 3
        e = _blend(1.0, trial, -mean, _IDENTITY)
        square = _dot(e[0], e[0]) + _dot(e[1], e[1]) + _dot(e[2], e[2])
        step, scale, along_flow = _radial_return(
            square, old_plastic[point], shear, strains, stresses, row
        )
        _store_components(piola, point, _blend(2 * shear * scale, e, 3 * bulk * mean, _IDENTITY))
        _store_tensor(flow, point, _blend(1.0, old, 1 - scale, e))
        plastic[point] = old_plastic[point] + step
        work[point] = _work(bulk, shear, mean, scale * scale * square, plastic[point])
        if len(tangent):
            _store_components(direction, 0, e)
            for c in range(size):
                for d in range(size):
                    tangent[point, c, d] = (
                        (bulk - 2 * shear * scale / 3) * volumetric[c] * volumetric[d]
                        + shear * scale * shearing[c, d]
                        - along_flow * direction[0, c] * direction[0, d]
                    )


@kernel
def _in_finite_strain(
    gradient: Array,
    places: Indices,
    old_flow: Array,
    old_plastic: Array,
    steel: Indices,
    moduli: Array,
    strains: Array,
    stresses: Array,
    piola: Array,
    tangent: Array,
    flow: Array,
    plastic: Array,
    work: Array,
) -> None:
    """See `respond`. The trial state is F C F', for the old inverse plastic metric C."""
    modes, frames, ones = np.empty((3, 3, len(places))), np.empty((2, 3, 3)), (1.0, 1.0, 1.0)
    for point in range(len(gradient)):
        row, old = steel[point], _tensor_at(old_flow, point)
        bulk, shear = moduli[row, 0], moduli[row, 1]
        f = _blend(1.0, _from_components(gradient, point), 1.0, _IDENTITY)
        left = _times_transpose(_times_transpose(f, _blend(1.0, old, 1.0, _IDENTITY)), f)
        stretch, axes = _principal(_blend(1.0, left, -1.0, _IDENTITY))
        cofactors = _cross(f[1], f[2]), _cross(f[2], f[0]), _cross(f[0], f[1])
        volume = _dot(f[0], cofactors[0])
        inverse = _blend(1 / volume, _transposed(cofactors), 0.0, _IDENTITY)
        pulled = _times_transpose(axes, inverse)
        logs = math.log1p(stretch[0]), math.log1p(stretch[1]), math.log1p(stretch[2])
        mean = _dot(logs, ones) / 6
        e = _mix(0.5, logs, -mean, ones)
        step, scale, along_flow = _radial_return(
            _dot(e, e), old_plastic[point], shear, strains, stresses, row
        )
        stress = _mix(2 * shear * scale, e, 3 * bulk * mean, ones)
        _store_components(piola, point, _dyads(stress, axes, pulled))
        if step > 0:
            twice = _mix(2 * scale, e, 2 * mean, ones)
            squares = math.exp(twice[0]), math.exp(twice[1]), math.exp(twice[2])
            old = _blend(1.0, _dyads(squares, pulled, pulled), -1.0, _IDENTITY)
        _store_tensor(flow, point, old)
        plastic[point] = old_plastic[point] + step
        density = _work(bulk, shear, mean, scale * scale * _dot(e, e), plastic[point])
        work[point] = volume * density if volume > 0 else math.nan
        if len(tangent):
            _store_tensor(frames, 0, axes)
            _store_tensor(frames, 1, pulled)
            _fill_modes(modes, places, frames)
            along_axes = bulk - 2 * shear * scale / 3, 2 * shear * scale, along_flow
            _fill_stretching(tangent, point, modes, e, stress, along_axes)
            _add_shear(tangent, point, modes, stretch, stress, shear * scale)


@subroutine
def _fill_modes(modes: Array, places: Indices, frames: Array) -> None:
    """modes[a, b] maps a change of the gradient to the (a, b) part of the velocity gradient.

    `frames` has the principal axes, and those axes pulled back by F.
    """
    for c in range(len(places)):
        for a in range(3):
            for b in range(3):
                modes[a, b, c] = frames[0, a, places[c, 0]] * frames[1, b, places[c, 1]]


@subroutine
def _fill_stretching(
    tangent: Array, point: int, modes: Array, e: _Vector, stress: _Vector, moduli: _Vector
) -> None:
    """The stiffness along the principal axes: Lame's two moduli, less that along the flow."""
    lame, twice_shear, along_flow = moduli
    for c in range(modes.shape[2]):
        x, y, z = modes[0, 0, c], modes[1, 1, c], modes[2, 2, c]
        flow, swelling = along_flow * _dot(e, (x, y, z)), lame * (x + y + z)
        on_x = swelling + (twice_shear - stress[0]) * x - flow * e[0]
        on_y = swelling + (twice_shear - stress[1]) * y - flow * e[1]
        on_z = swelling + (twice_shear - stress[2]) * z - flow * e[2]
        for d in range(modes.shape[2]):
            tangent[point, c, d] = (
                on_x * modes[0, 0, d] + on_y * modes[1, 1, d] + on_z * modes[2, 2, d]
            )


@subroutine
def _add_shear(
    tangent: Array, point: int, modes: Array, stretch: _Vector, stress: _Vector, modulus: float
) -> None:
    """Add the stiffness against turning the principal axes, for a secant shear `modulus`."""
    for a, b in ((0, 1), (0, 2), (1, 2)):
        gap = (stretch[a] - stretch[b]) / (1 + stretch[b])
        first = modulus * (math.log1p(gap) / gap if gap != 0 else 1.0)
        second = first * (1 + gap)
        cross = second - stress[a]
        for c in range(modes.shape[2]):
            on_first = first * modes[a, b, c] + cross * modes[b, a, c]
            on_second = second * modes[b, a, c] + cross * modes[a, b, c]
            if on_first != 0 or on_second != 0:
                for d in range(modes.shape[2]):
                    tangent[point, c, d] += on_first * modes[a, b, d] + on_second * modes[b, a, d]

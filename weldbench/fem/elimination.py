"""The order in which the multifrontal solver eliminates a mesh's unknowns.

Neighbouring patches of elements are joined in pairs until one is left, small pairs that share much
of their rims first. An unknown is eliminated in the first patch that holds all its
elements. The rim of that patch and the unknowns eliminated with it make a front.
"""

import heapq
from typing import NamedTuple

import numpy as np

from weldbench.core.arrays import Indices
from weldbench.fem.compiled import kernel

# What a front costs besides its arithmetic, counted in multiplications.
_PER_FRONT = 3_000
_PER_RIM_ENTRY = 3


class Fronts(NamedTuple):
    """Each comes just after its children. A pair such as `row_starts` and `rows` is ragged."""

    rank: Indices
    """Each unknown's place in the order of elimination. `rows` are such places."""
    first_pivot: Indices
    """Front f eliminates from `first_pivot[f]` up to `first_pivot[f + 1]`."""
    children: Indices
    """How many each has."""
    row_starts: Indices
    rows: Indices
    """Its pivots and then its rim, rising."""
    element_starts: Indices
    elements: Indices
    """Those whose matrices are added in each."""
    element_rows: Indices
    """(element, its own row). A held one is -1."""


def fronts_of(unknowns: Indices, count: int) -> Fronts:
    """Each row of `unknowns` has those of an element, out of `count`. A held one is -1."""
    parent, rim, eliminated_in = _join_patches(unknowns, count)
    front_of, children = _merge_small(parent, rim, np.bincount(eliminated_in, minlength=len(rim)))
    first_pivot, order = _grouped(front_of[eliminated_in], len(children))
    rank = np.empty_like(order)
    rank[order] = np.arange(count)
    elements = _grouped(front_of[: len(unknowns)], len(children))
    element_rows = np.append(rank, -1)[unknowns]
    rows = _list_rows(first_pivot, children, *elements, element_rows)
    return Fronts(rank, first_pivot, children, *rows, *elements, element_rows)


@kernel
def _grouped(groups: Indices, count: int) -> tuple[Indices, Indices]:
    """Where each of `count` groups starts, and the members of one after another."""
    starts = np.zeros(count + 2, np.int64)
    for group in groups:
        starts[group + 2] += group >= 0
    starts = np.cumsum(starts)
    members = np.empty(starts[-1], np.int64)
    for member, group in enumerate(groups):
        if group >= 0:
            members[starts[group + 1]] = member
            starts[group + 1] += 1
    return starts[:-1], members


class _Sharing(NamedTuple):
    """Unknown u lies on the patches in `patches[starts[u] : ends[u]]`."""

    starts: Indices
    ends: Indices
    patches: Indices
    newest: Indices
    """The last patch to have taken in each unknown. In the end, that one eliminates it."""


@kernel
def _join_patches(unknowns: Indices, count: int) -> tuple[Indices, Indices, Indices]:
    """Each patch's parent and the size of its rim, and the patch that eliminates each unknown.

    The first patches are the elements. A patch that is joined to none is its own parent.
    """
    starts, places = _grouped(unknowns.ravel(), count)
    sharing = _Sharing(starts, starts[1:].copy(), places // unknowns.shape[1], np.full(count, -1))
    rims = [_take_in(unknowns[e], e, e, e, sharing) for e in range(len(unknowns))]
    parent, saved = np.arange(2 * len(rims)), np.zeros(2 * len(rims), np.int64)
    pairs = [_best_pair(e, rims, sharing, saved) for e in range(len(rims)) if len(rims[e])]
    heapq.heapify(pairs)
    while pairs:
        _, _, patch, other = heapq.heappop(pairs)
        if parent[patch] != patch:
            continue
        if parent[other] == other:  # or else it was taken, and the patch looks for another
            outline, new = np.concatenate((rims[patch], rims[other])), len(rims)
            rims.append(_take_in(outline, patch, other, new, sharing))
            parent[patch], parent[other] = new, new
            patch = new
        if len(rims[patch]):
            heapq.heappush(pairs, _best_pair(patch, rims, sharing, saved))
    return parent[: len(rims)], np.array([len(rim) for rim in rims]), sharing.newest


@kernel
def _take_in(unknowns: Indices, one: int, other: int, new: int, sharing: _Sharing) -> Indices:
    """Put the patch `new` in the place of two at their `unknowns`, and return its rim."""
    starts, ends, patches, newest = sharing
    rim, size = np.empty_like(unknowns), 0
    for u in unknowns:
        if u < 0 or newest[u] == new:
            continue
        end = starts[u]
        for place in range(starts[u], ends[u]):
            patches[end] = patches[place]
            end += patches[end] != one and patches[end] != other
        patches[end], ends[u], newest[u] = new, end + 1, new
        if end > starts[u]:
            rim[size], size = u, size + 1
    return rim[:size]


@kernel
def _best_pair(
    patch: int, rims: list[Indices], sharing: _Sharing, saved: Indices
) -> tuple[float, int, int, int]:
    """The least cost of joining `patch` to a neighbour; the newer of them, for ties; and the two.

    `saved` is all zeros, before and after.
    """
    starts, ends, patches, _ = sharing
    rim, best = rims[patch], (np.inf, patch, patch, patch)
    for u in rim:  # a shared unknown is counted once, or not at all if it leaves the rim
        for place in range(starts[u], ends[u]):
            saved[patches[place]] += 2 if ends[u] - starts[u] == 2 else 1
    for u in rim:
        for place in range(starts[u], ends[u]):
            other = patches[place]
            if saved[other] and other != patch:
                cost = _cost_of_joining(len(rim), len(rims[other]), saved[other])
                pair = cost, max(patch, other), patch, other
                best = pair if pair < best else best
            saved[other] = 0
    return best


@kernel
def _cost_of_joining(rim: int, other_rim: int, saved: int) -> float:
    """A rule of thumb, whose weights gave the least arithmetic on the built-in models' meshes."""
    return (4 * (rim + other_rim) + 3 * min(rim, other_rim)) / 12 - saved


@kernel
def _cost_of_front(pivots: int, rim: int) -> float:
    arithmetic = pivots**3 / 6 + pivots * rim * (pivots + rim) / 2
    return _PER_FRONT + _PER_RIM_ENTRY * rim**2 + arithmetic


@kernel
def _merge_small(parent: Indices, rim: Indices, pivots: Indices) -> tuple[Indices, Indices]:
    """The front of each patch, and how many children each front has.

    A patch shares its parent's front where that is cheaper than a front of its own.
    """
    has_own, descendants = np.ones(len(parent), np.int64), np.zeros(len(parent), np.int64)
    for patch, above in enumerate(parent):
        if above != patch:
            apart = _cost_of_front(pivots[patch], rim[patch]) + _cost_of_front(
                pivots[above], rim[above]
            )
            if _cost_of_front(pivots[patch] + pivots[above], rim[above]) < apart:
                has_own[patch], pivots[above] = 0, pivots[above] + pivots[patch]
            descendants[above] += descendants[patch] + has_own[patch]
    front_of, children = np.empty_like(parent), np.zeros(has_own.sum(), np.int64)
    next_free, unused = np.empty_like(children), 0
    for patch in range(len(parent) - 1, -1, -1):
        if parent[patch] == patch:
            start, unused = unused, unused + descendants[patch] + 1
        elif has_own[patch]:
            above = front_of[parent[patch]]
            start = next_free[above]
            next_free[above] += descendants[patch] + 1
            children[above] += 1
        else:
            front_of[patch] = front_of[parent[patch]]
            continue
        front_of[patch] = start + descendants[patch]
        next_free[front_of[patch]] = start
    return front_of, children


@kernel
def _list_rows(
    first_pivot: Indices,
    children: Indices,
    element_starts: Indices,
    elements: Indices,
    element_rows: Indices,
) -> tuple[Indices, Indices]:
    """A front has the unknowns of its elements, and the rims of its children."""
    seen, found = np.full(first_pivot[-1], -1), np.empty(first_pivot[-1], np.int64)
    row_starts, fronts, waiting = np.zeros(len(children) + 1, np.int64), [], [elements[:0]]
    for front in range(len(children)):
        own = elements[element_starts[front] : element_starts[front + 1]]
        for element in own:
            waiting.append(element_rows[element])
        size = 0
        for _ in range(children[front] + len(own)):
            for row in waiting.pop():
                if row >= 0 and seen[row] != front:
                    seen[row], found[size], size = front, row, size + 1
        fronts.append(np.sort(found[:size]))
        waiting.append(fronts[-1][first_pivot[front + 1] - first_pivot[front] :])
        row_starts[front + 1] = row_starts[front] + size
    rows = np.empty(row_starts[-1], np.int64)
    for front, listed in enumerate(fronts):
        for i, row in enumerate(listed):
            rows[row_starts[front] + i] = row
    return row_starts, rows

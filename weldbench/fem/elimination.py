"""The order in which the multifrontal solver eliminates a mesh's unknowns.

Neighbouring patches of elements are joined in pairs until one is left, starting with small pairs
that share much of their rims. An unknown is eliminated in the first patch that holds all its
elements. The unknowns eliminated in a patch, and those on its rim, make a front.
"""

import heapq
from typing import NamedTuple

import numpy as np

from weldbench.core.arrays import Indices
from weldbench.fem.compiled import kernel

# What a front costs besides its arithmetic, counted in multiplications.
_PER_FRONT = 3_000
_PER_RIM_ENTRY = 3
_NONE = -1


class Fronts(NamedTuple):
    """Each comes just after its descendants. Front f's `rows` begin at `row_starts[f]`."""

    rank: Indices
    """Each unknown's place in the order of elimination. A row is such a place."""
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
    """The row of each unknown of each element. That of a held one is -1."""


class _Patches(NamedTuple):
    """The first are the elements. Each later one joins two others."""

    parent: Indices
    rim: Indices
    """How many unknowns each shares with the rest of the mesh."""
    rim_head: Indices
    """Those are a linked list through `unknowns`, from here along `rim_link`."""
    rim_link: Indices
    unknowns: Indices
    """Of one element after another. Of those that lie in the same elements, only the first."""
    weights: Indices
    """How many each of those stands for."""
    starts: Indices
    ends: Indices
    sharing: Indices
    """Unknown u lies on the unjoined patches in `sharing[starts[u]:ends[u]]`."""
    newest: Indices
    """The last patch to have taken in each unknown. In the end, that one eliminates it."""


def fronts_of(unknowns: Indices, count: int) -> Fronts:
    """Each row of `unknowns` has those of an element, out of `count`. A held one is -1."""
    elements, size = unknowns.shape
    starts, places = _grouped(unknowns.ravel(), count)
    parent, rim, head, link, newest = (
        np.full(length, _NONE) for length in (*[2 * elements] * 3, unknowns.size, count)
    )
    link[:] = np.arange(1, unknowns.size + 1)
    head[:elements], link[size - 1 :: size] = size * np.arange(elements), _NONE
    ends, sharing = starts[1:].copy(), places // size
    first_alike = _first_alike(starts, sharing)
    weights = np.bincount(first_alike, minlength=count + 1)  # the last, 0, is for all that is held
    firsts = np.where(weights[unknowns] > 0, unknowns, _NONE).ravel()
    patches = _Patches(parent, rim, head, link, firsts, weights, starts, ends, sharing, newest)
    made = _join_all(patches, elements)
    newest = newest[first_alike]

    front_of, above, sizes = _merge_small(parent[:made], rim, np.bincount(newest, minlength=made))
    first_pivot, order = _grouped(front_of[newest], len(above))
    rank = np.empty_like(order)
    rank[order] = np.arange(count)
    row_starts = np.append(0, np.cumsum(sizes))
    rows = _list_rows(order, starts, front_of[places // size], above, first_pivot, row_starts)
    children = np.bincount(above[above != _NONE], minlength=len(above))
    in_fronts = _grouped(front_of[:elements], len(above))
    element_rows = np.append(rank, -1)[unknowns]
    return Fronts(rank, first_pivot, children, row_starts, rows, *in_fronts, element_rows)


@kernel
def _grouped(groups: Indices, count: int) -> tuple[Indices, Indices]:
    """Where each of `count` groups starts, and the members of one after another. -1 is no group."""
    starts = np.zeros(count + 2, np.int64)
    for group in groups:
        starts[group + 2] += group >= 0
    for group in range(count + 1):
        starts[group + 1] += starts[group]
    members = np.empty(starts[-1], np.int64)
    for member, group in enumerate(groups):
        if group >= 0:
            members[starts[group + 1]] = member
            starts[group + 1] += 1
    return starts[:-1], members


@kernel
def _first_alike(starts: Indices, elements: Indices) -> Indices:
    """For each unknown, the first of its run that lies in the same elements, as a node's do."""
    first = np.arange(len(starts) - 1)
    for u in range(1, len(first)):
        count = starts[u + 1] - starts[u]
        is_alike = count == starts[u] - starts[u - 1]
        for place in range(starts[u], starts[u + 1]):
            is_alike = is_alike and elements[place] == elements[place - count]
        if is_alike:
            first[u] = first[u - 1]
    return first


@kernel
def _join_all(patches: _Patches, elements: int) -> int:
    """Returns how many patches there then are."""
    parent, saved, new = patches.parent, np.zeros(2 * elements, np.int64), elements
    for element in range(elements):
        _join(patches, element, element, element)
    pairs = [_best_pair(patches, element, saved) for element in range(elements)]
    heapq.heapify(pairs)
    while pairs:
        _, _, patch, other = heapq.heappop(pairs)
        if parent[patch] != _NONE or other == patch:
            continue
        if parent[other] == _NONE:  # or else it was taken, and the patch looks for another
            _join(patches, patch, other, new)
            parent[patch], parent[other] = new, new
            patch, new = new, new + 1
        heapq.heappush(pairs, _best_pair(patches, patch, saved))
    return new


@kernel
def _join(patches: _Patches, one: int, other: int, new: int) -> None:
    """Put the patch `new` in the place of two, and give it what is left of their rims."""
    _, rim, head, link, unknowns, weights, starts, ends, sharing, newest = patches
    kept, size = _NONE, 0
    for following in (head[one], head[other] if other != one else _NONE):
        while following != _NONE:
            entry, u, following = following, unknowns[following], link[following]
            if u < 0 or newest[u] == new:
                continue
            end = starts[u]
            for place in range(starts[u], ends[u]):
                sharing[end] = sharing[place]
                end += sharing[end] != one and sharing[end] != other
            sharing[end], ends[u], newest[u] = new, end + 1, new
            if end > starts[u]:
                link[entry], kept, size = kept, entry, size + weights[u]
    head[new], rim[new] = kept, size


@kernel
def _best_pair(patches: _Patches, patch: int, saved: Indices) -> tuple[float, int, int, int]:
    """The least cost of joining `patch` to a neighbour; the newer of them, for ties; and the two.

    A patch with no neighbour is paired with itself. `saved` is all zeros, before and after.
    """
    _, rim, head, link, unknowns, weights, starts, ends, sharing, _ = patches
    entry = head[patch]
    while entry != _NONE:  # a shared unknown is on the new rim once, or else not at all
        u, entry = unknowns[entry], link[entry]
        for place in range(starts[u], ends[u]):
            saved[sharing[place]] += weights[u] * (2 if ends[u] - starts[u] == 2 else 1)
    entry, best = head[patch], (np.inf, patch, patch, patch)
    while entry != _NONE:
        u, entry = unknowns[entry], link[entry]
        for place in range(starts[u], ends[u]):
            other = sharing[place]
            if saved[other] and other != patch:
                cost = _cost_of_joining(rim[patch], rim[other], saved[other])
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
    arithmetic = pivots * (pivots * pivots / 6 + rim * (pivots + rim) / 2)
    return _PER_FRONT + _PER_RIM_ENTRY * rim * rim + arithmetic


@kernel
def _merge_small(
    parent: Indices, rim: Indices, pivots: Indices
) -> tuple[Indices, Indices, Indices]:
    """The front of each patch; and the parent and the size of each front.

    A patch shares its parent's front where that is cheaper than a front of its own.
    """
    has_own, descendants = np.zeros(len(parent), np.int64), np.zeros(len(parent), np.int64)
    for patch, up in enumerate(parent):
        has_own[patch] = 1
        if up != _NONE:
            apart = _cost_of_front(pivots[patch], rim[patch]) + _cost_of_front(pivots[up], rim[up])
            if _cost_of_front(pivots[patch] + pivots[up], rim[up]) < apart:
                has_own[patch], pivots[up] = 0, pivots[up] + pivots[patch]
            descendants[up] += descendants[patch] + has_own[patch]
    front_of, above = np.empty(len(parent), np.int64), np.empty(len(parent), np.int64)
    sizes = np.empty(len(parent), np.int64)
    # The first number that is left among each front's descendants; and last, among all fronts.
    unused = np.zeros(len(parent) + 1, np.int64)
    for patch in range(len(parent) - 1, -1, -1):
        up = front_of[patch] = _NONE if parent[patch] == _NONE else front_of[parent[patch]]
        if has_own[patch]:
            front = front_of[patch] = unused[up] + descendants[patch]
            unused[front], unused[up] = unused[up], front + 1
            above[front], sizes[front] = up, pivots[patch] + rim[patch]
    return front_of, above[: unused[_NONE]], sizes[: unused[_NONE]]


@kernel
def _list_rows(
    order: Indices,
    starts: Indices,
    entered_in: Indices,
    above: Indices,
    first_pivot: Indices,
    row_starts: Indices,
) -> Indices:
    """Unknown u is in each front from `entered_in[starts[u]:starts[u + 1]]` up to its own."""
    rows, filled = np.empty(row_starts[-1], np.int64), np.zeros(len(above), np.int64)
    for row, u in enumerate(order):
        for place in range(starts[u], starts[u + 1]):
            front = entered_in[place]
            while front != _NONE and first_pivot[front] <= row:
                end = row_starts[front] + filled[front]
                if filled[front] and rows[end - 1] == row:
                    break
                rows[end], filled[front] = row, filled[front] + 1
                front = above[front]
    return rows

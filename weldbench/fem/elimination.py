"""The order in which the multifrontal solver eliminates a mesh's unknowns.

Neighbouring patches of elements are joined in pairs until one is left, starting with small pairs
that share much of their rims. An unknown is eliminated in the first patch that holds all its
elements. The unknowns eliminated in a patch, and those on its rim, make a front.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from weldbench.core.arrays import Indices
from weldbench.fem.compiled import kernel, subroutine

# What a front costs besides its arithmetic, counted in multiplications.
_PER_FRONT = 3_000
_PER_RIM_ENTRY = 3
_NONE = -1
_NEVER = np.iinfo(np.int64).max

Table: TypeAlias = NDArray[Any]
"""Records with named fields. A kernel compiles one table much sooner than an array for each."""
Rows: TypeAlias = NDArray[np.uint32]


def _record(*fields: str, kind: type = np.int64) -> np.dtype[np.void]:
    return np.dtype([(field, kind) for field in fields], align=True)


# The first patches are the elements. Each later one joins two others.
_PATCH = _record(
    "parent",
    "rim",  # how many unknowns it shares with the rest of the mesh
    "head",  # those are a linked list of entries, from this one
    "partner",  # the neighbour that it would best join
    "cost",  # of that
    "saved",  # 0, but while a neighbour counts what their join would take off their rims
    "pivots",
    "has_front",  # or else it shares its parent's
    "descendants",  # how many fronts lie below it
    "front",
)
_ENTRY = _record("unknown", "link")
_UNKNOWN = _record(
    "weight",  # how many it stands for: the first of a run in the same elements stands for all
    "start",  # it lies on the unjoined patches in `sharing[start:end]`
    "end",
    "newest",  # the last patch to have taken it in. In the end, that one eliminates it
)
_FRONT = _record(
    "parent",
    "first",  # of its descendants, which come just before it; or itself
    "pivots",
    "order",  # how many rows it has: its pivots and then its rim
    "row",  # where they begin in `Fronts.rows`
    "element",  # where its elements begin in `Fronts.elements`
    "elements",
    "panel",  # where its columns begin in the factor
    "matrix",  # where its matrix, with a spare row and column, begins in the workspace
    "stack",  # of the workspace's two, the one that its parent is not on
    "next_first",  # these three are only for laying the fronts out
    "next_matrix",
    "next_row",
)
_UNSIGNED_FRONT = _record(*_FRONT.names or (), kind=np.uint64)


class Fronts(NamedTuple):
    """A row is a place in the order of elimination."""

    table: Table
    """An `_UNSIGNED_FRONT` for each."""
    rows: Rows
    """Of one front after another, each rising."""
    elements: Rows
    """Those whose matrices are added in one front after another."""
    rim_places: Rows
    """Where each of `rows` that is on a rim goes in the parent's matrix."""
    element_places: Rows
    """Where each unknown of each element goes in its front's. A held one has the spare row."""


def fronts_of(unknowns: Indices, count: int) -> tuple[Fronts, Indices]:
    """The fronts, and the unknowns in their order.

    Each row of `unknowns` has those of an element, out of `count`. A held one is -1.
    """
    starts, entries = _grouped(unknowns.ravel(), count)
    if not np.diff(starts).all():
        raise ValueError("an unknown is in no element")
    elements = entries // unknowns.shape[1]
    patches, eliminated_in = _patches(unknowns, starts, elements)
    table = np.zeros(len(patches) + 1, _FRONT)
    table = table[: _merge_small(patches, table)]
    _, in_order = _grouped(patches["front"][eliminated_in], len(table))
    entered_in = patches["front"][: len(unknowns)]
    element_starts, in_fronts = _grouped(entered_in, len(table))
    _lay_out(table, element_starts)

    rows = np.empty(table["order"].sum(), np.uint32)
    places = np.empty(len(rows) + unknowns.size, np.uint32)
    rim_places, element_places = places[: len(rows)], places[len(rows) :].reshape(unknowns.shape)
    element_places[:] = table["order"][entered_in, None]
    _list_rows(table, in_order, starts, entered_in[elements], len(rows) + entries, rows, places)
    unsigned = table.view(_UNSIGNED_FRONT)
    return Fronts(unsigned, rows, in_fronts.astype(np.uint32), rim_places, element_places), in_order


def _grouped(groups: Indices, count: int) -> tuple[Indices, Indices]:
    """Where each of `count` groups starts, and the members of one after another. -1 is no group."""
    ends = np.bincount(groups + 1, minlength=count + 1).cumsum()
    pairs = np.sort(groups << 32 | np.arange(len(groups)))  # far faster than a stable `argsort`
    return ends - ends[0], pairs[ends[0] :] & 0xFFFFFFFF


def _first_alike(starts: Indices, elements: Indices) -> Indices:
    """For each unknown, the first of its run that lies in the same elements, as a node's do."""
    counts = np.diff(starts)
    is_first = np.diff(counts, prepend=0) != 0
    owners = np.arange(len(counts)).repeat(counts)
    is_first[owners[elements != elements[np.arange(len(elements)) - counts[owners]]]] = True
    return np.asarray(np.flatnonzero(is_first)[is_first.cumsum() - 1])


def _patches(unknowns: Indices, starts: Indices, elements: Indices) -> tuple[Table, Indices]:
    """All the patches, and the one that eliminates each unknown."""
    (count, size), first_alike = unknowns.shape, _first_alike(starts, elements)
    weights = np.bincount(first_alike, minlength=len(starts))  # the last, 0, is for what is held
    shared = np.empty(len(first_alike), _UNKNOWN)
    shared["weight"], shared["newest"] = weights[:-1], _NONE
    shared["start"], shared["end"] = starts[:-1], starts[1:]

    firsts = np.flatnonzero(weights[unknowns])
    entries = np.empty(len(firsts), _ENTRY)
    entries["unknown"] = unknowns.ravel()[firsts]
    follows = np.diff(firsts // size, prepend=_NONE) == 0
    entries["link"] = np.where(follows, np.arange(len(firsts)) - 1, _NONE)

    patches = np.zeros(2 ** (2 * count).bit_length(), _PATCH)
    patches["parent"], patches["head"], patches["cost"] = _NONE, _NONE, _NEVER
    np.maximum.at(patches["head"], firsts // size, np.arange(len(firsts)))
    winners = np.append(np.full(len(patches), len(patches) - 1), np.arange(len(patches)))
    patches = patches[: _join_all(patches, entries, shared, elements.copy(), winners, count)]
    eliminated_in = shared["newest"][first_alike]
    patches["pivots"] = np.bincount(eliminated_in, minlength=len(patches))
    return patches, eliminated_in


@kernel
def _join_all(
    patches: Table, entries: Table, shared: Table, sharing: Indices, winners: Indices, count: int
) -> int:
    """Join the first `count` patches. Returns how many there then are.

    `winners` holds a knockout among the patches, so `winners[1]` is the cheapest to join.
    """
    for element in range(count):
        _join(patches, entries, shared, sharing, element, element, element)
        patches[element].partner = element
        _enter(patches, winners, element, -_NEVER)
    while patches[winners[1]].cost != _NEVER:
        patch = winners[1]
        partner = patches[patch].partner
        # A patch that has no partner yet, or whose partner was taken, only looks for one.
        if partner != patch and patches[partner].parent == _NONE:
            _join(patches, entries, shared, sharing, patch, partner, count)
            for old in (patch, partner):
                patches[old].parent = count
                _enter(patches, winners, old, _NEVER)
            patch, count = count, count + 1
        _enter(patches, winners, patch, _choose_partner(patches, entries, shared, sharing, patch))
    return count


@subroutine
def _enter(patches: Table, winners: Indices, patch: int, cost: int) -> None:
    """Set a patch's cost, and replay its matches. Match m is between the winners of 2m and 2m+1."""
    patches[patch].cost, match = cost, (len(patches) + patch) >> 1
    while match:
        left, right = winners[2 * match], winners[2 * match + 1]
        winners[match] = right if patches[right].cost < patches[left].cost else left
        match >>= 1


@subroutine
def _join(
    patches: Table, entries: Table, shared: Table, sharing: Indices, one: int, other: int, new: int
) -> None:
    """Put the patch `new` in the place of two, and give it what is left of their rims."""
    kept, size = _NONE, 0
    for following in (patches[one].head, patches[other].head if other != one else _NONE):
        while following != _NONE:
            this, entry = following, entries[following]
            unknown, following = shared[entry.unknown], entry.link
            if unknown.newest == new:
                continue
            end = unknown.start
            for place in range(end, unknown.end):
                patch = sharing[end] = sharing[place]
                end += (patch != one) & (patch != other)
            sharing[end], unknown.end, unknown.newest = new, end + 1, new
            if end > unknown.start:
                entry.link, kept, size = kept, this, size + unknown.weight
    patches[new].head, patches[new].rim = kept, size


@subroutine
def _choose_partner(
    patches: Table, entries: Table, shared: Table, sharing: Indices, patch: int
) -> int:
    """Returns the cost of joining it. Of two pairs that cost alike, the older is the cheaper."""
    own, least = patches[patch], _NEVER
    entry = own.head
    while entry != _NONE:  # a shared unknown is on the new rim once, or else not at all
        unknown, entry = shared[entries[entry].unknown], entries[entry].link
        saved = unknown.weight * (2 if unknown.end - unknown.start == 2 else 1)
        for place in range(unknown.start, unknown.end):
            patches[sharing[place]].saved += saved
    entry = own.head
    while entry != _NONE:
        unknown, entry = shared[entries[entry].unknown], entries[entry].link
        for place in range(unknown.start, unknown.end):
            neighbour = sharing[place]
            other = patches[neighbour]
            if other.saved and neighbour != patch:
                # A rule of thumb, whose weights gave the least arithmetic on our models' meshes.
                cost = 4 * (own.rim + other.rim) + 3 * min(own.rim, other.rim) - 12 * other.saved
                cost = cost * len(patches) + max(patch, neighbour)
                if cost < least or (cost == least and neighbour < own.partner):
                    least, own.partner = cost, neighbour
            other.saved = 0
    return least


@subroutine
def _cost_of_front(pivots: int, rim: int) -> float:
    arithmetic = pivots * (pivots * pivots / 6 + rim * (pivots + rim) / 2)
    return _PER_FRONT + _PER_RIM_ENTRY * rim * rim + arithmetic


@kernel
def _merge_small(patches: Table, fronts: Table) -> int:
    """Give each patch its front, begin the records of the `fronts`, and return how many there are.

    A patch shares its parent's front where that is cheaper than a front of its own. The last of
    `fronts` stands above all the rest.
    """
    for p in range(len(patches)):
        patch = patches[p]
        patch.has_front = 1
        if patch.parent != _NONE:
            up = patches[patch.parent]
            apart = _cost_of_front(patch.pivots, patch.rim) + _cost_of_front(up.pivots, up.rim)
            if _cost_of_front(patch.pivots + up.pivots, up.rim) < apart:
                patch.has_front, up.pivots = 0, up.pivots + patch.pivots
            up.descendants += patch.descendants + patch.has_front
    for p in range(len(patches) - 1, -1, -1):
        patch = patches[p]
        parent = patch.front = _NONE if patch.parent == _NONE else patches[patch.parent].front
        if patch.has_front:
            above = fronts[parent]
            patch.front = above.next_first + patch.descendants
            front = fronts[patch.front]
            front.parent, front.pivots = parent, patch.pivots
            front.order = patch.pivots + patch.rim
            front.first = front.next_first = above.next_first
            front.stack, front.matrix = 1 - above.stack, above.next_matrix
            front.next_matrix = above.matrix  # its children are done with before its parent begins
            above.next_first = patch.front + 1
            above.next_matrix += (front.order + 1) * (front.order + 1)
    count: int = fronts[_NONE].next_first
    return count


def _lay_out(fronts: Table, element_starts: Indices) -> None:
    """Say where each front's share of each array begins."""
    order, areas = fronts["order"], fronts["pivots"] * fronts["order"]
    fronts["row"] = fronts["next_row"] = order.cumsum() - order
    fronts["element"], fronts["elements"] = element_starts[:-1], np.diff(element_starts)
    fronts["panel"] = areas.cumsum() - areas
    ends = fronts["matrix"] + (order + 1) ** 2
    fronts["matrix"] += fronts["stack"] * ends[fronts["stack"] == 0].max(initial=0)


@kernel
def _list_rows(
    fronts: Table,
    in_order: Indices,
    starts: Indices,
    entered_in: Indices,
    sources: Indices,
    rows: Rows,
    places: Rows,
) -> None:
    """Fill in `rows` and `places`, by following each unknown up to the front that eliminates it.

    Unknown u sets out from each of `entered_in[starts[u]:starts[u + 1]]`. Those of `sources` say
    which of `places` is to hold its place there.
    """
    for row in range(len(in_order)):
        unknown = in_order[row]
        for entry in range(starts[unknown], starts[unknown + 1]):
            front, source = fronts[entered_in[entry]], sources[entry]
            while True:
                is_new = front.next_row == front.row or rows[front.next_row - 1] != row
                front.next_row += is_new
                last = front.next_row - 1
                rows[last], places[source] = row, last - front.row
                if not is_new or last - front.row < front.pivots:
                    break
                front, source = fronts[front.parent], last

"""A lap fillet weld in four-point bending, with and without its root crack."""

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain, pairwise
from typing import NamedTuple, Self

import numpy as np
from scipy.interpolate import CubicSpline

from weldbench.catalogue.lap_joint.inputs import CrackedLap, LapJoint, LapJointLife
from weldbench.catalogue.lap_joint.mesh import lap_joint_mesh
from weldbench.core.arrays import Array
from weldbench.core.errors import FailedCheckError, SolveError, require
from weldbench.fem.analysis import SPLITS_2D, Analysis, Body, Hold, Material, Stage
from weldbench.fem.fracture import Ring, spread
from weldbench.fem.meshing.grading import growing_steps
from weldbench.fem.meshing.tiling import ZONE
from weldbench.fem.newton import follow, last_state
from weldbench.fem.solid import Loading, Solid, SolidState
from weldbench.fem.solid_view import views_of
from weldbench.fem.views import Chart, Focus, View
from weldbench.modelling.outcome import Outcome, Value

_RINGS = (1.0, 0.7, 0.5)  # outer radii over that of the first, which gives J
_RING_LIMIT = 0.1  # of J; a sound coarse mesh gives under half of it
_SHORTEST_CRACK = 1 / 1200  # of the thickness
_LIGAMENT = 0.8  # the most of it that a ring takes
_FINITE_STEP = 0.65  # of the travel at which the plates yield
_FINITE_STEPS = 5, 30
_DECK_INCREMENTS = 10
_ON_SETTLEMENT = 3e-5  # relative
_AIMS = 10
_USUAL_SPLIT = 3
_TOLERANCE = 1e-7  # it leaves under 1e-4 of J, where the finest mesh leaves some 3e-3


class Fineness(NamedTuple):
    """Of a solve: its mesh, and the parts into which it divides each of the longest load steps."""

    level: int
    split: int

    @classmethod
    def at(cls, level: int, halvings: int = 0) -> Self:
        """With the usual steps halved that many times."""
        return cls(level, _USUAL_SPLIT * 2**halvings)


class Specimen:
    """The meshed joint, with a crack of `depth` or with none."""

    def __init__(self, joint: CrackedLap, depth: float, fineness: Fineness) -> None:
        self._joint, self._depth, self._split = joint, depth, fineness.split
        mesh, self.tips = lap_joint_mesh(joint, depth, fineness.level)
        steel = Material(joint.youngs_modulus, joint.poisson_ratio, joint.flow_stress)
        self.solid = Solid(Body(mesh, "plane strain", {ZONE: steel}, joint.kinematics == "finite"))
        self.response = [(0.0, 0.0)]
        """The travel and the load, at each state that `bend` has reached."""

    @staticmethod
    def stage(travel: float) -> Stage:
        """Both loads pushed down by `travel`."""
        return Stage((Hold("anchor", 0), Hold("supports", 1), Hold("loads", 1, -travel)))

    def bend(self, travel: float, stops: Sequence[float] = ()) -> Iterator[SolidState]:
        """Each state on the way to `travel`. Load factors are shares of it, and include `stops`."""
        loading = self._loading(travel)
        for state in follow(loading, loading.start, self._steps(travel, stops), may_snap=False):
            self.response.append((state.load * travel, self.load(state)))
            yield state

    def bent(self, travel: float) -> SolidState:
        """The last of those states."""
        return deque(self.bend(travel), maxlen=1)[0]

    def settle(self, settlements: Sequence[float]) -> list[tuple[float, SolidState]]:
        """The loads' travel and the state when the root has sunk by each rising settlement."""
        ceiling = 1.5 * settlements[-1]  # the root sinks further than the loads do
        loading, left = self._loading(ceiling), deque(settlements)
        states = follow(loading, loading.start, self._steps(ceiling), may_snap=False)
        found = []
        for before, after in pairwise(chain([loading.start], states)):
            if not self.deflection(after) > self.deflection(before):
                break
            while self.deflection(after) >= left[0]:
                state = self._within_step(loading, before, after, left.popleft())
                found.append((state.load * ceiling, state))
                if not left:
                    return found
        raise SolveError("the root does not sink as far as the settlement")

    def _within_step(
        self, loading: Loading, before: SolidState, after: SolidState, settlement: float
    ) -> SolidState:
        """The state at `settlement`, by taking the step again to where the secant points."""
        older, newer = before, after
        for _ in range(_AIMS):
            missed, miss = (self.deflection(x) - settlement for x in (older, newer))
            if abs(miss) <= _ON_SETTLEMENT * settlement:
                return newer
            load = newer.load - miss * (newer.load - older.load) / (miss - missed)
            older, newer = newer, last_state(loading, before, [load], may_snap=False)
        raise SolveError("no travel of the loads gives the settlement")

    def _loading(self, travel: float) -> Loading:
        return Loading(self.solid, self.stage(travel), seeks_stability=False, tolerance=_TOLERANCE)

    def _steps(self, travel: float, stops: Sequence[float] = ()) -> list[float]:
        joint = self._joint
        arm = (joint.outer_span - joint.inner_span) / 2
        curvature = 2 * joint.yield_strength / joint.youngs_modulus / joint.thickness
        first_yield = curvature * arm * (3 * joint.outer_span - 4 * arm) / 6
        if self.solid.body.finite_strain:  # the tip keeps turning, so late steps matter too
            count = math.ceil(np.clip(travel / first_yield / _FINITE_STEP, *_FINITE_STEPS))
            steps = np.linspace(0, 1, count * self._split + 1)[1:].tolist()
        else:
            steps = growing_steps(travel / first_yield, self._split)
        steps = [x for x in steps if all(abs(x - stop) > 0.2 / len(steps) for stop in stops)]
        return sorted([*steps, *stops])

    def rings(self) -> list[Ring]:
        """The first gives J, and the others show how much it depends on the ring."""
        (tip,), joint = self.tips, self._joint
        outer = min(joint.thickness / 6, _LIGAMENT * (joint.throat - self._depth))
        return [Ring(self.solid, tip, share * outer / 2, share * outer) for share in _RINGS]

    def j_integral(self, state: SolidState) -> tuple[float, float]:
        """J in N/mm, and its spread over the rings.

        In small strain J is the same on any ring, which checks the solve. In finite strain the
        tip can blunt as far as the rings, so there a wide spread is a property of the problem.
        """
        j = np.array([ring.j_integral(state) for ring in self.rings()])
        if not (self.solid.body.finite_strain or spread(j) <= _RING_LIMIT):
            raise FailedCheckError(f"J differs by {spread(j):.0%} between its rings")
        return float(j[0]), spread(j)

    def deflection(self, state: SolidState) -> float:
        """Downwards, at the root: the mean of its two sides if a crack parts them."""
        return -float(state.displacement[2 * self.solid.body.mesh.nodes("root") + 1].mean())

    def load(self, state: SolidState) -> float:
        """Both loads together, in N per mm of weld."""
        return -float(self.solid.reaction(state, "loads")[:, 1].sum())

    def toe_strain(self, state: SolidState) -> float:
        """Along the surface, half a thickness beyond the toe. Compression is negative."""
        mesh, place = self.solid.body.mesh, self._joint.toe + self._joint.thickness / 2
        ends = mesh.edges("beyond_toe")[:, :2]
        moved = state.displacement.reshape(-1, 2)[ends]
        span = mesh.points[ends[:, 1]] - mesh.points[ends[:, 0]]
        stretch = (moved[:, 1] - moved[:, 0]) / span[:, :1]
        strain = stretch[:, 0]
        if self.solid.body.finite_strain:
            strain = np.log(np.hypot(1 + stretch[:, 0], stretch[:, 1]))
        x = mesh.points[ends, 0].mean(axis=1)
        return float(np.interp(place, np.sort(x), strain[np.argsort(x)]))


def solve(joint: LapJoint, level: int, halvings: int = 0) -> Outcome:
    """Bend the uncracked joint to relate settlement and travel, then the cracked one."""
    if not (joint.settlement or joint.load_travel):
        names = (
            "j_integral",
            "settlement",
            "load_travel",
            "cracked_deflection",
            "toe_strain",
            "load",
        )
        return Outcome(dict.fromkeys(names, 0.0))
    fineness = Fineness.at(level, halvings)
    values = _uncracked(joint.model_copy(update={"crack_depth": 0.0}).model_dump_json(), fineness)
    cracked = with_crack(joint, joint.crack_depth, fineness)
    state = cracked.bent(values["load_travel"])
    j, ring_spread = cracked.j_integral(state)
    found: dict[str, Value] = {
        "j_integral": j,
        "ring_spread": ring_spread,
        "cracked_deflection": cracked.deflection(state),
        "load": cracked.load(state),
    }
    return Outcome(found | values, views=lambda: views_of(_analysis(joint, cracked, state)))


def analysis(joint: LapJoint | LapJointLife, level: int) -> Analysis:
    """The cracked joint for another solver, in ten equal steps."""
    travel = joint.load_travel if isinstance(joint, LapJoint) else None
    require(bool(joint.settlement or travel), "the joint needs a load above 0")
    fineness = Fineness.at(level)
    travel = travel or Specimen(joint, 0.0, fineness).settle([joint.settlement or 0.0])[0][0]
    depth = joint.crack_depth if isinstance(joint, LapJoint) else joint.first_solved_depth
    cracked = with_crack(joint, depth, fineness)
    return _analysis(joint, cracked, cracked.bent(travel))


def _analysis(joint: CrackedLap, cracked: Specimen, state: SolidState) -> Analysis:
    path = np.array(cracked.response).T
    solid, j = cracked.solid, cracked.j_integral(state)[0]
    notes = (
        "load is the total reaction at LOADS, and cracked_deflection the mean drop of ROOT.",
        f"weldbench finds {cracked.load(state):.6g} N/mm and {cracked.deflection(state):.6g} mm on "
        f"this mesh, with J = {j:.6g} N/mm.",
    )
    stage = replace(cracked.stage(float(path[0, -1])), increments=_DECK_INCREMENTS)
    gauges = {"root": solid.body.mesh.nodes("root")}
    response = Chart.response("travel of the loads [mm]", path[0], "load [N/mm]", path[1])
    focus = Focus(
        "the crack's tip", cracked.tips[0].position, joint.thickness / 2, is_singular=True
    )
    return Analysis(
        solid.body, (stage,), solid.fields(state), "loads", notes, gauges, focus, response
    )


def with_crack(joint: CrackedLap, depth: float, fineness: Fineness) -> Specimen:
    """The specimen on which J is found."""
    shortest = _SHORTEST_CRACK * joint.thickness
    require(
        depth >= shortest * (1 - 1e-9),
        f"the FE needs a crack_depth of at least {shortest:.3g} mm, since the bare root is a "
        "notch, which has no unique J",
    )
    return Specimen(joint, depth, fineness)


@lru_cache(maxsize=256)
def _uncracked(joint_as_json: str, fineness: Fineness) -> dict[str, float]:
    """Kept, since the joints of a table often differ in their cracks alone. A curve has no hash."""
    joint = LapJoint.model_validate_json(joint_as_json)
    plain = Specimen(joint, 0.0, fineness)
    if joint.settlement:
        ((travel, state),) = plain.settle([joint.settlement])
    else:
        assert joint.load_travel
        travel, state = joint.load_travel, plain.bent(joint.load_travel)
    settlement = joint.settlement or plain.deflection(state)
    return {"settlement": settlement, "load_travel": travel, "toe_strain": plain.toe_strain(state)}


_SPACING = 0.9  # of the solved depths at level 0, in the logarithm of depth over ligament


class Path(NamedTuple):
    """The solves, from the first depth to the final one."""

    throat: float
    depths: Array
    solved: Array
    """J at each (depth, settlement)."""
    ring_spread: float
    """The largest at the full settlement."""
    views: Callable[[], list[View]]
    """Of the first depth, at the full settlement."""

    def j_integral(self, depths: Array) -> Array:
        """At each (depth, settlement). Short of the first solve, J falls as a power, to 0."""
        if len(self.depths) == 1:
            return np.repeat(self.solved, len(depths), axis=0)
        curve = CubicSpline(_log_odds(self.depths, self.throat), np.log(self.solved))
        inside = np.clip(depths, self.depths[0], self.depths[-1])
        power = np.log(self.solved[1] / self.solved[0]) / np.log(self.depths[1] / self.depths[0])
        fall = np.minimum(depths / self.depths[0], 1.0)[:, None] ** np.maximum(power, 0.0)
        return np.asarray(fall * np.exp(curve(_log_odds(inside, self.throat))))


def solve_path(joint: LapJointLife, settlements: Array, fineness: Fineness) -> Path:
    """Bend the joint once for each depth. Every level has more depths."""
    start, end = _log_odds(np.array([joint.first_solved_depth, joint.final_depth]), joint.throat)
    spans = math.ceil((end - start) / _SPACING * math.sqrt(SPLITS_2D[fineness.level]) - 1e-9)
    depths = joint.throat / (1 + np.exp(-np.linspace(start, end, spans + 1 + (spans == 1))))
    settled = Specimen(joint, 0.0, fineness).settle(settlements.tolist())
    travels = np.array([travel for travel, _ in settled])
    first = with_crack(joint, depths[0], fineness)
    j, ring_spread, state = _along(first, travels)
    others = (_along(with_crack(joint, c, fineness), travels)[:2] for c in depths[1:])
    solved, spreads = zip((j, ring_spread), *others, strict=True)

    def views() -> list[View]:
        return views_of(_analysis(joint, first, state))

    return Path(joint.throat, depths, np.array(solved), max(spreads), views)


def _along(cracked: Specimen, travels: Array) -> tuple[Array, float, SolidState]:
    """J at each travel, from the steps of one solve, its spread at the last, and that state."""
    ring, stops = cracked.rings()[0], (travels / travels[-1]).tolist()
    states = [state for state in cracked.bend(travels[-1], stops) if state.load in stops]
    j = np.array([ring.j_integral(state) for state in states])
    if not j.min() > 0:
        raise SolveError("J is not positive along the whole path")
    return j, cracked.j_integral(states[-1])[1], states[-1]


def _log_odds(depth: Array, throat: float) -> Array:
    """J is nearly a power of the depth at one end, and of the ligament at the other."""
    return np.log(depth / (throat - depth))

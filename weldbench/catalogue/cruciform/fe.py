"""A cruciform joint as a cracked section. x is along the load, from the joint's centre."""

from functools import lru_cache

from weldbench.catalogue.cracked_section.inputs import CrackedSection
from weldbench.catalogue.cruciform.inputs import FAR_OFF, Cruciform
from weldbench.core.errors import require
from weldbench.fem.analysis import Analysis
from weldbench.fem.meshing.places import Point
from weldbench.fem.solid_view import views_of
from weldbench.fem.views import View
from weldbench.sections.fe import export
from weldbench.sections.fe.elastic import CRACKED, Loaded, linear
from weldbench.sections.fe.intensities import Intensity, intensities


def intensity(joint: Cruciform, site: str, level: int) -> tuple[Intensity, tuple[str, ...]]:
    """K at the joint's crack if it lay at `site`, and any warnings."""
    _require_room(joint)
    return _solved(_rated(joint, site), level)


def order(level: int) -> int:
    """That of the cells."""
    assert CRACKED.order
    return CRACKED.order + level


def views(joint: Cruciform, level: int) -> list[View]:
    """Of the solve that gave K at the joint's own crack."""
    return views_of(export.analysis(_linear(_rated(joint, joint.crack_site), level)))


def analysis(joint: Cruciform, level: int) -> Analysis:
    """The whole joint, solved with its own crack."""
    _require_room(joint)
    return export.exported(linear(_section(joint, joint.crack_site), level), level)


@lru_cache(maxsize=32)
def _solved(section: CrackedSection, level: int) -> tuple[Intensity, tuple[str, ...]]:
    """The joints of a study often share their reference, so the last few solves are kept."""
    loaded = _linear(section, level)
    return intensities(loaded, count=1)[0], tuple(loaded.warnings())


@lru_cache(maxsize=4)
def _linear(section: CrackedSection, level: int) -> Loaded:
    """Those of one joint at one level are kept whole, for its views."""
    return linear(section, level)


def _rated(joint: Cruciform, site: str) -> CrackedSection:
    return _plate(joint) if site == "plain" and joint.has_plain_plate else _section(joint, site)


def _require_room(joint: Cruciform) -> None:
    cap = joint.thickness / 2 + joint.leg_across
    require(
        joint.length / 2 > joint.toe,
        f"length must be more than {2 * joint.toe:.6g} mm, to hold the welds",
    )
    require(joint.height / 2 >= cap, f"height must be at least {2 * cap:.6g} mm, to hold the welds")
    require(
        joint.root_half_length < cap,
        f"root_half_length must be less than leg_across plus half the thickness ({cap:.6g} mm)",
    )


def _plate(joint: Cruciform) -> CrackedSection:
    """The plate on one side of the plain site, as if the weld were not there."""
    surface, end = joint.thickness / 2, FAR_OFF[joint.load] * joint.thickness
    crack = [(0.0, surface - joint.crack_length), (0.0, surface)]
    return _loaded(joint, [(end, surface), (0.0, surface)], [crack])


def _section(joint: Cruciform, site: str) -> CrackedSection:
    """The joint on one side of the middle of its cross plate."""
    face, end, top = joint.cross_thickness / 2, joint.length / 2, joint.height / 2
    surface = joint.thickness / 2
    cap = surface + joint.leg_across
    upper = [(end, surface), (joint.toe, surface), (face, cap), (face, top), (0.0, top)]
    return _loaded(joint, upper, _cracks(joint, site))


def _loaded(joint: Cruciform, upper: list[Point], cracks: list[list[Point]]) -> CrackedSection:
    """A section whose top runs along `upper`, from the loaded end to the mirror plane x = 0.

    In tension it is mirrored in y = 0 too. In bending it has both halves.
    """
    (end, surface), stress = upper[0], joint.nominal_stress
    steady: dict[str, object]
    if joint.load == "tension":
        lower, loaded = [(0.0, 0.0), (end, 0.0)], {"stress": (stress, 0.0)}
        steady = {"along": lower, "hold": "y"}
    else:
        lower = [(x, -y) for x, y in reversed(upper)]
        loaded, steady = {"stress_per_y": (stress / surface, 0.0)}, {"at": (0, 0), "hold": "y"}
    section = {
        "outline": [*lower, *upper],
        "cracks": cracks,
        "supports": [{"along": [lower[0], upper[-1]], "hold": "x"}, steady],
        "tractions": [{"along": [lower[-1], upper[0]]} | loaded],
        "poisson_ratio": joint.poisson_ratio,
    }
    return CrackedSection.parse(section)


def _cracks(joint: Cruciform, site: str) -> list[list[Point]]:
    """The tip that is rated comes first."""
    face, surface = joint.cross_thickness / 2, joint.thickness / 2
    lower = (face, 0.0 if joint.load == "tension" else -joint.root_half_length)
    if site == "root":
        return [[(face, joint.root_tip), lower]]
    x = joint.toe if site == "toe" else (joint.toe + joint.length / 2) / 2
    cracks = [[(x, surface - joint.crack_length), (x, surface)]]
    if site == "toe" and joint.root_half_length:
        cracks.append([(face, joint.root_half_length), lower])
    return cracks

"""The sketch of `flat-bar`."""

from weldbench.catalogue.flat_bar.inputs import FlatBar
from weldbench.catalogue.girth_weld.sketch import (
    END,
    along_joint,
    groove,
    pull,
    with_haz,
    zone_notes,
    zones,
)
from weldbench.modelling.sketch import (
    DOWN,
    LEFT,
    UP,
    Dimension,
    Note,
    Restraint,
    Sketch,
    View,
    millimetres,
)


def flat_bar_sketch(bar: FlatBar) -> Sketch:
    """The bar with its grips, and the weld's zones."""
    bar = with_haz(bar)
    grips = "The grips keep the ends square and in line, and let them contract."
    return Sketch(
        [_bar(bar), groove(bar, "Section through the weld, with the root below (to scale)")],
        [*zone_notes(bar), Note(grips)],
        "The flat bar. Its face is not to scale; the section through the weld is. HAZ is the "
        "heat-affected zone.",
    )


def _bar(bar: FlatBar) -> View:
    edge = 10.0
    width = millimetres("width\n", bar.width)
    parts = [
        *zones(bar, edge * DOWN, edge * UP, flare=0.0),
        *(Restraint("roller", complex(-END, y), LEFT) for y in (-7, 0, 7)),
        *(pull(y * UP) for y in (-7, 0, 7)),
        Dimension(width, edge * UP - END, edge * DOWN - END, -END - 14, UP, LEFT),
        *along_joint(bar, edge, gauge_height=0.0),
    ]
    return View("Face of the bar (not to scale)", parts)

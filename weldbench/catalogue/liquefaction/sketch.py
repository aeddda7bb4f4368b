"""The sketch of `liquefaction-check`."""

from weldbench.catalogue.girth_weld.sketch import girth_weld_sketch
from weldbench.catalogue.liquefaction.inputs import Liquefaction
from weldbench.catalogue.pipeline.sketch import ground_notes, layout
from weldbench.catalogue.shared.sketch import buried_pipe_notes
from weldbench.modelling.sketch import Sketch, View, shown


def liquefaction_sketch(case: Liquefaction) -> Sketch:
    """The line under each of its two flows, and then the weld."""
    (across, along), weld = case.flows(), girth_weld_sketch(case)
    moves = f"a {case.profile} of {shown(case.ground_displacement / 1000, 'm')}"
    return Sketch(
        [
            View(f"Demand: flow across the pipe, {moves} (plan, not to scale)", layout(across)),
            View(f"Demand: flow along the pipe, {moves} (plan, not to scale)", layout(along)),
            *(view._replace(title=f"Capacity: {view.title.lower()}") for view in weld.views),
        ],
        [buried_pipe_notes(case)[-1], *ground_notes(across), *weld.notes],
        "The two flows, which are solved separately for the strain demand, and the weld, which is "
        "solved for its capacity. Only the wall at the weld is to scale.",
    )

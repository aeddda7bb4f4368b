"""Which sketch goes with which built-in model. A drawn section has a sketch of another kind."""

from collections.abc import Callable
from typing import Any

from weldbench.catalogue.cruciform import sketch as cruciform
from weldbench.catalogue.elbow import sketch as bends
from weldbench.catalogue.girth_weld import sketch
from weldbench.catalogue.lap_joint import sketch as lap_joint
from weldbench.catalogue.liquefaction.sketch import liquefaction_sketch
from weldbench.catalogue.pipe_bend.sketch import pipe_bend_sketch
from weldbench.catalogue.pipeline import sketch as pipelines
from weldbench.catalogue.toughness import sketch as toughness
from weldbench.modelling.sketch import CaseSketch

CASE_SKETCHES: dict[str, Callable[[Any], CaseSketch]] = {
    "pipeline": pipelines.pipeline_sketch,
    "pipe-bend": pipe_bend_sketch,
    "elbow": bends.elbow_sketch,
    "girth-weld": sketch.girth_weld_sketch,
    "flat-bar": sketch.flat_bar_sketch,
    "liquefaction-check": liquefaction_sketch,
    "cruciform": cruciform.cruciform_sketch,
    "lap-joint": lap_joint.lap_joint_sketch,
    "lap-joint-life": lap_joint.lap_joint_life_sketch,
    "toughness": toughness.toughness_sketch,
}

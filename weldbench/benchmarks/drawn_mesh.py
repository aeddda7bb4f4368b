"""Which mesh a report draws."""

from typing import Any, NamedTuple

from weldbench.benchmarks.results import Result
from weldbench.modelling.model import Model
from weldbench.solving.convergence import LEVELS


class DrawnMesh(NamedTuple):
    """A level of refinement, and the sentence that names it in a caption."""

    level: int
    sentence: str


COARSEST_MESH = DrawnMesh(0, "It is from the coarsest mesh (level 0).")


def finest_mesh(model: Model[Any], result: Result) -> DrawnMesh:
    """The finest mesh that the FE values of `result` rest on."""
    level = result.mesh_level
    if level is None or not result.accuracy:  # as for a sample whose value was recorded earlier
        return COARSEST_MESH
    if not (level and model.has_estimate):
        return DrawnMesh(0, "It is from the only mesh that was solved.")
    if not result.convergence:
        return DrawnMesh(level, f"It is from the mesh of the FE result (level {level}).")
    usual = LEVELS["fine" if result.accuracy == "fine" else "standard"]
    further = ", which was added to the usual three" if level > usual[-1] else ""
    return DrawnMesh(level, f"It is from the finest mesh that was solved (level {level}{further}).")

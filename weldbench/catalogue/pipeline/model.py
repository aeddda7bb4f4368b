"""The `pipeline` model: the strain formulas beside a fibre beam on soil springs."""

from weldbench.catalogue.pipeline import unused
from weldbench.catalogue.pipeline.formula import AXIAL, FORMS, OBLIQUE, TRANSVERSE
from weldbench.catalogue.pipeline.inputs import Pipeline
from weldbench.catalogue.shared import operation
from weldbench.catalogue.shared.method import BEAM, BEAM_MATERIAL, COROTATIONAL, IN_OPERATION
from weldbench.catalogue.shared.operation import pressure_inputs
from weldbench.modelling.model import (
    Derived,
    Drawings,
    FiniteElements,
    InSteps,
    Method,
    Model,
    deferred,
)
from weldbench.modelling.outcome import Outcome
from weldbench.modelling.quantity import METRES, PERCENT, Convergence, Quantity

DETAILS: Method = {
    "Elements": BEAM,
    "Material": BEAM_MATERIAL,
    "Kinematics": COROTATIONAL,
    "Supports and loading": (
        "Both ends are clamped to the ground. Where the flow is straight across the pipe and is "
        f"symmetric, half of the line is solved. {IN_OPERATION} The springs' far ends then move "
        "with the ground, in steps, up to its full displacement or until the pipe gives way."
    ),
    "Result": (
        "Strain is read at the outer surface, as the axial strain plus or minus the curvature "
        "times the outer radius. A peak strain is the largest anywhere along the pipe, at any "
        "step."
    ),
}

MODEL: Model[Pipeline] = Model(
    name="pipeline",
    summary="A straight buried pipe under permanent ground displacement",
    inputs=Pipeline,
    quantities=(
        Quantity(
            "peak_tensile_strain",
            "",
            "largest tensile strain over the whole path",
            "demand",
            convergence=Convergence(at_least=("tensile_strain",)),
            display=PERCENT,
        ),
        Quantity(
            "tensile_strain",
            "",
            "largest tensile strain at the final displacement",
            "demand",
            display=PERCENT,
        ),
        Quantity(
            "capped_tensile_strain",
            "",
            "the axial formula, with its force capped at what the zone can apply",
            "demand",
            estimates="tensile_strain",
            display=PERCENT,
        ),
        Quantity(
            "peak_compressive_strain",
            "",
            "largest compressive strain over the path",
            "demand",
            convergence=Convergence(at_least=("compressive_strain",)),
            display=PERCENT,
        ),
        Quantity(
            "compressive_strain",
            "",
            "largest compressive strain at the end",
            "demand",
            display=PERCENT,
        ),
        Quantity("curvature", "1/mm", "largest curvature at the final displacement", "demand"),
        Quantity("axial_force", "N", "effective axial force at the zone's edge", "demand"),
        Quantity(
            "boundary_displacement",
            "mm",
            "movement of the pipe with the flow, at the edge",
            display=METRES,
        ),
        *operation.LIMITS,
        *operation.GIVING_WAY,
    ),
    formulas=(TRANSVERSE, AXIAL, OBLIQUE),
    fe=FiniteElements(
        solve=InSteps(deferred("weldbench.catalogue.pipeline.fe:solve")),
        method="corotational fibre beam on nonlinear soil springs",
        details=lambda case: DETAILS,
        refinement=2,
        review=operation.review_limits,
        assumptions=operation.BEAM_ASSUMPTIONS,
    ),
    forms=FORMS,
    unused=unused.UNUSED,
    derived=Derived(
        lambda line: Outcome(operation.derive_operation(line)), for_arrays=pressure_inputs
    ),
    drawings=Drawings(
        sketch=deferred("weldbench.catalogue.pipeline.sketch:pipeline_sketch"),
        against=("ground_displacement",),
        along_pipe=True,
    ),
)

MODELS = (MODEL,)

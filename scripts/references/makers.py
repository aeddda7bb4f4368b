"""What makes each reference table. Importing this needs neither OpenSees nor CalculiX."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from scripts.references import cruciform, elbow, fillet, lap_joint, soft_joint
from scripts.references.cases import Case, Values, with_defaults
from weldbench.benchmarks.suite_file import Trial, built_in_file, built_in_files, read_suite
from weldbench.catalogue import registry
from weldbench.catalogue.pipeline.inputs import Pipeline


class Maker(NamedTuple):
    """How the `ref_` columns of one table, or a single value, are made."""

    model: str
    """The weldbench model whose inputs the rows are."""
    solve: Callable[[Case], Values]
    """From the inputs of one row to a value for each `ref_` column."""


def independent_trials() -> list[Trial]:
    """Each case of each built-in check whose expected value is from an independent program."""
    trials = (trial for path in built_in_files() for trial in read_suite(path))
    return [trial for trial in trials if trial.check.evidence == "independent program"]


def _pipeline(row: Case, per_diameter: int, fibres: int, step: float) -> Values:
    """A line without pressure, by the driver that `make speed` times. `step` is in mm."""
    from scripts.opensees import Resolution, solve

    resolution = Resolution(1 / per_diameter, fibres, step, fine_length=40, tolerance=1e-3)
    return dict(solve(Pipeline.parse(row), resolution))


def _crossing(row: Case, per_diameter: int) -> Values:
    from scripts.references.crossing import solve

    return solve(with_defaults("pipeline", row), per_diameter)


def _bend(row: Case, per_diameter: int) -> Values:
    from scripts.references.bend import solve

    return solve(with_defaults("pipe-bend", row), per_diameter)


def _plain_site(row: Case) -> Values:
    """The table has only the crack's length; its checks give the site."""
    return cruciform.solve(row | {"crack_site": "plain", "root_half_length": 0.0})


def _weld_alone(row: Case) -> Values:
    """The girth weld of a liquefaction check, without the inputs of its pipeline."""
    names = registry.find("girth-weld").inputs.model_fields
    return soft_joint.girth_weld({name: value for name, value in row.items() if name in names})


_FLOW = Maker("pipeline", partial(_pipeline, per_diameter=4, fibres=48, step=100.0))
_CROSSING = Maker("pipeline", partial(_crossing, per_diameter=8))
_GIRTH_WELD = Maker("girth-weld", soft_joint.girth_weld)
_CRUCIFORM = Maker("cruciform", cruciform.solve)
_LAP_JOINT = Maker("lap-joint", lap_joint.solve)

MAKERS: dict[str, Maker] = {
    "pipeline-transverse.csv": _FLOW,
    "pipeline-axial.csv": _FLOW,
    "pipeline-profiles.csv": Maker(
        "pipeline", partial(_pipeline, per_diameter=16, fibres=96, step=20.0)
    ),
    "crossing-horizontal.csv": _CROSSING,
    "crossing-vertical.csv": _CROSSING,
    "crossing-thrust.csv": _CROSSING,
    "crossing-ground.csv": Maker("pipeline", partial(_crossing, per_diameter=16)),
    "crossing-bends.csv": Maker("pipe-bend", partial(_bend, per_diameter=16)),
    "pipe-bend.csv": Maker("pipe-bend", partial(_bend, per_diameter=1)),
    "girth-weld.csv": _GIRTH_WELD,
    "girth-weld-haz-necks.csv": _GIRTH_WELD,
    "flat-bar.csv": Maker("flat-bar", soft_joint.flat_bar),
    "elbow-pressure.csv": Maker("elbow", elbow.solve),
    "cruciform.csv": _CRUCIFORM,
    "cruciform-plain.csv": Maker("cruciform", _plain_site),
    "fillet.csv": Maker(str(built_in_file("sections/fillet.toml")), fillet.solve),
    "lap-joint.csv": _LAP_JOINT,
    "lap-joint-first-steps.csv": _LAP_JOINT,
    "lap-joint-refined.csv": _LAP_JOINT,
}
"""By the name of the table."""

SINGLE_VALUES: dict[str, Maker] = {
    "k1_extrapolated": _CRUCIFORM,
    "life": Maker("lap-joint-life", lap_joint.life),
    "strain_capacity": Maker("liquefaction-check", _weld_alone),
}
"""By their quantity: the values that a check holds itself, with no table."""

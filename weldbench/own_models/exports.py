"""Write what the user's solver would start from, to look at or to run by hand."""

from pathlib import Path
from typing import Any

from weldbench.core.errors import require
from weldbench.files.writing import Outputs, replacing
from weldbench.modelling.inputs import Inputs
from weldbench.modelling.model import Model
from weldbench.own_models.outside.solver import CASE, OutsideSolver


def has_outside_solver(model: Model[Any]) -> bool:
    """Whether `model` is from a model file with a [solver]."""
    return model.fe is not None and isinstance(model.fe.solve, OutsideSolver)


def write_solver_files(
    model: Model[Any], case: Inputs, level: int, to: Path, outputs: Outputs
) -> None:
    """Write the solver's whole folder; or, if `to` has a suffix, the template that has it."""
    assert model.fe is not None
    solver = model.fe.solve
    assert isinstance(solver, OutsideSolver)
    files = solver.folder_for(case, level)
    if to.suffix and not to.is_dir():
        filled = [*solver.templates, CASE]
        matching = [x for x in filled if Path(x).name == to.name] or [
            x for x in filled if Path(x).suffix == to.suffix
        ]
        require(
            len(matching) == 1,
            f"{to}: name a folder for all the solver's files, or a file like {' or '.join(filled)}",
        )
        targets = {to: files[matching[0]]}
    else:
        targets = {to / name: file for name, file in files.items()}
    outputs.claim(targets)
    for path, file in targets.items():
        with replacing(outputs.draft(path)) as draft:
            draft.write_bytes(file.data)
            if file.is_executable:
                draft.chmod(0o755)

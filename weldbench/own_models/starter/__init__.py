"""The small model, study and suite that `weldbench new` writes: the files beside this one."""

import json
from pathlib import Path

from weldbench.core.errors import require
from weldbench.files.writing import make_folder, write_text

_TEMPLATES = Path(__file__).parent
_NAMES = {
    "model.toml": "model.toml",
    "solver.py": "solver.py",
    "study.toml": "study.toml",
    "suite.toml": "checks.weldbench.toml",  # the ending that pytest collects
}


def write_starter(folder: Path) -> list[Path]:
    """Write the files in `folder`, whose name the model takes. Nothing is overwritten."""
    name = folder.resolve().name
    require(
        bool(name) and name.isprintable(),
        f"{str(folder)!r} is no name for a model; choose one such as bracket",
    )
    require(folder.suffix.lower() != ".toml", f"{folder}: name a folder, such as {folder.stem}")
    paths = [folder / written for written in _NAMES.values()]
    for path in paths:
        require(not path.exists(), f"{path} is there already; choose another name, or delete it")
    make_folder(folder)
    for template, path in zip(_NAMES, paths, strict=True):
        text = (_TEMPLATES / template).read_text(encoding="utf-8")
        write_text(path, text.replace('"NAME"', json.dumps(name, ensure_ascii=False)))
    return paths

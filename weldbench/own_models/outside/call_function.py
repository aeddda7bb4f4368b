"""Call a Python solver as a program: from case.json to result.json, in the current folder.

It runs as a script, in a process of its own, so it imports nothing of weldbench.
"""

import inspect
import json
import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from typing import Any


def main(file: str, name: str) -> None:
    """Give the function `name` of `file` those of the inputs, and the level, that it takes."""
    path = Path(file).absolute()
    sys.path.insert(0, str(path.parent))
    spec = spec_from_file_location(path.stem, path)
    assert spec is not None
    assert spec.loader is not None
    module = module_from_spec(spec)
    sys.modules.setdefault(path.stem, module)
    spec.loader.exec_module(module)
    function = getattr(module, name)
    case = json.loads(Path("case.json").read_text(encoding="utf-8"))
    offered = case["inputs"] | ({"level": case["level"]} if "--level" in sys.argv else {})
    parameters = inspect.signature(function).parameters
    takes_all = any(x.kind is x.VAR_KEYWORD for x in parameters.values())
    taken = {key: x for key, x in offered.items() if takes_all or key in parameters}
    if "level" in parameters and parameters["level"].default is inspect.Parameter.empty:
        taken["level"] = case["level"]
    result = Path("result.json").absolute()  # the function may change the folder
    found = function(**taken)
    if not hasattr(found, "items"):
        sys.exit(f"{name} must return a dict of numbers, and not {found!r:.40}")
    result.write_text(json.dumps(dict(found.items()), default=_plain), encoding="utf-8")


def _plain(value: Any) -> Any:
    """NumPy's numbers as Python's. Anything else is refused later, if it is used."""
    is_one_number = getattr(value, "size", 0) == 1 and not hasattr(value, "units")
    return value.item() if is_one_number else repr(value)


if __name__ == "__main__":
    main(*sys.argv[1:3])

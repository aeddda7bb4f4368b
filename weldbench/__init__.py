"""Published design formulas for welded steel, beside open FE solutions.

The public API is `__all__`, and the functions listed in docs/equations.md and docs/steel.md.

Each name is imported on first use. pytest imports this package in every project of an environment
that has it, and the command line must be ready for Ctrl-C before anything slow is loaded.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from weldbench.api import (
        calibrate,
        export,
        load_surrogate,
        models,
        new,
        predict,
        predict_cases,
        run,
        run_cases,
        verify,
    )
    from weldbench.benchmarks.checks import CheckResult
    from weldbench.benchmarks.results import Result, Results
    from weldbench.benchmarks.verification import Verification
    from weldbench.calibration.calibration import Calibration
    from weldbench.calibration.predictions import Predicted
    from weldbench.calibration.surrogate import Prediction, Surrogate
    from weldbench.core.errors import InputError, SolveError, WeldbenchError

__version__ = "0.1.0"

__all__ = [
    "Calibration",
    "CheckResult",
    "InputError",
    "Predicted",
    "Prediction",
    "Result",
    "Results",
    "SolveError",
    "Surrogate",
    "Verification",
    "WeldbenchError",
    "calibrate",
    "export",
    "load_surrogate",
    "models",
    "new",
    "predict",
    "predict_cases",
    "run",
    "run_cases",
    "verify",
]

_CLASS_MODULES = {
    "Calibration": "calibration.calibration",
    "CheckResult": "benchmarks.checks",
    "InputError": "core.errors",
    "Predicted": "calibration.predictions",
    "Prediction": "calibration.surrogate",
    "Result": "benchmarks.results",
    "Results": "benchmarks.results",
    "SolveError": "core.errors",
    "Surrogate": "calibration.surrogate",
    "Verification": "benchmarks.verification",
    "WeldbenchError": "core.errors",
}
_SUBMODULES = (
    "api",
    "benchmarks",
    "closed_form",
    "core",
    "files",
    "modelling",
    "report",
    "surrogates",
)


class _LazyPackage(ModuleType):
    """Imports the whole API when one of its names, or a subpackage, is first asked for.

    A module's own `__getattr__` would not do: it is not called for `weldbench.core.curves` once
    some other import has bound `weldbench.core`.
    """

    def __getattribute__(self, name: str) -> object:
        if name in _SUBMODULES:
            import_module("weldbench.api")
        elif name in __all__ and name not in globals():
            module = import_module(f"weldbench.{_CLASS_MODULES.get(name, 'api')}")
            globals()[name] = getattr(module, name)
        return super().__getattribute__(name)

    def __dir__(self) -> list[str]:
        return sorted({*globals(), *__all__, *_SUBMODULES})

    def __reduce__(self) -> tuple[object, ...]:
        """Let joblib and Dask send it to their workers, as they do a plain module."""
        return import_module, (__name__,)


sys.modules[__name__].__class__ = _LazyPackage

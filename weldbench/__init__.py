"""Published design formulas for welded steel, beside open FE solutions.

The public API is `__all__`, `modelling`, and the functions of docs/equations.md and docs/steel.md.

Each name is imported on first use. pytest imports this package in every project of an environment
that has it, and the command line must be ready for Ctrl-C before anything slow is loaded.
"""

from importlib import import_module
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

_PUBLIC_PACKAGES = ("closed_form", "core", "modelling")


def __getattr__(name: str) -> object:
    if name not in (*__all__, *_PUBLIC_PACKAGES):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    api = import_module("weldbench.api")  # which also binds those packages, and their modules
    return getattr(api, name) if name in __all__ else globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__, *_PUBLIC_PACKAGES})

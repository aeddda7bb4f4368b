"""Published design formulas for welded steel, beside open FE solutions.

The public API is `__all__`, and the functions listed in docs/equations.md and docs/steel.md.
"""

from weldbench.api import (
    calibrate,
    export,
    load_surrogate,
    models,
    predict,
    predict_cases,
    run,
    run_cases,
    verify,
)
from weldbench.benchmarks.calibration.calibration import Calibration
from weldbench.benchmarks.calibration.predictions import Predicted
from weldbench.benchmarks.calibration.surrogate import Prediction, Surrogate
from weldbench.benchmarks.checks import CheckResult
from weldbench.benchmarks.comparison import Result
from weldbench.benchmarks.suites import Verification
from weldbench.core.errors import InputError, SolveError, WeldbenchError

__version__ = "0.1.0"

__all__ = [
    "Calibration",
    "CheckResult",
    "InputError",
    "Predicted",
    "Prediction",
    "Result",
    "SolveError",
    "Surrogate",
    "Verification",
    "WeldbenchError",
    "calibrate",
    "export",
    "load_surrogate",
    "models",
    "predict",
    "predict_cases",
    "run",
    "run_cases",
    "verify",
]

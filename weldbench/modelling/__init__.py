"""The kit that declares a model. The built-in models use it too: see docs/python.md."""

from weldbench.modelling.form import Form
from weldbench.modelling.inputs import Inputs, choice, number
from weldbench.modelling.model import FiniteElements, Formula, Model, Range
from weldbench.modelling.outcome import Outcome
from weldbench.modelling.quantity import Quantity

__all__ = [
    "FiniteElements",
    "Form",
    "Formula",
    "Inputs",
    "Model",
    "Outcome",
    "Quantity",
    "Range",
    "choice",
    "number",
]

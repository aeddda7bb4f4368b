"""The error of a solve's load steps and fibres, which is measured apart from the mesh's.

The two are of about one size and of either sign, so refining them together shows no trend. All the
meshes of an estimate therefore take the same steps. Their error hardly depends on the mesh, and is
found where that is cheap: by halving them on the coarsest.
"""

from collections.abc import Sequence
from typing import NamedTuple

_ONCE = 3.0  # halving them shows half of their error at the first order, and 3/4 at the second
_TWICE = 2.0


class StepError(NamedTuple):
    """Of one number."""

    correction: float = 0.0
    """What it gains on any mesh once that error is taken away."""
    left: float = 0.0
    """The absolute error after that."""


def step_error(values: Sequence[object], is_first_order: bool) -> StepError:
    """From a number in the usual steps and in halved ones; at the first order, in quartered too.

    >>> step_error([9.0, 9.5], is_first_order=False)
    StepError(correction=0.0, left=1.5)
    >>> step_error([9.0, 9.5, 9.75], is_first_order=True)
    StepError(correction=1.0, left=0.0)
    """
    match values:
        case [float(usual), float(half), float(quarter)] if is_first_order:
            return StepError(2 * (half - usual), _TWICE * abs(2 * quarter - 3 * half + usual))
        case [float(usual), float(half), *_]:
            return StepError(0.0, _ONCE * abs(half - usual))
    return StepError()

"""What it takes to reproduce a result."""

import platform
from importlib import metadata

from weldbench.solving.tasks import library_versions, solver_version

_NO_LONGER_USED = {"cvxopt": "not used"}  # programs may read this key of the JSON


def versions() -> dict[str, str]:
    """Of weldbench, its solver, Python and the numerical libraries."""
    own = {name: metadata.version(name) for name in ("weldbench", "scikit-learn")}
    own |= {"solver": solver_version(), "python": platform.python_version()}
    return own | library_versions() | _NO_LONGER_USED

"""BLAS on one thread. Our matrices are too small to share among threads, which only spin."""

from contextlib import AbstractContextManager
from functools import cache
from typing import Any


def one_blas_thread() -> AbstractContextManager[Any]:
    """Within it, SciPy's BLAS and NumPy's use one thread. Afterwards they are as they were."""
    limited: AbstractContextManager[Any] = _blas().limit(limits=1)
    return limited


@cache
def _blas() -> Any:
    import scipy.linalg  # noqa: F401  # so that its BLAS is loaded, and is found
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")

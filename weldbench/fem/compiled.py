"""The two decorators that compile: for what Python calls, and for what only that calls.

A first run is mostly compilation, and docs/development.md says how to keep that short.
"""

import logging
from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from pickle import UnpicklingError
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Flags, compile_extra
from numba.core.registry import cpu_target
from numba.extending import lower_builtin, type_callable

_Function = TypeVar("_Function", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "fastmath": {"reassoc", "contract"}, "no_cfunc_wrapper": True}
_UNUSABLE = (OSError, EOFError, UnpicklingError)


def kernel(function: _Function) -> _Function:
    """Compile on first use, and cache on disk where that is possible.

    Sums may be reordered so that loops vectorise, but NaN and infinity keep their meaning. A
    kernel calls subroutines of its own file only: the cache does not notice edits to other files.
    """
    compiled = numba.njit(**_OPTIONS)(function)
    try:
        compiled._cache = _OptionalCache(function)  # where `cache=True` puts numba's own
    except (RuntimeError, OSError):  # there is no folder to write in
        _warn_of_no_cache()
    return cast(_Function, compiled)


def subroutine(function: _Function) -> _Function:
    """Compile only into the kernels that call it, in half the time that a kernel would take.

    It counts no references, so it can neither make an array nor return one. To Python it stays a
    plain function.
    """

    @cache
    def compiled(*types: Any) -> Any:
        flags = Flags()
        cpu_target.options.parse_as_flags(flags, _OPTIONS | {"nopython": True, "_nrt": False})
        flags.no_compile = flags.no_cpython_wrapper = True
        contexts = cpu_target.typing_context, cpu_target.target_context
        library = _Unfinished(cpu_target.target_context.codegen(), function.__name__)
        found = compile_extra(*contexts, function, types, None, flags, {}, library)
        returned = cpu_target.target_context.data_model_manager[found.signature.return_type]
        if returned.contains_nrt_meminfo():
            raise TypeError(f"the subroutine {function.__name__} may not return an array")
        return found

    @wraps(function)
    def signature_for(*types: Any) -> Any:
        return compiled(*map(numba.types.unliteral, types)).signature

    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        found = compiled(*signature.args)
        context.add_linking_libs([found.library])
        return context.call_internal(builder, found.fndesc, signature, arguments)

    type_callable(function)(lambda _: signature_for)
    lower_builtin(function, numba.types.VarArg(numba.types.Any))(call)
    return function


class _Unfinished(JITCodeLibrary):  # type: ignore[misc]
    """Code that is optimised, and turned into machine code, only as a part of its caller."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _OptionalCache(FunctionCache):  # type: ignore[misc]
    """numba's cache, except that a full disk or a damaged file costs only the time to compile."""

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return super().load_overload(*arguments)
        except _UNUSABLE:
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        try:
            super().save_overload(*arguments)
        except _UNUSABLE:
            _warn_of_no_cache()


@cache
def _warn_of_no_cache() -> None:
    logging.getLogger("weldbench").warning(
        "warning: compiled code cannot be cached, so each run compiles it again; "
        "set NUMBA_CACHE_DIR to a folder that can be written"
    )

"""The decorators that compile a function.

Kernels allocate nothing and check no index: their callers hand them every array that they need.
"""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from wdnd_hpc.compiled.cache import KernelCache, cache_folder
from wdnd_hpc.compiled.linking import KernelCompiler, LinkOnlyCompiler, widened
from wdnd_hpc.compiled.turns import turn_to_compile

Function = TypeVar("Function", bound=Callable[..., Any])

log = logging.getLogger(__name__)

_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


@dataclass
class Compilation:
    """The time that this process has spent compiling and loading kernels, which no search is charged."""

    cpu_seconds: float = 0.0
    wall_seconds: float = 0.0
    active: bool = False
    announced: bool = False


compilation = Compilation()


@contextmanager
def _timed() -> Iterator[None]:
    cpu, wall = time.process_time(), time.perf_counter()
    compilation.active = True
    try:
        yield
    finally:
        compilation.active = False
        compilation.cpu_seconds += time.process_time() - cpu
        compilation.wall_seconds += time.perf_counter() - wall


class _SharedCache(KernelCache):
    """On a miss, waits for any other process that is compiling, so that 64 ranks compile once."""

    locks = ExitStack()
    has_turn = False
    """A kernel that calls another keeps its turn for both."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        if (found := super().load_overload(signature, context)) is not None:
            return found
        if not _SharedCache.has_turn:
            self.locks.enter_context(turn_to_compile(Path(self.cache_path)))
            _SharedCache.has_turn = True
            self.locks.callback(setattr, _SharedCache, "has_turn", False)
        found = super().load_overload(signature, context)
        if found is None and not compilation.announced:
            compilation.announced = True
            log.info("Compiling the kernels. This is done once for each installation.")
        return found


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the result on disk."""
    dispatcher = numba.njit(pipeline_class=KernelCompiler, **_OPTIONS)(function)
    if cache_folder() is not None:
        dispatcher._cache = _SharedCache(function)
    compile_for = dispatcher.compile

    def compile_off_the_clock(signature: Any) -> Any:
        if compilation.active:
            return compile_for(signature)
        with _timed(), _SharedCache.locks:
            return compile_for(signature)

    dispatcher.compile = compile_off_the_clock
    return cast(Function, dispatcher)


def _linked(function: Function, forceinline: bool) -> Function:
    options = {"no_cpython_wrapper": True, "pipeline_class": LinkOnlyCompiler, "forceinline": forceinline}
    dispatcher = numba.njit(**options, **_OPTIONS)(function)
    compile_for = dispatcher.compile
    dispatcher.compile = lambda signature: compile_for(widened(signature))
    return cast(Function, dispatcher)


def routine(function: Function) -> Function:
    """Compile a function that only other compiled functions call."""
    return _linked(function, forceinline=False)


def inline(function: Function) -> Function:
    """Like `routine`, for a function that must be merged into its caller's loop."""
    return _linked(function, forceinline=True)

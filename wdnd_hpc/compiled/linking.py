"""Compiling a routine only as far as LLVM's intermediate code.

Numba optimises every function and makes machine code of it, then does both again inside each caller, and
inside each caller's caller. For routines that Python never calls, that doubled the time to compile.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_WIDER = dict.fromkeys([types.int8, types.int16, types.int32], types.int64) | {types.float32: types.float64}


class _NoExecution:
    """Stands in for the code generator where Numba would hand a routine its Python environment."""

    def __init__(self, codegen: Any) -> None:
        self._codegen = codegen

    def __getattr__(self, name: str) -> Any:
        return getattr(self._codegen, name)

    def set_env(self, *_: Any) -> None:
        pass


def _keep_loops_rolled(module: ir.Module) -> None:
    """Most loops here run a few times, as over a pipe's loops. Unrolling them costs more than it saves."""
    hint = module.add_metadata(["llvm.loop.unroll.runtime.disable"])
    for function in module.functions:
        passed = set()
        for block in function.blocks:
            passed.add(block)
            if any(target in passed for target in block.terminator.operands if isinstance(target, ir.Block)):
                loop = ir.MDValue(module, [], name=str(len(module.metadata)))
                loop.operands = (loop, hint)  # LLVM tells loops apart by a node that names itself
                block.terminator.set_metadata("llvm.loop", loop)


class _LinkOnlyLibrary(JITCodeLibrary):
    def add_ir_module(self, module: ir.Module) -> None:
        _keep_loops_rolled(module)
        super().add_ir_module(module)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class LinkOnlyCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        codegen = _NoExecution(self.state.targetctx.codegen())
        self.state.library = _LinkOnlyLibrary(codegen, function.__qualname__)
        return super().compile_extra(function)


def widened(signature: Any) -> tuple[Any, ...]:
    """Argument types with numbers at full width, so that a 0 or an int32 needs no version of its own."""
    return tuple(_WIDER.get(each, each) for each in map(types.unliteral, signature))

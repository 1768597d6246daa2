"""Compiling routines only as far as LLVM's intermediate code, and optimising them once, inside a kernel.

Numba optimises every function and makes machine code of it, then does both again inside each caller, and
inside each caller's caller. For routines that Python never calls, that doubles the time to compile.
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


class _Library(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        """The pass over the whole kernel does this work too."""
        module.data_layout = self._codegen._data_layout


class _LinkOnlyLibrary(_Library):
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


class _KernelLibrary(_Library):
    def _optimize_final_module(self) -> None:
        """Numba makes two passes. Its first serves to prune reference counts, and kernels have none."""
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class KernelCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _KernelLibrary(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


def widened(signature: Any) -> tuple[Any, ...]:
    """Argument types with numbers at full width, so that a 0 or an int32 needs no version of its own."""
    return tuple(_WIDER.get(each, each) for each in map(types.unliteral, signature))

"""Run numba on one function.

Left to itself, numba optimizes each function and makes machine code for it, and does so again in
each caller. A linked loop is dozens of small functions, so here a callee is only translated; the
entry point takes them all in and is optimized once.
"""

from __future__ import annotations

import functools
from types import FunctionType
from typing import Any

from numba.core import codegen, compiler, compiler_machinery, errors, ir, typed_passes
from numba.core.registry import cpu_target

from hillwalk._errors import PluginError
from hillwalk._link import fields


def compile_entry(source: Any, arguments: tuple[Any, ...], digest: str) -> Any:
    """Compile a function that Python will call, under a name that no other kernel has."""
    renamed = FunctionType(source.__code__, source.__globals__, closure=source.__closure__)
    renamed.__qualname__ = f"{source.__qualname__}_{digest}"
    library = _Program(cpu_target.target_context.codegen(), renamed.__qualname__)
    library.enable_object_caching()
    result = _compile(renamed, arguments, library, nogil=True)
    for environment in result._find_referenced_environments():  # a callee's `print` needs its own
        result.library.codegen.set_env(environment.env_name, environment)
    return result


@functools.cache
def compile_callee(source: Any, arguments: tuple[Any, ...], inline: bool) -> Any:
    """Translate a function that only compiled code will call."""
    if (source, arguments) in _in_progress:
        raise errors.TypingError("a compiled function cannot call itself")
    _in_progress.add((source, arguments))
    try:
        library = _Translation(cpu_target.target_context.codegen(), source.__qualname__)
        return _compile(source, arguments, library, forceinline=inline, no_cpython_wrapper=True)
    finally:
        _in_progress.remove((source, arguments))


_in_progress: set[tuple[Any, tuple[Any, ...]]] = set()


def _compile(source: Any, arguments: tuple[Any, ...], library: Any, **options: bool) -> Any:
    flags = compiler.Flags()
    cpu_target.options.parse_as_flags(
        flags, {"nopython": True, "no_cfunc_wrapper": True, **options}
    )
    flags.no_compile = isinstance(library, _Translation)
    contexts = (cpu_target.typing_context, cpu_target.target_context)
    try:
        return compiler.compile_extra(
            *contexts, source, arguments, None, flags, {}, library, pipeline_class=_Compiler
        )
    except (errors.NumbaError, errors.UnsupportedBytecodeError) as error:
        # numba does not catch this kind, so the callers on the way out add no noise to it.
        raise PluginError(_explain(source, error)) from None


def _explain(source: Any, error: Exception) -> str:
    code = source.__code__
    place = getattr(error, "loc", None)
    line = place.line if place and place.filename == code.co_filename else code.co_firstlineno
    lines = [text.strip() for text in str(error).splitlines()]
    reasons = [text for text in lines if text and not text.startswith("Failed in")]
    reason = " ".join(reasons[:2] if reasons[0].endswith(":") else reasons[:1])
    return (
        f"{code.co_filename}, line {line}: cannot compile {code.co_qualname}: {reason}\n"
        "To run it as plain Python, remove @compiled from it, or set HILLWALK_COMPILE=0."
    )


def _callers_first(libraries: list[Any]) -> list[Any]:
    """Keep each library's last place, since LLVM drops a function that nothing linked yet calls."""
    return list(dict.fromkeys(reversed(libraries)))[::-1]


class _Program(codegen.JITCodeLibrary):  # type: ignore[misc]
    """An entry point, which takes in all that it needs."""

    def finalize(self) -> None:
        self._linking_libraries[:] = _callers_first(self._linking_libraries)
        super().finalize()


class _Translation(codegen.JITCodeLibrary):  # type: ignore[misc]
    """A function's LLVM code, and a list of all that it needs, kept for an entry point."""

    def closure(self) -> list[Any]:
        """List this library and those of all the functions that it can reach."""
        return [self, *_callers_first(self._linking_libraries)]

    def finalize(self) -> None:
        """Link nothing: each level of calls would copy all the code below it."""
        self._finalized = True

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout


@compiler_machinery.register_pass(mutates_CFG=False, analysis_only=True)
class _CheckAssignments(compiler_machinery.AnalysisPass):  # type: ignore[misc]
    """Refuse what numba would do silently: cut a float to fit an integer field."""

    _name = "hillwalk_check_assignments"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            for statement in block.find_insts(ir.SetAttr):
                owner = state.typemap[statement.target.name]
                given = state.typemap[statement.value.name]
                if isinstance(owner, fields.RecordType) and (
                    fault := fields.assignment_fault(owner.layout, statement.attr, given)
                ):
                    raise errors.TypingError(fault, loc=statement.loc)
        return False


class _Compiler(compiler.CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        passes = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(_CheckAssignments, typed_passes.NopythonTypeInference)
        passes.finalize()
        return [passes]

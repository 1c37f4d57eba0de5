"""Run numba on one function.

By default numba optimizes each function and generates machine code for it, and does so again inside
each caller. A linked loop consists of dozens of small functions, so here a callee is only lowered
to LLVM IR. The entry point links them all in and is optimized once.
"""

from __future__ import annotations

import re
from typing import Any

from numba.core import codegen, compiler, errors, typed_passes, untyped_passes
from numba.core.registry import cpu_target

from hillwalk._link.general import passes
from hillwalk._link.kernel import CHECKED
from hillwalk._link.mistakes import cannot_compile, reworded


def compile_entry(source: Any, arguments: tuple[Any, ...], for_python: bool) -> Any:
    """Compile a function to be called by Python or, if not ``for_python``, by the direct code."""
    library = _Program(cpu_target.target_context.codegen(), source.__qualname__)
    library.enable_object_caching()
    wrappers = {"no_cpython_wrapper": not for_python, "no_cfunc_wrapper": for_python}
    result = _compile(source, arguments, library, nogil=True, **wrappers)
    for environment in result._find_referenced_environments():  # a callee's `print` needs its own
        result.library.codegen.set_env(environment.env_name, environment)
    return result


def compile_callee(source: Any, arguments: tuple[Any, ...], inline: bool) -> Any:
    """Translate a function that only numba's code will call."""
    library = _Translation(cpu_target.target_context.codegen(), source.__qualname__)
    wrappers = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return _compile(source, arguments, library, forceinline=inline, **wrappers)


def _compile(source: Any, arguments: tuple[Any, ...], library: Any, **options: bool) -> Any:
    flags = compiler.Flags()
    cpu_target.options.parse_as_flags(
        flags, {"nopython": True, "boundscheck": CHECKED.get(), **options}
    )
    flags.no_compile = isinstance(library, _Translation)
    contexts = (cpu_target.typing_context, cpu_target.target_context)
    try:
        return compiler.compile_extra(
            *contexts, source, arguments, None, flags, {}, library, pipeline_class=_Compiler
        )
    except (errors.NumbaError, errors.UnsupportedBytecodeError) as error:
        code = source.__code__
        place = getattr(error, "loc", None)
        quoted = re.findall(r'File ".*", line (\d+)', str(error))  # where its returns differ
        line = int(quoted[-1]) if quoted and place is None else code.co_firstlineno
        line = place.line if place and place.filename == code.co_filename else line
        # numba does not catch PluginError, so the callers' compilations add nothing to the message.
        raise cannot_compile(source, line, reworded(source, str(error))) from None
    except (AssertionError, NotImplementedError) as error:  # raised for some unsupported features
        reason = f"numba lacks something in it ({type(error).__name__}: {error})"
        raise cannot_compile(source, source.__code__.co_firstlineno, reason) from error


def _callers_first(libraries: list[Any]) -> list[Any]:
    """Remove duplicates, keeping each library's last occurrence.

    Callers must be linked before callees, since LLVM drops a function that nothing calls yet.
    """
    return list(dict.fromkeys(reversed(libraries)))[::-1]


class _Program(codegen.JITCodeLibrary):  # type: ignore[misc]
    """The library of an entry point, which links in all its callees."""

    def finalize(self) -> None:
        self._linking_libraries[:] = _callers_first(self._linking_libraries)
        super().finalize()


class _Translation(codegen.JITCodeLibrary):  # type: ignore[misc]
    """The library of a callee: its unoptimized IR, and the list of libraries that it needs."""

    def closure(self) -> list[Any]:
        """List this library and those of all the functions that it can reach."""
        return [self, *_callers_first(self._linking_libraries)]

    def finalize(self) -> None:
        """Skip linking, which would copy all the callees' code again at each level of calls."""
        self._finalized = True

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout


class _Compiler(compiler.CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        manager = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        manager.add_pass_after(passes.NameDtypes, untyped_passes.InlineClosureLikes)
        manager.add_pass_after(passes.RefuseSilentChanges, typed_passes.NopythonTypeInference)
        lowering = [each for each, _ in manager.passes].index(typed_passes.NativeLowering)
        manager.passes[lowering] = passes.Lowering, "native lowering"
        manager.finalize()
        return [manager]

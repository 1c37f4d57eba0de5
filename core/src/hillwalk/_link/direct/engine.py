"""Compile LLVM IR to object code, and load that as a function that Python can call."""

from __future__ import annotations

import ctypes
import functools
import os
from collections.abc import Callable, Sequence
from typing import Any

import llvmlite
import llvmlite.binding as llvm

_PYTHON_FUNCTIONS = (
    "Py_BuildValue",
    "Py_DecRef",
    "PyBool_FromLong",
    "PyErr_SetObject",
    "PyEval_RestoreThread",
    "PyEval_SaveThread",
    "PyFloat_AsDouble",
    "PyGILState_Ensure",
    "PyGILState_Release",
    "PyLong_AsLongLong",
    "PyLong_AsVoidPtr",
    "PyObject_GetAttrString",
    "PyObject_IsTrue",
    "PyTuple_GetItem",
)
_ENTRY = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.py_object)


class FaultError(Exception):
    """Raised by machine code, with the index of a `Site` and two integers for its message."""


@functools.cache
def target() -> tuple[str, ...]:
    """Return llvmlite's version, and the target's triple, processor and features.

    ``NUMBA_CPU_NAME`` and ``NUMBA_CPU_FEATURES`` override the host's, so that one cache can serve
    machines with different processors.
    """
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    processor = os.environ.get("NUMBA_CPU_NAME") or llvm.get_host_cpu_name()
    features = os.environ.get("NUMBA_CPU_FEATURES")
    if features is None:
        features = "" if processor == "generic" else llvm.get_host_cpu_features().flatten()
    return llvmlite.__version__, llvm.get_process_triple(), processor, features


def _machine(level: int) -> Any:
    _, triple, processor, features = target()
    architecture = llvm.Target.from_triple(triple)
    relocation = "static" if architecture.name.startswith("x86") else "default"
    return architecture.create_target_machine(
        processor, features, level, relocation, codemodel="jitdefault", jit=True
    )


def object_code(text: str, *, quickly: bool) -> bytes:
    """Compile IR to object code. ``quickly`` skips most optimization, for short runs."""
    machine = _machine(0 if quickly else 3)
    with llvm.create_context() as context, llvm.parse_assembly(text, context) as module:
        module.triple = machine.triple
        module.data_layout = str(machine.target_data)
        module.verify()
        options = llvm.create_pipeline_tuning_options(speed_level=3)
        options.loop_vectorization = True
        options.slp_vectorization = False
        options.loop_unrolling = False  # it compiles a quarter longer, and searches no faster
        builder = llvm.create_pass_builder(machine, options)
        if quickly:
            passes = llvm.create_new_module_pass_manager()
            passes.add_simplify_cfg_pass()
        else:
            passes = builder.getModulePassManager()
        passes.run(module, builder)
        code: bytes = machine.emit_object(module)
    return code


def load(code: bytes, externals: Sequence[int]) -> Callable[[tuple[Any, ...]], Any]:
    """Load object code, given the addresses of its external symbols, and return its entry point."""
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine(0))
    for name in _PYTHON_FUNCTIONS:
        function = getattr(ctypes.pythonapi, name)
        llvm.add_symbol(name, ctypes.cast(function, ctypes.c_void_p).value)
    llvm.add_symbol("fault", id(FaultError))
    for number, address in enumerate(externals):
        llvm.add_symbol(f"external.{number}", address)
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    entry: Any = _ENTRY(engine.get_function_address("entry"))
    entry.engine = engine  # the machine code lasts as long as its engine
    return entry  # type: ignore[no-any-return]

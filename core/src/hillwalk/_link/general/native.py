"""Compile or load a unit: one function and everything that it calls, compiled by numba."""

from __future__ import annotations

import contextlib
import pickle
import sys
from collections.abc import Callable
from types import FunctionType
from typing import Any, NamedTuple

import numba
import numpy as np
from numba.core import compiler, serialize
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys

from hillwalk._link import cache
from hillwalk._link.general import calls, fields, passes, pipeline
from hillwalk._link.guards import Guards
from hillwalk._link.kernel import CHECKED
from hillwalk._link.kinds import Kind, TupleKind
from hillwalk._link.reach import Reach


class Unit(NamedTuple):
    """Machine code that numba has compiled.

    Attributes
    ----------
    entry
        A callable, if the unit is for Python. If it is for the direct translator's code, the
        address of its adapter, or 0 if the result is something other than numbers or None.
    result
        The kind of the result, if the unit has an adapter and returns numbers.
    guards
        The checks that the unit's dependencies are unchanged.
    """

    entry: Any
    result: Any
    guards: Guards


_compiled: dict[tuple[Any, ...], tuple[Reach, Any]] = {}


def link(
    source: Any, kinds: tuple[Kind, ...], announce: Callable[[], None], *, for_python: bool
) -> Unit:
    """Return machine code for a function, from memory or the disk cache if possible."""
    with global_compiler_lock:
        reach = Reach([source], kinds, copies_arrays=True)
        digest = _digest(reach, for_python)
        key = digest, *map(id, reach.things)  # the code holds the addresses of large arrays
        if key not in _compiled:
            result = _loaded(digest, reach)
            if result is None:
                announce()
                result = _compile(source, kinds, reach, digest, for_python)
            _compiled[key] = reach, result
        result = _compiled[key][1]
        if for_python:
            return Unit(result.entry_point, None, reach.guards)
        address = result.library.get_pointer_to_function(result.fndesc.llvm_cfunc_wrapper_name)
        return Unit(address, fields.plain_kind(result.signature.return_type), reach.guards)


def _digest(reach: Reach, for_python: bool) -> str:
    versions = sys.version, numba.__version__, np.__version__
    processor = cpu_target.target_context.codegen().magic_tuple()
    codes = (each.__code__ for each in reach.things if isinstance(each, FunctionType))
    # Checked code has its files and lines compiled in.
    places = CHECKED.get() and [(code.co_filename, code.co_firstlineno) for code in codes]
    return reach.digest(versions, processor, int(numba.config.OPT), places, for_python)


def _loaded(digest: str, reach: Reach) -> Any:
    if payload := cache.load(digest, reach):
        context = cpu_target.target_context
        rtsys.initialize(context)
        with contextlib.suppress(Exception):  # recompiling replaces any faulty entry
            return compiler.CompileResult._rebuild(context, *pickle.loads(payload))
    return None


def _compile(
    source: Any, kinds: tuple[Kind, ...], reach: Reach, digest: str, for_python: bool
) -> Any:
    for thing in reach.things:
        calls.declare(thing)
    arguments = tuple(map(fields.numba_type, kinds))
    passes.ARGUMENT_KINDS.append(TupleKind(tuple, kinds))
    try:
        # The digest makes symbol names unique across processes, and the count within this one.
        with calls.new_unit(f"{digest}_{len(_compiled)}"):
            result = pipeline.compile_entry(
                calls.source_for(source, arguments), arguments, for_python
            )
    finally:
        passes.ARGUMENT_KINDS.pop()
    if not result.lifted and not result.library.has_dynamic_globals:
        cache.store(digest, reach, serialize.dumps(result._reduce()))
    return result

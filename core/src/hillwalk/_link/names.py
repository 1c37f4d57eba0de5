"""Find the names that a function's bytecode uses, and those that a class's kernels use."""

from __future__ import annotations

import dis
import functools
import inspect
import weakref
from collections.abc import Iterable, Iterator
from types import CodeType, FunctionType
from typing import Any, NamedTuple

from hillwalk._link.origin import is_authors

MARK = "__hillwalk_kernel__"
"""The attribute that identifies a ``@compiled`` function. It holds the function's `Kernel`."""

SOURCES: weakref.WeakSet[Any] = weakref.WeakSet()
"""Every function that has been marked ``@compiled``."""

_LOAD_GLOBAL = dis.opmap["LOAD_GLOBAL"]
_BACKWARD_JUMPS = frozenset(code for name, code in dis.opmap.items() if "JUMP_BACKWARD" in name)


class Names(NamedTuple):
    """The names that a code object uses, including those in nested functions and comprehensions."""

    globals: tuple[str, ...]
    all: frozenset[str]  # globals and attributes


@functools.cache
def names_in(code: CodeType) -> Names:
    """List the names in a code object. Reading the bytes is many times faster than using `dis`."""
    found: list[str] = []
    high_bits = 0
    for operation, argument in zip(code.co_code[::2], code.co_code[1::2], strict=True):
        if operation == _LOAD_GLOBAL:
            # The argument's lowest bit is a flag, and the rest is the index of the name.
            found.append(code.co_names[(high_bits | argument) >> 1])
        high_bits = (high_bits | argument) << 8 if operation == dis.EXTENDED_ARG else 0
    inner = [names_in(each) for each in inner_code(code)]
    found += (name for each in inner for name in each.globals)
    every = frozenset(code.co_names).union(*(each.all for each in inner))
    return Names(tuple(dict.fromkeys(found)), every)


def inner_code(code: CodeType) -> list[CodeType]:
    """List the functions and comprehensions that are defined directly inside some code."""
    return [constant for constant in code.co_consts if isinstance(constant, CodeType)]


def has_loop(code: CodeType) -> bool:
    """Say whether some code contains a loop, not counting loops in the functions that it calls."""
    return not _BACKWARD_JUMPS.isdisjoint(code.co_code[::2]) or any(map(has_loop, inner_code(code)))


def function_in(member: Any) -> Any:
    """Return the Python function behind a method, a property or a kernel, or None."""
    if isinstance(member, property):
        member = member.fget
    elif isinstance(member, staticmethod | classmethod):
        member = member.__func__
    if not isinstance(member, FunctionType):
        return None
    return getattr(member, MARK).source if hasattr(member, MARK) else member


def closure_of(function: Any) -> Iterator[tuple[str, Any]]:
    """Yield the name and value of each closure variable of a function, skipping unbound ones."""
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        try:
            yield name, cell.cell_contents
        except ValueError:
            continue


def compiled_names(cls: type) -> frozenset[str]:
    """Return the attribute names that compiled code may access on an instance of a class.

    These are the names used by its compiled methods. For an author's class, the names used by all
    kernels of authors are added, since any of them may be passed the instance.
    """
    if not is_authors(cls):
        return _shipped_names(cls)
    return _names_from(cls, [*_kernels_of(cls), *filter(is_authors, list(SOURCES))])


@functools.cache
def _shipped_names(cls: type) -> frozenset[str]:
    return _names_from(cls, _kernels_of(cls))


def _kernels_of(cls: type) -> list[Any]:
    members = (member for base in cls.__mro__ for member in vars(base).values())
    return [function_in(each) for each in members if function_in(each) and hasattr(each, MARK)]


def _names_from(cls: type, roots: Iterable[Any]) -> frozenset[str]:
    """Collect the names used by ``roots``, and by the helpers and methods that they can call."""
    names: set[str] = set()
    pending = list(roots)
    seen = set()
    while pending:
        function = function_in(pending.pop())
        if function is None or function in seen:
            continue
        seen.add(function)
        used = names_in(function.__code__)
        pending += (vars(base).get(name) for name in used.all - names for base in cls.__mro__)
        names |= used.all
        outside = [
            *map(function.__globals__.get, used.globals),
            *dict(closure_of(function)).values(),
        ]
        for value in outside:
            holds_helpers = inspect.ismodule(value) or inspect.isclass(value)
            pending += map(vars(value).get, used.all) if holds_helpers else [value]
    return frozenset(names)

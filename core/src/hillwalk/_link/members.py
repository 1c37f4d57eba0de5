"""Attribute lookup on a record's class, and the rule for what compiled code may call."""

from __future__ import annotations

import inspect
import sys
from types import FunctionType
from typing import Any

from hillwalk._link.names import MARK, SOURCES
from hillwalk._link.origin import is_authors

MISSING: Any = object()

BODY = "__hillwalk_body__"
"""The attribute that holds the `Body` of a function that the linker built from a syntax tree."""

DECLARED: set[Any] = set()
"""The functions that the linker has registered with numba, as opposed to others' overloads."""


def inherited(name: str, cls: type) -> str:
    """Encode ``super().name``, in a method of ``cls``, as an attribute name for `class_member`."""
    return f"{name} after {id(cls)}"


def class_member(cls: type, name: str) -> Any:
    """Return what a class defines or inherits under a name, or MISSING.

    For a name made by `inherited`, the search starts after the class that the name encodes.
    """
    name, _, after = name.partition(" after ")
    bases = list(cls.__mro__)
    if after:
        identities = [str(id(base)) for base in bases]
        bases = bases[identities.index(after) + 1 :] if after in identities else []
    return next((vars(base)[name] for base in bases if name in vars(base)), MISSING)


def is_translated(function: Any) -> bool:
    """Say whether a call of a function is compiled from that function's own source.

    An author's helper function qualifies without ``@compiled``. Hillwalk's own functions need the
    decorator, so that `Reach` does not follow every plain method that happens to share a name with
    a compiled one.
    """
    if not isinstance(function, FunctionType):
        return False
    if (
        hasattr(function, MARK)
        or function in SOURCES
        or hasattr(function, BODY)
        or function in DECLARED
    ):
        return True
    is_helper = is_authors(function) or (function.__module__ or "").startswith("hillwalk._link.")
    return is_helper and not (inspect.isgeneratorfunction(function) or numba_overloads(function))


def numba_overloads(function: Any) -> bool:
    """Say whether a separate implementation of a function has been registered with numba."""
    templates = sys.modules.get("numba.core.typing.templates")
    return templates is not None and any(
        known is function for known, _ in templates.builtin_registry.globals
    )

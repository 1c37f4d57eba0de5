"""What a name means on a record's class, and which functions compiled code may call."""

from __future__ import annotations

import inspect
import sys
from types import FunctionType
from typing import Any

from hillwalk._link.names import MARK, SOURCES
from hillwalk._link.origin import is_authors

MISSING: Any = object()

BODY = "__hillwalk_body__"
"""The attribute of a function that the linker has made from a syntax tree."""

DECLARED: set[Any] = set()
"""The plain functions that numba knows only because the linker told it of them."""


def inherited(name: str, cls: type) -> str:
    """Give the attribute that stands for ``super().name`` in a method of a class."""
    return f"{name} after {id(cls)}"


def class_member(cls: type, name: str) -> Any:
    """Give what a class defines or inherits under a name, or MISSING."""
    name, _, after = name.partition(" after ")
    bases = list(cls.__mro__)
    if after:
        identities = [str(id(base)) for base in bases]
        bases = bases[identities.index(after) + 1 :] if after in identities else []
    return next((vars(base)[name] for base in bases if name in vars(base)), MISSING)


def is_translated(function: Any) -> bool:
    """Say whether a call is compiled from the function's own source.

    An author's helper needs no mark. Hillwalk's own functions do, which keeps `Reach` from walking
    through every reader that shares a name with something compiled.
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
    """Say whether someone has given numba an implementation of its own for a function."""
    templates = sys.modules.get("numba.core.typing.templates")
    return templates is not None and any(
        known is function for known, _ in templates.builtin_registry.globals
    )

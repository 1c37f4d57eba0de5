"""What a name means on a record's class, and which functions compiled code may call."""

from __future__ import annotations

import inspect
import sys
from types import FunctionType
from typing import Any

from hillwalk._link.names import MARK
from hillwalk._link.origin import is_platform

MISSING: Any = object()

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
    """Say whether a call is compiled from the function's own source, marked or not."""
    if not isinstance(function, FunctionType):
        return False
    if hasattr(function, MARK) or function in DECLARED:
        return True
    is_generator = inspect.isgeneratorfunction(function)
    return not (is_generator or is_platform(function.__module__) or _numba_overloads(function))


def _numba_overloads(function: Any) -> bool:
    templates = sys.modules.get("numba.core.typing.templates")
    return templates is not None and any(
        known is function for known, _ in templates.builtin_registry.globals
    )

"""Classify code by its origin: the platform, Hillwalk itself, or an author.

The *platform* is the standard library, NumPy and numba. Hillwalk's own code is the core and the
plugins in its catalog. Everything else belongs to an *author*: a user or a third party.
"""

from __future__ import annotations

import functools
import os
import sys
from pathlib import Path
from typing import Any

from hillwalk._installing import catalog_packages

_STANDARD_LIBRARY = Path(os.__file__).parent


def is_platform(module: str | None) -> bool:
    """Say whether a module is part of Python, NumPy or numba, whose versions identify its code."""
    package = (module or "").partition(".")[0]
    if package in ("numpy", "numba"):
        return True
    if package not in sys.stdlib_module_names:
        return False
    # A user's own `sched.py` has such a name too, so the file's location decides.
    file = getattr(sys.modules.get(package), "__file__", None)
    return file is None or _is_standard(file)


@functools.cache
def _is_standard(file: str) -> bool:
    path = Path(file)
    return path.is_relative_to(_STANDARD_LIBRARY) or path.suffix in (".so", ".pyd")


def is_authors(thing: Any) -> bool:
    """Say whether a class or a function comes from neither the platform nor Hillwalk."""
    return is_authors_module(getattr(thing, "__module__", None))


def is_authors_module(module: str | None) -> bool:
    return (module or "").partition(".")[0] not in _shipped() and not is_platform(module)


@functools.cache
def _shipped() -> frozenset[str]:
    """Return the import names of Hillwalk's own packages."""
    return frozenset(name.replace("-", "_") for name in ("hillwalk", *catalog_packages()))

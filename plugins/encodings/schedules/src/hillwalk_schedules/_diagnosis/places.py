"""Where in the users' files something is stated."""

from __future__ import annotations

from pathlib import Path
from typing import Any


def place_of(path: Path | None, *things: Any) -> tuple[Any, int | None]:
    """Return the file and the line of the first of some things that has any, or else ``path``."""
    for thing in things:
        origin = getattr(thing, "source", None)
        if getattr(origin, "path", None) is not None:
            return origin.path, origin.line  # type: ignore[union-attr]
    return path, None

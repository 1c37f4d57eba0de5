"""Fitness-distance analysis: do a problem's good local optima resemble each other?"""

from typing import Any

from hillwalk import Parts, hookimpl
from hillwalk_landscape._observer import Landscape


@hookimpl
def hillwalk_observer() -> Parts:
    return {"landscape": Landscape}


@hookimpl
def hillwalk_commands() -> list[Any]:
    from hillwalk_landscape._command import landscape

    return [landscape]

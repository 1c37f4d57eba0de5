"""A mixin, constructions and moves for problems that can score a solution's components."""

from hillwalk import Parts, hookimpl
from hillwalk_components import _constructions, _moves
from hillwalk_components._filler import Filler
from hillwalk_components._problem import Components

__all__ = ["Components", "Filler"]


@hookimpl
def hillwalk_construction() -> Parts:
    return {
        "greedy": _constructions.Greedy,
        "at-random": _constructions.AtRandom,
        "by-component": _constructions.ByComponent,
    }


@hookimpl
def hillwalk_neighborhood() -> Parts:
    return {"refill": _moves.Refill, "cull": _moves.Cull}

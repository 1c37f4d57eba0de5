"""Subclass `Minimax` too, if a problem's objective is the worst case over some threats."""

from hillwalk import Parts, hookimpl
from hillwalk_minimax._cautious import Cautious
from hillwalk_minimax._coevolution import Coevolution
from hillwalk_minimax._problem import Minimax

__all__ = ["Minimax"]


@hookimpl
def hillwalk_search() -> Parts:
    return {"coevolution": Coevolution, "cautious": Cautious}

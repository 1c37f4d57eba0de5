"""Tabu search."""

from hillwalk import Parts, hookimpl
from hillwalk_tabu._search import Tabu


@hookimpl
def hillwalk_search() -> Parts:
    return {"tabu": Tabu}

"""The genetic algorithm."""

from hillwalk import Parts, hookimpl
from hillwalk_genetic._search import Genetic


@hookimpl
def hillwalk_search() -> Parts:
    return {"genetic": Genetic}

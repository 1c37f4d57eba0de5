"""Searches that walk from one local optimum to the next."""

from hillwalk import Parts, hookimpl
from hillwalk_iterated import _searches


@hookimpl
def hillwalk_search() -> Parts:
    return {
        "iterated": _searches.Iterated,
        "vns": _searches.VariableNeighborhood,
        "variable-strength": _searches.VariableStrength,
    }

"""The default searches that the encodings supply for a problem that defines none.

They are recipe tables that refer to parts by name, so no algorithm is imported here. An encoding
that uses them must depend on hillwalk-anneal, hillwalk-penalties and hillwalk-genetic.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from hillwalk import MultiObjective, Problem

_FEWEST_DRAWS = 10
_MOST_DRAWS = 100


def overrides(problem: Problem, encoding: type, method: str) -> bool:
    """Return whether a problem overrides a method of its encoding.

    Parameters
    ----------
    problem
        The problem.
    encoding
        The base class that has the default method.
    method
        The name of the method.
    """
    return getattr(type(problem), method) is not getattr(encoding, method)


def search_by_moves(
    problem: Problem, encoding: Any, moves: Mapping[str, float], breadth: float
) -> dict[str, Any]:
    """Return the recipe table of a default search: self-tuning annealing, or NSGA-II.

    NSGA-II is used if the problem has several objectives, with the moves as its mutation.

    Parameters
    ----------
    problem
        The problem, which has read its instance.
    encoding
        The problem's base class. If the problem's `defaults` name a different neighborhood from
        this class's, that neighborhood replaces ``moves``.
    moves
        The weight of each neighborhood, by its full name.
    breadth
        Roughly how many moves there are per item. A larger number lowers the acceptance rates that
        the cooling aims for.
    """
    neighborhood = problem.defaults().get("neighborhood")
    if neighborhood in (None, encoding.defaults(problem)["neighborhood"]):
        neighborhood = [{"use": name, "weight": weight} for name, weight in moves.items()]
    if isinstance(problem, MultiObjective):
        return {
            "use": "genetic:genetic",
            "scheme": "genetic:nondominated",
            "population": 100,
            "mutation": neighborhood,
            "mutation_rate": 1.0,
        }
    if isinstance(neighborhood, list) and len(neighborhood) > 1:
        neighborhood = {"use": "anneal:favoring", "of": neighborhood}
    # Only a few of an item's moves are good, however many it has. The target acceptance rates
    # therefore fall in inverse proportion to the number of moves per item.
    breadth = max(breadth, 1.0)
    cooling = {
        "use": "anneal:steered-cooling",
        "start_acceptance": min(0.15, 1.5 / breadth),
        "end_acceptance": min(5e-4, 0.003 / breadth),
    }
    return {
        "use": "anneal:anneal",
        "draws": min(max(problem.size, _FEWEST_DRAWS), _MOST_DRAWS),
        "neighborhood": neighborhood,
        "acceptance": {"use": "penalties:balanced-penalty", "of": cooling},
    }

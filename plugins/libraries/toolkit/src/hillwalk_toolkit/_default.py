"""The searches that the encodings give a problem whose author names none.

They are tables of names, so no algorithm is imported. An encoding that uses them depends on
hillwalk-anneal, hillwalk-penalties and hillwalk-genetic.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from hillwalk import MultiObjective, Problem

_FEWEST_DRAWS = 10
_MOST_DRAWS = 100


def overrides(problem: Problem, encoding: type, method: str) -> bool:
    """Say whether a problem has its own version of one of its encoding's methods."""
    return getattr(type(problem), method) is not getattr(encoding, method)


def search_by_moves(
    problem: Problem, encoding: Any, moves: Mapping[str, float], breadth: float
) -> dict[str, Any]:
    """Give an annealer that tunes itself, or for several objectives NSGA-II.

    Parameters
    ----------
    problem
        The problem, which has read its instance.
    encoding
        Its base class. If the problem's `defaults` name another neighborhood than this one's do,
        that takes the place of ``moves``.
    moves
        The weight of each neighborhood, by its full name.
    breadth
        About how many moves there are for each item.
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
    # An item has a few moves worth making however many it has, so the shares fall with the breadth.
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

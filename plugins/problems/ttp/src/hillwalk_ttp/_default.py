"""The default search. Its temperatures are in mean distances, like the penalty on a fault."""

from __future__ import annotations

import math
from typing import Any

_VENUES = {"swap-homes": 10, "swap-teams": 1}
_ALL = {
    "swap-homes": 4,
    "swap-teams": 1,
    "partial-rounds": 2,
    "partial-teams": 2,
    "swap-rounds": 0.5,
}
_MOST_TO_MELT = 10  # teams; with more, no better timetable forms than the circle's


def search_for(teams: int, mirrored: bool, distance: float, seconds: float) -> dict[str, Any]:
    """Anneal one new season after another; or only one, if the budget is not time."""

    def anneal(moves: dict[str, Any], hottest: float, coldest: float) -> dict[str, Any]:
        ends = {"start_temperature": hottest * distance, "end_temperature": coldest * distance}
        return {
            "use": "anneal:anneal",
            "neighborhood": [{"use": f"ttp:{name}", "weight": x} for name, x in moves.items()],
            "acceptance": {"use": "anneal:metropolis", **ends},
        }

    melting = anneal(_ALL, 0.8 if mirrored else 0.55, 0.2 if teams <= _MOST_TO_MELT else 0.1)
    if seconds == math.inf:
        return melting
    cycle = min(seconds / 3.1, max(2.0, teams**2 / 128, seconds / 60))
    improver = melting | {"termination": {"seconds": cycle}}
    if teams > _MOST_TO_MELT:
        improver = {
            "use": "descent:then",
            "first": anneal(_VENUES, 1.3, 0.3) | {"termination": {"seconds": 0.6 * cycle}},
            "second": anneal(_ALL, 0.3, 0.08) | {"termination": {"seconds": 0.4 * cycle}},
        }
    return {"use": "grasp:grasp", "improver": improver}

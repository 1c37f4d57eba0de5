"""Telling when a fleet has so little room that a search needs penalties to fill it."""

from __future__ import annotations

from hillwalk import Array

# With more room than this in each vehicle, in mean loads, hard capacities give better routes.
_LEAST_ROOM = 0.1


def packs_tightly(amounts: Array, capacities: Array) -> bool:
    """Say whether the vehicles can carry the sum of the stops' amounts, but hardly more."""
    loads = amounts[amounts > 0]
    room = capacities.sum() - loads.sum()
    return bool(len(loads) and 0 <= room < _LEAST_ROOM * loads.mean() * len(capacities))

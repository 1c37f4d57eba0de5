"""The numbers of identical vehicles in a plan that a person has edited."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from hillwalk import quote, warn


def in_vehicle_order(names: Iterable[str], path: Path) -> list[str]:
    """Sort the vehicles of an edited plan, so that they keep their numbers as far as can be.

    Identical vehicles are numbered from 1, so a gap closes. The user is told of that.

    Parameters
    ----------
    names
        What the plan calls each vehicle in use. Names other than numbers keep their order.
    path
        The plan's file.
    """
    vehicles = list(names)
    if all(map(str.isdecimal, vehicles)):
        vehicles.sort(key=lambda name: (len(name), name))
    for number, name in enumerate(vehicles, 1):
        if name not in ("", str(number)):
            warn(f"vehicle {quote(name)} counts as vehicle {number}", path, calm=True)
            break
    return vehicles

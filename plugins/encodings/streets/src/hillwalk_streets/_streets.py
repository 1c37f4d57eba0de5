"""A street network, as the readers return it."""

from __future__ import annotations

import dataclasses
import math
from typing import NamedTuple

from hillwalk import Array

BANNED = math.inf


class Link(NamedTuple):
    """A street between two junctions. A loop from a junction to itself can stand for a point.

    Attributes
    ----------
    start, end
        The names of the junctions.
    cost, back
        The cost of driving from the start to the end, and from the end to the start. A direction
        that is closed costs infinity.
    required
        Whether the link must be served. Any link may be driven without serving it.
    demand
        The load that serving it adds to a vehicle.
    name
        The street's name, for output.
    shape
        Its points from start to end, as rows of x and y or of longitude and latitude, if known.
    """

    start: str
    end: str
    cost: float
    back: float
    required: bool = True
    demand: float = 0.0
    name: str = ""
    shape: Array | None = None


@dataclasses.dataclass
class Streets:
    """A street network: links, numbered from 0, and the turns between them.

    A way is a link in one direction. Way 2k drives link k from its start to its end, and way 2k + 1
    drives it back. So ``way >> 1`` is the link of a way, and ``way ^ 1`` is the opposite way.

    Parameters
    ----------
    links
        The links.
    turns
        The penalties that the instance states for turns, by the pair of the way into a junction and
        the way out of it. A banned turn has an infinite penalty.
    depot
        The junction of the depot, if the instance names one.
    capacity
        The capacity of a vehicle, if the instance states one.
    on_sphere
        Whether the links' points are longitudes and latitudes.
    is_map
        Whether the network is an extract of a map. Its costs are then meters, and streets that its
        boundary cuts may be unreachable.
    cost_unit, load_unit
        The units of the costs and of the demands, if the instance states them.
    positions, ids
        If the links were read from a table, the index of each one's row in it, and each one's id,
        which is empty if it has none.
    """

    __public__ = """
        links turns depot capacity on_sphere is_map cost_unit load_unit positions ids __init__
        ends leaving describe
    """

    links: list[Link]
    turns: dict[tuple[int, int], float] = dataclasses.field(default_factory=dict)
    depot: str | None = None
    capacity: float | None = None
    on_sphere: bool = False
    is_map: bool = False
    cost_unit: str = ""
    load_unit: str = ""
    positions: list[int] = dataclasses.field(default_factory=list)
    ids: list[str] = dataclasses.field(default_factory=list)

    def ends(self, way: int) -> tuple[str, str]:
        """Return the junctions at which ``way`` starts and ends."""
        link = self.links[way >> 1]
        return (link.end, link.start) if way & 1 else (link.start, link.end)

    def cost(self, way: int) -> float:
        """Return the cost of driving ``way``, which is infinite if that direction is closed."""
        return self.links[way >> 1].back if way & 1 else self.links[way >> 1].cost

    def shape(self, way: int) -> Array | None:
        """Return the points of ``way`` in the order in which they are driven, if known."""
        shape = self.links[way >> 1].shape
        return shape[::-1] if way & 1 and shape is not None else shape

    def leaving(self) -> dict[str, list[int]]:
        """Return, for each junction, the open ways that start there."""
        ways: dict[str, list[int]] = {each: [] for link in self.links for each in link[:2]}
        for way in range(2 * len(self.links)):
            if self.cost(way) < math.inf:
                ways[self.ends(way)[0]].append(way)
        return ways

    def describe(self, link: int) -> str:
        """Return how messages name the link with index ``link``, as in "High Street (A to B)"."""
        start, end = self.ends(2 * link)
        name = self.links[link].name
        return f"{name} ({start} to {end})" if name else f"{start} to {end}"

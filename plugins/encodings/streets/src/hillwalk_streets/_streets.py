"""A street network as its file gives it."""

from __future__ import annotations

import dataclasses
import math
from typing import NamedTuple

from hillwalk import Array

BANNED = math.inf


class Link(NamedTuple):
    """A street between two junctions. One that begins where it ends can stand for a point.

    Attributes
    ----------
    cost, back
        What it costs from its start to its end, and the other way; inf if that is not allowed.
    shape
        Its points from start to end, as x and y or as longitude and latitude.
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
    """Links, numbered from 0, and turns between them.

    Way 2k drives link k from its start to its end, and way 2k + 1 drives it back.

    Attributes
    ----------
    turns
        The penalty for going on from one way into another, where the file gives one.
    is_map
        Whether it was cut out of a map, so that its costs are meters and its edge is ragged.
    """

    __public__ = "links turns depot capacity on_sphere is_map __init__ ends leaving describe"

    links: list[Link]
    turns: dict[tuple[int, int], float] = dataclasses.field(default_factory=dict)
    depot: str | None = None
    capacity: float | None = None
    on_sphere: bool = False
    is_map: bool = False

    def ends(self, way: int) -> tuple[str, str]:
        """Give the junctions at which a way begins and ends."""
        link = self.links[way >> 1]
        return (link.end, link.start) if way & 1 else (link.start, link.end)

    def cost(self, way: int) -> float:
        return self.links[way >> 1].back if way & 1 else self.links[way >> 1].cost

    def shape(self, way: int) -> Array | None:
        shape = self.links[way >> 1].shape
        return shape[::-1] if way & 1 and shape is not None else shape

    def leaving(self) -> dict[str, list[int]]:
        """Give the ways that can be driven from each junction."""
        ways: dict[str, list[int]] = {each: [] for link in self.links for each in link[:2]}
        for way in range(2 * len(self.links)):
            if self.cost(way) < math.inf:
                ways[self.ends(way)[0]].append(way)
        return ways

    def describe(self, link: int) -> str:
        """Name a link for people."""
        start, end = self.ends(2 * link)
        name = self.links[link].name
        return f"{name} ({start} to {end})" if name else f"{start} to {end}"

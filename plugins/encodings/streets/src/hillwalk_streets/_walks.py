"""Routes expanded street by street."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from hillwalk_routes import Travel
from hillwalk_streets._turns import Turns

Walk: TypeAlias = list[tuple[int, bool]]
"""A closed walk: each of its ways, and whether it is served or only driven (deadheaded)."""


class Step(NamedTuple):
    """One way of a walk, with the kind and the penalty of the turn from the way ``before``."""

    before: int
    way: int
    serves: bool
    turn: str
    cost: float
    penalty: float


def expand(graph: Turns, tours: list[list[int]], ways: Sequence[int], travel: Travel) -> list[Walk]:
    """Join the ways of each tour by cheapest paths, into a closed walk that serves them all.

    Parameters
    ----------
    graph
        The turn graph.
    tours
        The sites of each tour, in order. The last is followed by the first.
    ways
        The way of each site.
    travel
        The cost of a cheapest path from the end of each site's way to the end of each.
    """
    starts = [site for tour in tours for site in tour]
    ends = [site for tour in tours for site in tour[1:] + tour[:1]]
    pairs = [(ways[start], ways[end]) for start, end in zip(starts, ends, strict=True)]
    legs = travel.pairs(np.array(starts, np.int64), np.array(ends, np.int64))
    paths = iter(graph.between(pairs, legs.tolist()))
    walks: list[Walk] = [[] for _ in tours]
    for tour, walk in zip(tours, walks, strict=True):
        for site in tour:
            walk.append((ways[site], True))
            walk.extend((way, False) for way in next(paths))
    return walks


def steps_of(graph: Turns, walk: Walk) -> list[Step]:
    """Price a walk. A loop that costs nothing and is not served, such as the depot, is no step."""
    streets = graph.streets
    steps = []
    for index, (way, serves) in enumerate(walk):
        before = walk[index - 1][0]
        cost = streets.cost(way)
        penalty = graph.penalty(before, way)
        if serves or cost + penalty > 0 or len(set(streets.ends(way))) > 1:
            steps.append(Step(before, way, serves, graph.kind(before, way), cost, penalty))
    return steps


def number_of(way: int) -> int:
    """Return how solutions write a way: its link's number from 1, negative if driven backward."""
    return (1 + (way >> 1)) * (-1 if way & 1 else 1)

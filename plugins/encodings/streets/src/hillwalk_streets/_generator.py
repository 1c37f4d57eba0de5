"""Random street grids."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from hillwalk import Array, checked
from hillwalk_streets._streets import Link, Streets
from hillwalk_streets._turns import LEFT, RIGHT, U_TURN, Turns

_BLOCK_LENGTH = 100
_JITTER = 20
_MOST_REQUIRED = 5000
_PENALTIES = {RIGHT: 10.0, LEFT: 30.0, U_TURN: 100.0}
_TRIES = 20


def grid(
    size: int, rng: np.random.Generator, *, required: float, one_way: float, banned: float
) -> Streets:
    """Generate a square street grid in which one closed walk can serve all required links.

    A right turn costs 10, a left turn 30 and a U-turn 100, where a block is about 100 long. The
    three shares are approximate. If too few links can be reached, the grid is drawn again with
    fewer one-way links and bans.

    Parameters
    ----------
    size
        The number of required links, from 1 to 5,000.
    rng
        The source of random numbers.
    required
        The share of the links that are required, from 0.1 to 1.
    one_way
        The share of the links that are one-way, from 0 to 0.9.
    banned
        The share of the turns that are banned, from 0 to 0.3.

    Raises
    ------
    InputError
        If an argument is out of its range.
    """
    checked("size", int, size, at_least=1, at_most=_MOST_REQUIRED)
    checked("required", float, required, at_least=0.1, at_most=1)
    checked("one_way", float, one_way, at_least=0, at_most=0.9)
    checked("banned", float, banned, at_least=0, at_most=0.3)
    # A grid with n junctions on a side has 2n(n - 1) links.
    side = max(2, math.ceil(0.5 + math.sqrt(0.25 + size / required / 2)))
    for attempt in range(_TRIES + 1):
        # The last attempt has no one-way links and no bans, so it always succeeds.
        scale = 1 - attempt / _TRIES
        streets = Streets(list(_links(side, rng, one_way * scale)))
        graph = Turns(streets, _PENALTIES)
        arcs = graph.graph.tocoo()
        for way, onward in zip(arcs.row.tolist(), arcs.col.tolist(), strict=True):
            penalty = math.inf if rng.random() < banned * scale else graph.penalty(way, onward)
            streets.turns |= {(way, onward): penalty} if penalty else {}
        reached = np.flatnonzero(Turns(streets, {}).usable_ways(None).reshape(-1, 2).any(axis=1))
        if len(reached) >= size:
            break
    chosen = set(rng.choice(reached, size, replace=False).tolist())
    streets.links = [
        link._replace(required=index in chosen) for index, link in enumerate(streets.links)
    ]
    return streets


def _links(side: int, rng: np.random.Generator, one_way: float) -> Iterator[Link]:
    """Yield the links of a grid of ``side`` by ``side`` junctions, each slightly displaced."""
    cells = np.argwhere(np.ones((side, side)))
    points: Array = _BLOCK_LENGTH * cells + rng.integers(-_JITTER, _JITTER + 1, cells.shape)
    for node, (row, column) in enumerate(cells.tolist()):
        for other in [node + 1] * (column + 1 < side) + [node + side] * (row + 1 < side):
            directed = rng.random() < one_way
            ends = [other, node] if directed and rng.random() < 0.5 else [node, other]
            cost = float(round(math.dist(*points[ends])))
            back = math.inf if directed else cost
            yield Link(
                str(ends[0] + 1), str(ends[1] + 1), cost, back, shape=points[ends].astype(float)
            )

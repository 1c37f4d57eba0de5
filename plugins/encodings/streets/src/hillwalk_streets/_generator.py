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
    """Give a grid with ``size`` required links, all of which one closed walk can serve.

    The shares of required links, of one-way links and of banned turns are rough. Penalties rise
    from straight on through right and left to a U-turn.
    """
    checked("size", int, size, at_least=1, at_most=_MOST_REQUIRED)
    checked("required", float, required, at_least=0.1, at_most=1)
    checked("one_way", float, one_way, at_least=0, at_most=0.9)
    checked("banned", float, banned, at_least=0, at_most=0.3)
    side = max(2, math.ceil(0.5 + math.sqrt(0.25 + size / required / 2)))
    for attempt in range(_TRIES + 1):
        scale = 1 - attempt / _TRIES  # the last try has no one-way link and no ban, so it fits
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

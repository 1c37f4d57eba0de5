"""One race: newcomers run beside the elites on case after case, and the losers drop out."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np

from hillwalk_study import friedman
from hillwalk_tune._state import FAILED, Cost

_FIRST_TEST = 3
_LEVEL = 0.05


def race(
    elites: list[int],
    newcomers: list[int],
    cases: Sequence[int],
    measure: Callable[[list[int], int], dict[int, Cost] | None],
) -> tuple[list[int], bool]:
    """Give those that are left, the best first, and whether all the cases were run.

    ``measure`` runs some candidates on a case, or gives None once the budget is spent. Elites stay
    to the end: they have run most of the cases before. A tie goes to them.
    """
    alive = elites + newcomers
    rows = list[dict[int, Cost]]()
    for case in cases:
        if (row := measure(alive, case)) is None:
            break
        rows.append(row)
        alive = [each for each in alive if each in elites or row[each] != FAILED]
        if len(rows) >= _FIRST_TEST:
            # However close they are, no case costs more runs than its share of the first ones.
            room = math.ceil(_FIRST_TEST * len(newcomers) / (len(rows) + 1))
            staying = [each for each in _contenders(alive, rows) if each not in elites][:room]
            alive = [each for each in alive if each in elites or each in staying]
    return _contenders(alive, rows, level=0) if rows else elites, len(rows) == len(cases)


def _contenders(alive: list[int], rows: list[dict[int, Cost]], level: float = _LEVEL) -> list[int]:
    """Sort by mean rank, and leave out those that Friedman's and Conover's tests find worse."""
    places = [[sum(row[x] < row[each] for x in alive) for each in alive] for row in rows]
    ranks, p, margin = friedman(np.array(places))
    order = np.argsort(ranks, kind="stable")
    return [alive[x] for x in order if p >= level or ranks[x] <= ranks.min() + margin]

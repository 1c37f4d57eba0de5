"""The links of an instance, and the units of tasks that the decoder places together."""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from typing import Any

import numpy as np

from hillwalk import Record
from hillwalk_schedules._rows import Rows
from hillwalk_schedules._statement import NEVER, Link, Statement

BEFORE = 0
AFTER = 1


def in_order(successors: Sequence[Sequence[int]], keys: Sequence[Any]) -> list[int]:
    """List nodes by their keys, but each after those that it follows. They form no circle."""
    waiting = [0] * len(successors)
    for node in (node for row in successors for node in row):
        waiting[node] += 1
    ready = [(keys[node], node) for node, count in enumerate(waiting) if count == 0]
    heapq.heapify(ready)
    order = []
    while ready:
        order.append(heapq.heappop(ready)[1])
        for node in successors[order[-1]]:
            waiting[node] -= 1
            if waiting[node] == 0:
                heapq.heappush(ready, (keys[node], node))
    return order


def _ties(link: Link) -> bool:
    """Say whether a link can hold back its first task too."""
    return link.blocks or link.max_lag is not None


class Links(Record):
    """The links that apply, by number.

    A schedule's ``times`` are all starts, then all ends, and then a time before all others. Each
    link joins the time ``source`` to the time ``target``.

    Attributes
    ----------
    to_start, to_end
        For each task, the links that bound its start and its end from below. Its first link to the
        start is kept apart, as ``first_source`` and ``first_lag``, since most tasks have no other.
    tying
        For each task, its links from earlier tasks that have a greatest lag or block.
    checked
        The links that a decoded schedule can break.
    """

    def __init__(self, statement: Statement) -> None:
        size = len(statement.tasks)
        is_fixed = [task.fixed is not None for task in statement.tasks]
        links = [x for x in statement.links if not (is_fixed[x.before] and is_fixed[x.after])]
        rows = [
            (x.before + size * (x.kind[0] == "F"), x.after + size * (x.kind[1] == "F"), x.lag)
            for x in links
        ]
        # A greatest lag before a fixed task is a least lag from that task.
        rows += [
            (target, source, -link.max_lag)
            for link, (source, target, _) in zip(links, rows, strict=True)
            if link.max_lag is not None and is_fixed[link.after]
        ]
        self.source, self.target, self.lag = np.array(rows, np.int64).reshape(-1, 3).T.copy()
        self.max_lag = np.array([NEVER if x.max_lag is None else x.max_lag for x in links], int)
        self.blocks = np.array([x.blocks for x in links], np.bool_)
        self.before = np.array([x.before for x in links], np.int64)
        self.after = np.array([x.after for x in links], np.int64)

        into: list[list[int]] = [[] for _ in range(2 * size)]
        for index, (_, target, _) in enumerate(rows):
            into[target].append(index)
        firsts = [rows[row[0]] if row else (2 * size, 0, 0) for row in into[:size]]
        self.first_source, _, self.first_lag = np.array(firsts, np.int64).T.copy()
        self.to_start = Rows([row[1:] for row in into[:size]])
        self.to_end = Rows(into[size:])

        tying: list[list[int]] = [[] for _ in range(size)]
        for index in (index for index, link in enumerate(links) if _ties(link)):
            tying[links[index].after].append(index)
        self.tying = Rows(tying)
        checked = [index for index, x in enumerate(links) if _ties(x) or is_fixed[x.after]]
        self.checked = np.array(checked, np.int64)


class Units(Record):
    """The tasks that are not fixed, in units. A solution's order lists units.

    A unit is one task, unless greatest lags or blocking tie several together. It then also has any
    task that comes between those, so that units form no circle.

    Attributes
    ----------
    members
        Each unit's tasks, in an order that their links allow. The first is its ``lead``.
    unit_of, rank
        Each task's unit, or -1 if it is fixed, and its index in ``members.items``.
    neighbors
        Row ``2 * unit + side`` has the units that must come BEFORE or AFTER it.
    """

    def __init__(self, statement: Statement) -> None:
        size = len(statement.tasks)
        is_free = [task.fixed is None for task in statement.tasks]
        links = [x for x in statement.links if is_free[x.before] and is_free[x.after]]
        groups = _groups(size, links)
        numbers: dict[int, int] = {}
        unit_of = [
            numbers.setdefault(groups[task], len(numbers)) if is_free[task] else -1
            for task in range(size)
        ]
        self.count = len(numbers)

        successors: list[list[int]] = [[] for _ in range(size)]
        neighbors: list[dict[int, None]] = [{} for _ in range(2 * self.count)]
        for link in links:
            successors[link.before].append(link.after)
            earlier = unit_of[link.before]
            later = unit_of[link.after]
            if earlier != later:
                neighbors[2 * earlier + AFTER][later] = None
                neighbors[2 * later + BEFORE][earlier] = None
        members: list[list[int]] = [[] for _ in range(self.count)]
        for task in (task for task in in_order(successors, range(size)) if is_free[task]):
            members[unit_of[task]].append(task)

        self.members = Rows(members)
        self.neighbors = Rows([list(row) for row in neighbors])
        self.lead = np.array([row[0] for row in members], np.int64)
        self.unit_of = np.array(unit_of, np.int64)
        self.rank = np.full(size, -1)
        self.rank[self.members.items] = np.arange(len(self.members.items))

    def in_order(self, keys: Sequence[Any]) -> list[int]:
        """List the units by their keys, as far as the links allow."""
        successors = [self.neighbors.row(2 * unit + AFTER) for unit in range(self.count)]
        return in_order(successors, keys)


def _groups(size: int, links: Sequence[Link]) -> Sequence[int]:
    """Number the strong components of the graph in which a tie leads both ways."""
    ties = [(link.after, link.before) for link in links if _ties(link)]
    if not ties:
        return range(size)
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    tails, heads = np.array([(link.before, link.after) for link in links] + ties).T
    graph = coo_array((np.ones(len(tails)), (tails, heads)), shape=(size, size))
    groups: list[int] = connected_components(graph, connection="strong")[1].tolist()
    return groups

"""Each row's automaton, whose state holds what the costs of runs and successions need to know."""

from __future__ import annotations

import collections
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from hillwalk import Array, Record, compiled
from hillwalk_model._engine.cells import INDEX
from hillwalk_model._grid.costs import Costs
from hillwalk_model._grid.tabulation import Tables, classified
from hillwalk_model._grid.terms import Terms

_MOST_STATES = 1500  # a row that needs more does without its last kinds of run


class _Run(NamedTuple):
    """One kind of run along one row, such as that of nights.

    Attributes
    ----------
    members
        For each column, the options that belong to a run.
    costs
        For the column before the row and each of the row's, the cost of a run that ends there,
        by its length.
    begun
        The length of the run that the data before the row ends with.
    cap
        The length from which a run's cost grows evenly, so that a state need count no further.
    """

    members: Tables
    costs: Tables
    begun: int
    cap: int


def _cap(costs: Array, wall: float) -> int:
    """Find the length that a state must count to. A cost of ``wall`` or more is a breach."""
    is_bent = ~np.isclose(np.diff(costs, 2), 0, atol=1e-12 * wall)
    # What follows the first length from which every run is a breach does not matter.
    is_lost = np.logical_and.accumulate(costs[:, ::-1] >= wall, axis=1)[:, ::-1]
    return int(np.flatnonzero((is_bent & ~is_lost[:, 1:-1]).any(axis=0)).max(initial=0)) + 1


def _runs_by_row(terms: Terms, costs: Costs) -> dict[int, list[_Run]]:
    runs = collections.defaultdict(list)
    length = terms.length
    for node, tables in costs.of_runs.items():
        width = node.shape[-1]
        before = width - length
        kinds = tables.kinds.reshape(-1, width)
        # Only the end of a run has a length. The further table is for a column without a term.
        pool = np.pad(tables.pool - tables.pool[:, :1], [(0, 1), (0, 0)])
        is_costly = np.count_nonzero(pool, axis=1)[kinds].sum(axis=1) > 0
        elements = terms.elements(node.inputs[0], np.repeat(is_costly, width))
        members = elements.tables(terms.options).compact()
        lines = zip(
            elements.low.reshape(-1, width),
            members.kinds.reshape(-1, width),
            kinds[is_costly],
            strict=True,
        )
        for cells, member_kinds, cost_kinds in lines:
            is_on = members.pool[member_kinds[:before], 0] > 0
            begun = int(np.logical_and.accumulate(is_on[::-1]).sum())
            ends = Tables(np.append(len(pool) - 1, cost_kinds)[before:], pool).compact()
            own = Tables(member_kinds[before:], members.pool > 0).compact()
            runs[cells[before] // length].append(
                _Run(own, ends, begun, _cap(ends.pool, costs.wall))
            )
    return runs


class _Automaton:
    """The states and arcs of one row. A state is a class of the last option, and each run's length.

    Attributes
    ----------
    layers
        The number of each column's layer. Columns with the same tables share one.
    targets, costs
        By layer, state and option: the next state, and the cost of getting there.
    """

    def __init__(self, options: Array, classes: Array, pairs: Tables, runs: Sequence[_Run]) -> None:
        length = len(pairs.kinds)
        columns = [pairs.kinds, np.arange(length) == length - 1]
        for run in runs:
            columns += [run.members.kinds, run.costs.kinds[:-1], run.costs.kinds[1:]]
        self.layers, examples = classified(columns, length)
        self._options = options
        self._classes = classes
        self._runs = runs
        self._numbers = {(0, *(min(run.begun, run.cap) for run in runs)): 0}
        while len(self._numbers) <= _MOST_STATES:
            self.states = np.array(list(self._numbers))
            self.targets = np.array([self._targets(column) for column in examples])
            if len(self._numbers) == len(self.states):
                break
        self.is_complete = len(self._numbers) <= _MOST_STATES
        before = np.unique(classes, return_index=True)[1][self.states[:, 0]]
        self.costs = pairs.pool[pairs.kinds[examples]][:, before][..., options]
        for layer, column in enumerate(examples):
            for number, run in enumerate(runs, start=1):
                self.costs[layer] += self._run_costs(run, self.states[:, number, None], column)

    def _goes_on(self, run: _Run, column: int) -> Array:
        is_member: Array = run.members.pool[run.members.kinds[column], self._options]
        return is_member

    def _targets(self, column: int) -> Array:
        """Return the states that each state leads to, and number any new ones."""
        parts = [np.tile(self._classes[self._options], (len(self.states), 1))]
        for number, run in enumerate(self._runs, start=1):
            longer = np.minimum(self.states[:, number, None] + 1, run.cap)
            parts.append(longer * self._goes_on(run, column))
        found = map(tuple, np.stack(parts, axis=-1).reshape(-1, len(parts)).tolist())
        numbers = [self._numbers.setdefault(each, len(self._numbers)) for each in found]
        return np.reshape(numbers, parts[0].shape)

    def _run_costs(self, run: _Run, lengths: Array, column: int) -> Array:
        """Charge a run for its length up to the cap as it ends, and for further cells at once."""
        earlier, here = run.costs.pool[run.costs.kinds[column : column + 2]]
        going_on = np.where(lengths == run.cap, here[run.cap + 1] - here[run.cap], 0.0)
        if column == len(self.layers) - 1:
            going_on = going_on + here[np.minimum(lengths + 1, run.cap)]
        return np.where(self._goes_on(run, column), going_on, earlier[lengths])


class Automata(Record):
    """The automata of all rows. Each begins in its state 0.

    Parameters
    ----------
    classes
        Each option's class. As predecessors, the options of a class are alike to all tables.

    Attributes
    ----------
    states, depths
        For each row, its number of states, and of the cells that suffice to fix a state.
    layers
        For each cell, the number of its state 0 among the *nodes* of all layers.
    starts, legal_ends
        Node n has the arcs from ``starts[n]`` up to ``starts[n + 1]``. Those that break no hard
        rule come first, up to ``legal_ends[n]``.
    options, steps, targets, costs
        Each arc's option, its step as in `Tallies`, its next state and its cost.
    """

    def __init__(self, terms: Terms, costs: Costs, classes: Array) -> None:
        wall = costs.wall
        runs = _runs_by_row(terms, costs)
        by_row = terms.allowed.reshape(-1, terms.length, terms.options).max(axis=1)
        pair_kinds = costs.of_successions.kinds.reshape(-1, terms.length)
        made: dict[Any, tuple[Array, int, int]] = {}  # rows with the same rules share an automaton
        arcs: list[tuple[Array, ...]] = []
        nodes = 0
        rows = []
        for row, is_allowed in enumerate(by_row):
            key = (is_allowed.tobytes(), pair_kinds[row].tobytes(), *map(_key, runs[row]))
            if key not in made:
                options = np.flatnonzero(is_allowed)
                pairs = Tables(pair_kinds[row], costs.of_successions.pool)
                while not (one := _Automaton(options, classes, pairs, runs[row])).is_complete:
                    runs[row].pop()
                depth = max((run.cap for run in runs[row]), default=1)
                made[key] = nodes + one.layers * len(one.states), len(one.states), depth
                steps = one.states[:, :1] * terms.options + options
                order = np.argsort(one.costs >= wall, axis=-1, kind="stable")
                fields = np.broadcast_arrays(options, steps, one.targets, one.costs)
                counts = np.broadcast_arrays(len(options), (one.costs < wall).sum(axis=-1))
                arcs.append((*(np.take_along_axis(x, order, -1) for x in fields), *counts))
                nodes += counts[0].size
            rows.append(made[key])
        *indexes, self.costs, sizes, legal = (
            np.concatenate([each.ravel() for each in field]) for field in zip(*arcs, strict=True)
        )
        self.options, self.steps, self.targets = (each.astype(INDEX) for each in indexes)
        self.starts = np.append(0, sizes.cumsum()).astype(INDEX)
        self.legal_ends = (self.starts[:-1] + legal).astype(INDEX)
        layers, states, depths = map(np.array, zip(*rows, strict=True))
        self.layers = layers.ravel().astype(INDEX)
        self.states = states
        self.depths = depths

    @compiled
    def arc_of(self, node: int, option: int) -> int:
        """Return a node's arc for an option that the row allows."""
        arc = int(self.starts[node])
        while self.options[arc] != option:
            arc += 1
        return arc


def _key(run: _Run) -> tuple[Any, ...]:
    return run.begun, *(each.tobytes() for each in (*run.members, *run.costs))

"""The stretch of one row that is being rebuilt, with its costs while all else stays as it is."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Random, Record, compiled, nonnegative
from hillwalk_model._grid.grid import Grid

COUNTER, KIND, LATER, OPENS, CLOSES = range(5)
"""The columns of `Window.live`."""


class Window(Record):
    """Some free cells, and after them the fixed ones whose state they can still change.

    Its cells are numbered by their *place* from 0. A counter of the row is *active* if the free
    cells can change its cost, and is then numbered from 0 too. Its *usage* is what the window adds.

    Attributes
    ----------
    first, free, size
        The window's first cell, its count of free cells, and that of all its cells.
    entry, states
        The automaton's state before the window, and its count of states.
    arcs
        The arc that the working solution takes at each place.
    costs
        The cost of each option at each place, apart from the automaton and the row's counters.
    cost
        The working solution's cost, with those two.
    is_legal
        Whether to use only the arcs that break no hard rule, as the working solution does.
    is_broken
        Whether the working solution breaks a hard rule by an arc or an active counter.
    active, counters, origins, reaches
        How many counters are active, and for each its number among all, the index of its cost at
        a usage of 0, and its highest usage.
    live, live_counts
        At each place, a row for each active counter that is open there. It has the counter, the
        table of its amounts, the most that later places add, and whether it opens and closes here.
    """

    short_loops = True

    def __init__(self, grid: Grid, rng: Random) -> None:
        self.grid = grid
        self.rng = rng
        self.first = 0
        self.free = 0
        self.size = 0
        self.entry = 0
        self.states = 0
        self.arcs = np.zeros(grid.length, np.int64)
        self.costs = np.zeros((grid.length, grid.options))
        self.cost = 0.0
        self.is_legal = True
        self.is_broken = False
        self.active = 0
        self.counters = np.zeros(grid.tallies.most_in_row, np.int64)
        self.origins = np.zeros_like(self.counters)
        self.reaches = np.zeros_like(self.counters)
        self.live = np.zeros((grid.length, grid.tallies.most_in_cell, 5), np.int64)
        self.live_counts = np.zeros(grid.length, np.int64)
        # For each of all counters: the window's usage, its highest one, and the counter's number
        # if it is active.
        self.usages = np.zeros(len(grid.counters.places), np.int64)
        self.highest = np.zeros_like(self.usages)
        self.numbers = np.zeros_like(self.usages)
        self.seen_at = np.full(len(self.usages), -1)  # the cell of its latest term so far

    @compiled
    def node(self, place: int, state: int) -> int:
        return nonnegative(int(self.grid.automata.layers[nonnegative(self.first + place)]) + state)

    @compiled
    def end(self, node: int) -> int:
        automata = self.grid.automata
        return int(automata.legal_ends[node] if self.is_legal else automata.starts[node + 1])

    @compiled(inline=False)
    def open(self, first: int, free: int, noise: float) -> None:
        """Take ``free`` cells of a row from ``first`` on. Each option gets some random cost."""
        grid = self.grid
        row = first // grid.length
        depth = int(grid.automata.depths[row])
        self.first = first
        self.free = free
        self.size = min(free + depth, (row + 1) * grid.length - first)
        self.states = int(grid.automata.states[row])
        self.cost = 0.0
        self._follow(-min(depth, first - row * grid.length))
        self._price_options(noise)
        self._measure_counters()
        self._list_counters()

    @compiled
    def _follow(self, start: int) -> None:
        """Walk along the working solution. The cells before the window fix its entry state."""
        automata = self.grid.automata
        self.is_legal = True
        state = 0
        for place in range(start, self.size):
            if place == 0:
                self.entry = state
            node = self.node(place, state)
            arc = automata.arc_of(node, self.grid.option(self.first + place))
            state = int(automata.targets[arc])
            if place >= 0:
                self.arcs[place] = arc
                self.cost += automata.costs[arc]
                self.is_legal &= arc < automata.legal_ends[node]
        self.is_broken = not self.is_legal

    @compiled
    def _price_options(self, noise: float) -> None:
        grid = self.grid
        self._feed_shared(1)
        for place in range(self.size):
            cell = self.first + place
            own = grid.option(cell)
            for option in range(grid.options):
                cost = float(grid.option_costs[cell, option])
                if place >= self.free:
                    cost = 0.0 if option == own else math.inf
                elif cost < math.inf:
                    cost += noise * self.rng.uniform() + self._cost_to_others(cell, option)
                self.costs[place, option] = cost
            self.cost += self.costs[place, own]
        self._feed_shared(-1)

    @compiled
    def _feed_shared(self, sign: int) -> None:
        """Add to ``usages`` what the free cells now give the shared counters, or take it back."""
        feeds = self.grid.feeds
        for cell in range(self.first, self.first + self.free):
            key = nonnegative(cell * self.grid.options + self.grid.option(cell))
            for entry in range(int(feeds.starts[key]), int(feeds.starts[key + 1])):
                self.usages[feeds.counters[entry]] += sign * feeds.amounts[entry]

    @compiled
    def _cost_to_others(self, cell: int, option: int) -> float:
        """Return what an option costs by the counters that rows share."""
        grid = self.grid
        feeds = grid.feeds
        cost = 0.0
        key = nonnegative(cell * grid.options + option)
        for entry in range(int(feeds.starts[key]), int(feeds.starts[key + 1])):
            counter = int(feeds.counters[entry])
            level = grid.counters.level(counter) - int(self.usages[counter])
            cost += grid.prices.cost(counter, level + int(feeds.amounts[entry]))
            cost -= grid.prices.cost(counter, level)
        return cost

    @compiled
    def _most(self, place: int, kind: int) -> int:
        """Return the most that a table adds at a place. Beyond the first fixed one, it is fixed."""
        tallies = self.grid.tallies
        if place < self.free + int(tallies.is_pair[kind]):
            return int(tallies.most[kind])
        return int(tallies.amounts[kind, self.grid.automata.steps[self.arcs[place]]])

    @compiled
    def _measure_counters(self) -> None:
        """Find the usage of each of the row's counters in the window, and its highest usage."""
        tallies = self.grid.tallies
        for place in range(self.size):
            cell = self.first + place
            step = self.grid.automata.steps[self.arcs[place]]
            for term in range(int(tallies.starts[cell]), int(tallies.starts[cell + 1])):
                counter = tallies.counters[term]
                kind = int(tallies.kinds[term])
                if self.seen_at[counter] < 0:
                    self.usages[counter] = 0
                    self.highest[counter] = 0
                    self.numbers[counter] = -2
                self.seen_at[counter] = cell
                self.usages[counter] += tallies.amounts[kind, step]
                self.highest[counter] += self._most(place, kind)

    @compiled
    def _list_counters(self) -> None:
        tallies = self.grid.tallies
        self.active = 0
        for place in range(self.size):
            cell = self.first + place
            count = 0
            for term in range(int(tallies.starts[cell]), int(tallies.starts[cell + 1])):
                counter = int(tallies.counters[term])
                opens = self.numbers[counter] == -2
                closes = self.seen_at[counter] == cell
                if opens:
                    self._activate(counter)
                if closes:
                    self.seen_at[counter] = -1
                if self.numbers[counter] >= 0:
                    self.highest[counter] -= self._most(place, int(tallies.kinds[term]))
                    self.live[place, count, COUNTER] = self.numbers[counter]
                    self.live[place, count, KIND] = tallies.kinds[term]
                    self.live[place, count, LATER] = self.highest[counter]
                    self.live[place, count, OPENS] = opens
                    self.live[place, count, CLOSES] = closes
                    count += 1
            self.live_counts[place] = count

    @compiled
    def _activate(self, counter: int) -> None:
        """Give a counter its number, or -1 if all its usages cost the same."""
        counters = self.grid.counters
        own = int(counters.starts[counter]) + counters.level(counter)
        origin = own - int(self.usages[counter])
        least = math.inf
        most = -math.inf
        for index in range(origin, origin + int(self.highest[counter]) + 1):
            least = min(least, counters.costs[index])
            most = max(most, counters.costs[index])
        self.numbers[counter] = self.active if least < most else -1
        if least < most:
            self.counters[self.active] = counter
            self.origins[self.active] = origin
            self.reaches[self.active] = self.highest[counter]
            self.active += 1
            self.cost += counters.costs[own]
            self.is_broken |= counters.costs[own] - least >= self.grid.wall

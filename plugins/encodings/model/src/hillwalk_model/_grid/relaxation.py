"""A lower bound for a window, by Lagrangian relaxation of its row's counters."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Record, compiled, nonnegative
from hillwalk_model._grid.window import COUNTER, KIND, Window

_STEP = 0.5  # the factor of Polyak's step size


class Relaxation(Record):
    """Each unit of a counter's usage costs its multiplier, which leaves a shortest path.

    A path's true cost is its *reduced* cost plus, for each active counter, the *remainder*: its
    cost less its multiplier times its usage. The multipliers carry over from window to window.

    Attributes
    ----------
    reduced
        The reduced cost of each step at each place.
    ahead
        The least reduced cost from each state before each place to the window's end.
    excesses
        For each active counter, the shortest path's usage less the one with the least remainder.
        They are the bound's subgradient.
    """

    short_loops = True

    def __init__(self, window: Window) -> None:
        grid = window.grid
        self.window = window
        self.reduced = np.zeros((grid.length, grid.classes * grid.options))
        self.ahead = np.zeros((grid.length + 1, int(grid.automata.states.max())))
        self.excesses = np.zeros(grid.tallies.most_in_row, np.int64)

    @compiled
    def multiplier(self, number: int) -> float:
        return float(
            self.window.grid.counters.multipliers[nonnegative(self.window.counters[number])]
        )

    @compiled
    def remainder(self, number: int, usage: int) -> float:
        cost = self.window.grid.counters.costs[nonnegative(self.window.origins[number] + usage)]
        return float(cost - self.multiplier(number) * usage)

    @compiled(inline=False)
    def solve(self) -> float:
        """Return the bound under the present multipliers."""
        window = self.window
        self.ahead[window.size, : window.states] = 0.0
        for place in range(window.size - 1, -1, -1):
            self._reduce(place)
            self._step_back(place)
        bound = float(self.ahead[0, window.entry])
        if bound == math.inf:
            return bound
        self._trace()
        for number in range(window.active):
            best = int(self.excesses[number])
            least = self.remainder(number, best)
            for usage in range(window.reaches[number] + 1):
                if self.remainder(number, usage) < least:
                    least = self.remainder(number, usage)
                    best = usage
            self.excesses[number] -= best
            bound += least
        return bound

    @compiled
    def _reduce(self, place: int) -> None:
        window = self.window
        tallies = window.grid.tallies
        options = window.grid.options
        reduced = self.reduced[place]
        for option in range(options):
            reduced[option] = window.costs[place, option]
        self._add_multipliers(place, False, options)
        for step in range(options, len(reduced)):
            reduced[step] = reduced[nonnegative(step - options)]
        self._add_multipliers(place, True, tallies.amounts.shape[1])

    @compiled
    def _add_multipliers(self, place: int, of_pairs: bool, steps: int) -> None:
        window = self.window
        tallies = window.grid.tallies
        for index in range(window.live_counts[place]):
            multiplier = self.multiplier(window.live[place, index, COUNTER])
            kind = nonnegative(window.live[place, index, KIND])
            if multiplier != 0.0 and tallies.is_pair[kind] == of_pairs and tallies.most[kind] > 0:
                for step in range(steps):
                    self.reduced[place, step] += multiplier * tallies.amounts[kind, step]

    @compiled
    def through(self, place: int, arc: int) -> float:
        """Return the least reduced cost from an arc's start to the window's end, by that arc."""
        automata = self.window.grid.automata
        cost = automata.costs[arc] + self.reduced[place, automata.steps[arc]]
        return float(cost + self.ahead[place + 1, automata.targets[arc]])

    @compiled
    def _step_back(self, place: int) -> None:
        window = self.window
        automata = window.grid.automata
        costs = automata.costs
        steps = automata.steps
        targets = automata.targets
        reduced = self.reduced[place]
        later = self.ahead[place + 1]
        here = self.ahead[place]
        first = window.node(place, 0)
        for state in range(window.states):
            least = math.inf
            for index in range(int(automata.starts[first + state]), window.end(first + state)):
                arc = nonnegative(index)
                least = min(least, costs[arc] + reduced[steps[arc]] + later[targets[arc]])
            here[state] = least

    @compiled
    def _trace(self) -> None:
        """Put the usages of the shortest path into ``excesses``."""
        window = self.window
        automata = window.grid.automata
        self.excesses[: window.active] = 0
        state = window.entry
        for place in range(window.size):
            node = window.node(place, state)
            best = int(automata.starts[node])
            for arc in range(best + 1, window.end(node)):
                if self.through(place, arc) < self.through(place, best):
                    best = arc
            for index in range(window.live_counts[place]):
                kind = window.live[place, index, KIND]
                amount = window.grid.tallies.amounts[kind, automata.steps[best]]
                self.excesses[window.live[place, index, COUNTER]] += amount
            state = int(automata.targets[best])

    @compiled(inline=False)
    def tighten(self, gap: float) -> bool:
        """Take a subgradient step toward a bound higher by ``gap``. Say whether there is one."""
        window = self.window
        counters = window.grid.counters
        norm = 0.0
        for number in range(window.active):
            norm += counters.scales[window.counters[number]] * self.excesses[number] ** 2
        size = _STEP * gap / max(norm, 1.0)
        for number in range(window.active):
            counter = window.counters[number]
            old = counters.multipliers[counter]
            new = old + size * counters.scales[counter] * self.excesses[number]
            # The bound has a kink at 0, where a counter within its limits belongs.
            counters.multipliers[counter] = 0.0 if old * new < 0.0 else new
        return norm > 0.0

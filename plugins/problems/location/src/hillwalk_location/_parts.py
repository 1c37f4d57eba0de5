"""Moves and a crossover that respect the order of the periods."""

from __future__ import annotations

import numpy as np

from hillwalk import (
    NO_MOVE,
    Array,
    Move,
    Neighborhood,
    Recombination,
    Score,
    compiled,
    new_move,
    parameter,
)
from hillwalk_location._problem import Location


class _Windows(Neighborhood):
    """A move is a site, a partner and a window, as ``start * (periods + 1) + end``.

    Through the window the site takes the state that it lacks at the start, and a partner that is
    another site takes the opposite.
    """

    problem: Location

    def setup(self) -> None:
        self.periods = self.problem.instance.periods
        self.sites = self.problem.instance.sites
        self.held = np.zeros((self.periods, 2), np.int64)

    @compiled
    def over(self, site: int, partner: int, start: int, end: int) -> Move:
        return new_move(site, partner, start * (self.periods + 1) + end)

    @compiled
    def state(self, period: int, site: int) -> int:
        return int(self.solution.values[period * self.sites + site])

    @compiled
    def _write(self, move: Move) -> tuple[int, int]:
        values = self.solution.values
        start, end = divmod(move.third, self.periods + 1)
        before = self.state(start, move.first)
        for period in range(start, end):
            self.held[period, 0] = self.state(period, move.first)
            self.held[period, 1] = self.state(period, move.second)
            values[period * self.sites + move.second] = before
            values[period * self.sites + move.first] = 1 - before
        return start, end

    @compiled
    def price(self, move: Move) -> Score:
        values = self.solution.values
        start, end = self._write(move)
        delta = self.problem.rescore(values, (move.first, move.second), (start, end), False)
        for period in range(start, end):
            values[period * self.sites + move.first] = self.held[period, 0]
            values[period * self.sites + move.second] = self.held[period, 1]
        return self.solution.change(delta, self.solution.score)

    @compiled
    def apply(self, move: Move) -> None:
        window = self._write(move)
        self.problem.rescore(self.solution.values, (move.first, move.second), window, True)


class Window(_Windows):
    """Open a site for some periods in all of which it is closed, or the reverse.

    A scan takes the shorter windows first. Dias, Captivo and Climaco (2007).
    """

    @compiled
    def sample(self) -> Move:
        site = self.rng.below(self.sites)
        start = self.rng.below(self.periods)
        longest = self._run_end(site, start, self.periods) - start
        return self.over(site, site, start, start + 1 + self.rng.below(longest))

    @compiled
    def width(self, anchor: int) -> int:
        return int(self.periods - anchor // self.sites)

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        site = anchor % self.sites
        end = index + 1 + anchor // self.sites
        return (
            self.over(site, site, index, end) if self._run_end(site, index, end) == end else NO_MOVE
        )

    @compiled
    def _run_end(self, site: int, start: int, limit: int) -> int:
        end = start + 1
        while end < limit and self.state(end, site) == self.state(start, site):
            end += 1
        return end


class HandOver(_Windows):
    """Close a site for its whole run of periods or a part of it, and open a similar one instead."""

    neighbors: int = parameter(12, "How many similar sites each has.", at_least=1)

    def setup(self) -> None:
        from scipy.spatial import distance

        super().setup()
        instance = self.problem.instance
        links = instance.links[0].T, instance.links[0]
        costs = np.hstack(
            [
                instance.costs[0, :, :: 1 + instance.clients // 300],
                *(links if instance.is_layered else ()),
            ]
        )
        costs = np.minimum(costs, 2 * costs[np.isfinite(costs)].max(initial=1.0))
        unlike = distance.cdist(costs, costs, "cityblock") - np.eye(self.sites)
        self.similar = np.argsort(unlike, axis=1, kind="stable")[:, : 1 + self.neighbors].copy()

    @compiled
    def sample(self) -> Move:
        rng = self.rng
        site = 0
        start = self.rng.below(self.periods)
        for _ in range(self.sites):
            site = rng.below(self.sites)
            if self.state(start, site):
                break
        partner = self.similar[site, rng.below(self.similar.shape[1])]
        end = start + 1
        if not self.state(start, site) or (self.state(start, partner) and partner != site):
            return NO_MOVE
        back, forth = (
            (self.periods, self.periods) if rng.below(2) else (0, rng.below(2) * self.periods)
        )
        back, forth = (forth, back) if rng.below(2) else (back, forth)
        while back > 0 and start > 0 and self.state(start - 1, site):
            start -= 1
        while forth > 0 and end < self.periods and self.state(end, site):
            end += 1
        return self.over(site, partner, start, end)


class PeriodCut(Recombination):
    """Take the periods before a random cut from one parent, and the rest from the other."""

    problem: Location

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        instance = self.problem.instance
        leading = self.rng.below(2)
        cut = instance.sites * self.rng.below(instance.periods)
        for index in range(len(child)):
            child[index] = parents[leading if index < cut else 1 - leading, index]

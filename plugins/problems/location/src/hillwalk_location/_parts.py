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
    another site takes the opposite. An ``amount`` of 1 leaves the sites as they are, and only has
    the window's clients assigned anew.
    """

    problem: Location

    def setup(self) -> None:
        self.periods = self.problem.instance.periods
        self.sites = self.problem.instance.sites
        self.rules = self.problem.rules
        self.held = np.zeros((self.periods, 2), np.int64)

    @compiled
    def over(self, site: int, partner: int, start: int, end: int) -> Move:
        """Return a move, unless it would take the solution further from the rules on sites."""
        move = new_move(site, partner, start * (self.periods + 1) + end)
        return NO_MOVE if self.rules.apply and self._breaks_rules(move) else move

    @compiled(inline=False)
    def _breaks_rules(self, move: Move) -> bool:
        start, end = self._write(move)
        after = self._violation(start, end)
        self._undo(move, start, end)
        return after > 0.0 and after > self._violation(start, end)

    @compiled
    def _violation(self, start: int, end: int) -> float:
        total = 0.0
        for period in range(start, end):
            is_open = self.problem.instance.operating(self.solution.values, period)
            total += self.rules.violation(is_open)
        return total

    @compiled
    def state(self, period: int, site: int) -> int:
        return int(self.solution.values[period * self.sites + site])

    @compiled
    def _write(self, move: Move) -> tuple[int, int]:
        values = self.solution.values
        start, end = divmod(move.third, self.periods + 1)
        before = self.state(start, move.first) ^ int(move.amount)
        for period in range(start, end):
            self.held[period, 0] = self.state(period, move.first)
            self.held[period, 1] = self.state(period, move.second)
            values[period * self.sites + move.second] = before
            values[period * self.sites + move.first] = 1 - before
        return start, end

    @compiled
    def _undo(self, move: Move, start: int, end: int) -> None:
        values = self.solution.values
        for period in range(start, end):
            values[period * self.sites + move.first] = self.held[period, 0]
            values[period * self.sites + move.second] = self.held[period, 1]

    @compiled
    def price(self, move: Move) -> Score:
        values = self.solution.values
        start, end = self._write(move)
        delta = self.problem.rescore(values, (move.first, move.second), (start, end), False)
        self._undo(move, start, end)
        return self.solution.change(delta, self.solution.score)

    @compiled
    def apply(self, move: Move) -> None:
        window = self._write(move)
        self.problem.rescore(self.solution.values, (move.first, move.second), window, True)


class Window(_Windows):
    """Open a site for some periods in all of which it is closed, or the reverse.

    Where the number of sites is limited, another site can do the opposite: a swap. A scan takes
    the shorter windows first. Dias, Captivo and Climaco (2007).
    """

    def setup(self) -> None:
        super().setup()
        self.partners = self.sites if self.rules.is_counted else 1
        # With single sourcing, a scan also tries to assign each period's clients anew.
        self.reallocations = self.periods if self.problem.single_source else 0

    @compiled
    def sample(self) -> Move:
        site = self.rng.below(self.sites)
        start = self.rng.below(self.periods)
        partner = self._draw_partner(site, start) if self.rules.is_counted else site
        longest = self._run_end(partner, start, self._run_end(site, start, self.periods)) - start
        return self.over(site, partner, start, start + 1 + self.rng.below(longest))

    @compiled(inline=False)
    def _draw_partner(self, site: int, period: int) -> int:
        """Return the site itself if the count lets it change alone, or one in the other state."""
        count = 0
        for other in range(self.sites):
            count += self.state(period, other)
        state = self.state(period, site)
        if count > self.rules.fewest if state else count < self.rules.most:
            return site
        for _ in range(4 * self.sites):
            partner = self.rng.below(self.sites)
            if self.state(period, partner) != state:
                return partner
        return site

    @compiled
    def anchors(self) -> int:
        return int(self.periods * self.sites + self.reallocations)

    @compiled
    def width(self, anchor: int) -> int:
        if anchor >= self.periods * self.sites:
            return 1
        return int((self.periods - anchor // self.sites) * self.partners)

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        if anchor >= self.periods * self.sites:
            period = anchor - self.periods * self.sites
            return new_move(0, 0, period * (self.periods + 1) + period + 1, 1.0)
        extra, site = divmod(anchor, self.sites)
        offset, start = divmod(index, self.periods - extra)
        partner = (site + offset) % self.sites
        end = start + 1 + extra
        is_steady = self._run_end(partner, start, self._run_end(site, start, end)) == end
        # A swap is listed once, under the site that opens.
        is_listed = partner == site or self.state(start, partner) > self.state(start, site)
        return self.over(site, partner, start, end) if is_steady and is_listed else NO_MOVE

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
        cut = self.rng.below(instance.periods)
        for index in range(len(child)):
            is_before = self.problem.period_of(index) < cut
            child[index] = parents[leading if is_before else 1 - leading, index]

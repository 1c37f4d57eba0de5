"""A construction and a crossover whose solutions keep the rules on sites."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Construction, Operator, Recombination, compiled, parameter
from hillwalk_location._problem import Location
from hillwalk_location._rules import FREE


class _Chooser(Operator):
    """Operates the sites that a subclass wishes for, as far as the rules allow."""

    problem: Location

    def setup(self) -> None:
        sites = self.problem.instance.sites
        self.wishes = np.zeros(sites)  # 1 or more asks for the site, and a greater wish goes first
        self.draws = np.zeros(sites)

    @compiled
    def draw(self) -> None:
        """Draw a number for each site. All periods share it, so that their sites agree."""
        for site in range(len(self.draws)):
            self.draws[site] = self.rng.uniform()

    @compiled(inline=False)
    def grant(self, values: Array, period: int) -> None:
        rules = self.problem.rules
        is_open = self.problem.instance.operating(values, period)
        count = 0
        for site in range(len(is_open)):
            is_free = rules.must_be[site] == FREE
            is_open[site] = int(self.wishes[site] >= 1.0) if is_free else rules.must_be[site]
            count += is_open[site]
        for _ in range(count - rules.most):
            is_open[self._first_to_change(is_open, 1)] = 0
        for _ in range(rules.fewest - count):
            is_open[self._first_to_change(is_open, 0)] = 1
        self.problem.allocator.allocate(values, period)

    @compiled
    def _first_to_change(self, is_open: Array, state: int) -> int:
        """Return the free site that is least wanted among the open, or most among the closed."""
        chosen = 0
        least = np.inf
        for site in range(len(is_open)):
            wish = self.wishes[site] if state else -self.wishes[site]
            if self.problem.rules.must_be[site] == FREE and is_open[site] == state and wish < least:
                chosen = site
                least = wish
        return chosen


class RandomSites(_Chooser, Construction):
    """Operate random sites in all periods, in a number and a choice that the rules allow."""

    density: float = parameter(
        0.4, "The probability that a site operates, if the rules leave it open.", above=0, at_most=1
    )

    @compiled
    def build(self, values: Array) -> None:
        self.draw()
        for site in range(len(self.wishes)):
            self.wishes[site] = self.draws[site] + self.density
        for period in range(self.problem.instance.periods):
            self.grant(values, period)


class CommonSites(_Chooser, Recombination):
    """Operate the sites that both parents do, and half of those that one does, within the rules."""

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        sites = len(self.wishes)
        self.draw()
        for period in range(self.problem.instance.periods):
            for site in range(sites):
                votes = parents[0, period * sites + site] + parents[1, period * sites + site]
                self.wishes[site] = votes - 0.5 + self.draws[site]
            self.grant(child, period)

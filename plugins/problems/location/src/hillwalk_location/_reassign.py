"""Moves of clients between sites, for single sourcing."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import NO_MOVE, InputError, Move, Neighborhood, Score, compiled, new_move
from hillwalk_location._assignment import NOBODY
from hillwalk_location._problem import Location


class Reassign(Neighborhood):
    """Give a client to another operating site, which may give up a client of its own in turn.

    That one goes to the first client's site, or to a third. It needs ``problem.single_source``.
    """

    # A move holds ``period * clients + client`` and its site, then the other client and its site.
    problem: Location

    def check(self) -> None:
        if not self.problem.single_source:
            raise InputError("reassign needs problem.single_source = true")

    def setup(self) -> None:
        instance = self.problem.instance
        self.clients = instance.clients
        self.assignment = self.problem.assignment
        by_client = instance.costs.transpose(0, 2, 1)
        self.ranking = np.ascontiguousarray(np.argsort(by_client, kind="stable"), np.int32)

    @compiled
    def sample(self) -> Move:
        period = self.rng.below(self.problem.instance.periods)
        client = self.rng.below(self.clients)
        site = self._other_site(period, client)
        if site == NOBODY:
            return NO_MOVE
        other = self._client_of(period, site) if self.rng.below(3) else NOBODY
        target = self.assignment.site_of[period, client]
        if other != NOBODY:
            target = target if self.rng.below(2) else self._other_site(period, other)
            if target == NOBODY or self.problem.instance.costs[period, target, other] == math.inf:
                return NO_MOVE
        return new_move(period * self.clients + client, site, other, target)

    @compiled
    def _other_site(self, period: int, client: int) -> int:
        """Draw another site that can serve a client. Each is half as likely as the next cheaper."""
        instance = self.problem.instance
        origin = self.assignment.site_of[period, client]
        chosen = NOBODY
        for site in self.ranking[period, client]:
            if site != origin and self.solution.values[period * instance.sites + site]:
                if origin == NOBODY or instance.costs[period, site, client] == math.inf:
                    break
                chosen = int(site)
                if self.rng.below(2):
                    break
        return chosen

    @compiled
    def _client_of(self, period: int, site: int) -> int:
        """Return the site's first client from a random one on, or NOBODY if it has none."""
        client = self.rng.below(self.clients)
        for _ in range(self.clients):
            if self.assignment.site_of[period, client] == site:
                return client
            client = client + 1 if client + 1 < self.clients else 0
        return NOBODY

    @compiled
    def price(self, move: Move) -> Score:
        assignment = self.assignment
        period, client = divmod(move.first, self.clients)
        target = int(move.amount)
        cost = assignment.cost_change(period, client, move.second)
        if move.third != NOBODY:
            cost += assignment.cost_change(period, move.third, target)
        excess = assignment.excess_change(period, client, move.second, move.third, target)
        return self.solution.change((cost, excess * assignment.unit), self.solution.score)

    @compiled
    def apply(self, move: Move) -> None:
        period, client = divmod(move.first, self.clients)
        self.problem.reassign(self.solution.values, period, client, move.second)
        if move.third != NOBODY:
            self.problem.reassign(self.solution.values, period, move.third, int(move.amount))

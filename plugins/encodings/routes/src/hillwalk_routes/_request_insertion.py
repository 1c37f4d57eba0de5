"""Insertion of requests: stops that may be optional, have alternatives, or be half a shipment."""

from __future__ import annotations

import math
from typing import Any

from hillwalk import Array, Random, compiled
from hillwalk_routes._insertion import Inserter
from hillwalk_routes._offers import NO_OFFER, Offers
from hillwalk_routes._plan import Plan
from hillwalk_routes._rules.accounts import FORBIDDEN
from hillwalk_routes._shipments import PairOffers

# A repair tries this many required stops beyond those that its ruin has woken.
_RETRIES = 10
# The share of repairs that end by removing the optional stops which do not pay.
_DROPPING = 0.9


class RequestInserter(PairOffers):
    """An inserter for a network with `Requests`. A request is listed by its first stop.

    An optional request is inserted only if that costs less than ``greed`` times its prize.
    """

    @compiled
    def list_promising(self, awake: Any) -> int:
        """List the open requests that are awake, and a few more of the required ones."""
        plan = self.plan
        count = 0
        for index in range(plan.list_missing(self.unserved, awake.count + _RETRIES)):
            self.unserved[count] = self.unserved[index]
            count += int(not awake.queued[self.unserved[index]])
        for index in range(awake.count):
            self.unserved[count] = awake.peek(index)
            count += 1
        return count

    @compiled
    def _prize(self, stop: int) -> float:
        demands = self.network.demands
        partner = demands.partner[stop] if demands.has_shipments else -1
        prize = demands.prize[stop] + (demands.prize[partner] if partner >= 0 else 0.0)
        return float(prize * (1.0 + self.plan.shortfall.markup))

    @compiled
    def refill(self, count: int, ranks: Array, allowance: float) -> None:
        demands = self.network.demands
        allowance = allowance if self.network.only_adds else math.inf
        listed = count
        count = 0
        # The allowance takes for granted the prizes of all the requests that are yet to be tried.
        for index in range(listed):
            stop = self.unserved[index]
            is_request = stop < demands.orders and demands.first_of(stop) == stop
            if is_request and self.plan.shortfall.is_open(stop):
                self.unserved[count] = stop
                count += 1
                allowance += self._prize(stop)
        self.sort(count, ranks)
        for index in range(count):
            stop = self.unserved[index]
            is_required = demands.weight[stop] > 0.0
            worth = FORBIDDEN if is_required else self.greed * self._prize(stop)
            self.least = self.most = min(allowance, worth, FORBIDDEN)
            self.chosen = NO_OFFER
            self._offer_request(stop, is_required)
            if self.chosen[0] >= 0:
                self.take_chosen()
                allowance -= self.least
            elif is_required and allowance < math.inf:
                break
            else:
                allowance -= self._prize(stop)
            if allowance < 0.0:
                break
        self.most = FORBIDDEN
        if demands.has_prizes and allowance >= 0.0 and self.rng.uniform() < _DROPPING:
            self._drop_losses(count)

    @compiled(inline=False)
    def _drop_losses(self, count: int) -> None:
        """Remove the listed optional stops whose detours cost more than their prizes after all.

        That can break a rule which is not monotone, and the candidate is then rejected. So it is
        done in only some repairs.
        """
        plan = self.plan
        network = self.network
        demands = network.demands
        for index in range(count):
            stop = self.unserved[count - 1 - index]
            vehicle = plan.vehicle_of(stop)
            if vehicle != plan.pool and demands.weight[stop] == 0.0 and demands.stands_alone(stop):
                into = plan.leg_after(plan.before(stop))
                out = plan.leg_after(stop)
                direct = network.leg(vehicle, into.start, out.end)
                length = into.length + out.length - direct.length
                time = into.time + out.time - direct.time
                if network.travel_cost(vehicle, length, time) > self._prize(stop):
                    plan.remove(stop)

    @compiled(inline=True)
    def _offer_request(self, first: int, is_required: bool) -> None:
        demands = self.network.demands
        if demands.has_shipments and demands.partner[first] >= 0:
            self.offer_shipment(first, int(demands.partner[first]), is_required)
            return
        stop = first
        while True:
            cost, node, _ = self.cheapest(stop, is_required)
            if cost < self.least:
                self.least = cost
                self.chosen = (stop, node, -1, -1)
            if demands.has_reloads:
                self.offer_with_reloads(stop)
            stop = int(demands.alternative[stop]) if demands.has_groups else first
            if stop == first:
                return


def new_inserter(plan: Plan, rng: Random, nearest: Array, blink: float = 0.0) -> Inserter:
    """Return the simplest inserter that can do all that the plan's network needs."""
    network = plan.network
    cls = RequestInserter if network.has_requests else Offers if network.walks else Inserter
    return cls(plan, rng, nearest, blink)

"""The orders that a plan leaves out, each with the rule that kept it out."""

from __future__ import annotations

import collections
import math
import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hillwalk import Array, quote
from hillwalk_vrp._fleet.day import Day, Routes
from hillwalk_vrp._fleet.plan.costs import costs_of
from hillwalk_vrp._fleet.plan.route_breaches import route_breaches
from hillwalk_vrp._fleet.plan.runs import Run, Runner
from hillwalk_vrp._fleet.plan.words import listed
from hillwalk_vrp._fleet.rules.sequence import Allowed

# Trying the orders on the routes ends after so many seconds of processor time. Without compiling,
# as in `verify`, that is enough for some hundred trials. The solution does not depend on it.
_MOST_SECONDS = 2.0
# A trial cannot be interrupted, so none is begun that would put more stops before the rules.
_MOST_STEPS = 200_000
# The cheapest place for an order is looked for among so many of the routes that can take it.
_ENOUGH_FITS = 3
# What is said of a request, from the most to the least hopeful.
_FITS, _NO_ROOM, _UNTRIED, _IMPOSSIBLE = range(4)


class Omission(NamedTuple):
    """An order that is left out, or a group of which no order is served.

    Attributes
    ----------
    stops
        The stops of the order, or of all the group's orders.
    rule
        What kept it out, in a few words.
    """

    stops: list[int]
    is_required: bool
    rule: str
    sentence: str


class _Reason(NamedTuple):
    rank: int
    rule: str
    text: str


def skip_costs_of(runner: Runner, runs: Sequence[Run]) -> float:
    """Return the cost of what some routes leave out."""
    demands = runner.day.network.demands
    served = demands.leader[[stop for run in runs for stop in run.route]]
    return float(demands.prize[np.setdiff1d(demands.leader, served)].sum())


def open_requests(day: Day, routes: Routes) -> list[list[int]]:
    """List the stops of each order or group that some routes leave out.

    Half a shipment is not among them, nor is a stop that is done: to lack those is a breach.
    """
    demands = day.network.demands
    firsts = [demands.first_of(stop) for stop in range(demands.orders)]
    present = (stop for route in (*routes, *day.layout.fixed) for stop in route)
    served = {firsts[stop] for stop in present if stop < demands.orders}
    requests = collections.defaultdict(list)
    for stop, first in enumerate(firsts):
        if first not in served:
            requests[first].append(stop)
    return list(requests.values())


def omissions_of(
    runner: Runner, runs: Sequence[Run], *, only_required: bool = False
) -> list[Omission]:
    weights = runner.day.network.demands.weight
    requests = open_requests(runner.day, [run.route for run in runs])
    requests = [stops for stops in requests if weights[stops[0]] or not only_required]
    if not requests:
        return []
    inquiry = _Inquiry(runner, runs, requests[0][0])
    requests.sort(key=lambda stops: not weights[stops[0]])
    return [inquiry.omission(stops, len(requests) - at) for at, stops in enumerate(requests)]


class _Inquiry:
    """Tries orders on the routes of a plan, and on vehicles that have nothing else to do.

    Attributes
    ----------
    deadline, turn_ends
        The processor time at which all trials end, and at which those of the present order do.
    """

    def __init__(self, runner: Runner, runs: Sequence[Run], any_stop: int) -> None:
        self.runner = runner
        self.words = runner.words
        self.day = day = runner.day
        for appraiser in (day.blamer, day.appraiser):  # any compiling is not to count
            appraiser.trial(any_stop, 0, [])
        self.deadline = self.turn_ends = time.process_time() + _MOST_SECONDS
        fleet = day.network.fleet
        self.runs = [run for run in runs if run.number < fleet]
        self.served = np.array([stop for run in self.runs for stop in run.route], int)
        self.starts = np.cumsum([0, *(len(run.route) for run in self.runs)])[:-1]
        self.kinds = self._one_of_each_kind(np.arange(fleet))
        self.idle = self._one_of_each_kind(np.setdiff1d(range(fleet), [x.number for x in runs]))
        self.bars = [rule for rule in day.named_rules if isinstance(rule, Allowed)]

    def _one_of_each_kind(self, vehicles: Array) -> list[int]:
        firsts = np.unique(self.day.network.kind_of[vehicles], return_index=True)[1]
        return sorted(vehicles[firsts].tolist())

    def omission(self, stops: list[int], remaining: int) -> Omission:
        """Explain a request, in its share of the time that is left for ``remaining`` requests."""
        now = time.process_time()
        self.turn_ends = now + (self.deadline - now) / remaining
        words = self.words
        demands = self.day.network.demands
        is_required = bool(demands.weight[stops[0]])
        skip_cost = math.inf if is_required else float(demands.prize[stops[0]])
        is_shipment = demands.partner[stops[0]] >= 0
        choices = [stops] if is_shipment else [[stop] for stop in stops]
        reason, stop = min((self._reason(each, skip_cost), each[0]) for each in choices)
        # A shipment that has been picked up lacks only its delivery.
        subject = words.order(stop) if is_shipment else words.stop(stop)
        if len(choices) > 1:
            others = listed(words.order(each) for each in stops if each != stop)
            subject += f", like its alternative{'s' * (len(choices) > 2)} {others},"
        sentence = f"{subject} is {'not served' if is_required else 'left out'}: {reason.text}"
        return Omission(stops, is_required, reason.rule, sentence)

    def _reason(self, stops: list[int], skip_cost: float) -> _Reason:
        fits: list[tuple[float, int]] = []
        obstacles: dict[str, list[int]] = collections.defaultdict(list)
        is_complete = time.process_time() < self.deadline
        for vehicle, run in self._candidates(stops[0]) if is_complete else ():
            route = run.route if run else self.runner.fixed(vehicle)
            is_late = bool(fits or obstacles) and time.process_time() > self.turn_ends
            if is_late or len(route) ** (1 + len(stops)) > _MOST_STEPS:
                is_complete = False
                break
            rule, way = self._obstacle(stops[0], vehicle, route)
            if rule < len(self.day.named_rules):
                obstacles[self.day.named_rules[rule].title].append(vehicle)
            elif skip_cost == math.inf:
                text = f"no rule keeps it off {self.words.vehicle(vehicle)}"
                return _Reason(_FITS, "no rule", text)
            else:
                cost = self.day.appraiser.trial(stops[0], vehicle, way)[1] - self._cost(run)
                fits.append((cost, vehicle))
                if len(fits) == _ENOUGH_FITS:
                    break
        if fits:
            return self._fit(*min(fits), skip_cost)
        return self._impossibility(stops) or self._lack_of_room(obstacles, is_complete)

    def _cost(self, run: Run | None) -> float:
        return self.day.aims.vehicle_cost + sum(costs_of(self.runner, run).values()) if run else 0.0

    def _obstacle(self, stop: int, vehicle: int, route: Sequence[int]) -> tuple[int, list[int]]:
        """Return what `Appraiser.obstacle` does for the most hopeful of `_ways`, and that way."""
        found: tuple[int, list[int]] = (-1, [])
        for way in self._ways(vehicle, route):
            if found[0] < len(self.day.named_rules):
                found = max(found, (self.day.blamer.obstacle(stop, vehicle, way), way))
        return found

    def _candidates(self, stop: int) -> list[tuple[int, Run | None]]:
        """List the vehicles that may serve a stop, with their runs.

        The nearest route comes first, then an idle vehicle of each kind, and then the other routes.
        """
        is_suited = self._is_suited(stop)
        runs: list[Run] = []
        if self.runs:
            lengths = self.day.network.travel.pairs(np.array(stop), self.served)
            nearest = np.minimum.reduceat(lengths, self.starts).argsort(kind="stable")
            runs = [self.runs[each] for each in nearest.tolist()]
        busy = [(run.number, run) for run in runs if is_suited[run.number]]
        idle = [(each, None) for each in self.idle if is_suited[each]]
        return [*busy[:1], *idle, *busy[1:]]

    def _is_suited(self, stop: int) -> Array:
        is_suited = np.ones(len(self.day.statement.vehicles), bool)
        for rule in self.bars:
            is_suited &= rule.table[:, rule.classes[stop]]
        return is_suited

    def _ways(self, vehicle: int, route: Sequence[int]) -> list[list[int]]:
        """Return a route as it is, and with one more trip from each depot that allows it."""
        stated = self.runner.vehicle(vehicle)
        layout = self.day.layout
        ways = [list(route)]
        if route and sum(stop >= len(layout.order_of) for stop in route) < stated.max_reloads:
            for depot in stated.reload_depots:
                # What is done has the first of a depot's reloads.
                spare = (x for x in reversed(layout.reloads[depot]) if x not in route)
                ways += [[*route, reload] for reload in [next(spare, -1)] if reload >= 0]
        return ways

    def _fit(self, cost: float, vehicle: int, skip_cost: float) -> _Reason:
        words = self.words
        price = f"would cost {words.money(cost)} on {words.vehicle(vehicle)}"
        if cost < skip_cost * (1 - 1e-9):
            text = f"no rule keeps it out, and it {price}, which is less than its skip cost"
            return _Reason(_FITS, "no rule", f"{text} of {words.money(skip_cost)}")
        text = f"it {price}, and its skip cost is only {words.money(skip_cost)}"
        return _Reason(_FITS, "cost", text)

    def _lack_of_room(self, obstacles: dict[str, list[int]], is_complete: bool) -> _Reason:
        if not obstacles:
            text = "a vehicle could serve it alone, and the plan is too large to try each route"
            return _Reason(_UNTRIED, "not known", text)
        titles = sorted(obstacles, key=lambda title: -len(obstacles[title]))
        parts = [f"{quote(x)} on {self.words.vehicles(sorted(obstacles[x]))}" for x in titles]
        parts += ["the routes further away were not tried"] * (not is_complete)
        return _Reason(_NO_ROOM, ", ".join(titles), f"it would break {'; '.join(parts)}")

    def _impossibility(self, stops: list[int]) -> _Reason | None:
        """Say why no vehicle can serve some stops even alone, or return None if one can."""
        is_suited = self._is_suited(stops[0])
        order = self.words.order_of(stops[0])
        assert order is not None
        if not any(order.skills <= each.skills for each in self.day.statement.vehicles):
            skills = listed(sorted(map(quote, order.skills)))
            text = f"no vehicle has the skill{'s' * (len(order.skills) > 1)} {skills}"
            return _Reason(_IMPOSSIBLE, "skills", text)
        if order.vehicles == frozenset():
            return _Reason(_IMPOSSIBLE, "allowed vehicles", "no vehicle may serve it")
        trials = []
        for vehicle in [each for each in self.kinds if is_suited[each]] or self.kinds:
            for way in self._ways(vehicle, self.runner.fixed(vehicle)):
                excesses = self.day.blamer.prices(vehicle, way + stops)[:, 1]
                if not excesses.any():
                    return None
                rule = int(excesses.nonzero()[0][0])
                trials.append((-rule, excesses[rule], len(way), vehicle, way + stops))
        # The trial that comes closest keeps the most rules, and breaks the next by the least.
        rule, _, _, vehicle, route = min(trials)
        breaches = route_breaches(self.runner, self.runner.run(vehicle, route))
        title = self.day.named_rules[-rule].title
        sentence = next((x for name, x in breaches if name == title), f"it breaks {quote(title)}")
        return _Reason(_IMPOSSIBLE, title, f"even with no other order to serve, {sentence}")

"""A checker and a brute force for `vrp`, written from what a `Statement` means.

They share no code with the rules or the engine. All times must be whole numbers, and all shifts
must end, since a route's best schedule is found by trying every time for everything.
"""

import collections
import functools
import itertools
import math
from typing import NamedTuple

import numpy as np

from hillwalk_vrp._fleet.statement import Order, Stop


class Score(NamedTuple):
    """A plan that keeps the rules. ``missed`` has the priorities and the stops that it owes."""

    missed: tuple[int, int]
    vehicles: int
    cost: float


class Visit(NamedTuple):
    """A stop of an order, or a reload, which has no order."""

    stop: Stop
    order: Order | None


class Checker:
    """Scores plans, which have a list of names for each vehicle."""

    def __init__(self, statement, objective="cost", balance=0.0):
        self.statement = statement
        self.objective = objective
        self.balance = balance
        self.visits = {x.name: Visit(x, order) for order in statement.orders for x in order.stops}
        for depot in statement.depots:
            call = Stop(
                name=depot.name, place=depot.place, windows=(depot.hours,), service=depot.loading
            )
            self.visits[depot.name] = Visit(call, None)

    def rank(self, score):
        """Give what is minimized, in the order of its importance."""
        return *score.missed, score.vehicles * (self.objective == "vehicles"), round(score.cost, 6)

    def score(self, routes):
        """Give a plan's score, or None if it breaks a rule other than by leaving orders out."""
        cost = sum(self.route_cost(number, route) for number, route in enumerate(routes))
        served = {self.visits[name].order for route in routes for name in route}
        return self._whole(served, sum(map(bool, routes)), cost)

    def _whole(self, served, vehicles, cost):
        groups = collections.defaultdict(list)
        for order in self.statement.orders:
            groups[order if order.group is None else order.group].append(order)
        priorities = stops = 0
        for members in groups.values():
            count = sum(order in served for order in members)
            if count > 1:
                return None
            if count == 0 and all(order.is_optional for order in members):
                cost += max(order.skip_cost for order in members)
            elif count == 0:
                stops += len(members[0].stops)
                priorities += len(members[0].stops) * max(order.priority for order in members)
        return Score((priorities, stops), vehicles, cost) if cost < math.inf else None

    # One route.

    def route_cost(self, number, route, cutoff=math.inf):
        """Give a route's cost. It is infinite if a rule is broken, or may be so beyond a cutoff."""
        if not route:
            return 0.0
        vehicle = self.statement.vehicles[number]
        visits = [self.visits[name] for name in route]
        if not (self._may_serve(number, visits) and self._can_carry(vehicle, visits)):
            return math.inf
        legs = self.legs(vehicle, route)
        length, driving, tolls = map(sum, zip(*legs, strict=True))
        work = driving + sum(stop.service for stop, order in visits if order)
        if (
            math.inf in (length, driving, tolls)
            or length > vehicle.max_length
            or driving > vehicle.max_driving
            or work > vehicle.max_work
        ):
            return math.inf
        orders = {order for _, order in visits if order}
        moved = sum(order.earlier_vehicle not in (None, number) for order in orders)
        cost = vehicle.fixed_cost + vehicle.length_cost * length + vehicle.driving_cost * driving
        cost += tolls + self.balance * work**2 + self.statement.change_cost * moved
        return cost + self.time_cost(vehicle, route) if cost < cutoff else math.inf

    def legs(self, vehicle, route):
        """Give the length, the time and the further cost of each leg."""
        profile = self.statement.profiles[vehicle.profile]
        lengths = profile.times if profile.lengths is None else profile.lengths.matrix
        times = lengths if profile.times is None else profile.times
        places = [vehicle.start, *(self.visits[name].stop.place for name in route), vehicle.end]
        return [
            (0, 0, 0)
            if None in leg or leg[0] == leg[1]
            else (
                float(lengths[leg]),
                float(times[leg]) * vehicle.pace,
                0 if profile.costs is None else float(profile.costs[leg]),
            )
            for leg in itertools.pairwise(places)
        ]

    def _may_serve(self, number, visits):
        vehicle = self.statement.vehicles[number]
        reloads = [stop.name for stop, order in visits if not order]
        depots = [self.statement.depots[each].name for each in vehicle.reload_depots]
        orders = {order for _, order in visits if order}
        return (
            set(reloads) <= set(depots)
            and len(reloads) <= vehicle.max_reloads
            and len(visits) - len(reloads) <= vehicle.max_stops
            and all(order.skills <= vehicle.skills for order in orders)
            and all(order.vehicles is None or number in order.vehicles for order in orders)
            and all(tuple(x.stop for x in visits if x.order is y) == y.stops for y in orders)
            and all(map(self._keeps_backhauls, trips_of(visits)))
        )

    def _keeps_backhauls(self, trip):
        picks_up = [any(order.pickup) and not any(order.delivery) for _, order in trip]
        return self.statement.backhauls == "mixed" or (
            picks_up == sorted(picks_up)
            and not (self.statement.backhauls == "strict" and trip and all(picks_up))
        )

    def _can_carry(self, vehicle, visits):
        for kind, capacity in enumerate(vehicle.capacity):

            def amount(loads, kind=kind):
                return loads[kind] if loads else 0

            shipped = 0
            for trip in trips_of(visits):
                load = sum(amount(order.delivery) for _, order in trip)
                peak = load + shipped
                for stop, order in trip:
                    load += amount(order.pickup) - amount(order.delivery)
                    shipped += amount(order.carried) * (1 if stop is order.stops[0] else -1)
                    peak = max(peak, load + shipped)
                if peak > capacity:
                    return False
        return True

    def time_cost(self, vehicle, route):
        """Give the least cost of duration and lateness over all of a route's schedules."""
        visits = [self.visits[name] for name in route]
        releases = iter(max([0, *(x.order.release for x in trip)]) for trip in trips_of(visits))
        depots = self.statement.depots
        table = _Schedules(vehicle)
        table.begin(None if vehicle.start_depot is None else depots[vehicle.start_depot])
        table.costs[:, table.times < next(releases)] = math.inf
        *legs, last = self.legs(vehicle, route)
        place = vehicle.start
        for (stop, order), (_, driving, _) in zip(visits, legs, strict=True):
            table.drive(int(driving))
            work = stop.service + stop.parking * (stop.place != place)
            table.call(stop, int(work), 0 if order else next(releases))
            place = stop.place
        table.drive(int(last[1]))
        return table.end(None if vehicle.end_depot is None else depots[vehicle.end_depot])

    # Brute force.

    def best(self):
        """Give the score of the best plan, by trying every route for every vehicle."""
        orders = self.statement.orders
        # The least cost at which some vehicles serve just some orders, by how many are in use.
        least = {(frozenset(), 0): 0.0}
        for number in range(len(self.statement.vehicles)):
            earlier = dict(least)
            for size in range(1, len(orders) + 1):
                for own in map(frozenset, itertools.combinations(orders, size)):
                    alone = self._best_route(number, own)
                    for (served, used), cost in earlier.items():
                        key = served | own, used + 1
                        if not served & own and cost + alone < least.get(key, math.inf):
                            least[key] = cost + alone
        scores = (self._whole(served, used, cost) for (served, used), cost in least.items())
        return min(filter(None, scores), key=self.rank)

    def _best_route(self, number, orders):
        """Try each order of the stops, with a reload or none between any two."""
        vehicle = self.statement.vehicles[number]
        gaps = [(), *((self.statement.depots[each].name,) for each in vehicle.reload_depots)]
        best = math.inf
        for first, *rest in itertools.permutations(x.name for y in orders for x in y.stops):
            for reloads in itertools.product(gaps, repeat=len(rest)):
                pairs = zip(reloads, rest, strict=True)
                route = [first, *(name for gap, stop in pairs for name in (*gap, stop))]
                best = min(best, self.route_cost(number, route, best))
        return best


def trips_of(visits):
    trips = [[]]
    for visit in visits:
        if visit.order:
            trips[-1].append(visit)
        else:
            trips.append([])
    return trips


def lateness_cost(stop, time):
    """Give the cost of starting a call at a time, which is infinite if that is forbidden."""
    lateness = min((max(0, time - x.due) for x in stop.windows if x.ready <= time), default=None)
    if not stop.windows or lateness == 0:
        return 0.0
    return math.inf if None in (lateness, stop.late_cost) else stop.late_cost * lateness


def duration_cost(vehicle, duration):
    if not 0 <= duration <= vehicle.max_duration:
        return math.inf
    overtime = max(0, duration - vehicle.regular_time)
    return vehicle.time_cost * duration + vehicle.overtime_cost * overtime


class _Schedules:
    """The least cost of lateness so far: by the breaks taken, the route's start and the time now."""

    def __init__(self, vehicle):
        self.vehicle = vehicle
        self.times = np.arange(int(vehicle.shift.due) + 1)
        self.costs = np.full((len(vehicle.breaks) + 1, len(self.times), len(self.times)), math.inf)

    def begin(self, depot):
        vehicle = self.vehicle
        self.costs[0, :, int(vehicle.shift.ready)] = 0.0
        self._pause()
        may_start = self.times <= vehicle.latest_start
        if depot:
            may_start &= self._within([depot.hours])
        self.costs[:, ~np.diag(may_start)] = math.inf
        self.costs = _later(self.costs, int(depot.loading) if depot else 0)

    def drive(self, time):
        self._pause()
        for step in [1] * time if self.vehicle.breaks else [time]:
            self.costs = _later(self.costs, step)
            self._pause()

    def call(self, stop, work, release):
        costs = [lateness_cost(stop, x) if x >= release else math.inf for x in self.times.tolist()]
        self.costs = _later(self.costs + costs, work)

    def end(self, depot):
        self.costs += _duration_costs(self.vehicle)
        if depot:
            self.costs[:, :, self.times > depot.hours.due] = math.inf
        self._pause()
        return float(self.costs[-1].min())

    def _within(self, windows):
        return np.any([(x.ready <= self.times) & (self.times <= x.due) for x in windows], axis=0)

    def _pause(self):
        """Wait for any time, and take any of the breaks that come next."""
        costs = self.costs
        costs[0] = np.minimum.accumulate(costs[0], axis=1)
        for taken, rest in enumerate(self.vehicle.breaks):
            starts = np.where(self._within(rest.windows), costs[taken], math.inf)
            rested = np.minimum(costs[taken + 1], _later(starts, int(rest.duration)))
            costs[taken + 1] = np.minimum.accumulate(rested, axis=1)


@functools.lru_cache(16)
def _duration_costs(vehicle):
    times = range(int(vehicle.shift.due) + 1)
    return np.array([[duration_cost(vehicle, end - start) for end in times] for start in times])


def _later(costs, time):
    """Move costs along their last axis, which is the time. What leaves the shift is lost."""
    moved = np.full_like(costs, math.inf)
    moved[..., time:] = costs[..., : max(0, costs.shape[-1] - time)]
    return moved

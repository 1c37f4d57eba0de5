"""Routes as circular linked lists, with their totals."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from hillwalk import Array, Record, compiled, nonnegative
from hillwalk_routes._network import Network
from hillwalk_routes._requests import Shortfall
from hillwalk_routes._rules.contract import Leg, Route
from hillwalk_toolkit import Journal

MOST_GAPS = 16


def values_of(network: Network, routes: Sequence[Sequence[int]]) -> Array:
    """Return the solution with some routes of sites, in the layout of `Rings.values`."""
    following = np.arange(network.nodes)
    vehicles = np.append(np.zeros(network.size, np.int64), np.arange(network.pool + 1))
    sites = network.first_site.copy()
    is_unserved = np.ones(network.size, bool)
    is_unserved[network.stop_at[np.concatenate([[], *routes]).astype(int)]] = False
    unserved = np.flatnonzero(is_unserved)
    unserved = unserved[np.argsort(network.demands.weight[unserved] == 0, kind="stable")]
    for vehicle, route in [*enumerate(routes), (network.pool, unserved)]:
        if len(route):
            stops = network.stop_at[np.asarray(route)]
            depot = network.size + vehicle
            following[np.append(depot, stops)] = np.append(stops, depot)
            vehicles[stops] = vehicle
            sites[stops] = np.asarray(route)
    return np.concatenate([following, vehicles, sites])


def blank_values(network: Network) -> Array:
    """Return the solution in which every stop is unserved, unless it is fixed."""
    return values_of(network, network.demands.fixed)


class Rings(Record):
    """A solution's routes, with their totals kept up to date under changes. `Plan` adds the rules.

    Each route is a circular doubly linked list through its vehicle's depot node. The unserved stops
    form the route of the dummy vehicle ``pool``. `Network` explains how nodes are numbered.

    Attributes
    ----------
    values
        The solution, from which all else derives. It is three arrays by node, joined: ``following``
        has the successor, ``vehicle`` the vehicle, and ``site`` the site.
    leg, drive
        For each node, the length of the leg to its successor, which is 0 for an unserved stop. If
        the travel has times of its own, ``drive`` has that leg's time.
    count, length, driving, load, work
        For each vehicle, the number of its stops and its totals of ``leg``, ``drive``, demand and
        work.
    shortfall
        What is left out, if the network has requests.
    touched, touches, is_touched
        The vehicles that have changed since the last `Plan.settle`: a list, its length, and a flag
        by vehicle.
    is_timed, is_summed
        For each vehicle, whether the rules have judged its present route, and whether its prefix
        sums in the plan's `Exchange` are up to date.
    journal
        The nodes whose entries in ``values`` have changed, for `Plan.copy_changes`.
    used
        The number of vehicles that have stops.
    span
        An upper bound for loops over the vehicles in use: all of them have a lower index.
    spans, idle
        If the vehicles differ: for each kind, such a bound on their ranks, and how many are unused.
    allowed
        The most vehicles that a repair may use. Lowering it makes a search reduce the fleet.
    may_change
        For each vehicle, whether ruins and repairs may change its route. It is false for the pool.
    gaps, gap_count
        The nodes after which the last ruin has removed stops, and their number.
    """

    __public__ = "leg span allowed closing spare hear put"
    __stored_as__: ClassVar = {"spans": None, "idle": None}

    def __init__(self, network: Network) -> None:
        self.network = network
        self.travel = network.travel
        self.size = network.size
        nodes = network.nodes
        vehicles = network.pool + 1
        self.pool = network.pool
        self.journal = Journal(nodes)
        self.empty = blank_values(network)
        self.values = self.empty.copy()
        self.following, self.vehicle, self.site = self.values.reshape(3, nodes)
        self.preceding = np.zeros(nodes, np.int64)
        self.leg, self.drive = np.zeros((2, nodes))
        self.count = np.zeros(vehicles, np.int64)
        self.length, self.driving, self.load, self.work = np.zeros((4, vehicles))
        self.shortfall = Shortfall(network.demands)
        self.touched = np.zeros(vehicles + 1, np.int64)
        self.is_touched, self.is_timed, self.is_summed = np.zeros((3, vehicles), bool)
        self.touches = self.span = self.used = 0
        self.idle = np.diff(network.kind_starts)
        self.spans = np.zeros_like(self.idle)
        self.allowed = network.fleet
        self.may_change = np.arange(vehicles) != self.pool
        self.gaps = np.zeros(MOST_GAPS, np.int64)
        self.gap_count = 0

    @compiled
    def after(self, node: int) -> int:
        # `nonnegative` spares compiled code the test for a negative index.
        return nonnegative(int(self.following[nonnegative(node)]))

    @compiled
    def before(self, node: int) -> int:
        return nonnegative(int(self.preceding[nonnegative(node)]))

    @compiled
    def vehicle_of(self, node: int) -> int:
        return nonnegative(int(self.vehicle[nonnegative(node)]))

    @compiled
    def site_of(self, node: int) -> int:
        return nonnegative(int(self.site[nonnegative(node)]))

    @compiled
    def home(self, vehicle: int) -> int:
        """Return the depot node of ``vehicle``, at which its route starts and ends."""
        return nonnegative(self.size + vehicle)

    @compiled
    def closing(self, vehicle: int) -> float:
        """Return the leg from the last stop of ``vehicle`` back to its first.

        It closes a route without a depot (`Fleet.looped`), and ``length`` does not include it.
        """
        depot = self.home(vehicle)
        return self.travel.between(
            self.site_of(self.before(depot)), self.site_of(self.after(depot))
        )

    @compiled
    def spare(self) -> int:
        """Return the first unused vehicle, or -1 if there is none or ``allowed`` are in use."""
        for vehicle in range(self.network.fleet if self.used < self.allowed else 0):
            if self.count[vehicle] == 0:
                return vehicle
        return -1

    @compiled
    def spare_of(self, kind: int) -> int:
        """Return the first unused vehicle of a kind that has one."""
        rank = 0
        while self.count[self.network.member(kind, rank)] > 0:
            rank += 1
        return self.network.member(kind, rank)

    @compiled
    def leg_after(self, node: int) -> Leg:
        """Return the leg from a node to its successor."""
        length = self.leg[node]
        time = self.drive[node] if self.network.has_times else length * self.network.pace
        return Leg(self.site_of(node), self.site_of(self.after(node)), length, time)

    @compiled
    def route(self, vehicle: int) -> Route:
        """Return the totals of a vehicle's route."""
        network = self.network
        length = self.length[vehicle] + (self.closing(vehicle) if network.looped else 0.0)
        time = self.driving[vehicle] if network.has_times else length * network.pace
        stops = int(self.count[vehicle])
        return Route(vehicle, stops, length, time, self.load[vehicle], self.work[vehicle])

    @compiled
    def missing(self) -> int:
        """Count the required stops that are unserved. A group counts once."""
        return self.shortfall.missing if self.network.has_requests else int(self.count[self.pool])

    @compiled
    def list_missing(self, stops: Array, most: int) -> int:
        """Write up to ``most`` of the stops that `missing` counts, and return their number."""
        wanted = min(self.missing(), most)
        node = self.home(self.pool)
        count = 0
        while count < wanted:
            node = self.after(node)
            stops[count] = node
            count += int(not self.network.has_requests or self.shortfall.is_missing(node))
        return count

    @compiled
    def note_gap(self, node: int) -> None:
        """Add a node to ``gaps``, unless it is the last of them or they are full."""
        count = nonnegative(self.gap_count)
        if count == 0 or (count < MOST_GAPS and self.gaps[count - 1] != node):
            self.gaps[count] = node
            self.gap_count = count + 1

    # Changes.

    @compiled
    def _link(self, node: int, successor: int, vehicle: int) -> None:
        """Make ``successor`` follow ``node``, and update the leg and the length of the route.

        The sites of both nodes must already be set.
        """
        self.journal.note(node)
        self.following[node] = successor
        self.preceding[nonnegative(successor)] = node
        if vehicle != self.pool:
            leg = self.network.leg(vehicle, self.site_of(node), self.site_of(successor))
            self.length[vehicle] += leg.length - self.leg[node]
            self.leg[node] = leg.length
            if self.network.has_times:
                self.driving[vehicle] += leg.time - self.drive[node]
                self.drive[node] = leg.time

    @compiled
    def _assign(self, stop: int, source: int, vehicle: int) -> None:
        """Move a stop's share of the totals from ``source`` to ``vehicle``.

        The caller must then link the stop, which gives it a leg again.
        """
        self._tally(stop, source, -1)
        self.length[source] -= self.leg[stop]
        self.vehicle[stop] = vehicle
        self.leg[stop] = 0.0
        if self.network.has_times:
            self.driving[source] -= self.drive[stop]
            self.drive[stop] = 0.0
        self._tally(stop, nonnegative(vehicle), 1)

    @compiled
    def _tally(self, stop: int, vehicle: int, sign: int) -> None:
        """Add a stop to a vehicle's totals (``sign`` is 1), or subtract it (-1)."""
        self.count[vehicle] += sign
        self.load[vehicle] += sign * self.network.demand[stop]
        if self.network.has_work:
            self.work[vehicle] += sign * self.network.work[stop]
        # The route has just gained its first stop, or lost its last.
        if self.count[vehicle] == (sign > 0) and vehicle != self.pool:
            self.used += sign
            self.span = max(self.span, vehicle + 1)
            if not self.network.alike:
                self._count_use(vehicle, sign)
        if self.network.has_requests and vehicle == self.pool:
            self.shortfall.note(stop, sign)
        self._touch(vehicle)
        self.hear(stop, vehicle, sign)

    @compiled
    def _count_all_idle(self) -> None:
        for kind in range(len(self.idle)):
            self.idle[kind] = self.network.kind_starts[kind + 1] - self.network.kind_starts[kind]
            self.spans[kind] = 0

    @compiled
    def _count_use(self, vehicle: int, sign: int) -> None:
        kind = self.network.kind_of[vehicle]
        self.idle[kind] -= sign
        self.spans[kind] = max(self.spans[kind], self.network.rank[vehicle] + 1)

    @compiled
    def hear(self, stop: int, vehicle: int, sign: int) -> None:
        """Handle a stop that joins or leaves a route. Override it to keep totals of your own.

        It is called after the plan's count, load and work are updated, and before the stop is
        linked. See also `Plan.forget`.

        Parameters
        ----------
        stop
            The stop.
        vehicle
            The route's vehicle, which can be the pool.
        sign
            1 if the stop joins, and -1 if it leaves.
        """

    @compiled
    def _touch(self, vehicle: int) -> None:
        """Mark a route as changed, for the next `Plan.settle`."""
        touches = nonnegative(self.touches)
        # To avoid a branch, the vehicle is always written but counted only if it is new. That is
        # why `touched` has one entry more than there are vehicles.
        self.touched[touches] = vehicle
        self.touches = touches + int(not self.is_touched[vehicle])
        self.is_touched[vehicle] = True
        if self.network.reads_places:
            self.is_timed[vehicle] = False

    @compiled(inline=False)
    def put(self, stop: int, site: int, behind: int) -> None:
        """Move a stop to a new place, whether or not that is feasible.

        Parameters
        ----------
        stop
            The stop, which may be served or unserved.
        site
            The site at which it is to be served.
        behind
            The node that it is to follow: another stop, or a depot node.
        """
        stop, behind = nonnegative(stop), nonnegative(behind)
        source = self.vehicle_of(stop)
        vehicle = self.vehicle_of(behind)
        self._link(self.before(stop), self.after(stop), source)
        self._assign(stop, source, vehicle)
        self.site[stop] = site
        self._link(stop, self.after(behind), vehicle)
        self._link(behind, stop, vehicle)

    @compiled
    def remove(self, stop: int) -> None:
        """Make ``stop`` unserved. Optional stops go last, so that the others are soon listed."""
        pool = self.home(self.pool)
        is_optional = self.network.has_requests and self.network.demands.weight[stop] == 0.0
        self.put(stop, stop, self.before(pool) if is_optional else pool)

"""A set of routes as linked rings, with the sums that make a change cheap to price."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Record, compiled, copy_values, nonnegative
from hillwalk_routes._network import Network
from hillwalk_toolkit import Journal

_ROUNDING_ERROR = 1e-12


def blank_values(network: Network) -> Array:
    """Give the solution that serves no stop."""
    size = network.size
    nodes = network.nodes
    following = np.arange(nodes)
    following[:size] = np.arange(1, size + 1)
    following[size - 1] = nodes - 1
    following[-1] = 0
    vehicles = np.append(np.full(size, network.pool), np.arange(network.pool + 1))
    return np.concatenate([following, vehicles, network.first_site])


class Plan(Record):
    """Each vehicle's route is a ring through its home node.

    ``values`` is the solution: for each node the one that follows it, then for each its vehicle,
    then for each its site. All else derives from those. Change a plan by `put`, `remove` and
    `insert`, and then call `settle`.

    Attributes
    ----------
    leg
        The cost from each node to the next. A route's ``length`` is the sum over its nodes.
    leave, latest
        The earliest departure from each node, and the latest arrival that the rest allows.
    warp_to, warp_from
        The lateness up to each node and from it on, if each late arrival is set back to its due
        time. Lateness so counted can be joined in constant time (Nagata and others, 2010).
    span
        No vehicle from this one up to the pool is in use.
    allowed
        The most vehicles that a repair may use.
    """

    __public__ = """
        leg leave latest warp_to warp_from span allowed __init__ closing spare hear put insert
        settle worth extra surcharge departure forget take clear
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        self.travel = network.travel
        self.size = network.size
        nodes = network.nodes
        vehicles = network.pool + 1
        self.pool = network.pool
        self.journal = Journal(nodes)
        self.values = blank_values(network)
        self.empty = blank_values(network)
        self.following, self.vehicle, self.site = self.values.reshape(3, nodes)
        self.preceding = np.zeros(nodes, np.int64)
        self.leg = np.zeros(nodes)
        self.leave = network.ready.copy()
        self.latest = network.due.copy()
        self.warp_to = np.zeros(nodes)
        self.warp_from = np.zeros(nodes)
        self.count = np.zeros(vehicles, np.int64)
        self.touched = np.zeros(vehicles + 1, np.int64)
        self.length, self.load, self.work, self.warp = np.zeros((4, vehicles))
        self.cost, self.violation = np.zeros((2, vehicles))
        self.is_touched, self.is_timed, self.is_summed = np.zeros((3, vehicles), bool)
        self.touches = self.span = self.used = 0
        self.allowed = network.fleet

    @compiled
    def after(self, node: int) -> int:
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
        return nonnegative(self.size + vehicle)

    @compiled
    def closing(self, vehicle: int) -> float:
        """Give the leg from a looped route's last stop to its first, which ``length`` lacks."""
        depot = self.home(vehicle)
        return self.travel.between(
            self.site_of(self.before(depot)), self.site_of(self.after(depot))
        )

    @compiled
    def spare(self) -> int:
        """Find the first idle vehicle that a repair may use, or -1."""
        for vehicle in range(self.network.fleet if self.used < self.allowed else 0):
            if self.count[vehicle] == 0:
                return vehicle
        return -1

    # Changes.

    @compiled
    def _link(self, node: int, successor: int, vehicle: int) -> None:
        """Make one node follow another in a vehicle's route, with their sites as they now are."""
        self.journal.note(node)
        self.following[node] = successor
        self.preceding[nonnegative(successor)] = node
        if vehicle != self.pool:
            leg = self.travel.between(self.site_of(node), self.site_of(successor))
            self.length[vehicle] += leg - self.leg[node]
            self.leg[node] = leg

    @compiled
    def _assign(self, stop: int, source: int, vehicle: int) -> None:
        """Move a stop's sums to a vehicle. It must then be linked."""
        self._tally(stop, source, -1)
        self.length[source] -= self.leg[stop]
        self.vehicle[stop] = vehicle
        self.leg[stop] = 0.0
        self._tally(stop, nonnegative(vehicle), 1)

    @compiled
    def _tally(self, stop: int, vehicle: int, sign: int) -> None:
        self.count[vehicle] += sign
        self.load[vehicle] += sign * self.network.demand[stop]
        if self.network.limited:
            self.work[vehicle] += sign * self.network.work[stop]
        if self.count[vehicle] == (sign > 0) and vehicle != self.pool:
            self.used += sign
            self.span = max(self.span, vehicle + 1)
        self._touch(vehicle)
        self.hear(stop, vehicle, sign)

    @compiled
    def hear(self, stop: int, vehicle: int, sign: int) -> None:
        """Let a subclass keep sums of its own: a stop joins a vehicle (1) or leaves it (-1)."""

    @compiled
    def _touch(self, vehicle: int) -> None:
        touches = nonnegative(self.touches)
        self.touched[touches] = vehicle
        self.touches = touches + int(not self.is_touched[vehicle])
        self.is_touched[vehicle] = True
        if self.network.timed:
            self.is_timed[vehicle] = False

    @compiled(inline=False)
    def put(self, stop: int, site: int, behind: int) -> None:
        """Take a stop from where it is, and serve it by a site after another node."""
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
        self.put(stop, stop, self.home(self.pool))

    @compiled
    def insert(self, stop: int, site: int, behind: int) -> None:
        """Be `put` for an unserved stop and a place that keeps every window."""
        self.put(stop, site, behind)
        if self.network.timed:
            self._propagate_times(stop)

    @compiled
    def settle(self) -> tuple[float, float]:
        """Score the routes that have changed, and give the change of cost and of violation."""
        cost = violation = scale = 0.0
        for index in range(self.touches):
            vehicle = nonnegative(int(self.touched[index]))
            self.is_touched[vehicle] = self.is_summed[vehicle] = False
            if self.count[vehicle] == 0:  # no rounding error stays behind
                self.length[vehicle] = self.load[vehicle] = self.work[vehicle] = 0.0
            if self.network.timed and vehicle != self.pool and not self.is_timed[vehicle]:
                self._compute_times(vehicle)
            route_cost, route_violation = self.worth(vehicle)
            route_cost += self.extra(vehicle) if vehicle != self.pool else 0.0
            cost += route_cost - self.cost[vehicle]
            scale += route_cost
            violation += route_violation - self.violation[vehicle]
            self.cost[vehicle] = route_cost
            self.violation[vehicle] = route_violation
        self.touches = 0
        return self.without_noise(cost, scale), violation

    @compiled
    def without_noise(self, change: float, scale: float) -> float:
        return change if self.network.whole or abs(change) > _ROUNDING_ERROR * scale else 0.0

    @compiled
    def worth(self, vehicle: int) -> tuple[float, float]:
        """Give a route's cost and violation."""
        return self.network.worth(
            vehicle,
            self.count[vehicle],
            self.length[vehicle] + (self.closing(vehicle) if self.network.looped else 0.0),
            self.load[vehicle],
            self.work[vehicle],
            self.warp[vehicle],
        )

    @compiled
    def extra(self, vehicle: int) -> float:
        """Let a subclass add to a route's cost."""
        return 0.0

    @compiled
    def surcharge(self, stop: int, behind: int) -> float:
        """Give what a stop after a node adds to its route's cost, beyond the legs."""
        return self.network.vehicle_cost if self.after(behind) == behind else 0.0

    # Times.

    @compiled
    def departure(self, stop: int, arrival: float) -> tuple[float, float]:
        """Give the time at which a vehicle leaves a stop, and how late it was."""
        network = self.network
        start = max(arrival, network.ready[stop])
        lateness = max(0.0, start - network.due[stop])
        return start - lateness + network.service[stop], lateness

    @compiled
    def _arrival_after(self, node: int) -> float:
        return float(self.leave[node] + self.leg[node] * self.network.pace)

    @compiled
    def _latest_arrival(self, stop: int) -> tuple[float, float]:
        network = self.network
        arrival = self.latest[self.after(stop)]
        start = arrival - self.leg[stop] * network.pace - network.service[stop]
        lateness = max(0.0, network.ready[stop] - start)
        return min(start + lateness, network.due[stop]), lateness

    @compiled
    def _compute_times(self, vehicle: int) -> None:
        depot = node = self.home(vehicle)
        warp = 0.0
        while self.after(node) != depot:
            arrival = self._arrival_after(node)
            node = self.after(node)
            self.leave[node], lateness = self.departure(node, arrival)
            self.warp_to[node] = warp = warp + lateness
        self.warp[vehicle] = warp + max(0.0, self._arrival_after(node) - self.latest[depot])
        warp = 0.0
        while node != depot:
            self.latest[node], lateness = self._latest_arrival(node)
            self.warp_from[node] = warp = warp + lateness
            node = self.before(node)
        self.is_timed[vehicle] = True

    @compiled
    def _propagate_times(self, stop: int) -> None:
        """Update the times around a new stop, as far as they change. No node is late."""
        self.leave[stop] = self.latest[stop] = np.nan  # so that they count as changed
        self.warp_to[stop] = self.warp_from[stop] = 0.0
        node = stop
        while node < self.size:
            leave = self.departure(node, self._arrival_after(self.before(node)))[0]
            if leave == self.leave[node]:
                break
            self.leave[node] = leave
            node = self.after(node)
        node = stop
        while node < self.size:
            latest = self._latest_arrival(node)[0]
            if latest == self.latest[node]:
                break
            self.latest[node] = latest
            node = self.before(node)
        self.is_timed[self.vehicle_of(stop)] = True

    # Whole solutions.

    @compiled
    def forget(self) -> None:
        """Let a subclass clear its own sums."""

    @compiled
    def take(self, values: Array) -> tuple[float, float]:
        """Become a solution, and give its cost and violation."""
        copy_values(values, self.values)
        self.forget()
        self.span = self.used = 0
        for vehicle in range(self.pool + 1):
            self.count[vehicle] = 0
            self.cost[vehicle] = 0.0
            self.violation[vehicle] = 0.0
            self.length[vehicle] = self.load[vehicle] = self.work[vehicle] = 0.0
            self._touch(vehicle)
        for node in range(len(self.leg)):
            self.leg[node] = 0.0
            self._link(node, self.after(node), self.vehicle_of(node))
            if node < self.size:
                self._tally(node, self.vehicle_of(node), 1)
        self.journal.forget()
        return self.settle()

    @compiled
    def clear(self) -> None:
        """Leave every stop unserved."""
        self.take(self.empty)

    @compiled
    def copy_changes(self, kept: Array, since: int) -> int:
        journal = self.journal
        nodes = len(self.leg)
        if not journal.reaches(since):
            copy_values(self.values, kept)
            return journal.mark()
        for index in range(since, journal.count):
            node = journal.entry(index)
            kept[node] = self.following[node]
            kept[nonnegative(nodes + node)] = self.vehicle[node]
            kept[nonnegative(2 * nodes + node)] = self.site[node]
        return journal.mark()

    @compiled
    def undo_changes(self, kept: Array, since: int) -> int:
        journal = self.journal
        nodes = len(self.leg)
        if not journal.reaches(since):
            self.take(kept)
            return journal.mark()
        last = journal.count
        # A leg needs the vehicle at its start and the sites at both ends, so those come first.
        for index in range(since, last):
            node = journal.entry(index)
            self.site[node] = kept[nonnegative(2 * nodes + node)]
            if self.vehicle[node] != kept[nonnegative(nodes + node)]:
                self._assign(node, self.vehicle_of(node), kept[nodes + node])
        for index in range(since, last):
            node = journal.entry(index)
            self._link(node, kept[node], self.vehicle_of(node))
            self._touch(self.vehicle_of(node))
        self.settle()
        return journal.mark()

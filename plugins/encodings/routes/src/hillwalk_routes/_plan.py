"""A set of routes as circular linked lists, with the totals that make a change cheap to price."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Record, compiled, copy_values, nonnegative
from hillwalk_routes._network import Network
from hillwalk_toolkit import Journal

# A change of cost below this share of the routes' cost is taken for rounding error.
_ROUNDING_ERROR = 1e-12


def blank_values(network: Network) -> Array:
    """Return the solution in which every stop is unserved, in the layout of `Plan.values`."""
    size = network.size
    nodes = network.nodes
    following = np.arange(nodes)
    following[:size] = np.arange(1, size + 1)
    following[size - 1] = nodes - 1
    following[-1] = 0
    vehicles = np.append(np.full(size, network.pool), np.arange(network.pool + 1))
    return np.concatenate([following, vehicles, network.first_site])


class Plan(Record):
    """A solution's routes, with their totals and times kept up to date under changes.

    Each route is a circular doubly linked list through its vehicle's depot node. The unserved stops
    form the route of the dummy vehicle ``pool``. `Network` explains how nodes are numbered.

    A new plan must first be filled by `take` or `clear`. Change it by `put`, `remove` and `insert`,
    which update the links and the totals at once. Then call `settle`, which updates the times,
    costs and violations of the routes that changed.

    Parameters
    ----------
    network
        The instance.

    Attributes
    ----------
    values
        The solution, from which all else derives. It is three arrays by node, joined: ``following``
        has the successor, ``vehicle`` the vehicle, and ``site`` the site.
    leg
        For each node, the leg to its successor. It is 0 for an unserved stop.
    leave, latest
        For each node, the earliest departure, and the latest arrival that adds no lateness to the
        rest of the route. For a depot node, they are the start and the end of the shift.
    warp_to, warp_from
        For each node, the time warp up to it and from it on. Time warp is lateness, counted as if
        the clock were set back to the due time at each late arrival. So counted, two parts of
        routes can be joined in constant time (Nagata and others, 2010).
    count, length, load, work, warp
        For each vehicle, the number of its stops and its totals of legs, demand, work and time
        warp.
    cost, violation
        For each vehicle, its route's score at the last `settle`.
    touched, touches, is_touched
        The vehicles that have changed since then: a list, its length, and a flag by vehicle.
    is_timed, is_summed
        For each vehicle, whether its times are up to date, and whether its prefix sums in the
        plan's `Exchange` are.
    journal
        The nodes whose entries in ``values`` have changed, for `copy_changes` and `undo_changes`.
    used
        The number of vehicles that have stops.
    span
        An upper bound for loops over the vehicles in use: all of them have a lower index.
    allowed
        The most vehicles that a repair may use. Lowering it makes a search reduce the fleet.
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
            leg = self.travel.between(self.site_of(node), self.site_of(successor))
            self.length[vehicle] += leg - self.leg[node]
            self.leg[node] = leg

    @compiled
    def _assign(self, stop: int, source: int, vehicle: int) -> None:
        """Move a stop's share of the totals from ``source`` to ``vehicle``.

        The caller must then link the stop, which gives it a leg again.
        """
        self._tally(stop, source, -1)
        self.length[source] -= self.leg[stop]
        self.vehicle[stop] = vehicle
        self.leg[stop] = 0.0
        self._tally(stop, nonnegative(vehicle), 1)

    @compiled
    def _tally(self, stop: int, vehicle: int, sign: int) -> None:
        """Add a stop to a vehicle's totals (``sign`` is 1), or subtract it (-1)."""
        self.count[vehicle] += sign
        self.load[vehicle] += sign * self.network.demand[stop]
        if self.network.limited:
            self.work[vehicle] += sign * self.network.work[stop]
        # The route has just gained its first stop, or lost its last.
        if self.count[vehicle] == (sign > 0) and vehicle != self.pool:
            self.used += sign
            self.span = max(self.span, vehicle + 1)
        self._touch(vehicle)
        self.hear(stop, vehicle, sign)

    @compiled
    def hear(self, stop: int, vehicle: int, sign: int) -> None:
        """Handle a stop that joins or leaves a route. Override it to keep totals of your own.

        It is called after the plan's count, load and work are updated, and before the stop is
        linked. See also `forget`.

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
        """Mark a route as changed, for the next `settle`."""
        touches = nonnegative(self.touches)
        # To avoid a branch, the vehicle is always written but counted only if it is new. That is
        # why `touched` has one entry more than there are vehicles.
        self.touched[touches] = vehicle
        self.touches = touches + int(not self.is_touched[vehicle])
        self.is_touched[vehicle] = True
        if self.network.timed:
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
        """Make ``stop`` unserved."""
        self.put(stop, stop, self.home(self.pool))

    @compiled
    def insert(self, stop: int, site: int, behind: int) -> None:
        """Insert an unserved stop as `put` does, and update the route's times at once.

        Further insertions can then be checked without a `settle` in between. The route's times must
        be up to date, and it must keep every time window with the new stop.

        Parameters
        ----------
        stop
            The unserved stop.
        site
            The site at which it is to be served.
        behind
            The node that it is to follow.
        """
        self.put(stop, site, behind)
        if self.network.timed:
            self._propagate_times(stop)

    @compiled
    def settle(self) -> tuple[float, float]:
        """Rescore the routes that have changed, and return the change of cost and of violation."""
        cost = violation = scale = 0.0
        for index in range(self.touches):
            vehicle = nonnegative(int(self.touched[index]))
            self.is_touched[vehicle] = self.is_summed[vehicle] = False
            # Drop the rounding error that the running totals have gathered.
            if self.count[vehicle] == 0:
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
        """Return a change of cost, or 0 if it is only rounding error in costs of size ``scale``."""
        return change if self.network.whole or abs(change) > _ROUNDING_ERROR * scale else 0.0

    @compiled
    def worth(self, vehicle: int) -> tuple[float, float]:
        """Return the cost and the violation of the route of ``vehicle``, without its `extra`."""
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
        """Return a further cost of the route of ``vehicle``. It is 0 unless overridden.

        A problem that overrides it sets `Fleet.has_extras`, and also overrides `surcharge` and
        `Exchange.price`, so that insertions and small moves account for it.
        """
        return 0.0

    @compiled
    def surcharge(self, stop: int, behind: int) -> float:
        """Return what an insertion would add to the cost, apart from the change in legs.

        By default that is the vehicle's fixed cost, if the route is still empty.

        Parameters
        ----------
        stop
            The unserved stop.
        behind
            The node that it would follow.
        """
        return self.network.vehicle_cost if self.after(behind) == behind else 0.0

    # Times.

    @compiled
    def departure(self, stop: int, arrival: float) -> tuple[float, float]:
        """Return the time at which a vehicle leaves a stop, and the time warp there.

        An early vehicle waits. A late one is treated as if it had started service at the due time.

        Parameters
        ----------
        stop
            The stop.
        arrival
            The time at which the vehicle arrives.
        """
        network = self.network
        start = max(arrival, network.ready[stop])
        lateness = max(0.0, start - network.due[stop])
        return start - lateness + network.service[stop], lateness

    @compiled
    def _arrival_after(self, node: int) -> float:
        """Return the earliest arrival at the successor of ``node``."""
        return float(self.leave[node] + self.leg[node] * self.network.pace)

    @compiled
    def _latest_arrival(self, stop: int) -> tuple[float, float]:
        """Return a stop's ``latest`` and its time warp, from the ``latest`` of its successor."""
        network = self.network
        arrival = self.latest[self.after(stop)]
        start = arrival - self.leg[stop] * network.pace - network.service[stop]
        lateness = max(0.0, network.ready[stop] - start)
        return min(start + lateness, network.due[stop]), lateness

    @compiled
    def _compute_times(self, vehicle: int) -> None:
        """Recompute a route's times: the departures forward, then the latest arrivals backward."""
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
        """Update the times around a newly inserted stop, in a route without time warp.

        A departure depends only on the one before, and a latest arrival only on the one after. So
        each pass can end at the first node whose time does not change.
        """
        # NaN equals nothing, so the new stop's own times count as changed.
        self.leave[stop] = self.latest[stop] = np.nan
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
        """Reset the totals that a subclass keeps in `hear`. `take` calls this first."""

    @compiled
    def take(self, values: Array) -> tuple[float, float]:
        """Load the solution ``values``, recompute everything, and return its cost and violation."""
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
        """Make every stop unserved."""
        self.take(self.empty)

    @compiled
    def copy_changes(self, kept: Array, since: int) -> int:
        """Bring the snapshot ``kept`` up to date, and return the journal position to pass next.

        Only the nodes that changed after position ``since`` are copied, if the journal still has
        them.
        """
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
        """Roll back to the snapshot ``kept``, and return the journal position to pass next.

        Only the nodes that changed after position ``since`` are restored, if the journal still has
        them.
        """
        journal = self.journal
        nodes = len(self.leg)
        if not journal.reaches(since):
            self.take(kept)
            return journal.mark()
        # The loops below add entries of their own, so the end is fixed first.
        last = journal.count
        # A leg depends on its vehicle and on the sites at both ends, so those are restored first.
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

"""The exchange of two paths, of which every small move is a special case.

A path is a run of consecutive stops, given by the node before it and by its last node. If those are
the same node, the path is empty and marks the place after that node. Relocation exchanges a path
with an empty one, a swap exchanges two single stops, 2-opt* exchanges the tails of two routes, and
2-opt exchanges a reversed path with the empty path at its end.

In a `Move`, ``first`` and ``second`` each pack the two nodes of a path, and ``third`` has the flags
REVERSE_FIRST and REVERSE_SECOND. A reversed path also serves each stop in its other direction.
"""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from hillwalk import Move, Record, compiled, new_move, nonnegative
from hillwalk_routes._plan import Plan
from hillwalk_routes._rules.contract import Leg, Route

REVERSE_FIRST = 1
REVERSE_SECOND = 2
_NODE_BITS = 31
_NODE_MASK = 2**31 - 1


@compiled
def new_exchange(
    before: int, last: int, other_before: int, other_last: int, reversals: int
) -> Move:
    """Pack two paths and the flags that reverse them into a move.

    If both lie in one route, they must not overlap, and the first must come before the second.
    """
    return new_move(before << _NODE_BITS | last, other_before << _NODE_BITS | other_last, reversals)


@compiled
def ends(path: int) -> tuple[int, int]:
    """Unpack one path of a move into the node before it and its last node."""
    return nonnegative(path >> _NODE_BITS), nonnegative(path & _NODE_MASK)


class Sums(Record):
    """Prefix sums along each route, from which the totals of any path follow in constant time.

    They are computed lazily, so call `refresh` on a route before reading them.

    Attributes
    ----------
    position, load, work, length
        For each node, the number of stops and the totals from the depot up to and including it.
        They stay 0 at a depot node.
    length_back
        For each node, the length of driving that part of the route in reverse.
    """

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        nodes = len(plan.leg)
        self.position = np.zeros(nodes, np.int64)
        self.load, self.work, self.length, self.length_back = np.zeros((4, nodes))

    @compiled
    def refresh(self, vehicle: int) -> None:
        """Recompute a route's sums if it has changed."""
        if not self.plan.is_summed[vehicle]:
            self._add_up(vehicle)

    @compiled
    def _add_up(self, vehicle: int) -> None:
        plan = self.plan
        network = plan.network
        depot = node = plan.home(vehicle)
        while plan.after(node) != depot:
            stop = plan.after(node)
            turned = network.turned
            self.position[stop] = self.position[node] + 1
            self.load[stop] = self.load[node] + network.demand[stop]
            self.work[stop] = self.work[node] + network.work[stop]
            self.length[stop] = self.length[node] + plan.leg[node]
            back = plan.travel.between(turned[plan.site_of(stop)], turned[plan.site_of(node)])
            self.length_back[stop] = self.length_back[node] + back
            node = stop
        plan.is_summed[vehicle] = True


class Draft(Record):
    """The totals of a route that a move would create, joined from pieces of the present routes.

    Call `begin`, then `add` for each path, then `finish`. The plan itself does not change, and the
    `Sums` of every route that gives a piece must be fresh. A plan drafts one route at a time.

    Attributes
    ----------
    vehicle
        The vehicle of the new route.
    count, length, load, work
        Its totals so far, as in `Plan`.
    warp
        Once it is finished, its excess under the joined rules, such as its time warp.
    site
        The site at which it ends so far.
    first_site
        The site of its first stop, which is needed to close a route without a depot.
    """

    __stored_as__: ClassVar = {"time": None}

    def __init__(self, sums: Sums) -> None:
        self.sums = sums
        self.plan = sums.plan
        self.network = sums.plan.network
        self.vehicle = self.count = self.site = self.first_site = 0
        self.length = self.load = self.work = self.warp = 0.0

    @compiled
    def begin(self, last: int) -> None:
        """Start with a present route from its depot up to and including the node ``last``."""
        plan = self.plan
        sums = self.sums
        self.vehicle = plan.vehicle_of(last)
        self.site = plan.site_of(last)
        self.first_site = plan.site_of(plan.after(plan.home(self.vehicle)))
        self.count = sums.position[last]
        self.length = sums.length[last]
        self.load = sums.load[last]
        self.work = sums.work[last]
        plan.rules.begin(last)

    @compiled
    def _join(self, before: int, last: int, entry: int, leaving: int) -> Leg:
        """Add a path's totals except for its inner length, and return the leg that leads into it.

        The path is entered at the site ``entry`` and left at the site ``leaving``.
        """
        sums = self.sums
        leg = self.network.leg(self.vehicle, self.site, entry)
        if self.count == 0:
            self.first_site = entry
        self.count += sums.position[last] - sums.position[before]
        self.load += sums.load[last] - sums.load[before]
        self.work += sums.work[last] - sums.work[before]
        self.length += leg.length
        self.site = leaving
        return leg

    @compiled(inline=False)
    def add(self, before: int, last: int, reverse: bool) -> None:
        """Append a path, perhaps reversed. It takes constant time, or linear with joined rules."""
        if before == last:
            return
        plan = self.plan
        turned = self.network.turned
        first = plan.after(before)
        entry, leaving = plan.site_of(first), plan.site_of(last)
        if reverse:
            entry, leaving = int(turned[leaving]), int(turned[entry])
        lengths = self.sums.length_back if reverse else self.sums.length
        leg = self._join(before, last, entry, leaving)
        self.length += lengths[last] - lengths[first]
        if self.network.reads_places and self.vehicle != plan.pool:
            self._extend(last if reverse else first, first if reverse else last, reverse, leg)

    @compiled
    def _extend(self, node: int, end: int, reverse: bool, leg: Leg) -> None:
        """Show the joined rules the stops from ``node`` to ``end``, which ``leg`` leads to."""
        plan = self.plan
        while True:
            plan.rules.extend(node, self.vehicle, leg)
            if node == end:
                return
            node = plan.before(node) if reverse else plan.after(node)
            if reverse:
                leg = self.network.leg(
                    self.vehicle, leg.end, self.network.turned[plan.site_of(node)]
                )
            else:
                leg = plan.leg_after(plan.before(node))

    @compiled
    def route(self) -> Route:
        time = self.length * self.network.pace
        return Route(nonnegative(self.vehicle), self.count, self.length, time, self.load, self.work)

    @compiled(inline=False)
    def finish(self, before: int) -> tuple[float, float]:
        """Append the rest of a present route after the node ``before``, with the leg to its depot.

        Returns the change of cost and of violation, compared with the vehicle's present route. It
        takes constant time, since the plan has the summaries of the rest.
        """
        plan = self.plan
        depot = plan.home(plan.vehicle_of(before))
        first = plan.after(before)
        last = plan.before(depot)
        if first == depot:
            leg = self.network.leg(self.vehicle, self.site, plan.site_of(depot))
            self.length += leg.length
        else:
            leg = self._join(before, last, plan.site_of(first), plan.site_of(last))
            self.length += self.sums.length[last] - self.sums.length[first] + plan.leg[last]
        if self.network.looped and self.count > 0:
            self.length += plan.travel.between(self.site, self.first_site)
        vehicle = nonnegative(self.vehicle)
        if vehicle == plan.pool:
            return 0.0, float(self.count - plan.count[vehicle])
        price, self.warp = plan.rules.finish(first, leg, self.route())
        cost, violation = plan.verdict(self.route(), price, self.warp)
        return cost - plan.cost[vehicle], violation - plan.violation[vehicle]


class Exchange(Record):
    """Prices and makes the moves that exchange two paths of a plan.

    Every small move, such as a relocation, a swap or a 2-opt move, is such an exchange.

    Parameters
    ----------
    plan
        The plan that the moves apply to. It must be settled.

    Attributes
    ----------
    drafts
        The number of routes that the move last priced would change: 1 or 2.
    one, other
        The totals that those routes would have. ``one`` is the route of the move's first path.
    moving
        Work space for the sites of the two paths.
    kept, mark
        The snapshot that `tried` goes back to, and its position in the plan's journal.
    """

    __public__ = "__init__ price draft tried apply"

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.sums = Sums(plan)
        self.one = Draft(self.sums)
        self.other = Draft(self.sums)
        self.drafts = 0
        self.moving = np.zeros(plan.size + 1, np.int64)
        self.kept = plan.values.copy()
        self.mark = -1

    @compiled
    def price(self, move: Move) -> tuple[float, float]:
        """Return the change of cost and of violation that ``move`` would cause.

        The plan is left as it was. Override this if the plan has a `Plan.extra` cost.
        """
        change = self.draft(move)
        return change if self.plan.network.drafts_exactly else self.tried(move)

    @compiled(inline=False)
    def tried(self, move: Move) -> tuple[float, float]:
        """Price ``move`` by making it and going back. That is slow, but suits every rule."""
        self.mark = self.plan.copy_changes(self.kept, self.mark)
        change = self.apply(move)
        self.mark = self.plan.undo_changes(self.kept, self.mark)
        return change

    @compiled(inline=False)
    def draft(self, move: Move) -> tuple[float, float]:
        """Price ``move`` from prefix sums, and fill in ``drafts``, ``one`` and ``other``.

        Returns the change of cost and of violation. The old routes count with their `Plan.extra`
        and the new routes without it, so a caller must add the new extras. The result is only a
        guess if the network has requests, walked rules, or travel with times of its own.
        """
        plan = self.plan
        before, last = ends(move.first)
        other_before, other_last = ends(move.second)
        vehicle, other = plan.vehicle_of(before), plan.vehicle_of(other_before)
        reverse = move.third & REVERSE_FIRST > 0
        other_reverse = move.third & REVERSE_SECOND > 0
        self.sums.refresh(vehicle)
        self.sums.refresh(other)
        self.drafts = 1 + (vehicle != other)
        if vehicle == other:
            self.one.begin(before)
            self.one.add(other_before, other_last, other_reverse)
            self.one.add(last, other_before, False)
            self.one.add(before, last, reverse)
            cost, violation = self.one.finish(other_last)
        else:
            cost, violation = self._replace(self.one, move.first, move.second, other_reverse)
            other_cost, other_violation = self._replace(
                self.other, move.second, move.first, reverse
            )
            cost += other_cost
            violation += other_violation
        return plan.without_noise(cost, plan.cost[vehicle] + plan.cost[other]), violation

    @compiled
    def _replace(self, draft: Draft, path: int, new: int, reverse: bool) -> tuple[float, float]:
        """Draft the route in which ``new`` replaces ``path``, and return its change of score."""
        plan = self.plan
        before, last = ends(path)
        new_before, new_last = ends(new)
        draft.begin(before)
        tails = plan.after(last) >= plan.size and plan.after(new_last) >= plan.size
        # On an identical vehicle a tail keeps its summaries, so it is joined in constant time.
        if tails and plan.network.alike and not reverse and plan.vehicle_of(new_last) != plan.pool:
            return draft.finish(new_before)
        draft.add(new_before, new_last, reverse)
        return draft.finish(last)

    @compiled(inline=False)
    def apply(self, move: Move) -> tuple[float, float]:
        """Make ``move``, settle the plan, and return the change of cost and of violation."""
        before, last = ends(move.first)
        other_before, other_last = ends(move.second)
        # Both paths are listed before any link changes.
        middle = self._list_path(before, last, move.third & REVERSE_FIRST > 0, 0)
        end = self._list_path(other_before, other_last, move.third & REVERSE_SECOND > 0, middle)
        predecessor = self._put_listed(middle, end, before)
        if other_before == last:  # the paths were adjacent
            other_before = predecessor
        self._put_listed(0, middle, other_before)
        return self.plan.settle()

    @compiled
    def _list_path(self, before: int, last: int, reverse: bool, count: int) -> int:
        """Write a path's sites into ``moving`` from index ``count``, and return the next index.

        They are written in the order and the direction in which they are to be served.
        """
        plan = self.plan
        node = last if reverse else before
        while node != (before if reverse else last):
            site = plan.site_of(node if reverse else plan.after(node))
            self.moving[count] = plan.network.turned[site] if reverse else site
            node = plan.before(node) if reverse else plan.after(node)
            count += 1
        return count

    @compiled
    def _put_listed(self, start: int, end: int, predecessor: int) -> int:
        """Put the sites ``moving[start:end]`` after a node, and return the last node of them.

        If there are none, that node itself is returned.
        """
        plan = self.plan
        for index in range(start, end):
            site = int(self.moving[index])
            stop = int(plan.network.stop_at[site])
            plan.put(stop, stop if plan.vehicle_of(predecessor) == plan.pool else site, predecessor)
            predecessor = stop
        return predecessor

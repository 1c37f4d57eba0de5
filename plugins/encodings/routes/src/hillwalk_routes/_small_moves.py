"""The base classes of the neighborhoods whose moves exchange two paths."""

from __future__ import annotations

import abc
from typing import ClassVar, Literal

from hillwalk import NO_MOVE, Move, Score, compiled, parameter
from hillwalk_routes._cuts import CUT, JOINED, Cuts
from hillwalk_routes._exchange import REVERSE_FIRST, REVERSE_SECOND, ends, new_exchange
from hillwalk_routes._problem import Routing
from hillwalk_toolkit import Listed

_MEMORIES = ("legs", "new-legs", "stops", "vehicles")
_LEGS, _NEW_LEGS, _STOPS, _VEHICLES = range(4)
# A move wakes all stops of a route up to this size. In a longer one, it wakes those at its cuts.
_LONGEST_WOKEN = 50


class SmallMoves(Listed):
    """A neighborhood of exchanges of two paths. Its anchors are the stops, served or not."""

    problem: Routing
    memory: Literal["legs", "new-legs", "stops", "vehicles"] = parameter(
        "legs",
        "What tabu search forbids. legs: restoring a removed leg. new-legs: removing an added "
        "leg. stops: moving a stop again. vehicles: returning a stop to a vehicle that it left.",
    )

    @classmethod
    def abilities(cls) -> set[str]:
        return super().abilities() | {"exchanges"}

    def setup(self) -> None:
        self.plan = self.problem.plan
        self.exchange = self.problem.exchange
        self.cuts = Cuts(self.plan)
        self.kind = _MEMORIES.index(self.memory)

    @compiled
    def path_end(self, before: int, count: int) -> int:
        """Return the last of the ``count`` stops after ``before``, or -1 if there are fewer."""
        for _ in range(count):
            before = self.plan.after(before)
            if before >= self.plan.size:
                return -1
        return before

    @compiled
    def before_path(self, last: int, count: int) -> int:
        """Return the node before the ``count`` stops up to ``last``, or -1 if there are fewer."""
        for _ in range(count):
            if last >= self.plan.size:
                return -1
            last = self.plan.before(last)
        return last

    @compiled(inline=False)
    def move_for(self, before: int, last: int, other: int, other_last: int, reversals: int) -> Move:
        """Return the move that exchanges two paths, or NO_MOVE if it is invalid or has no effect.

        Each path is given by the node before it and its last node, and a node of -1 gives NO_MOVE.
        The first path may be a single unserved stop, but the second must lie in a real route. Two
        paths of one route may come in either order.
        """
        plan = self.plan
        if min(before, last, other, other_last) < 0 or (before == last and other == other_last):
            return NO_MOVE
        vehicle, second = plan.vehicle_of(before), plan.vehicle_of(other)
        if second == plan.pool or (vehicle == plan.pool and plan.after(before) != last):
            return NO_MOVE
        if vehicle != second:
            whole = min(before, other, plan.after(last), plan.after(other_last)) >= plan.size
            # Exchanging whole routes between identical vehicles changes nothing.
            if whole and plan.network.alike and vehicle != plan.pool:
                return NO_MOVE
            suited = self._suits_path(before, last, second) and self._suits_path(
                other, other_last, vehicle
            )
            move = new_exchange(before, last, other, other_last, reversals)
            return move if suited and self._keeps_requests(move, -1, plan.size) else NO_MOVE
        self.exchange.sums.refresh(vehicle)
        position = self.exchange.sums.position
        if position[other] < position[last]:
            before, last, other, other_last = other, other_last, before, last
            reversals = reversals >> 1 | (reversals & 1) << 1
        in_place = last == other and (before == last or other == other_last)
        if position[other] < position[last] or (in_place and reversals == 0):
            return NO_MOVE
        move = new_exchange(before, last, other, other_last, reversals)
        return (
            move if self._keeps_requests(move, position[before], position[other_last]) else NO_MOVE
        )

    @compiled
    def _keeps_requests(self, move: Move, low: int, high: int) -> bool:
        """Return whether a move leaves fixed stops alone, and shipments whole and in order.

        It reorders the stops at the positions above ``low`` and up to ``high``.
        """
        if not self.plan.network.has_requests:
            return True
        keeps = self._may_move(move.first, move.third & REVERSE_FIRST > 0, low, high)
        return keeps and self._may_move(move.second, move.third & REVERSE_SECOND > 0, low, high)

    @compiled
    def _may_move(self, path: int, reverse: bool, low: int, high: int) -> bool:
        plan = self.plan
        demands = plan.network.demands
        position = self.exchange.sums.position
        before, last = ends(path)
        self.exchange.sums.refresh(plan.vehicle_of(before))
        stop = before
        while stop != last:
            stop = plan.after(stop)
            partner = demands.partner[stop]
            if demands.is_fixed[stop]:
                return False
            if partner >= 0:
                is_inside = position[before] < position[partner] <= position[last]
                if reverse if is_inside else low < position[partner] <= high:
                    return False
        return True

    @compiled(inline=True)
    def _suits_path(self, before: int, last: int, vehicle: int) -> bool:
        """Return whether a vehicle may serve every stop of a path."""
        while before != last and self.plan.network.has_bars:
            before = self.plan.after(before)
            if not self.plan.network.suits(before, vehicle):
                return False
        return True

    @compiled
    def price(self, move: Move) -> Score:
        return self.problem.as_change(self.exchange.price(move))

    @compiled
    def apply(self, move: Move) -> None:
        self.exchange.apply(move)

    @compiled
    def wake(self, move: Move) -> None:
        plan = self.plan
        awake = self.solution.awake
        for node in ends(move.first) + ends(move.second):
            vehicle = plan.vehicle_of(node)
            whole = plan.count[vehicle] <= _LONGEST_WOKEN
            stop = plan.after(plan.home(vehicle)) if whole else node
            for _ in range(plan.count[vehicle] if whole else 2):
                if stop < plan.size:
                    awake.add(stop)
                stop = plan.after(stop)

    def attributes(self) -> int:
        size = self.problem.size
        counts = {"stops": size, "vehicles": size * (self.problem.network.fleet + 1)}
        return counts.get(self.memory, (size + 1) ** 2)

    @compiled
    def _attributes(self, move: Move, row: int) -> tuple[int, int]:
        """Return the two attributes that a move removes (row CUT) or adds (row JOINED)."""
        if self.kind == _STOPS:
            return self.cuts.two_stops(move)
        if self.kind == _VEHICLES:
            return self.cuts.two_assignments(move, row)
        # Swapping the rows turns "do not restore a leg" into "do not remove a new one".
        return self.cuts.two_legs(move, row if self.kind == _LEGS else 1 - row)

    @compiled
    def added(self, move: Move) -> tuple[int, int]:
        return self._attributes(move, JOINED)

    @compiled
    def dropped(self, move: Move) -> tuple[int, int]:
        return self._attributes(move, CUT)

    @compiled
    def cost_of(self, attribute: int) -> float:
        start, end = divmod(attribute, self.plan.size + 1)
        # In a list of neighborhoods, the attribute may come from one with another `memory`.
        if self.kind != _LEGS or start > self.plan.size:
            return 1.0
        return self.plan.travel.between(self.plan.site_of(start), self.plan.site_of(end))


class NearMoves(SmallMoves):
    """Exchanges that bring a stop to one of its nearest stops, or to a depot (granular search).

    That stop or depot node is the move's target. A subclass defines a fixed number of variants for
    each pair of a stop and a target.
    """

    neighbors: int = parameter(
        20, "How many of its nearest stops each stop is tried with.", at_least=1, at_most=1000
    )

    __stored_as__: ClassVar = {"depots": "homes", "directions": "turning"}

    def setup(self) -> None:
        super().setup()
        network = self.problem.network
        self.nearest = self.problem.nearest(self.neighbors)
        # Among identical vehicles, the only depot to try is that of an unused one.
        self.depots = 1 if network.has_spares else network.fleet
        # With time windows a reversed path is seldom good, so it is tried only if stops have two
        # directions.
        self.directions = 2 if network.oriented or not network.timed else 1
        self.variants = self.count_variants()

    @abc.abstractmethod
    def count_variants(self) -> int:
        """Return the number of moves for one stop and one target."""

    @abc.abstractmethod
    @compiled
    def variant(self, stop: int, target: int, index: int) -> Move:
        """Return variant ``index`` for a stop and a target, or NO_MOVE if it does not apply."""

    @compiled
    def width(self, anchor: int) -> int:
        return (int(self.nearest.shape[1]) + self.depots) * self.variants

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        rank, variant = divmod(index, self.variants)
        vehicle = rank - self.nearest.shape[1]
        if vehicle < 0:
            target = int(self.nearest[anchor, rank])
        else:
            vehicle = self.plan.spare() if self.plan.network.has_spares else vehicle
            target = self.plan.home(vehicle) if vehicle >= 0 else -1
        return self.variant(anchor, target, variant) if target >= 0 else NO_MOVE

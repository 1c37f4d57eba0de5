"""What the neighborhoods of exchanges share."""

from __future__ import annotations

import abc
from typing import ClassVar, Literal

from hillwalk import NO_MOVE, Move, Score, compiled, parameter
from hillwalk_routes._cuts import CUT, JOINED, Cuts
from hillwalk_routes._exchange import ends, new_exchange
from hillwalk_routes._problem import Routing
from hillwalk_toolkit import Listed

_MEMORIES = ("legs", "new-legs", "stops", "vehicles")
_LEGS, _NEW_LEGS, _STOPS, _VEHICLES = range(4)
_LONGEST_WOKEN = 50  # in a longer route, only the stops at a cut are woken


class SmallMoves(Listed):
    """Exchanges of two paths. An anchor is a stop, which can be an unserved one."""

    problem: Routing
    memory: Literal["legs", "new-legs", "stops", "vehicles"] = parameter(
        "legs",
        "What is tabu: to restore a leg, to cut a new leg, to move a stop again, or to return a "
        "stop to its vehicle.",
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
        """Give the last of some stops after a node, or -1 if the route ends first."""
        for _ in range(count):
            before = self.plan.after(before)
            if before >= self.plan.size:
                return -1
        return before

    @compiled
    def before_path(self, last: int, count: int) -> int:
        """Give the node before some stops that end at one, or -1 if the route begins later."""
        for _ in range(count):
            if last >= self.plan.size:
                return -1
            last = self.plan.before(last)
        return last

    @compiled(inline=False)
    def move_for(self, before: int, last: int, other: int, other_last: int, reversals: int) -> Move:
        """Give the exchange of two paths, or NO_MOVE if there is none or it changes nothing."""
        plan = self.plan
        if min(before, last, other, other_last) < 0 or (before == last and other == other_last):
            return NO_MOVE
        vehicle, second = plan.vehicle_of(before), plan.vehicle_of(other)
        if second == plan.pool or (vehicle == plan.pool and plan.after(before) != last):
            return NO_MOVE
        if vehicle != second:
            whole = min(before, other, plan.after(last), plan.after(other_last)) >= plan.size
            if whole and plan.network.alike and vehicle != plan.pool:  # only the numbers change
                return NO_MOVE
            suited = self._suits_path(before, last, second) and self._suits_path(
                other, other_last, vehicle
            )
            return new_exchange(before, last, other, other_last, reversals) if suited else NO_MOVE
        self.exchange.sums.refresh(vehicle)
        position = self.exchange.sums.position
        if position[other] < position[last]:
            before, last, other, other_last = other, other_last, before, last
            reversals = reversals >> 1 | (reversals & 1) << 1
        in_place = last == other and (before == last or other == other_last)
        if position[other] < position[last] or (in_place and reversals == 0):
            return NO_MOVE
        return new_exchange(before, last, other, other_last, reversals)

    @compiled(inline=True)
    def _suits_path(self, before: int, last: int, vehicle: int) -> bool:
        while before != last and len(self.plan.network.barred) > 0:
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
        if self.kind == _STOPS:
            return self.cuts.two_stops(move)
        if self.kind == _VEHICLES:
            return self.cuts.two_assignments(move, row)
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
        if self.kind != _LEGS or start > self.plan.size:  # a list can mix memories
            return 1.0
        return self.plan.travel.between(self.plan.site_of(start), self.plan.site_of(end))


class NearMoves(SmallMoves):
    """Exchanges that bring a stop to one of its nearest, or to a home (granular search)."""

    neighbors: int = parameter(20, "How many near stops each tries.", at_least=1, at_most=1000)

    __stored_as__: ClassVar = {"depots": "homes", "directions": "turning"}

    def setup(self) -> None:
        super().setup()
        network = self.problem.network
        self.nearest = self.problem.nearest(self.neighbors)
        self.depots = 1 if network.has_spares else network.fleet
        # With windows a path is seldom as good backward, unless its stops can be served so.
        self.directions = 2 if network.oriented or not network.timed else 1
        self.variants = self.count_variants()

    @abc.abstractmethod
    def count_variants(self) -> int:
        """Count the moves for a stop and one target."""

    @abc.abstractmethod
    @compiled
    def variant(self, stop: int, target: int, index: int) -> Move:
        """Give one of them. The target is another stop or a home."""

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

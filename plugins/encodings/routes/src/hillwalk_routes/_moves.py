"""The neighborhoods of small moves. Each only chooses the two paths that are exchanged."""

from __future__ import annotations

from hillwalk import NO_MOVE, InputError, Move, compiled, parameter
from hillwalk_routes._exchange import REVERSE_FIRST, REVERSE_SECOND
from hillwalk_routes._small_moves import NearMoves, SmallMoves


class Relocate(NearMoves):
    """Move a few consecutive stops next to a near stop, in any route (relocate and Or-opt)."""

    longest: int = parameter(
        3, "The most consecutive stops that move together.", at_least=1, at_most=100
    )

    def count_variants(self) -> int:
        return 2 * self.directions * self.longest

    @compiled
    def variant(self, stop: int, target: int, index: int) -> Move:
        # The lowest bit of the index puts the path before the target rather than after it. If
        # both directions are tried, the next bit reverses the path. The rest gives its length.
        side = index & 1
        reverse = index >> 1 & self.directions - 1
        count = 1 + (index >> self.directions)
        if reverse and count == 1 and not self.plan.network.oriented:
            return NO_MOVE
        place = self.plan.before(target) if side else target
        # The path is chosen so that `stop` is the end of it that comes to lie next to the target.
        before = self.plan.before(stop) if side == reverse else self.before_path(stop, count)
        last = self.path_end(before, count) if side == reverse else stop
        return self.move_for(before, last, place, place, reverse)


class Swap(NearMoves):
    """Swap a stop with a near stop."""

    between_routes: bool = parameter(True, "Whether the two stops may be in different routes.")
    turn: bool = parameter(
        True, "Whether a stop that has two directions may also change its direction."
    )

    def count_variants(self) -> int:
        return 4 if self.turn and self.problem.network.oriented else 1

    @compiled
    def variant(self, stop: int, target: int, index: int) -> Move:
        plan = self.plan
        apart = plan.vehicle_of(stop) != plan.vehicle_of(target)
        if target >= plan.size or (apart and not self.between_routes):
            return NO_MOVE
        return self.move_for(plan.before(stop), stop, plan.before(target), target, index)


class Cross(NearMoves):
    """Exchange a path that starts at a stop with the path after a near stop (CROSS exchange)."""

    longest: int = parameter(3, "The most stops in each path.", at_least=1, at_most=30)

    def count_variants(self) -> int:
        return self.longest**2

    @compiled
    def variant(self, stop: int, target: int, index: int) -> Move:
        before = self.plan.before(stop)
        count, other = divmod(index, self.longest)
        last, other_last = self.path_end(before, count + 1), self.path_end(target, other + 1)
        return self.move_for(before, last, target, other_last, 0)


class Tails(NearMoves):
    """Cut two routes and reconnect the pieces so that two near stops become adjacent (2-opt*)."""

    def count_variants(self) -> int:
        return 2 * self.directions

    @compiled
    def variant(self, stop: int, target: int, index: int) -> Move:
        plan = self.plan
        vehicle, other = plan.vehicle_of(stop), plan.vehicle_of(target)
        if vehicle in (other, plan.pool):
            return NO_MOVE
        # Variants 0 and 1 exchange the tails, so that the stop follows or precedes the target.
        # Variants 2 and 3 exchange one route's tail with the other's head, and reverse both.
        cut = plan.before(stop) if index in (0, 3) else stop
        other_cut = plan.before(target) if index & 1 else target
        last = plan.before(plan.home(vehicle))
        depot = plan.home(other)
        if index < 2:
            return self.move_for(cut, last, other_cut, plan.before(depot), 0)
        return self.move_for(cut, last, depot, other_cut, REVERSE_FIRST | REVERSE_SECOND)


class Merge(NearMoves):
    """Join two routes into one, where an end of one is near an end of the other."""

    def count_variants(self) -> int:
        return 2 * self.directions

    @compiled
    def variant(self, stop: int, target: int, index: int) -> Move:
        plan = self.plan
        side = index & 1
        reverse = index >> 1
        vehicle, other = plan.vehicle_of(stop), plan.vehicle_of(target)
        depot = plan.home(vehicle)
        place = plan.before(target) if side else target
        at_ends = stop == (plan.after(depot) if side == reverse else plan.before(depot))
        at_ends &= (place if side else plan.after(target)) == plan.home(other)
        if vehicle in (other, plan.pool) or target >= plan.size or not at_ends:
            return NO_MOVE
        return self.move_for(depot, plan.before(depot), place, place, reverse)


class Reverse(NearMoves):
    """Reverse part of a route, so that a stop and a near stop become adjacent (2-opt)."""

    def count_variants(self) -> int:
        return 2

    @compiled
    def variant(self, stop: int, target: int, index: int) -> Move:
        plan = self.plan
        sums = self.exchange.sums
        if plan.vehicle_of(stop) != plan.vehicle_of(target):
            return NO_MOVE
        sums.refresh(plan.vehicle_of(stop))
        if index:
            stop, target = plan.before(stop), plan.before(target)
        if sums.position[target] < sums.position[stop]:
            stop, target = target, stop
        # Reversing a single stop is left to `flip`.
        if plan.after(stop) == target:
            return NO_MOVE
        return self.move_for(stop, target, target, target, REVERSE_FIRST)


class Flip(SmallMoves):
    """Serve a stop in its opposite direction (Dir-Opt)."""

    def check(self) -> None:
        if not self.problem.network.oriented:
            raise InputError("flip needs stops that can be served in two directions")

    @compiled
    def width(self, anchor: int) -> int:
        return int(self.plan.network.turned[anchor] != anchor)

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        return self.move_for(self.plan.before(anchor), anchor, anchor, anchor, REVERSE_FIRST)


class ThreeOpt(NearMoves):
    """Exchange two adjacent paths of a route, without reversing them (3-OptS).

    Only a path of one stop may change its direction. Two of the three new legs lead to near stops,
    and the first of those must be shorter than the leg that it replaces.
    """

    neighbors: int = parameter(
        10, "How many nearest stops are tried for each of two new legs.", at_least=1, at_most=200
    )

    def count_variants(self) -> int:
        return max(1, self.nearest.shape[1]) * (4 if self.problem.network.oriented else 1)

    @compiled
    def _gap(self, stop: int, site: int) -> float:
        """Return the leg from a stop to a site, without the cost of serving the site."""
        travel = self.plan.travel
        return float(travel.between(self.plan.site_of(stop), site) - travel.own[site])

    @compiled
    def _is_nearer(self, stop: int, target: int) -> bool:
        """Return whether the target is nearer to a stop than its successor is."""
        plan = self.plan
        successor = plan.after(stop)
        if plan.network.looped and successor >= plan.size:
            successor = plan.after(successor)
        gap = min(self._gap(stop, target), self._gap(stop, plan.network.turned[target]))
        return gap < self._gap(stop, plan.site_of(successor))

    @compiled
    def variant(self, stop: int, target: int, index: int) -> Move:
        plan = self.plan
        second = plan.before(target)
        vehicle = plan.vehicle_of(stop)
        if target >= plan.size or plan.vehicle_of(target) != vehicle:
            return NO_MOVE
        # The cuts lie after the stop, before the target, and before a neighbor of the target's
        # predecessor.
        predecessor = second if second < plan.size else plan.before(second)
        if not self._is_nearer(stop, target):
            return NO_MOVE
        reversals, rank = divmod(index, self.nearest.shape[1])
        third = plan.before(self.nearest[predecessor, rank])
        if plan.vehicle_of(third) != vehicle:
            return NO_MOVE
        self.exchange.sums.refresh(vehicle)
        return self._rotated(stop, second, third, reversals)

    @compiled(inline=True)
    def _rotated(self, first: int, second: int, third: int, reversals: int) -> Move:
        """Return the move that cuts after three nodes, if they are in cyclic order on the route."""
        position = self.exchange.sums.position
        after = self.plan.after
        for _ in range(3):
            if position[first] < position[second] < position[third]:
                single = int(after(first) == second) | int(after(second) == third) << 1
                if reversals & ~single:
                    return NO_MOVE
                return self.move_for(first, second, second, third, reversals)
            first, second, third = second, third, first
        return NO_MOVE


class Transfer(SmallMoves):
    """Move a stop to any place in another vehicle's route, without neighbor lists."""

    divisor: float = parameter(
        1.0,
        "Only a stop at an end of one of the longest 1 / divisor of all legs is moved, or an "
        "unserved one. With 1, every stop is.",
        at_least=1,
    )
    full_every: int = parameter(
        0, "If not 0, divisor is ignored in one iteration out of this many.", at_least=0
    )

    def setup(self) -> None:
        super().setup()
        # The number of moves that have been applied.
        self.made = 0

    @compiled
    def width(self, anchor: int) -> int:
        full = self.divisor == 1.0 or (self.full_every > 0 and self.made % self.full_every == 0)
        return self._places() if full or self._is_beside_long_leg(anchor) else 0

    @compiled
    def _places(self) -> int:
        """Return the number of nodes that a stop may be put after: the stops, then the depots."""
        plan = self.plan
        fleet = plan.network.fleet
        return plan.size + (min(fleet, plan.span + 1) if plan.network.alike else fleet)

    @compiled
    def _is_beside_long_leg(self, stop: int) -> bool:
        """Return whether a stop passes the filter that ``divisor`` sets."""
        plan = self.plan
        longer = 0
        leg = max(plan.leg[stop], plan.leg[plan.before(stop)])
        for node in range(self._places()):
            longer += int(plan.leg[node] > leg)
        return plan.vehicle_of(stop) == plan.pool or longer * self.divisor < plan.size + plan.used

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        if self.plan.vehicle_of(index) == self.plan.vehicle_of(anchor):
            return NO_MOVE
        return self.move_for(self.plan.before(anchor), anchor, index, index, 0)

    @compiled
    def apply(self, move: Move) -> None:
        self.exchange.apply(move)
        self.made += 1

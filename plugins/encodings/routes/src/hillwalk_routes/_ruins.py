"""Ruins: moves that remove stops from their routes, for a repair to insert again."""

from __future__ import annotations

import abc

import numpy as np

from hillwalk import Move, Score, compiled, new_move, nonnegative, parameter
from hillwalk_routes._handovers import Handovers
from hillwalk_routes._large_moves import LargeMoves

# String removal looks for routes among this many nearest stops of its center.
_NEIGHBORS = 100
# A sweep draws each center from this many consecutive stops.
_WINDOW = 16


class Ruin(LargeMoves):
    """The base of ruins.

    If more vehicles are in use than `Plan.allowed`, a ruin first empties short routes until that
    limit holds.
    """

    removed: float = parameter(10.0, "The mean number of stops removed.", at_least=1, at_most=1000)
    reassign: float = parameter(
        0.0,
        "The probability that a ruined route also moves to a vehicle of another kind, such as a "
        "larger one or one at another depot.",
        at_least=0,
        at_most=1,
    )
    cross: float = parameter(
        0.0,
        "The probability that two of the gaps are also joined in another way, so that two routes "
        "exchange their tails, or a part of one is reversed.",
        at_least=0,
        at_most=1,
    )
    dwell: int = parameter(
        0,
        "If not 0, the ruins' centers sweep through the stops from neighbor to neighbor, with this "
        "many ruins for each. What they touch then stays in the processor's cache. It is "
        "ignored on a tight fleet, and while stops are unserved.",
        at_least=0,
        at_most=1000,
        tune=False,
    )

    @abc.abstractmethod
    @compiled
    def remove(self) -> None:
        """Remove some stops. At least one route has stops, and the caller settles the plan."""

    def setup(self) -> None:
        super().setup()
        self.loosening = Handovers(
            self.problem, self.dice, self.solution.awake, self.reassign, self.cross
        )
        self.regions = self.problem.regions
        self.sampled = 0
        self.center = -1  # that of the move being made, or -1 if any stop will do

    @compiled
    def sample(self) -> Move:
        regions = self.regions
        # A sweep would reach a broken route or an unserved stop too seldom.
        if self.dwell > 0 and not (self.plan.network.is_tight or self.plan.missing()):
            self.sampled += 1
            place = (self.sampled // self.dwell + self.rng.below(_WINDOW)) % regions.count
        else:
            place = self.rng.below(regions.count) if regions.is_partial else -1
        return new_move(self.rng.bits(), regions.stops[place] if place >= 0 else -1)

    @compiled
    def perform(self, move: Move) -> Score:
        self.center = move.second
        return LargeMoves.perform(self, move)

    @compiled
    def leap(self) -> Score:
        plan = self.plan
        plan.gap_count = 0
        for _ in range(plan.used - plan.allowed):
            self.empty(self.short_route(plan.used))
        if plan.used > 0:
            self.remove()
        return self.problem.as_change(self.loosening.finish())

    @compiled
    def short_route(self, draws: int) -> int:
        """Draw ``draws`` routes with replacement, and return the vehicle with the fewest stops."""
        plan = self.plan
        found = -1
        for _ in range(draws):
            vehicle = -1
            skipped = self.dice.below(plan.used)
            while skipped >= 0:
                vehicle += 1
                skipped -= int(plan.count[vehicle] > 0)
            if found < 0 or plan.count[vehicle] < plan.count[found]:
                found = vehicle
        return found

    @compiled
    def empty(self, vehicle: int) -> None:
        node = self.plan.after(self.plan.home(vehicle))
        while node < self.plan.size:
            stop = node
            node = self.plan.after(node)
            self.loosening.remove(stop)

    @compiled
    def remove_if_served(self, stop: int) -> None:
        if self.plan.may_change[self.plan.vehicle_of(stop)]:
            self.loosening.remove(stop)

    @compiled
    def draw_center(self) -> int:
        """Return the stop around which to remove others. It is not a reload."""
        if self.center >= 0:
            return self.center
        return self.dice.below(self.plan.network.demands.orders)

    @compiled
    def draw_count(self) -> int:
        """Draw the number of stops to remove, uniformly from 1 to 2 x ``removed`` - 1."""
        return 1 + self.dice.below(int(2.0 * self.removed) - 1)


class Strings(Ruin):
    """Remove a string of consecutive stops from each of a few routes near a random stop.

    Adjacent strings free capacity and time in one area, where the repair can use them. This is
    slack induction by string removals (Christiaens and Vanden Berghe, 2020).
    """

    longest: int = parameter(10, "The most stops in a string.", at_least=1, at_most=1000)
    split: float = parameter(
        0.5,
        "The probability that a string is split: a run of stops in its middle stays in the route.",
        at_least=0,
        at_most=1,
    )
    spared: float = parameter(
        6.0,
        "Roughly the mean number of stops that stay in the middle of a split string.",
        at_least=1,
        at_most=1000,
    )
    again: float = parameter(
        0.0,
        "The probability that a ruin may take several strings from the same route.",
        at_least=0,
        at_most=1,
    )

    def setup(self) -> None:
        super().setup()
        self.nearest = self.problem.nearest(_NEIGHBORS, by_time=False)

    @compiled
    def remove(self) -> None:
        plan = self.plan
        rng = self.dice
        longest = min(float(self.longest), (plan.size - plan.count[plan.pool]) / plan.used)
        # A string has about (1 + longest) / 2 stops, so this removes about `removed` on average.
        strings = 1 + int(rng.uniform() * max(0.0, 4.0 * self.removed / (1.0 + longest) - 1.0))
        again = rng.uniform() < self.again
        center = self.draw_center()
        for rank in range(-1, self.nearest.shape[1]):
            stop = center if rank < 0 else nonnegative(self.nearest[center, rank])
            vehicle = plan.vehicle_of(stop)
            if plan.may_change[vehicle] and (again or not plan.is_touched[vehicle]):
                self._remove_string(
                    stop, 1 + int(rng.uniform() * min(longest, plan.count[vehicle]))
                )
                strings -= 1
                if strings == 0:
                    return

    @compiled
    def _remove_string(self, stop: int, length: int) -> None:
        """Remove ``length`` stops from a stretch of the route that contains ``stop``.

        If the string is split, the stretch is longer, and a run of stops inside it stays.
        """
        plan = self.plan
        rng = self.dice
        room = plan.count[plan.vehicle_of(stop)] - length
        spared = 0
        if length > 1 and room > 0 and rng.uniform() < self.split:
            spared = min(room, 1 + int(-(self.spared - 1.0) * np.log(1.0 - rng.uniform())))
        node = self._string_start(stop, length + spared)
        gap = 1 + rng.below(max(1, length - 1))
        for index in range(length + spared):
            stop = node
            node = plan.after(node)
            if not gap <= index < gap + spared:
                self.loosening.remove(stop)

    @compiled
    def _string_start(self, stop: int, length: int) -> int:
        """Draw a stretch of ``length`` stops that contains ``stop``, and return its first stop."""
        plan = self.plan
        last = stop
        taken = 1
        for _ in range(self.dice.below(length)):
            if plan.after(last) < plan.size:
                last = plan.after(last)
                taken += 1
        while taken < length and plan.before(stop) < plan.size:
            stop = plan.before(stop)
            taken += 1
        return stop


class Scattered(Ruin):
    """Remove stops that are drawn uniformly at random (random removal)."""

    @compiled
    def remove(self) -> None:
        for _ in range(self.draw_count()):
            self.remove_if_served(self.dice.below(self.plan.size))


class Related(Ruin):
    """Remove a random stop and those nearest to it in distance and time window (Shaw, 1998)."""

    def setup(self) -> None:
        super().setup()
        self.nearest = self.problem.nearest(int(2 * self.removed))

    @compiled
    def remove(self) -> None:
        center = self.draw_center()
        self.remove_if_served(center)
        for near in self.nearest[center, : self.draw_count() - 1]:
            self.remove_if_served(near)


class Costly(Ruin):
    """Remove stops that cause long detours (worst removal).

    Each removed stop is the one with the longest detour among a few that are drawn at random.
    """

    draws: int = parameter(
        5,
        "How many stops are drawn for each removal. More draws make the choice greedier.",
        at_least=1,
        at_most=1000,
    )

    @compiled
    def remove(self) -> None:
        plan = self.plan
        for _ in range(self.draw_count()):
            found = 0
            longest = -np.inf
            for _ in range(self.draws):
                stop = self.dice.below(plan.size)
                before, after = plan.before(stop), plan.after(stop)
                direct = plan.travel.between(plan.site_of(before), plan.site_of(after))
                if plan.leg[before] + plan.leg[stop] - direct > longest:
                    found = stop
                    longest = plan.leg[before] + plan.leg[stop] - direct
            self.remove_if_served(found)


class WholeRoute(Ruin):
    """Remove all stops of a short route.

    Of two random routes, the one with fewer stops is emptied, unless it has more than 5 x
    ``removed`` stops.
    """

    @compiled
    def remove(self) -> None:
        vehicle = self.short_route(2)
        if self.plan.may_change[vehicle] and self.plan.count[vehicle] <= 5.0 * self.removed:
            self.empty(vehicle)

"""Routes built one leg at a time, for searches that bias the choices."""

from __future__ import annotations

from hillwalk import Array, compiled, parameter
from hillwalk_routes._building import RouteConstruction
from hillwalk_toolkit import Stepwise

_SKIP = -1  # the option of leaving a stop to the insertion at the end


class ByLeg(RouteConstruction, Stepwise):
    """Draw a route's next stop among the near ones that fit, favoring the short legs.

    If none fits, draw among all, or begin the next route. A feature is a leg to a near stop.
    """

    greed: float = parameter(
        2.0, "A leg's appeal is its length to minus this power (beta).", at_least=0, at_most=20
    )
    neighbors: int = parameter(20, "How many stops are near.", at_least=1, at_most=200)

    def feature_count(self) -> int:
        return self.problem.size * self.neighbors

    def setup(self) -> None:
        super().setup()
        self.nearest = self.problem.nearest(self.neighbors)
        self.vehicle = 0
        self.reserve(2 * self.problem.size)
        self.shortest = max(self.network.travel.longest, 1e-100) / 1000  # stands for a leg of 0

    @compiled
    def steps(self) -> int:
        return self.problem.size

    @compiled
    def offer(self, values: Array, step: int) -> int:
        plan = self.plan
        if step == 0:
            plan.clear()
            self.vehicle = 0
        while self.vehicle < self.network.fleet:
            last = plan.before(plan.home(self.vehicle))
            count = 0
            for rank in range(self.nearest.shape[1] if last < plan.size else 0):
                feature = last * self.neighbors + rank
                count = self._add_options(self.nearest[last, rank], last, feature, count)
            for stop in range(plan.size if count == 0 else 0):
                count = self._add_options(stop, last, -1, count)
            if count > 0:
                return count
            self.vehicle += 1
        self.options[0] = _SKIP
        self.features[0] = -1
        self.appeal[0] = 1.0
        return 1

    @compiled
    def _add_options(self, stop: int, last: int, feature: int, count: int) -> int:
        """Add the ways in which a stop fits after the last, and give the new count of options."""
        inserter = self.inserter
        turned = int(self.network.turned[stop])
        is_unserved = self.plan.vehicle_of(stop) == self.plan.pool
        if not (is_unserved and inserter.has_room(stop, self.vehicle)):
            return count
        for reverse in range(1 + (turned != stop)):
            site = turned if reverse else stop
            leg_in, leg_out, added = inserter.detour(site, last)
            if inserter.fits(stop, last, leg_in, leg_out, added):
                length = max(leg_in - self.network.travel.own[site], self.shortest) / self.shortest
                self.options[count] = site
                self.features[count] = feature
                self.appeal[count] = length**-self.greed
                count += 1
        return count

    @compiled
    def take(self, values: Array, step: int, index: int) -> None:
        if self.options[index] != _SKIP:
            self.inserter.append(self.options[index], self.vehicle)
        if step + 1 == self.problem.size:
            self.finish(values)

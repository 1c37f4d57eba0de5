"""A construction that adds one leg at a time, for searches that bias its choices."""

from __future__ import annotations

from hillwalk import Array, compiled, parameter
from hillwalk_routes._building import RouteConstruction
from hillwalk_toolkit import Stepwise

# The only option once the vehicles have run out. The remaining stops are inserted at the end.
_SKIP = -1


class ByLeg(RouteConstruction, Stepwise):
    """Extend one route at a time by a random feasible stop, favoring short legs.

    The next stop is drawn among the feasible neighbors of the last, with a weight of
    ``length ** -greed``. If no neighbor is feasible, it is drawn among all stops. If none is, the
    next route begins. The features, on which ants lay pheromone, are the legs from each stop to its
    neighbors.
    """

    greed: float = parameter(
        2.0,
        "The exponent beta: a leg is drawn with the weight 1 / length^beta.",
        at_least=0,
        at_most=20,
    )
    neighbors: int = parameter(
        20, "How many nearest stops of the last stop are tried first.", at_least=1, at_most=200
    )

    def feature_count(self) -> int:
        return self.problem.size * self.neighbors

    def setup(self) -> None:
        super().setup()
        self.nearest = self.problem.nearest(self.neighbors)
        self.vehicle = 0
        self.reserve(2 * self.problem.size)
        # Shorter legs count as this long, so that a leg of 0 has a finite weight.
        self.shortest = max(self.network.travel.longest, 1e-100) / 1000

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
        """Add an option for each direction in which a stop fits after ``last``.

        ``count`` is the number of options so far, and the new number is returned.
        """
        inserter = self.inserter
        turned = int(self.network.turned[stop])
        is_unserved = self.plan.vehicle_of(stop) == self.plan.pool
        if not (is_unserved and inserter.has_room(stop, self.vehicle)):
            return count
        for reverse in range(1 + (turned != stop)):
            site = turned if reverse else stop
            if inserter.fits(stop, site, last):
                leg_in = inserter.detour(site, last)[0][0].length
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

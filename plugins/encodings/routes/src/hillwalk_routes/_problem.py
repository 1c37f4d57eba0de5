"""The base of problems whose solution is a set of routes."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from hillwalk import Array, InputError, Problem, Rule, Score, compiled, difference, quote
from hillwalk_routes import _distances, _territories
from hillwalk_routes._exchange import Exchange
from hillwalk_routes._nearness import nearest_stops
from hillwalk_routes._network import Network
from hillwalk_routes._plan import Plan
from hillwalk_routes._reasons import Explainer
from hillwalk_routes._regions import Regions
from hillwalk_routes._rings import blank_values, values_of
from hillwalk_routes._rule_checks import check_rule
from hillwalk_routes._starts import without_faults

# The default number of near stops beside which an insertion is tried.
_INSERTION_NEIGHBORS = 12
_INSERTION_NEIGHBORS_WITH_WINDOWS = 25


class Routing(Problem):
    """The base of problems that assign stops to vehicles and order each vehicle's stops.

    A subclass reads its instance into a `Network`, and passes that to `use`. A stop can be left
    unserved, which counts as a violation of 1. `Plan` describes the layout of a solution's values.
    """

    __public__ = """
        use new_plan nearest insertion_lists as_change distance stop_name vehicle_name show_due
        routes from_routes parse values_of hard_rules
    """

    item = "stop"
    """The word for a stop in messages."""

    trial_evaluations = 60

    hopeless = 0.0
    """A violation that is added to every solution, for required stops that the network omits."""

    barrier = math.inf
    """The length of a leg that stands for a missing road, or infinity if none is missing."""

    grain = 0.0
    """If not 0, every cost is a multiple of 1 / grain, and the objective is rounded to such."""

    def use(self, network: Network, labels: Sequence[str | int]) -> None:
        """Set the instance. Call this from `read` or `load`.

        Parameters
        ----------
        network
            The instance.
        labels
            For each site that serves a stop, the name or number that stands for it in solutions.
        """
        self.network = network
        self.size = network.size
        self.labels = labels
        # An empty array, whose dtype tells compiled code whether costs are integers or floats.
        self.kind: Array = np.zeros(0, np.int64 if network.whole else np.float64)

    def new_plan(self) -> Plan:
        """Return a new `Plan`. Override this and `new_exchange` to add costs of your own."""
        return Plan(self.network)

    def new_exchange(self, plan: Plan) -> Exchange:
        """Return the `Exchange` that prices and makes small moves in ``plan``."""
        return Exchange(plan)

    def setup(self) -> None:
        # `plan` follows the working solution. `evaluate` uses `judge`, so as not to disturb it.
        self.plan = self.new_plan()
        self.judge = self.new_plan()
        self.exchange = self.new_exchange(self.plan)
        self.edges = _distances.Edges(self.network)
        self.listed = functools.cache(functools.partial(nearest_stops, self.network))
        self.regions = Regions(self.plan, self.nearest(_INSERTION_NEIGHBORS, by_time=False))

    def blank(self) -> Array:
        return blank_values(self.network)

    def working_values(self) -> Array:
        return self.plan.values

    def defaults(self) -> dict[str, Any]:
        suits_savings = self.network.has_spares and not self.network.has_requests
        return {
            "construction": "routes:savings" if suits_savings else "routes:insertion",
            "steps": "routes:by-leg",
            "neighborhood": ["routes:relocate", "routes:swap", "routes:tails", "routes:reverse"],
            "ruin": "routes:strings",
            "recreate": "routes:greedy",
            "recombination": "routes:draw-routes",
        }

    def nearest(self, count: int, *, by_time: bool = True) -> Array:
        """Return the neighbor lists: row k has the nearest stops of stop k, the nearest first.

        The result is cached and shared, so do not change it.

        Parameters
        ----------
        count
            The length of each list. It is cut to the number of other stops.
        by_time
            Whether the waiting and lateness that time windows force count as distance.
        """
        return self.listed(
            min(count, self.network.demands.orders - 1), by_time=by_time and self.network.timed
        )

    def insertion_lists(self, count: int | None = None) -> Array:
        """Return the ``count`` nearest stops of each stop, beside which to try inserting it.

        The default is 12, or 25 with time windows. If the vehicles differ and have no kinds it is
        0, and empty lists mean that every place is tried. With prizes the lists are twice as long.
        """
        network = self.network
        default = (
            (_INSERTION_NEIGHBORS_WITH_WINDOWS if network.timed else _INSERTION_NEIGHBORS)
            if network.has_kinds
            else 0
        )
        count = default if count is None else count
        return self.nearest(2 * count if network.demands.has_prizes else count)

    @compiled
    def as_change(self, change: tuple[float, float]) -> Score:
        """Convert ``change``, a plan's change of cost and of violation, to a change of `Score`."""
        cost_type = self.kind.dtype.type
        return difference(Score(change[1], cost_type(change[0])), Score(0.0, cost_type(0)))

    @compiled
    def evaluate(self, values: Array) -> Any:
        cost, violation = self.judge.take(values)
        for stop in range(self.size):
            violation += not self.network.suits(stop, self.judge.vehicle_of(stop))
        if self.network.has_requests:
            violation += self.network.breach * self.judge.broken_requests()
        if self.grain > 0.0:
            cost = round(cost * self.grain) / self.grain
        return self.kind.dtype.type(cost), violation + self.hopeless

    @compiled
    def track(self, values: Array) -> None:
        self.plan.take(values)

    @compiled
    def copy_changes(self, values: Array, kept: Array, since: int) -> int:
        return self.plan.copy_changes(kept, since)

    @compiled
    def undo_changes(self, values: Array, kept: Array, since: int) -> int:
        return self.plan.undo_changes(kept, since)

    @compiled
    def distance(self, first: Array, second: Array) -> float:
        """Return the share of the legs of either solution that only one of them has.

        Parameters
        ----------
        first, second
            The values of the two solutions.
        """
        return self.edges.distance(first, second)

    def named_distances(self) -> dict[str, Callable[[Array, Array], float]]:
        @functools.lru_cache(2**14)
        def stops(packed: bytes) -> _distances.Routes:
            routes = filter(None, self.routes(np.frombuffer(packed, np.int64)))
            return [self.network.stop_at[route].tolist() for route in routes]

        def on_values(measure: Callable[..., float]) -> Callable[[Array, Array], float]:
            return lambda first, second: measure(stops(first.tobytes()), stops(second.tobytes()))

        return {
            "edges": self.distance,
            "pairs": on_values(_distances.pairs),
            "clusters": on_values(_distances.clusters),
            "edit": on_values(_distances.edit),
            "add-remove": on_values(_distances.add_remove),
        }

    # Regions.

    @compiled
    def focus_on_region(self, items: int) -> int:
        if items > 0:
            self.regions.narrow(items, self.rng)
        else:
            self.regions.widen()
        return self.regions.count

    def split_territories(self, values: Array, count: int) -> list[Array]:
        return _territories.territories(self.regions, values, count, self.rng)

    def keep_to_territory(self, territory: Array | None) -> bool:
        # A search for a smaller fleet empties routes anywhere.
        if territory is None or self.plan.allowed < self.network.fleet:
            self.regions.is_owned[: self.plan.pool] = True
            return False
        self.regions.is_owned[:] = territory
        return True

    def merge_changes(self, base: Array, changed: Array, onto: Array) -> Array | None:
        routes = _territories.merged(self.network, *map(self.routes, (base, changed, onto)))
        return None if routes is None else self.from_routes(routes)

    # Solutions as users see them.

    def unit_of_times(self) -> str:
        """Return the unit of times in messages, if it is known."""
        return ""

    def stop_name(self, stop: int) -> str:
        """Return how messages name ``stop``. The default is its label, in quotes."""
        return quote(self.labels[stop])

    def vehicle_name(self, vehicle: int) -> str:
        """Return how messages name ``vehicle``. The default is "vehicle 1" for the first."""
        return f"vehicle {vehicle + 1}"

    def show_due(self, node: int) -> str:
        """Return how messages state the due time of ``node``, which is a stop or a depot node.

        The text follows the word "after", as in "after its due time of 90".
        """
        return f"its due time of {round(self.network.due[node], 4):.9g}"

    def routes(self, values: Array) -> list[list[int]]:
        """Return the routes in ``values``, as a list of sites for each vehicle.

        If the vehicles are identical, empty routes are left out.
        """
        following, _, sites = values.reshape(3, -1).tolist()
        routes: list[list[int]] = []
        for depot in range(self.size, self.size + self.network.pool):
            routes.append([])
            node = following[depot]
            while node != depot:
                routes[-1].append(sites[node])
                node = following[node]
        return list(filter(None, routes)) if self.network.alike else routes

    def from_routes(self, routes: Sequence[Sequence[int]]) -> Array:
        """Return the values of the solution with ``routes``, a list of sites for each vehicle.

        Stops that are in no route are unserved.
        """
        return values_of(self.network, routes)

    def export(self, values: Array) -> Any:
        return [[self.labels[site] for site in route] for route in self.routes(values)]

    def parse(self, solution: Any, partial: bool = False) -> Array:
        """Convert routes of labels, as `export` gives them, to a solution's values.

        Parameters
        ----------
        solution
            A list of routes, each a list of labels.
        partial
            Whether a construction will complete the solution.

        Returns
        -------
        Array
            The values. With ``partial``, if a stop is missing or on a vehicle that does not suit
            it, the other stops are returned instead, as a flat array of (vehicle, site) pairs.

        Raises
        ------
        InputError
            If ``solution`` is not a list of lists, has too many routes, or has a label that is
            unknown or repeated.
        """
        lists = (list, tuple)
        if not (isinstance(solution, lists) and all(isinstance(each, lists) for each in solution)):
            raise InputError(f"expected a list of routes, got {quote(solution)}")
        return self.values_of(self._as_sites(solution), partial)

    def values_of(self, routes: Sequence[Sequence[int]], partial: bool = False) -> Array:
        """Do what `parse` does once labels have become sites, of which no two serve one stop.

        Parameters
        ----------
        routes
            A list of sites for each vehicle.
        partial
            As for `parse`.
        """
        routes = list(filter(None, routes)) if self.network.alike else routes
        if len(routes) > self.network.pool:
            raise InputError(f"expected at most {self.network.pool} routes, got {len(routes)}")
        if not partial:
            return self.from_routes(routes)
        kept = without_faults(self.network, routes)
        if self.network.has_requests:  # a search can add the rest, and a construction would add all
            return self.from_routes(kept)
        assignments = [(vehicle, site) for vehicle, route in enumerate(kept) for site in route]
        if len(assignments) < self.size:
            return np.array(assignments, np.int64).ravel()
        return self.from_routes(routes)

    def _as_sites(self, routes: Sequence[Sequence[Any]]) -> list[list[int]]:
        sites = {str(label): site for site, label in enumerate(self.labels)}
        seen = set()
        for label in (label for route in routes for label in route):
            site = sites.get(str(label))
            if site is None or self.network.stop_at[site] in seen:
                fault = "is not in the instance" if site is None else "appears twice"
                raise InputError(f"{self.item} {quote(label)} {fault}")
            seen.add(self.network.stop_at[site])
        return [[sites[str(label)] for label in route] for route in routes]

    def validate(self, values: Array) -> None:
        network = self.network
        blank = self.blank().reshape(3, -1)
        following, vehicles, sites = values.reshape(3, -1)
        if not np.array_equal(np.sort(following), np.arange(network.nodes)):
            raise InputError("its successors are not a permutation of the nodes")
        depots_stay = np.array_equal(values.reshape(3, -1)[1:, self.size :], blank[1:, self.size :])
        own_sites = np.array_equal(network.stop_at[sites[: self.size]], np.arange(self.size))
        if not (depots_stay and own_sites and np.array_equal(vehicles[following], vehicles)):
            raise InputError("its vehicles or sites do not match its routes")
        if sum(map(len, self.routes(values))) != (vehicles[: self.size] != network.pool).sum():
            raise InputError(f"a {self.item} lies on a cycle without a depot")

    def check_hosted(self, rule: Any) -> list[float]:
        """Try a rule on random routes, and return its answers. ``check-plugin`` calls this."""
        return check_rule(rule, self.network)

    def explain(self, values: Array) -> list[str]:
        return self._explainer().explain(self.routes(values))

    def hard_rules(self, values: Array) -> list[Rule]:
        """Return the instance's hard rules, each with its breaches in the solution ``values``."""
        return self._explainer().rules(self.routes(values))

    def _explainer(self) -> Explainer:
        names = self.stop_name, self.vehicle_name, self.show_due
        return Explainer(self.network, self.barrier, self.item, *names, self.unit_of_times())

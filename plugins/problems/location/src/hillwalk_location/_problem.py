"""The model: choose the sites that operate in each period, at the least cost."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from hillwalk import Array, Description, Score, compiled
from hillwalk_bits import Bits
from hillwalk_location import _breaches, _description, _picture, _solutions
from hillwalk_location._allocation import Cheapest, Transshipment
from hillwalk_location._assignment import Assignment
from hillwalk_location._places import Places
from hillwalk_location._plan import plan_of
from hillwalk_location._reading import ReadsLocations
from hillwalk_location._rounding import Rounding, Unsplit
from hillwalk_tables import format_table

_MEMO_BITS = 17
_EXAMPLES = Path(__file__).with_name("examples")


class Location(ReadsLocations, Bits):
    """Dynamic facility location. ``values[period * sites + site]`` is 1 where a site operates.

    The spells and the allocation are the best for those bits. A period's score depends on its own
    bits alone, so a table keeps those that were worked out, under a hash of them.

    With single sourcing, further bits give each client's site. A move of sites then assigns its
    periods' clients anew, and the table keeps the scores of those assignments.
    """

    example = _EXAMPLES / "warehouses.csv"
    full_example = _EXAMPLES / "bakeries"
    trial_evaluations: ClassVar[int] = 150
    constants = frozenset({"single_source"})

    def _take(self, given: Mapping[str, Any], places: Places | None = None) -> None:
        super()._take(given, places)
        instance = self.instance
        self.size = instance.periods * instance.sites
        self.allocator: Any
        if self.single_source:
            self.allocator = (Rounding if instance.has_limits() else Unsplit)(instance)
            self.size += instance.periods * instance.clients * self.allocator.trial.width
        else:
            self.allocator = (Transshipment if instance.has_limits() else Cheapest)(instance)

    def defaults(self) -> dict[str, Any]:
        if self.rules.apply or self.single_source:
            own = {
                "construction": "location:random-sites",
                "recombination": "location:common-sites",
            }
            return super().defaults() | own
        return super().defaults() | {"construction": {"use": "bits:random", "density": 0.4}}

    def default_search(self, seconds: float) -> Any:
        instance = self.instance
        moves = ["location:window", "location:hand-over"]
        is_rounded = self.single_source and instance.has_limits()  # which makes those moves slow
        length = instance.sites * max(30 if is_rounded else 100, 10 * instance.periods)
        metropolis = {"use": "anneal:metropolis", "end_acceptance": 0.001}
        improver = _annealing(moves, metropolis, length)
        if is_rounded:
            length = 1000 * instance.periods * instance.clients
            # Full sites can trade clients only by way of an overload.
            penalized = {"use": "penalties:adaptive-penalty", "of": metropolis}
            second = _annealing("location:reassign", penalized, length)
            improver = {"use": "descent:then", "first": improver, "second": second}
        members = {"pool": 8, "best_members": 3, "far_members": 2}
        return {"use": "scatter:scatter", "improver": improver, **members}

    def setup(self) -> None:
        periods = self.instance.periods
        sites = self.instance.sites
        self.salts = np.random.default_rng(0).integers(1, 2**62, (periods, sites + 1))
        self.keys = np.zeros(1 << min(_MEMO_BITS, sites + periods.bit_length() + 1), np.int64)
        self.known = np.zeros((len(self.keys), 2))
        self.served = np.zeros(periods)
        self.unmet = np.zeros(periods)
        self.fixed = np.zeros(sites)
        # With single sourcing: the working solution's assignment, and one for any other solution.
        self.assignment = Assignment(self.instance)
        self.trial = Assignment(self.instance)

    @compiled(inline=False)
    def _serve(self, values: Array, period: int) -> tuple[float, float]:
        """Return the cost and the violation of the allocator's answer to a period's sites."""
        sites = self.instance.sites
        salts = self.salts[period]
        is_open = self.instance.operating(values, period)
        key = salts[sites]
        for site in range(sites):
            key ^= salts[site] & -is_open[site]
        place = key & (len(self.keys) - 1)
        if self.keys[place] != key:
            self.known[place, 0], self.known[place, 1] = self.allocator.serve(period, is_open)
            self.known[place, 1] += self.rules.violation(is_open)
            self.keys[place] = key
        return self.known[place, 0], self.known[place, 1]

    @compiled
    def _score_period(self, values: Array, period: int, is_working: bool) -> tuple[float, float]:
        """Return the cost and the violation of a period as it is in a solution."""
        if self.single_source:
            assignment = self.assignment if is_working else self.trial
            cost, excess = assignment.read(values, period)
            return cost, excess + self.rules.violation(self.instance.operating(values, period))
        return self._serve(values, period)

    @compiled
    def evaluate(self, values: Array) -> Any:
        total = violation = 0.0
        for period in range(self.instance.periods):
            cost, unmet = self._score_period(values, period, False)
            total += cost
            violation += unmet
        for site in range(self.instance.sites):
            total += self.instance.spell_cost(values, site)
        return total, violation

    @compiled
    def track(self, values: Array) -> None:
        for period in range(self.instance.periods):
            self.served[period], self.unmet[period] = self._score_period(values, period, True)
        for site in range(self.instance.sites):
            self.fixed[site] = self.instance.spell_cost(values, site)

    @compiled
    def corrected(self, values: Array, score: Score) -> Score:
        total = violation = 0.0
        for period in range(self.instance.periods):
            total += self.served[period]
            violation += self.unmet[period]
        for cost in self.fixed:
            total += cost
        return Score(violation, total)

    @compiled(inline=False)
    def rescore(
        self, values: Array, sites: tuple[int, int], periods: tuple[int, int], keep: bool
    ) -> Any:
        """Give the delta after one or two sites changed from one period until before another."""
        change = violation = 0.0
        for period in range(periods[0], periods[1]):
            cost, unmet = self._serve(values, period)
            change = change + cost - self.served[period]
            violation = violation + unmet - self.unmet[period]
            if keep:
                self.allocator.allocate(values, period)
                self.served[period], self.unmet[period] = self._score_period(values, period, True)
        for place in range(1 + (sites[0] != sites[1])):
            cost = self.instance.spell_cost(values, sites[place])
            change += cost - self.fixed[sites[place]]
            if keep:
                self.fixed[sites[place]] = cost
        return change, violation

    @compiled
    def change_delta(self, values: Array, index: int, value: Any) -> Any:
        held = values[index]
        values[index] = value
        delta = self._rescore_bit(values, index, False)
        values[index] = held
        return delta

    @compiled
    def change(self, values: Array, index: int, value: Any) -> None:
        values[index] = value
        self._rescore_bit(values, index, True)

    @compiled
    def _rescore_bit(self, values: Array, index: int, keep: bool) -> tuple[float, float]:
        """Give the delta after one bit changed. Unlike `rescore`, this leaves all other bits."""
        period = self.period_of(index)
        site = index % self.instance.sites  # For a client's bit, any site's cost stays as it is.
        cost, unmet = self._score_period(values, period, keep)
        fixed = self.instance.spell_cost(values, site)
        delta = cost - self.served[period] + (fixed - self.fixed[site]), unmet - self.unmet[period]
        if keep:
            self.served[period] = cost
            self.unmet[period] = unmet
            self.fixed[site] = fixed
        return delta

    @compiled
    def reassign(self, values: Array, period: int, client: int, site: int) -> None:
        """Give a client of the working solution to another site. It needs single sourcing."""
        assignment = self.assignment
        self.served[period] += assignment.cost_change(period, client, site)
        assignment.shift(period, client, site)
        assignment.write(values, period, client, site)
        # The violation is worked out anew, since a sum of changes would not return to exactly 0.
        broken = self.rules.violation(self.instance.operating(values, period))
        self.unmet[period] = assignment.excess[period] * assignment.unit + broken

    @compiled
    def period_of(self, index: int) -> int:
        """Return the period that a bit of a solution belongs to."""
        instance = self.instance
        site_bits = instance.periods * instance.sites
        if index < site_bits:
            return int(index // instance.sites)
        return int((index - site_bits) * instance.periods // (self.size - site_bits))

    @compiled
    def distance(self, first: Array, second: Array) -> float:
        """Count the sites' bits that differ, plus the share of the clients whose site does."""
        instance = self.instance
        total = 0.0
        for index in range(instance.periods * instance.sites):
            total += first[index] != second[index]
        if self.single_source:
            trial = self.trial
            for period in range(instance.periods):
                for client in range(instance.clients):
                    site = trial.site_in(first, period, client)
                    total += (site != trial.site_in(second, period, client)) / instance.clients
        return total

    # Solutions as users see them.

    def measures(self, values: Array) -> dict[str, float]:
        costs = (self.instance.spell_cost(values, site) for site in range(self.instance.sites))
        return {"spell_cost": sum(costs)}

    def export(self, values: Array) -> Any:
        return _solutions.export(plan_of(self.model(), values))

    def parse(self, solution: Any, partial: bool = False) -> Array:
        is_open = _solutions.parse_spells(self.instance, solution)
        values = self.blank()
        self.instance.schedule(values)[:] = is_open
        if self.single_source:
            site_of = _solutions.parse_assignment(self.instance, solution, is_open)
            for period in set(range(self.instance.periods)) - {period for period, _ in site_of}:
                self.allocator.allocate(values, period)
            for (period, client), site in site_of.items():
                self.allocator.trial.write(values, period, client, site)
        return values

    def validate(self, values: Array) -> None:
        super().parse(values)

    def explain(self, values: Array) -> list[str]:
        rules = _breaches.hard_rules(plan_of(self.model(), values))
        return [sentence for sentences in rules.values() for sentence in sentences]

    def describe_solution(self, values: Array) -> Description:
        return _description.describe(plan_of(self.model(), values))

    def format_solution(self, values: Array, suffix: str) -> str:
        return format_table(_description.shipment_table(plan_of(self.model(), values)))

    def read_solution(self, path: Path) -> Any:
        table = self.read_table(path)
        written, has_shipments = _solutions.read_plan(self.model(), table)
        solution = _solutions.nearest_solution(written)
        if has_shipments:
            kept = plan_of(self.model(), self.parse(solution))
            _solutions.report_differences(written, kept, table)
        return solution

    def plot(self, values: Array, axes: Any) -> None:
        _picture.plot(plan_of(self.model(), values), axes)


def _annealing(moves: Any, acceptance: Mapping[str, Any], iterations: int) -> dict[str, Any]:
    return {
        "use": "anneal:anneal",
        "neighborhood": moves,
        "acceptance": acceptance,
        "termination": {"iterations": iterations},
    }

"""The model: choose the sites that operate in each period, at the least cost."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from hillwalk import Array, Score, compiled, parameter, parse_json, read_text
from hillwalk_bits import Bits
from hillwalk_location import _files, _orlibrary, _solutions
from hillwalk_location._allocation import Cheapest, Transshipment
from hillwalk_location._instance import Instance
from hillwalk_tables import ReadsTables, peek_text, starts_with_number, table_of

_MEMO_BITS = 17


class Location(ReadsTables, Bits):
    """Dynamic facility location. ``values[period * sites + site]`` is 1 where a site operates.

    The spells and the allocation are the best for those bits. A period's score depends on its own
    bits alone, so a table keeps those that were worked out, under a hash of them.
    """

    example = Path(__file__).with_name("examples") / "warehouses.csv"
    trial_evaluations: ClassVar[int] = 150

    rate: float = parameter(
        1.0,
        "In a table of places, the cost of a unit over a unit of distance.",
        above=0,
        at_most=1e9,
    )
    capacity: float | None = parameter(
        None, "Replaces every site's capacity; 0 lifts the limit.", at_least=0
    )

    layouts = (_files.PLACES,)

    def read(self, path: Path) -> None:
        text = peek_text(path)
        if text.lstrip().startswith("{"):
            self._take(parse_json(read_text(path), path))
        elif starts_with_number(text):
            self._take(_orlibrary.read_orlibrary(text, path, self.capacity))
        else:
            self._take(*_files.read_places(self.read_table(path), self.rate))

    def load(self, data: Any) -> None:
        if isinstance(data, Mapping) and "costs" in data:
            self._take(data)
        else:
            self._take(*_files.read_places(table_of(data), self.rate))

    def _take(self, given: Mapping[str, Any], points: Any = None, on_earth: bool = False) -> None:
        if points is None:
            self.refuse_unused("rate", because="this instance gives its costs, not its places")
        self.instance = instance = Instance(given)
        if self.capacity is not None:
            instance.capacities[:] = np.maximum(self.capacity or np.inf, instance.minimums)
        self.size = instance.periods * instance.sites
        self.points = points
        self.on_earth = on_earth
        self.allocator = (Transshipment if instance.has_limits() else Cheapest)(instance)

    def generate(
        self,
        size: int,
        rng: np.random.Generator,
        *,
        sites: int = 0,
        periods: int = 3,
        levels: int = 1,
        limits: str = "none",
    ) -> str:
        return _files.generate(size, sites or 2 + size // 5, periods, levels, limits, rng)

    def defaults(self) -> dict[str, Any]:
        return super().defaults() | {"construction": {"use": "bits:random", "density": 0.4}}

    def default_search(self, seconds: float) -> Any:
        improver = {
            "use": "anneal:anneal",
            "neighborhood": ["location:window", "location:hand-over"],
            "acceptance": {"use": "anneal:metropolis", "end_acceptance": 0.001},
            "termination": {"iterations": max(100 * self.instance.sites, 10 * self.size)},
        }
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

    @compiled(inline=False)
    def _serve(self, values: Array, period: int) -> tuple[float, float]:
        sites = self.instance.sites
        salts = self.salts[period]
        is_open = values[period * sites : (period + 1) * sites]
        key = salts[sites]
        for site in range(sites):
            key ^= salts[site] & -is_open[site]
        place = key & (len(self.keys) - 1)
        if self.keys[place] != key:
            self.known[place, 0], self.known[place, 1] = self.allocator.serve(period, is_open)
            self.keys[place] = key
        return self.known[place, 0], self.known[place, 1]

    @compiled
    def evaluate(self, values: Array) -> Any:
        total = violation = 0.0
        for period in range(self.instance.periods):
            cost, unmet = self._serve(values, period)
            total += cost
            violation += unmet
        for site in range(self.instance.sites):
            total += self.instance.spell_cost(values, site)
        return total, violation

    @compiled
    def track(self, values: Array) -> None:
        for period in range(self.instance.periods):
            self.served[period], self.unmet[period] = self._serve(values, period)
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
                self.served[period] = cost
                self.unmet[period] = unmet
        for place in range(1 + (sites[0] != sites[1])):
            cost = self.instance.spell_cost(values, sites[place])
            change += cost - self.fixed[sites[place]]
            if keep:
                self.fixed[sites[place]] = cost
        return change, violation

    @compiled
    def change_delta(self, values: Array, index: int, value: Any) -> Any:
        period, site = divmod(index, self.instance.sites)
        held = values[index]
        values[index] = value
        delta = self.rescore(values, (site, site), (period, period + 1), False)
        values[index] = held
        return delta

    @compiled
    def change(self, values: Array, index: int, value: Any) -> None:
        period, site = divmod(index, self.instance.sites)
        values[index] = value
        self.rescore(values, (site, site), (period, period + 1), True)

    # Solutions as users see them.

    def measures(self, values: Array) -> dict[str, float]:
        costs = (self.instance.spell_cost(values, site) for site in range(self.instance.sites))
        return {"spell_cost": sum(costs)}

    def export(self, values: Array) -> Any:
        return _solutions.export(self.instance, values)

    def parse(self, solution: Any, partial: bool = False) -> Array:
        return _solutions.parse(self.instance, solution)

    def validate(self, values: Array) -> None:
        super().parse(values)

    def explain(self, values: Array) -> list[str]:
        return _solutions.explain(self.instance, values)

    def format_solution(self, values: Array, suffix: str) -> str:
        return _solutions.format_legs(self.instance, values)

    def read_solution(self, path: Path) -> Any:
        return _solutions.read(self.read_table(path))

    def plot(self, values: Array, axes: Any) -> None:
        if self.points is None or self.instance.periods > 1:
            _solutions.plot_spells(self.instance, values, axes)
        else:
            _solutions.plot_map(self.instance, values, axes, self.points, self.on_earth)

"""An instance, as arrays, and the cheapest spells for a site's operating periods."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from hillwalk import Array, InputError, Record, as_numbers, compiled, quote
from hillwalk_tables import decimal_unit

LARGEST = 1e15
MOST_COSTS = 5 * 10**7
_KEYS = ("costs", "first", "later", "demands", "capacities", "minimums", "levels", "links")


class Instance(Record):
    """Goods start at the top level and go down. A cost of inf rules a leg out.

    ``costs[period, site, client]`` serves a client's whole demand, and ``links[period, site,
    supplier]`` is for one unit. ``first[site, start, end]`` is a site's first spell, ends included,
    and ``later`` any other.
    """

    def __init__(self, given: Mapping[str, Any]) -> None:
        for key in sorted(map(str, given.keys() - {*_KEYS, "sites", "clients"})):
            raise InputError(f"expected keys among {', '.join(_KEYS)}, got {quote(key)}")
        self.costs = _take(given, "costs", (None, None, None), None, infinite=True)
        self.periods, self.sites, self.clients = periods, sites, clients = self.costs.shape
        require_size(periods, sites, clients)
        self.first = _take(given, "first", (sites, periods, periods), None)
        self.later = _take(given, "later", self.first.shape, self.first)
        self.demands = _take(given, "demands", (periods, clients), 1.0)
        self.capacities = _take(given, "capacities", (sites,), np.inf, infinite=True)
        self.minimums = _take(given, "minimums", (sites,), 0.0)
        if (self.minimums > self.capacities).any():
            raise InputError("expected no minimum above its site's capacity")
        self.levels = _take(given, "levels", (sites,), 1.0)
        self.is_top = self.levels == self.levels.max()
        self.downward = np.argsort(-self.levels, kind="stable")
        self.is_layered = not self.is_top.all()
        self.links = np.full((periods, sites, sites if self.is_layered else 0), np.inf)
        if self.is_layered:
            links = _take(given, "links", self.links.shape, None, infinite=True)
            self.links = np.where(self.levels[:, None] < self.levels, links, np.inf)
        self.site_names = _names(given, "sites", sites)
        self.client_names = _names(given, "clients", clients)
        self.least = np.zeros(periods + 1)
        self.starts = np.zeros(periods, np.int64)

    def has_limits(self) -> bool:
        return bool(self.minimums.any() or self.capacities.min() < self.demands.sum(axis=1).max())

    def whole_amounts(self) -> tuple[float, Array, Array, Array]:
        """Return a unit, and the demands, minimums and capacities as whole multiples of it."""
        peak = np.ceil(self.demands.sum(axis=1).max())
        capacities = np.minimum(self.capacities, np.maximum(peak, self.minimums))
        amounts = self.demands, self.minimums, capacities
        unit = decimal_unit(np.concatenate([each.ravel() for each in amounts]))
        demands, minimums, capacities = (np.round(x / unit).astype(np.int64) for x in amounts)
        return unit, demands, minimums, capacities

    @compiled
    def operating(self, values: Array, period: int) -> Array:
        """Return the view of a solution that has a 1 for each site that operates in a period."""
        return values[period * self.sites : (period + 1) * self.sites]

    def schedule(self, values: Array) -> Array:
        """Return the view of a solution that has such a row for each period."""
        return values[: self.periods * self.sites].reshape(self.periods, self.sites)

    @compiled
    def spell_cost(self, values: Array, site: int) -> float:
        """Cut a site's operating periods into the cheapest spells, which may touch.

        ``least[period]`` pays for those before it, and ``starts[period]`` begins the last spell.
        """
        least = self.least
        opened = -1
        run = 0
        for end in range(self.periods):
            if not values[end * self.sites + site]:
                least[end + 1] = least[end]
                run = end + 1
                continue
            opened = end if opened < 0 else opened
            least[end + 1] = math.inf
            for start in range(run, end + 1):
                spell = (
                    self.first[site, start, end]
                    if start == opened
                    else self.later[site, start, end]
                )
                if least[start] + spell < least[end + 1]:
                    least[end + 1] = least[start] + spell
                    self.starts[end] = start
        return float(least[self.periods])

    def spells(self, values: Array, site: int) -> list[tuple[int, int]]:
        self.spell_cost(values, site)
        found: list[tuple[int, int]] = []
        for end in np.flatnonzero(self.schedule(values)[:, site])[::-1].tolist():
            if not found or end < found[-1][0]:
                found.append((int(self.starts[end]), end))
        return found[::-1]


def require_size(periods: int, sites: int, clients: int) -> None:
    if not (
        min(periods, sites, clients) > 0
        and periods * sites * (clients + sites + periods) <= MOST_COSTS
    ):
        counts = f"{periods:,} periods, {sites:,} sites and {clients:,} clients"
        raise InputError(f"expected from 1 to {MOST_COSTS:,} costs, got {counts}")


def _take(
    given: Mapping[str, Any],
    key: str,
    shape: tuple[Any, ...],
    default: Any,
    *,
    infinite: bool = False,
) -> Array:
    if key not in given and default is not None:
        return np.array(np.broadcast_to(default, shape), float)
    numbers = as_numbers(given.get(key), f'"{key}"', len(shape), finite=not infinite).astype(float)
    if None not in shape and numbers.shape != shape:
        raise InputError(f'expected "{key}" with the shape {shape}, got {numbers.shape}')
    for wrong in numbers[(numbers < 0) | ((numbers > LARGEST) & (numbers < np.inf))][:1]:
        raise InputError(f'expected "{key}" from 0 to {LARGEST:g}, got {wrong:g}')
    return numbers


def _names(given: Mapping[str, Any], key: str, count: int) -> list[Any]:
    names = given.get(key, list(range(1, count + 1)))
    if not (isinstance(names, list) and len(names) == len(set(map(str, names))) == count):
        raise InputError(f'expected "{key}" as {count} different names, got {quote(names)}')
    return [name if isinstance(name, int) else str(name) for name in names]

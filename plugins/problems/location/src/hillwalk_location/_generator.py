"""Random instances."""

from __future__ import annotations

import numpy as np

from hillwalk import InputError
from hillwalk_location._instance import require_size
from hillwalk_tables import format_csv

_OF_SITES = ("opening", "running", "closing", "reopening", "capacity", "minimum", "level")


def generate(
    clients: int, sites: int, periods: int, levels: int, limits: str, rng: np.random.Generator
) -> str:
    """A wave of demand crosses a square. About a quarter of the sites are worth running."""
    require_size(periods, sites, clients)
    if not (1 <= levels <= 9 and limits in ("none", "capacities", "both")):
        raise InputError("expected 1 to 9 levels, and limits of none, capacities or both")
    points = rng.integers(0, 101, (clients, 2))
    angle = rng.uniform(0, 2 * np.pi)
    phases = points @ [np.cos(angle), np.sin(angle)] / 20 + 0.7 * np.arange(periods)[:, None]
    sizes = rng.uniform(5, 35, clients) * rng.uniform(0.7, 1.3, phases.shape)
    demands = np.ceil(sizes * (1 + 0.9 * np.sin(phases))).astype(int)
    peak = demands.sum(axis=1).max()
    rows = []
    for level in range(1, levels + 1):
        count = max(1, sites >> (level - 1))
        wanted = max(1.0, count / 4)
        usual = 19 * demands.mean() * clients / wanted**1.5
        costs = np.ceil(
            usual * rng.uniform([0.3, 0.7, 0.05, 0.1], [1.5, 1.3, 0.3, 0.5], (count, 4))
        )
        capacities = np.ceil(peak / min(count, wanted * 1.2) * rng.uniform(1.0, 1.5, count)).astype(
            int
        )
        for site, place in enumerate(rng.integers(0, 101, (count, 2))):
            least = min(capacities[site] // 2, demands.sum(axis=1).min() // 2)
            bounds = [
                capacities[site] if limits != "none" else "",
                least if limits == "both" else "",
            ]
            rows.append(
                ["site", f"S{level}.{site + 1}", *place, *costs[site].astype(int), *bounds, level]
            )
    for client, place in enumerate(points):
        rows.append(
            ["client", f"C{client + 1}", *place, *[""] * len(_OF_SITES), *demands[:, client]]
        )
    header = ["kind", "name", "x", "y", *_OF_SITES, *(f"demand {x + 1}" for x in range(periods))]
    return format_csv([header, *rows])

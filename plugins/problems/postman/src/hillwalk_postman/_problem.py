"""The model: one closed walk that serves every required link."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

import numpy as np

from hillwalk import Array, Description, Recipe
from hillwalk_routes import Fleet, Stops
from hillwalk_streets import ArcRouting, grid
from hillwalk_tables import format_csv


class ClosedWalks(ArcRouting):
    """A problem with no depot: each route goes from its last link back to its first."""

    example = Path(__file__).with_name("examples") / "old-town.csv"

    def defaults(self) -> dict[str, Any]:
        return super().defaults() | {"neighborhood": ["routes:relocate", "routes:three-opt"]}

    def generate(
        self,
        size: int,
        rng: np.random.Generator,
        *,
        required: float = 0.6,
        one_way: float = 0.3,
        banned: float = 0.05,
    ) -> str:
        streets = grid(size, rng, required=required, one_way=one_way, banned=banned)
        rows: list[Any] = [("from", "to", "cost", "directed", "required", "x1", "y1", "x2", "y2")]
        for link in streets.links:
            flags = ("yes" if each else "no" for each in (link.back == math.inf, link.required))
            rows.append((*link[:2], int(link.cost), *flags, *np.ravel(link.shape).astype(int)))  # type: ignore[arg-type]
        turns = [
            (
                *streets.ends(way),
                streets.ends(onward)[1],
                "banned" if penalty == math.inf else int(penalty),
            )
            for (way, onward), penalty in streets.turns.items()
        ]
        return format_csv(rows + [(), ("from", "via", "to", "penalty"), *turns] * bool(turns))


class Postman(ClosedWalks):
    """The mixed rural postman problem with turn penalties.

    It reads tables of links and turns, an OpenStreetMap XML extract, or a CARPLIB file. A solution
    lists the required links in the order served.
    """

    full_example = Path(__file__).with_name("examples") / "street-sweeping"
    has_loads = False

    def fleet(self, stops: Stops, home: int) -> Fleet:
        return Fleet(1, home, looped=True)

    def default_search(self, seconds: float) -> Any:
        name = "population" if (self.size / 130) ** 2 <= seconds < math.inf else "anneal"
        return Recipe.load(f"postman:postman/{name}").table["search"]

    def describe_solution(self, values: Array) -> Description:
        # The table of steps still reads back, although this class exports a flat list.
        return super().describe_solution(values)

    def export(self, values: Array) -> Any:
        return [link for route in super().export(values) for link in route]

    def parse(self, solution: Any, partial: bool = False) -> Array:
        is_flat = isinstance(solution, list | tuple) and not any(
            isinstance(each, list | tuple) for each in solution
        )
        return super().parse([solution] if is_flat else solution, partial)

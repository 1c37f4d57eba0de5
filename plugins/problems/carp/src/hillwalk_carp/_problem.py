"""The model: serve the required links by routes from one depot, each within the capacity."""

from __future__ import annotations

import math
from pathlib import Path
from typing import ClassVar

import numpy as np

from hillwalk import InputError, checked, parameter
from hillwalk_routes import Fleet, Stops
from hillwalk_streets import ArcRouting, Streets, grid


class Carp(ArcRouting):
    """Capacitated arc routing, on two-way and one-way links and at junctions.

    It reads CARPLIB and mixed general routing files, a table of links, or an OpenStreetMap extract,
    where a link's demand is its length. A solution is a list of routes, each a list of links.
    """

    capacity: float | None = parameter(
        None, "What a vehicle carries, instead of the file's.", above=0
    )
    depot: str | None = parameter(None, "The depot's junction, instead of the file's.")
    vehicles: int | None = parameter(
        None, "The size of the fleet; unlimited by default.", at_least=1
    )

    example = Path(__file__).with_name("examples") / "village.dat"
    full_example = Path(__file__).with_name("examples") / "winter-gritting"
    full_example_settings: ClassVar = {"depot": "Yard", "capacity": 450}

    def depot_of(self, streets: Streets) -> str:
        depot = streets.depot if self.depot is None else self.depot
        if depot is None:
            raise InputError("names no depot; give its junction with --set problem.depot=NAME")
        return depot

    def fleet(self, stops: Stops, home: int) -> Fleet:
        if not any(stops.demand):
            lack = 'no required link has a demand; add a column "demand", or use postman'
            self.refuse_unused("capacity", because=lack)
        capacity = self.capacity or self.streets.capacity
        if capacity is None:
            raise InputError("names no capacity; give it with --set problem.capacity=N")
        return Fleet(self.vehicles or stops.count, home, capacity)

    def generate(self, size: int, rng: np.random.Generator, *, links_per_route: float = 8) -> str:
        checked("links_per_route", float, links_per_route, at_least=1, at_most=10_000)
        links = grid(size, rng, required=0.7, one_way=0, banned=0).links
        demands = rng.integers(1, 21, size).tolist()
        edges = [
            [
                f"( {link.start}, {link.end}) coste {link.cost:.0f}"
                for link in links
                if link.required == each
            ]
            for each in (True, False)
        ]
        return "\n".join(
            [
                *(f"NOMBRE : grid{size}", f"VERTICES : {max(int(link.end) for link in links)}"),
                *(f"ARISTAS_REQ : {size}", f"ARISTAS_NOREQ : {len(links) - size}"),
                f"CAPACIDAD : {max(*demands, math.ceil(links_per_route * sum(demands) / size))}",
                "LISTA_ARISTAS_REQ :",
                *(
                    f"{edge} demanda {demand}"
                    for edge, demand in zip(edges[0], demands, strict=True)
                ),
                *("LISTA_ARISTAS_NOREQ :", *edges[1], "DEPOSITO : 1", ""),
            ]
        )

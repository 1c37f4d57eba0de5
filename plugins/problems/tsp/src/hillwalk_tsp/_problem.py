"""The model: visit each city once and return, by the shortest route."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any, ClassVar, Literal

import numpy as np

from hillwalk import (
    Array,
    Description,
    InputError,
    compiled,
    nonnegative,
    note_breach,
    parameter,
    quote,
)
from hillwalk_permutation import Permutation
from hillwalk_places import (
    Places,
    looks_like_osrm,
    nearest_cities,
    places_and_unit,
    places_from_memory,
    places_from_osrm,
    places_from_tsplib,
)
from hillwalk_tsp import _default, _generator, _roads
from hillwalk_tsp._candidates import candidate_legs
from hillwalk_tsp._ends import Ends
from hillwalk_tsp._grafts import Grafts
from hillwalk_tsp._touring import Touring
from hillwalk_tsplib import Document, looks_like_tsplib


class Tsp(Touring, Permutation):
    """The traveling salesman problem, symmetric or not.

    It reads TSPLIB files, a table of places with x and y or latitude and longitude, or a square
    table of distances. A solution lists the ids or names in visiting order. The route is a round
    trip, unless a parameter asks for an open path.
    """

    __public__ = "labels take candidates require_plain relist_neighbors align"

    start_at: str | None = parameter(None, "The name or id of the place where an open path starts.")
    end_at: str | None = parameter(None, "The name or id of the place where an open path ends.")
    open_path: bool = parameter(
        False, "Whether the route is an open path even if neither end is chosen.", tune=False
    )

    # The distances of an open path tell it from a round trip, so checkpoints need no more.
    __stored_as__: ClassVar = {"start_at": None, "end_at": None, "open_path": None}

    labels: Sequence[str | int]
    item = "city"
    skips = False
    """Whether the cost is other than the sum of the tour's legs."""

    example = Path(__file__).with_name("examples") / "capitals.csv"
    full_example = Path(__file__).with_name("examples") / "service-round.csv"

    def read(self, path: Path) -> None:
        if looks_like_tsplib(path):
            document = Document(path)
            document.word("TYPE", ["TSP", "ATSP"], "TSP")
            self.take(places_from_tsplib(document))
        else:
            is_reply = looks_like_osrm(path)
            places, unit = (
                places_from_osrm(path) if is_reply else places_and_unit(self.read_table(path))
            )
            self.take(places)
            self.length_unit = unit

    def load(self, data: Any) -> None:
        self.take(places_from_memory(data))
        self._note_unread_keys(data)

    def take(self, places: Places) -> None:
        """Store ``places`` as the instance. Both `read` and `load` call this."""
        self.candidate_lists: dict[int, tuple[Array, Array]] = {}
        self.size = len(places.labels)
        self.take_places(places)
        # A subclass with a cost of its own would not know what to make of the further city.
        if self.skips or type(self).evaluate is not Touring.evaluate:
            self.refuse_unused("start_at", "end_at", "open_path", because="this is a round trip")
        elif self.open_path or self.start_at is not None or self.end_at is not None:
            self._open(Ends(self.distances, self.barrier, self.labels, self.start_at, self.end_at))

    def _open(self, ends: Ends) -> None:
        """Add the city through which a tour closes an open path."""
        self.path_ends = ends
        self.chosen_end_count = float(len(ends.chosen))
        self.size += 1
        self.distances = ends.distances
        self.barrier = ends.barrier
        self.penalty = float(self.barrier or "inf")

    def generate(
        self,
        size: int,
        rng: np.random.Generator,
        *,
        layout: Literal["uniform", "clustered", "asymmetric"] = "uniform",
    ) -> str:
        return _generator.generate(size, rng, layout)

    def defaults(self) -> dict[str, Any]:
        return {
            "construction": "tsp:nearest-neighbor",
            "neighborhood": ["tsp:two-opt", "tsp:or-opt"]
            if self.distances.symmetric
            else "tsp:or-opt",
            "steps": "tsp:by-leg",
            "path": "permutation:swap",
            "perturbation": "tsp:segment-swap",
            "recombination": "permutation:order",
        }

    def default_search(self, seconds: float) -> Any:
        if self.skips:
            return super().default_search(seconds)
        return _default.search(self.size, seconds)

    def merge_changes(self, base: Array, changed: Array, onto: Array) -> Array | None:
        """Give the shorter of two tours each part of the other that shortens it further."""
        if self.skips or self.size < 4:
            return None
        tour, donor = sorted((onto.copy(), changed.copy()), key=self.score)
        Grafts(self).improve(tour, donor)
        return tour

    def find_nearest(self, count: int, inward: bool) -> Array:
        if (ends := self.path_ends) and self.distances.symmetric:
            return ends.with_joint(nearest_cities(ends.cities, min(count, ends.joint - 1)), count)[
                0
            ]
        return nearest_cities(self.distances, count, inward=inward)

    def candidates(self, count: int) -> tuple[Array, Array]:
        """Return each city's candidate list of up to ``count`` promising neighbors.

        The result is two arrays with a row for each city: the neighbors, and the distances to them
        in increasing order. It is cached.
        """
        if count not in self.candidate_lists:
            self.candidate_lists[count] = self._find_candidates(min(count, self.size - 1))
        return self.candidate_lists[count]

    def _find_candidates(self, count: int) -> tuple[Array, Array]:
        if (ends := self.path_ends) and self.distances.symmetric:
            return ends.with_joint(
                candidate_legs(ends.cities, min(count, ends.joint - 1))[0], count
            )
        return candidate_legs(self.distances, count)

    def require_plain(self, part: str) -> None:
        """Raise InputError if the cost is not simply the sum of the tour's legs.

        A part that prices moves from the legs alone calls this, and passes its name as ``part``.
        """
        if self.skips:
            raise InputError(f"{part} needs a tour that visits every city")

    def relist_neighbors(self) -> None:
        """Recompute, in place, the lists that `nearest` returned, after distances have changed."""
        for (count, inward), lists in self.neighbor_lists.items():
            lists[:] = nearest_cities(self.distances, count, inward=inward)

    @compiled
    def _leg(self, values: Array, start: int, end: int) -> Any:
        """Give the distance between the cities at two positions, which may be off the array."""
        return self.distances.between(
            values[self.tour.wrapped(start)], values[self.tour.wrapped(end)]
        )

    @compiled
    def swap_delta(self, values: Array, first: int, second: int) -> Any:
        if self.size < 3:
            return self.split(self.barrier * 0)
        if second - first == self.size - 1:  # adjacent across the ends of the array
            first, second = second, first
        between = self.distances.between
        one = values[first]
        other = values[second]
        before, behind = values[first - 1], values[first + 1 - self.size]
        ahead, after = values[second - 1], values[second + 1 - self.size]
        change = (
            between(before, other)
            + between(one, after)
            - between(before, one)
            - between(other, after)
        )
        if behind == other:
            return self.split(change + between(other, one) - between(one, other))
        change += between(other, behind) + between(ahead, one)
        return self.split(change - between(one, behind) - between(ahead, other))

    @compiled
    def swap(self, values: Array, first: int, second: int) -> None:
        one, other = nonnegative(values[first]), nonnegative(values[second])
        self.tour.put(values, first, other)
        self.tour.put(values, second, one)

    @compiled
    def insert_delta(self, values: Array, source: int, destination: int) -> Any:
        if abs(source - destination) == self.size - 1:  # the same cycle, rotated
            return self.split(self.barrier * 0)
        left = destination if destination > source else destination - 1
        added = self._leg(values, left, source) + self._leg(values, source, left + 1)
        dropped = self._leg(values, source - 1, source) + self._leg(values, source, source + 1)
        bridged = self._leg(values, source - 1, source + 1) - self._leg(values, left, left + 1)
        return self.split(added + bridged - dropped)

    @compiled(inline=True)
    def reverse_delta(self, values: Array, first: int, last: int) -> Any:
        if last - first < self.size - 1:
            change = self._leg(values, first - 1, last) + self._leg(values, first, last + 1)
            change -= self._leg(values, first - 1, first) + self._leg(values, last, last + 1)
        else:
            change = self._leg(values, first, last) - self._leg(values, last, first)
        if not self.distances.symmetric:
            for position in range(first, last):
                change += self._leg(values, position + 1, position) - self._leg(
                    values, position, position + 1
                )
        return self.split(change)

    @compiled
    def reverse(self, values: Array, first: int, last: int) -> None:
        self.tour.reverse(values, first, last - first + 1)

    @compiled
    def align(self, values: Array, guide: Array) -> None:
        """Rotate the guide to start at the same city, and reverse it if more legs then agree."""
        following = self.following
        forward = 0
        backward = 0
        for position in range(self.size):
            following[guide[position - 1]] = guide[position]
        for position in range(self.size):
            forward += following[values[position - 1]] == values[position]
            backward += following[values[position]] == values[position - 1]
        step = -1 if self.distances.symmetric and backward > forward else 1
        city = values[0]
        for position in range(self.size):
            guide[step * position], city = city, following[city]

    def export(self, values: Array) -> Any:
        if self.path_ends:
            return super().export(self.path_ends.path_of(values))
        return super().export(np.roll(values, -int(np.argmin(values))))

    def parse(self, solution: Any, partial: bool = False) -> Array:
        if not (ends := self.path_ends):
            return super().parse(solution, partial)
        path = super().parse(solution, partial=True)
        if not partial and len(lacking := np.setdiff1d(np.arange(ends.joint), path)):
            more = f", and {len(lacking) - 1} more" * (len(lacking) > 1)
            raise InputError(f"{self.item} {quote(self.labels[lacking[0]])} is missing{more}")
        return ends.tour_of(path)

    def explain(self, values: Array) -> list[str]:
        ends = self.path_ends
        return [*(ends.breaches(ends.path_of(values)) if ends else ()), *super().explain(values)]

    def road_breaches(self, values: Array) -> list[str]:
        if ends := self.path_ends:  # in the path's direction; a dead end can be one of its ends
            return super().road_breaches(np.append(ends.path_of(values), ends.joint))
        if not (legs := super().road_breaches(values)):
            return []
        return [*_roads.dead_ends(self.distances, self.barrier, self.labels), *legs]

    def describe_solution(self, values: Array) -> Description:
        # Defining it here says that the description holds for this class's `export`.
        return super().describe_solution(values)

    def check_visits(self, tour: Array) -> tuple[Array, list[Array]]:
        if type(self).parse is not Tsp.parse:  # Such a subclass may not need every city.
            return super().check_visits(tour)
        return tour, self.note_unvisited(np.setdiff1d(np.arange(len(self.labels)), tour))

    def note_unvisited(self, cities: Array) -> list[Array]:
        """Note that an edited tour lacks ``cities``, and list them as `check_visits` does."""
        for city in cities.tolist():
            note_breach(self.visiting_rule, f"{quote(self.labels[city])} is not visited")
        return list(cities[:, None])

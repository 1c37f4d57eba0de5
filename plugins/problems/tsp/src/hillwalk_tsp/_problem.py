"""The model: visit each city once and return, by the shortest route."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

import numpy as np

from hillwalk import Array, compiled, quote
from hillwalk_permutation import Permutation
from hillwalk_tables import ReadsTables
from hillwalk_tsp import _generator, _places, _plot, _roads, _solutions
from hillwalk_tsp._neighbors import nearest_cities
from hillwalk_tsp._tour import Tour
from hillwalk_tsplib import looks_like_tsplib

_MOST_REASONS = 10

Cuts = tuple[int, int, int, int, int, int]
"""The cities on both sides of three cuts in a tour, in its order."""


class Tsp(Permutation, ReadsTables):
    """The traveling salesman problem, symmetric or not.

    It reads TSPLIB files, a table of places with x and y or latitude and longitude, or a square
    table of distances. A solution lists the ids or names in visiting order.
    """

    labels: Sequence[str | int]
    item = "city"
    python_only = frozenset({"picture"})
    example = Path(__file__).with_name("examples") / "capitals.csv"

    def read(self, path: Path) -> None:
        tsplib = looks_like_tsplib(path)
        self.take(
            _places.from_tsplib(path) if tsplib else _places.from_table(self.read_table(path))
        )

    def load(self, data: Any) -> None:
        self.take(_places.from_memory(data))

    def take(self, places: _places.Places) -> None:
        """Keep an instance, wherever it came from."""
        self.neighbor_lists: dict[tuple[int, bool], Array] = {}
        self.size = len(places.labels)
        self.labels = places.labels
        self.picture = places.picture
        self.distances, self.barrier = _roads.with_barriers(places.distances)
        self.penalty = float(self.barrier or "inf")

    def generate(
        self,
        size: int,
        rng: np.random.Generator,
        *,
        layout: Literal["uniform", "clustered", "asymmetric"] = "uniform",
    ) -> str:
        return _generator.generate(size, rng, layout)

    def setup(self) -> None:
        self.tour = Tour(self.size)
        self.following = np.zeros(self.size, np.int64)

    def defaults(self) -> dict[str, Any]:
        return {
            "construction": "tsp:nearest-neighbor",
            "neighborhood": ["tsp:two-opt", "tsp:or-opt"]
            if self.distances.symmetric
            else "tsp:or-opt",
            "steps": "tsp:by-leg",
            "perturbation": "tsp:double-bridge",
            "recombination": "permutation:order",
        }

    def nearest(self, count: int, *, inward: bool = False) -> Array:
        """Give a row for each city of up to ``count`` others, by the distance from it or to it."""
        key = min(count, self.size - 1), inward and not self.distances.symmetric
        if key not in self.neighbor_lists:
            self.neighbor_lists[key] = nearest_cities(self.distances, key[0], inward=key[1])
        return self.neighbor_lists[key]

    def relist_neighbors(self) -> None:
        """Bring the lists that `nearest` gave into line with changed distances, in place."""
        for (count, inward), lists in self.neighbor_lists.items():
            lists[:] = nearest_cities(self.distances, count, inward=inward)

    @compiled
    def split(self, length: Any) -> tuple[Any, float]:
        """Part a sum of legs into the length of real roads and the count of missing ones."""
        if self.barrier == 0:
            return length, 0.0
        missing = round(length / self.barrier)
        return length - missing * self.barrier, float(missing)

    @compiled
    def evaluate(self, values: Array) -> Any:
        length, missing = self.barrier * 0, 0.0
        for position in range(self.size):
            leg, absent = self.split(self.distances.between(values[position - 1], values[position]))
            length, missing = length + leg, missing + absent
        return length, missing

    @compiled
    def track(self, values: Array) -> None:
        self.tour.locate(values)

    @compiled
    def flip_delta(self, values: Array, before: int, first: int, last: int, after: int) -> Any:
        """Price reversing the path from one city to another, given the cities around it."""
        between = self.distances.between
        added = between(before, last) + between(first, after)
        return self.split(added - between(before, first) - between(last, after))

    @compiled
    def exchange_delta(self, values: Array, cuts: Cuts, turned: bool) -> Any:
        """Price exchanging two adjacent paths, and perhaps turning the first."""
        before, first, first_end, second, second_end, after = cuts
        between = self.distances.between
        head, tail = (first_end, first) if turned else (first, first_end)
        added = between(before, second) + between(second_end, head) + between(tail, after)
        dropped = between(before, first) + between(first_end, second) + between(second_end, after)
        return self.split(added - dropped)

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
        between, one, other = self.distances.between, values[first], values[second]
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
        values[first], values[second] = values[second], values[first]
        self.tour.positions[values[first]], self.tour.positions[values[second]] = first, second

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
    def distance(self, first: Array, second: Array) -> float:
        """Count the legs of one tour that the other lacks."""
        for position in range(self.size):
            self.following[second[position - 1]] = second[position]
        count = 0
        for position in range(self.size):
            start, end = first[position - 1], first[position]
            backward = self.distances.symmetric and self.following[end] == start
            count += self.following[start] != end and not backward
        return float(count)

    def export(self, values: Array) -> Any:
        return super().export(np.roll(values, -int(np.argmin(values))))

    def legs(self, values: Array) -> list[Any]:
        """Give the distance from each city of a tour to the next; inf where there is no road."""
        lengths = self.distances.pairs(values, np.roll(values, -1)).tolist()
        return [np.inf if self.barrier and length == self.barrier else length for length in lengths]

    def explain(self, values: Array) -> list[str]:
        stops = [quote(self.labels[city]) for city in values]
        used = [
            f"there is no road from {stops[index]} to {stops[(index + 1) % self.size]}"
            for index, length in enumerate(self.legs(values))
            if length == np.inf
        ]
        return [*_roads.dead_ends(self.distances, self.barrier, self.labels), *used][:_MOST_REASONS]

    def format_solution(self, values: Array, suffix: str) -> str:
        values = np.roll(values, -int(np.argmin(values)))
        return _solutions.format_solution(values, self.labels, self.legs(values), suffix)

    def read_solution(self, path: Path) -> Any:
        return _solutions.read_solution(path, self.labels, self.codepage)

    def why_no_plot(self) -> str | None:
        return "the instance has no coordinates" if self.picture is None else None

    def plot(self, values: Array, axes: Any) -> None:
        assert self.picture is not None
        _plot.draw(axes, self.picture, values, self.labels, self.distances.on_sphere)

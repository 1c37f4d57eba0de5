"""The base class of problems whose solution is a cycle of cities."""

from __future__ import annotations

import abc
import itertools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from hillwalk import Array, Cell, Description, compiled, nonnegative, note_unread, quote, suggest
from hillwalk_places import LEGS, MATRIX, PLACES, Places, draw_places, draw_routes, frame
from hillwalk_tables import Layout, ReadsTables
from hillwalk_tsp import _description, _solutions
from hillwalk_tsp._ends import Ends
from hillwalk_tsp._roads import with_barriers
from hillwalk_tsp._tour import Tour
from hillwalk_tsplib import Distances

Cuts = tuple[int, int, int, int, int, int]
"""The cities on both sides of three cuts in a tour, in its order."""

# The keys that give the cities. Of several forms, the first counts.
_FORMS = (("matrix",), ("latitude", "longitude"), ("coordinates",))


class Touring(ReadsTables):
    """A problem whose ``values`` are ``size`` cities in visiting order.

    Moves and neighbor lists refer to *anchors*, the things that must be visited, and each anchor is
    visited through one city. In the TSP an anchor is the city itself. In the generalized TSP it is
    a cluster of cities. A *leg* is the edge between two consecutive cities.

    Attributes
    ----------
    labels
        The name or id of each city.
    distances
        The distances between the cities.
    barrier
        The large length that stands for a missing road, or 0 if no road is missing.
    picture
        The x and y of each city for plotting, or None.
    """

    __public__ = """
        labels distances barrier picture layouts take_places nearest find_nearest city_of split
        flip_delta exchange_delta distance legs
    """

    labels: Sequence[str | int]
    distances: Distances
    barrier: Any
    picture: Array | None

    path_ends: Ends | None = None
    """The ends of an open path, or None for a round trip. See `Ends`."""
    chosen_end_count = 0.0

    # These only serve to describe and to draw a tour.
    length_unit = ""
    picture_in_degrees = False
    visiting_rule: ClassVar[str] = "each place once"
    python_only = frozenset({"picture", "length_unit", "picture_in_degrees", "path_ends"})
    __stored_as__: ClassVar = {"length_unit": None, "picture_in_degrees": None, "path_ends": None}

    def setup(self) -> None:
        self.tour = Tour(self.size, self.distances.size)
        self.following = np.zeros(self.distances.size, np.int64)

    @staticmethod
    def _note_unread_keys(data: Any, *others: str) -> None:
        """Name each key of a dict that neither gives the cities nor is one of the others."""
        if not isinstance(data, Mapping):
            return
        used = next((form for form in _FORMS if all(key in data for key in form)), ())
        known = [*itertools.chain(*_FORMS), "names", *others]
        for key in (each for each in data if each not in (*used, "names", *others)):
            why = suggest(str(key), known)
            if key in known:
                why = f"the distances come from {' and '.join(map(quote, used))}"
            note_unread(f"the key {quote(key)}", "the instance", why=why)

    layouts: ClassVar[Sequence[Layout]] = (PLACES, LEGS, MATRIX)

    def take_places(self, places: Places) -> None:
        """Store the labels, distances and coordinates of ``places`` as the instance's cities."""
        self.labels = places.labels
        self.picture = places.picture
        self.picture_in_degrees = places.on_sphere
        self.length_unit = "km" if places.distances.on_sphere else ""
        self.distances, self.barrier = with_barriers(places.distances)
        self.penalty = float(self.barrier or "inf")
        self.neighbor_lists: dict[tuple[int, bool], Array] = {}

    def nearest(self, count: int, *, inward: bool = False) -> Array:
        """Return an array with a row for each anchor that lists its nearest others. It is cached.

        Parameters
        ----------
        count
            The length of each row, which is capped at the number of other anchors.
        inward
            Whether to rank by the distance to the anchor, and not from it.
        """
        key = min(count, self.size - 1), inward and not self.distances.symmetric
        if key not in self.neighbor_lists:
            self.neighbor_lists[key] = self.find_nearest(*key)
        return self.neighbor_lists[key]

    @abc.abstractmethod
    def find_nearest(self, count: int, inward: bool) -> Array:
        """Compute the neighbor lists that `nearest` caches, with the nearest first in each row.

        Parameters
        ----------
        count
            The length of each row, which is less than the number of anchors.
        inward
            Whether to rank by the distance to the anchor, and not from it.
        """

    @compiled
    def city_of(self, anchor: int) -> int:
        """Return the city through which the working solution visits ``anchor``."""
        return anchor

    @compiled
    def anchor_of(self, city: int) -> int:
        return city

    @compiled
    def split(self, length: Any) -> tuple[Any, float]:
        """Split ``length``, a sum of legs, into real length and the number of missing roads."""
        if self.barrier == 0:
            return length, 0.0
        missing = round(length / self.barrier)
        return length - missing * self.barrier, float(missing)

    @compiled
    def evaluate(self, values: Array) -> Any:
        length = self.barrier * 0
        missing = self.chosen_end_count
        for position in range(self.size):
            leg, absent = self.split(self.distances.between(values[position - 1], values[position]))
            length += leg
            missing += absent
        return length, missing

    @compiled
    def track(self, values: Array) -> None:
        self.tour.locate(values)

    @compiled
    def copy_changes(self, values: Array, kept: Array, since: int) -> int:
        return self.tour.synchronize(values, kept, since, False)

    @compiled
    def undo_changes(self, values: Array, kept: Array, since: int) -> int:
        return self.tour.synchronize(values, kept, since, True)

    @compiled
    def flip_delta(self, values: Array, before: int, first: int, last: int, after: int) -> Any:
        """Return the change in length and in missing roads from reversing a path (2-opt).

        The distances must be symmetric.

        Parameters
        ----------
        values
            The tour.
        before, after
            The cities just before and just after the path.
        first, last
            The path's first and last city.
        """
        between = self.distances.between
        added = between(before, last) + between(first, after)
        return self.split(added - between(before, first) - between(last, after))

    @compiled
    def exchange_delta(self, values: Array, cuts: Cuts, turned: bool) -> Any:
        """Return the change in length and in missing roads from swapping two adjacent paths.

        Parameters
        ----------
        values
            The tour.
        cuts
            Six cities in tour order: the one before the paths, both ends of the first path, both
            ends of the second, and the one after them.
        turned
            Whether the first path is also reversed, which needs symmetric distances.
        """
        before, first, first_end, second, second_end, after = cuts
        between = self.distances.between
        head, tail = (first_end, first) if turned else (first, first_end)
        added = between(before, second) + between(second_end, head) + between(tail, after)
        dropped = between(before, first) + between(first_end, second) + between(second_end, after)
        return self.split(added - dropped)

    @compiled
    def distance(self, first: Array, second: Array) -> float:
        """Count the legs of one tour that the other lacks."""
        for city in first:
            self.following[nonnegative(city)] = -1
        for position in range(self.size):
            self.following[second[position - 1]] = second[position]
        count = 0
        for position in range(self.size):
            start, end = first[position - 1], first[position]
            backward = self.distances.symmetric and self.following[end] == start
            count += self.following[start] != end and not backward
        return float(count)

    def legs(self, values: Array) -> list[Any]:
        """Return the distance from each city of the tour ``values`` to the next; inf if no road."""
        lengths = self.distances.pairs(values, np.roll(values, -1)).tolist()
        return [np.inf if self.barrier and length == self.barrier else length for length in lengths]

    def road_breaches(self, values: Array) -> list[str]:
        """Name each leg of the tour ``values`` that has no road."""
        legs = zip(values.tolist(), np.roll(values, -1).tolist(), self.legs(values), strict=True)
        return [
            f"there is no road from {quote(self.labels[start])} to {quote(self.labels[end])}"
            for start, end, length in legs
            if length == np.inf
        ]

    def explain(self, values: Array) -> list[str]:
        return self.road_breaches(values)

    def describe_solution(self, values: Array) -> Description:
        return _description.describe(self, values)

    def more_stop_columns(self, tour: Array) -> dict[str, list[Cell]]:
        """Return further columns for the table of the stops of ``tour``, by heading."""
        return {}

    def check_visits(self, tour: Array) -> tuple[Array, list[Array]]:
        """Note how an edited ``tour`` breaks `visiting_rule`. By default, `parse` refuses it.

        Returns the stops that can stay and, for each stop to add, the cities that it could be.
        """
        return tour, []

    def format_solution(self, values: Array, suffix: str) -> str:
        return _solutions.format_solution(self, values, suffix)

    def read_solution(self, path: Path) -> Any:
        return _solutions.read_solution(self, path)

    def is_drawn_in_degrees(self) -> bool:
        return self.picture_in_degrees or self.distances.on_sphere

    def why_no_plot(self) -> str | None:
        return "the instance has no coordinates" if self.picture is None else None

    def plot(self, values: Array, axes: Any) -> None:
        assert self.picture is not None
        line = self.path_ends.path_of(values) if self.path_ends else np.append(values, values[0])
        start = line[0] if self.path_ends else values.min()
        draw_routes(axes, [self.picture[line]], ["tour"])
        draw_places(axes, self.picture, self.labels, [start], home_label="start")
        frame(axes, self.picture, self.is_drawn_in_degrees())

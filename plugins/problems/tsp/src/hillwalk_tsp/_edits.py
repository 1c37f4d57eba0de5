"""Read a table of stops that a planner has edited, and mend what no tour can express."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, quote
from hillwalk_tables import Columns, Table, find_columns, in_sequence, is_number, refuse_repeats
from hillwalk_tsp._description import STOP_COLUMNS
from hillwalk_tsp._view import TouringView
from hillwalk_tsplib import Distances

_MOST_LEGS_TRIED = 10**8  # a few seconds' work


def stops_in(table: Table) -> Columns | None:
    """Return the columns of a plan's table of stops, or None if the table is some other list."""
    columns = find_columns(table, [*STOP_COLUMNS, "cluster"], STOP_COLUMNS[:2], may_be_empty=True)
    if columns is None or "distance so far" in columns:
        return columns
    # In a user's own list, an "order" may be a customer's reference.
    return columns if all(map(is_number, filter(None, columns.peek("order")))) else None


def read_stops(problem: TouringView, columns: Columns) -> list[str | int]:
    """Return the names of a valid tour that is close to the table's. Raises InputError."""
    named = columns.find("name", problem.labels, "a place").tolist()
    refuse_repeats(columns, named, lambda city: quote(problem.labels[city]))
    ordered = in_sequence(columns, "order", witness="distance so far")
    tour = ordered.find("name", problem.labels, "a place")
    tour, lacking = problem.check_visits(tour)
    if ends := problem.path_ends:
        tour = ends.path_of(_with_insertions(problem.distances, ends.tour_of(tour), lacking))
    else:
        tour = _with_insertions(problem.distances, tour, lacking)
    return [problem.labels[city] for city in tour.tolist()]


def _with_insertions(distances: Distances, tour: Array, lacking: list[Array]) -> Array:
    """Insert one city of each set in ``lacking``, where it adds least.

    If that would take too long, the sets that remain go to the end, each by its first city.
    """
    tried = 0
    for done, choices in enumerate(lacking):
        tried += len(tour) * len(choices)
        if tried > _MOST_LEGS_TRIED:
            return np.append(tour, [each[0] for each in lacking[done:]])
        if not len(tour):
            tour = choices[:1]
            continue
        following = np.roll(tour, -1)
        cities = choices[:, None]
        detours = distances.pairs(tour[None], cities) + distances.pairs(cities, following[None])
        added = detours - distances.pairs(tour, following)
        choice, leg = np.unravel_index(np.argmin(added), added.shape)
        tour = np.insert(tour, leg + 1, choices[choice])
    return tour

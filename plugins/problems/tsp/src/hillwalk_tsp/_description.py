"""A tour in its users' words."""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np

from hillwalk import Array, Description, KeyFigure, PlanTable, Rule
from hillwalk_tables import tidy
from hillwalk_tsp._ends import ENDS_RULE
from hillwalk_tsp._view import TouringView

STOP_COLUMNS = ("order", "name", "distance so far", "distance to next")


def from_first_city(values: Array) -> Array:
    """Rotate a tour so that it starts at the city that comes first in the instance."""
    return np.roll(values, -int(np.argmin(values)))


def stops_and_legs(problem: TouringView, values: Array) -> tuple[Array, list[Any]]:
    """Return the cities as users list them, and the legs. An open path has one leg fewer."""
    if problem.path_ends:
        path = problem.path_ends.path_of(values)
        return path, problem.legs(path)[:-1]
    tour = from_first_city(values)
    return tour, problem.legs(tour)


def describe(problem: TouringView, values: Array) -> Description:
    """Describe the trip through the cities ``values``, which need not be all cities."""
    tour, legs = stops_and_legs(problem, values)
    ends = problem.path_ends
    on_roads = [leg for leg in legs if leg != np.inf]  # The objective counts only these.
    length = sum(on_roads)
    unit = problem.length_unit
    stops = stops_table(problem, tour, legs)
    rules = [Rule("distance", length), Rule(problem.visiting_rule)]
    if ends and ends.chosen:
        rules.append(Rule(ENDS_RULE, breaches=ends.breaches(tour)))
    if ends.has_missing_roads if ends else problem.barrier:
        rules.append(Rule("roads", breaches=problem.road_breaches(values)))
    layers = []
    if problem.picture is not None:
        line = problem.picture[tour if ends else np.append(tour, tour[0])]
        rows = [["tour", sum(legs)]]
        layers = [PlanTable("tour", ["route", "length"], rows, shapes=[line]), stops]
    return Description(
        key_figures=[
            KeyFigure("distance", tidy(length), unit),
            KeyFigure("stops", len(tour)),
            KeyFigure("average leg", tidy(length / max(len(on_roads), 1)), unit),
            KeyFigure("longest leg", tidy(max(on_roads, default=0)), unit),
        ],
        tables=[stops],
        rules=rules,
        layers=layers,
        on_sphere=problem.is_drawn_in_degrees(),
    )


def stops_table(problem: TouringView, tour: Array, legs: list[Any]) -> PlanTable:
    more = problem.more_stop_columns(tour)
    columns = (
        range(1, len(tour) + 1),
        [problem.labels[city] for city in tour.tolist()],
        map(_rounded, itertools.accumulate(legs[: len(tour) - 1], initial=0)),
        [*map(_rounded, legs), None][: len(tour)],
        *more.values(),
    )
    return PlanTable(
        "stops",
        [*STOP_COLUMNS, *more],
        zip(*columns, strict=True),
        units=dict.fromkeys(STOP_COLUMNS[2:], problem.length_unit),
        sources={"places": tour},
        shapes=None if problem.picture is None else problem.picture[tour],
        editable=True,
    )


def _rounded(length: Any) -> Any:
    """Round as `tidy` does, but keep a float a float, so that a column has one type."""
    return float(f"{length:.10g}") if isinstance(length, float) else length

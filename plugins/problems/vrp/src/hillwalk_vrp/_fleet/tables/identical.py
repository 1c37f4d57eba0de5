"""A fleet of identical vehicles at each depot, for an instance without a table of vehicles."""

from __future__ import annotations

import math
from collections.abc import Sequence

import attrs
import numpy as np

from hillwalk import Array
from hillwalk_tables import Columns
from hillwalk_vrp._fleet.statement import Vehicle, Window
from hillwalk_vrp._fleet.tables.breaks import scheduled
from hillwalk_vrp._fleet.tables.clock import Clock
from hillwalk_vrp._fleet.tables.depots import Depots
from hillwalk_vrp._fleet.tables.loads import Loads
from hillwalk_vrp._fleet.tables.places import Place, Places
from hillwalk_vrp._fleet.tables.profiles import Profiles
from hillwalk_vrp._fleet.tables.vehicles import Fleet, breaks_by_vehicle, read_speeds


def identical_vehicles(
    columns: Columns,
    row_places: Sequence[Place | None],
    breaks: Columns | None,
    places: Places,
    depots: Depots,
    loads: Loads,
    profiles: Profiles,
    clock: Clock,
    orders: int,
) -> Fleet:
    """Read the fleet from some columns, whose rows are at ``row_places`` if they are depots."""
    rows = [row_places.index(x) if x in row_places else None for x in depots.numbers]
    counts = columns.optional("vehicles", math.nan)
    columns.require(~(counts % 1 > 0), "vehicles", "a whole number")
    counts = _by_depot(columns, "vehicles", counts, rows)
    if not np.nan_to_num(counts, nan=1).any():
        columns.require(np.zeros(len(columns.rows), bool), "vehicles", "a number above 0")
    capacities = [
        _by_depot(column, "amount", values, rows)
        for column, values in zip(loads.capacity_columns(), loads.capacities().T, strict=True)
    ]
    profile = profiles.number()
    speeds = np.full(len(rows), math.nan)
    if profiles.has_times(profile, has_speed=True):
        columns.pass_over("speed", why="a matrix gives the times")
    else:
        speeds = _by_depot(columns, "speed", read_speeds(columns, profiles.length_unit), rows)
    (rests,) = breaks_by_vehicle(breaks, clock, {}, 1)
    vehicles: list[Vehicle] = []
    for place, depot in depots.numbers.items():
        model = Vehicle(
            name=0,
            start=places.number(place),
            end=places.number(place),
            start_depot=depot,
            end_depot=depot,
            capacity=tuple(float(np.fmin(each[depot], math.inf)) for each in capacities),
            pace=profiles.pace(profile, None if np.isnan(speeds[depot]) else float(speeds[depot])),
            breaks=scheduled(rests, Window(), breaks or columns),
        )
        count = int(np.fmin(counts[depot], orders))
        first = len(vehicles) + 1
        vehicles += [attrs.evolve(model, name=first + index) for index in range(count)]
    return Fleet(vehicles, {})


def _by_depot(columns: Columns, meaning: str, values: Array, rows: Sequence[int | None]) -> Array:
    """Give each depot the figure in its own row, or else the one on which all other rows agree."""
    own = [row for row in rows if row is not None]
    others = values.copy()
    if len(rows) > 1:
        others[own] = math.nan
    given = others[~np.isnan(others)]
    if len(given):
        is_valid = np.isnan(others) | ((others == given[0]) & (others > 0))
        hint = '; several depots can differ, if a column "type" marks them' * (len(rows) == 1)
        columns.require(is_valid, meaning, "one number above 0 for all rows", hint)
    elif len(stated := set(values[~np.isnan(values)].tolist())) == 1:
        given = np.array(list(stated))
    usual = given[0] if len(given) else math.nan
    return np.array([usual if x is None or np.isnan(values[x]) else values[x] for x in rows])

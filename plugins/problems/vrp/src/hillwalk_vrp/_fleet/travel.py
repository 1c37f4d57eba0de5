"""The legs of a fleet whose vehicles differ in speed, in their roads or in where they end."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from hillwalk import Array, compiled, nonnegative
from hillwalk_routes import Travel
from hillwalk_tsplib import Distances, Metric
from hillwalk_vrp._fleet.layout import Layout
from hillwalk_vrp._fleet.statement import FleetRounding, Profile
from hillwalk_vrp._legs import MOST_IN_A_TABLE, ComputedTravel, travel_for


class FleetTravel(Travel):
    """Legs that are looked up by place, with a length and a time for each profile.

    Parameters
    ----------
    layout
        The sites and the vehicles.
    rounding
        How the lengths are rounded.

    Attributes
    ----------
    table
        The length and the time by the row of the start and the place of the end. Each profile has a
        row for each place. The last place stands for an open end, and is 0 away from any other.
    rows, paces
        For each vehicle, its profile's first row, and the factor on its times.
    computed
        If there are too many places for a table, and only coordinates, the lengths between them.
    barrier
        The length that stands for a missing road, or infinity if none is missing.
    """

    has_times = True
    constants = frozenset({"is_computed"})

    def __init__(self, layout: Layout, rounding: FleetRounding) -> None:
        statement = layout.statement
        profiles = statement.profiles
        count = len(statement.places)
        self.open_end = count
        self.origins = layout.origins % (count + 1)
        self.destinations = layout.destinations % (count + 1)
        self.paces = layout.by_vehicle(lambda vehicle: vehicle.pace)
        self.rows = (count + 1) * np.array([vehicle.profile for vehicle in statement.vehicles])
        self.is_computed = count > MOST_IN_A_TABLE and all(map(_is_from_coordinates, profiles))
        lengths = profiles[0].lengths if self.is_computed else None
        self.computed = ComputedTravel(
            lengths or Distances(np.zeros((1, 1))), np.arange(count), rounding
        )
        self.table = np.zeros((0, count + 1, 2))
        self.longest = self.computed.longest
        self.barrier = math.inf
        if not self.is_computed:
            self._fill_table(profiles, rounding, len(self.origins))
        self.whole = False
        self.symmetric = self.is_computed
        self.own = np.zeros(len(self.origins))

    def _fill_table(self, profiles: Sequence[Profile], rounding: FleetRounding, sites: int) -> None:
        count = self.open_end
        table = np.zeros((len(profiles), count + 1, count + 1, 2))
        places = np.arange(count)
        for legs, profile in zip(table[:, :count, :count], profiles, strict=True):
            if profile.lengths is not None:
                rounded = ComputedTravel(profile.lengths, places, rounding)
                for place in places:  # row by row, to save memory
                    legs[place] = rounded.pairs(np.asarray(place), places)[:, None]
            if profile.times is not None:
                legs[..., profile.lengths is not None :] = profile.times[..., None]
            if profile.costs is not None:
                legs[np.isinf(profile.costs)] = math.inf
            legs[places, places] = 0.0
        is_missing = np.isinf(table).any(axis=-1)
        table[is_missing] = 0.0
        self.longest = float(table[..., 0].max())
        if is_missing.any():
            self.barrier = 2.0 * math.ceil((sites + 1) * self.longest + 1)
            table[is_missing, 0] = self.barrier
        self.table = table.reshape(-1, count + 1, 2)

    @compiled
    def leg(self, vehicle: int, start: int, end: int) -> tuple[float, float]:
        if start == end:  # an unused vehicle does not drive from its start to its end
            return 0.0, 0.0
        # Identical vehicles are numbered beyond the fleet.
        vehicle = nonnegative(min(vehicle, len(self.paces) - 1))
        origin = nonnegative(self.origins[nonnegative(start)])
        destination = nonnegative(self.destinations[nonnegative(end)])
        if self.is_computed:
            is_open = max(origin, destination) == self.open_end
            length = 0.0 if is_open else self.computed.between(origin, destination)
            return length, length * self.paces[vehicle]
        row = nonnegative(self.rows[vehicle] + origin)
        return self.table[row, destination, 0], self.table[row, destination, 1] * self.paces[
            vehicle
        ]

    @compiled
    def leg_into(self, vehicle: int, end: int, start: int) -> tuple[float, float]:
        return self.leg(vehicle, start, end)

    @compiled
    def between(self, start: int, end: int) -> float:
        return self.leg(0, start, end)[0]

    @compiled
    def into(self, end: int, start: int) -> float:
        return self.leg(0, start, end)[0]

    def pairs(self, starts: Array, ends: Array) -> Array:
        origins, destinations = self.origins[starts], self.destinations[ends]
        if not self.is_computed:
            return np.asarray(self.table[self.rows[0] + origins, destinations, 0])
        lengths = self.computed.pairs(origins % self.open_end, destinations % self.open_end)
        return np.where(np.maximum(origins, destinations) == self.open_end, 0.0, lengths)

    def candidates(self, stops: int, count: int) -> Array | None:
        if not self.is_computed:
            return None
        by_stop = ComputedTravel(self.computed.distances, self.origins[:stops], "none")
        return by_stop.candidates(stops, count)

    def usual_pace(self) -> float:
        """Return a typical time for a unit of length."""
        legs = self.table[self.rows[0] :][: min(self.open_end, 100)]
        length, time = legs[legs[..., 0] < self.barrier].sum(axis=0)
        return float(self.paces.mean() * (time / length if time and length else 1.0))


def _is_from_coordinates(profile: Profile) -> bool:
    is_measured = profile.lengths is not None and profile.lengths.metric is not Metric.EXPLICIT
    return is_measured and profile.times is None and profile.costs is None


def travel_of(layout: Layout, rounding: FleetRounding) -> tuple[Travel, float]:
    """Return the fastest form of travel that can hold a statement's legs, and its pace."""
    vehicles = layout.statement.vehicles
    profile = layout.statement.profiles[vehicles[0].profile]
    is_uniform = len({(vehicle.profile, vehicle.pace) for vehicle in vehicles}) == 1
    returns = (layout.origins == layout.destinations).all() and layout.origins.min() >= 0
    if is_uniform and returns and profile.lengths is not None and profile.times is None:
        is_small = len(layout.origins) <= max(MOST_IN_A_TABLE, 1.2 * profile.lengths.size)
        is_complete = profile.costs is None and np.isfinite(profile.lengths.matrix).all()
        if _is_from_coordinates(profile) or (is_small and is_complete):
            return travel_for(profile.lengths, layout.origins, rounding), vehicles[0].pace
    travel = FleetTravel(layout, rounding)
    return travel, travel.usual_pace()

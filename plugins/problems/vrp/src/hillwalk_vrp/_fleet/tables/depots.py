"""The depots: from a table of their own, or from rows among the orders or the places."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence

import numpy as np

from hillwalk import Array, InputError, quote
from hillwalk_tables import Columns, key_of
from hillwalk_vrp._depot import DEPOT_WORD, find_depot
from hillwalk_vrp._fleet.statement import Depot, Name, Window
from hillwalk_vrp._fleet.tables.places import Place, Places
from hillwalk_vrp._fleet.tables.terms import Timing


class Depots:
    """The depots that have been found so far.

    Parameters
    ----------
    places
        The instance's places.
    timings
        The times of each row of the table of places.

    Attributes
    ----------
    numbers
        The index of the depot at each place that has one.
    """

    def __init__(self, places: Places, timings: Sequence[Timing]) -> None:
        self.numbers: dict[Place, int] = {}
        self._places = places
        self._of_places = timings
        self._timings: list[Timing] = []

    def add(self, place: Place, timing: Timing = Timing()) -> int:  # noqa: B008
        """Make a place a depot, unless it is one, and return the depot's index."""
        if place not in self.numbers:
            self.numbers[place] = len(self.numbers)
            self._timings.append(Timing() if place.row is None else self._of_places[place.row])
        number = self.numbers[place]
        joint = timing.within(self._timings[number])
        if joint is None or len(joint.windows) > 1:
            message = f"expected one span of opening hours for the depot {quote(place.name)}"
            raise InputError(message, place.path, place.line)
        self._timings[number] = joint
        return number

    def stated(self, taken: Collection[str]) -> list[Depot]:
        """Return the depots, with names that are not ``taken`` by any stop."""
        depots: list[Depot] = []
        for place, timing in zip(self.numbers, self._timings, strict=True):
            name: Name = place.name
            while name in taken or any(name == each.name for each in depots):
                name = f"depot {name}"
            depots.append(
                Depot(
                    name=name,
                    place=self._places.number(place),
                    hours=timing.windows[0] if timing.windows else Window(),
                    loading=0.0 if math.isnan(timing.service) else timing.service,
                )
            )
        return depots


def unmarked_depots(columns: Columns, names: Sequence[str], loads: Array) -> Array:
    """Say which rows are depots, in a table of orders that marks none and has the only places.

    Those are the rows without a load that have "depot" or "warehouse" in their names, or else the
    first row.
    """
    is_called = np.array([bool(DEPOT_WORD.search(name)) for name in names]) & (loads == 0)
    if is_called.sum() > 1 and loads.any() and not any(map(DEPOT_WORD.fullmatch, names)):
        return np.asarray(is_called)
    return np.asarray(np.arange(len(names)) == find_depot(columns.renamed({}), names, loads))


def homes_named(vehicles: Columns | None) -> set[str]:
    """Return the keys of the places that a table of vehicles names."""
    meanings = ("depot", "start", "end") if vehicles else ()
    return {key_of(x) for meaning in meanings if vehicles for x in vehicles.peek(meaning) if x}

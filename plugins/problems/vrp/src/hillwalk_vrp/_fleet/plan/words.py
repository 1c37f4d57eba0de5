"""How a plan names things and shows amounts."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from hillwalk import Cell, quote, show_figure
from hillwalk_tables import as_clock, format_clock, tidy
from hillwalk_vrp._fleet.day import Day
from hillwalk_vrp._fleet.statement import Name, Order

_MOST_LISTED = 4
_WITH_UNIT = re.compile(r"(.+?)\s*[(\[](.+)[)\]]")


class LoadName(NamedTuple):
    """A kind of load, such as weight in kg."""

    name: str
    unit: str


def _load_names(loads: Sequence[str]) -> list[LoadName]:
    found = (_WITH_UNIT.fullmatch(each) or each for each in loads)
    names = [LoadName(x, "") if isinstance(x, str) else LoadName(x[1], x[2]) for x in found]
    if len({each.name for each in names}) == len(names):
        return names
    return [LoadName(f"{x.name} {x.unit}".strip(), x.unit) for x in names]


def listed(words: Iterable[str]) -> str:
    """Join some words with commas and "and". A long list ends by counting the rest."""
    shown = list(words)
    if len(shown) > _MOST_LISTED + 1:
        shown[_MOST_LISTED:] = [f"{len(shown) - _MOST_LISTED:,} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def figure(amount: float, unit: str = "") -> str:
    return show_figure(tidy(amount), unit)


class Words:
    """The names and the units of one instance.

    Attributes
    ----------
    has_lengths
        Whether the instance has distances. If not, its times stand in for them.
    has_times
        Whether it has times that do more than repeat the distances.
    time_unit
        The unit of a short span of time, such as a wait.
    """

    def __init__(self, day: Day) -> None:
        self.layout = day.layout
        self.statement = statement = day.statement
        self.units = statement.units
        self.loads = _load_names(statement.loads)
        self.has_lengths = all(each.lengths is not None for each in statement.profiles)
        self.has_times = _has_times(day)
        self.time_unit = "min" if self.units.has_clock else self.units.time

    # Names in tables.

    def vehicle_name(self, number: int) -> Name:
        """Identical vehicles are numbered beyond the fleet, if a plan has too many routes."""
        vehicles = self.statement.vehicles
        return vehicles[number].name if number < len(vehicles) else number + 1

    def order_of(self, stop: int) -> Order | None:
        """Return a stop's order, or None for a reload."""
        indexes = self.layout.order_of
        return self.statement.orders[indexes[stop]] if stop < len(indexes) else None

    def end_name(self, place: int | None, depot: int | None) -> Name | None:
        """Return the name of a route's start or end, or None if that is open."""
        if depot is not None:
            return self.statement.depots[depot].name
        return None if place is None else self.statement.places[place]

    def activity(self, stop: int) -> str:
        order = self.order_of(stop)
        if order is None:
            return "reload"
        if len(order.stops) > 1:
            return "pickup" if self.layout.stated_stops[stop] is order.stops[0] else "delivery"
        done = ["delivery"] * any(order.delivery) + ["pickup"] * any(order.pickup)
        return " and ".join(done) or "visit"

    # Names in sentences.

    def vehicle(self, number: int) -> str:
        return f"vehicle {quote(self.vehicle_name(number))}"

    def vehicles(self, numbers: Sequence[int]) -> str:
        names = listed(quote(self.vehicle_name(each)) for each in numbers)
        return f"vehicle{'s' * (len(numbers) > 1)} {names}"

    def order(self, stop: int) -> str:
        order = self.order_of(stop)
        if order is None:
            return f"the depot {quote(self.layout.stops[stop].name)}"
        return f"order {quote(order.name)}"

    def stop(self, stop: int) -> str:
        order = self.order_of(stop)
        if order and len(order.stops) > 1:
            return f"the {self.activity(stop)} of {self.order(stop)}"
        return self.order(stop)

    # Amounts in tables.

    def moment(self, time: float | None) -> Cell:
        """Return the cell of a time of day, or of a long span such as a route's duration."""
        if time is None or not math.isfinite(time):
            return None
        return as_clock(time) if self.units.has_clock else tidy(time)

    def distance(self, length: float) -> Cell:
        """Return the cell of a distance. One in km or miles needs no more than three decimals."""
        return tidy(round(length, 3) if self.units.length else length)

    def wait(self, arrival: float, start: float) -> Cell:
        """Return the cell of a wait, if any. On a clock, it lies between the minutes shown."""
        wait = round(start) - round(arrival) if self.units.has_clock else round(start - arrival, 6)
        return tidy(wait) or None

    @property
    def moment_unit(self) -> str:
        return "" if self.units.has_clock else self.units.time

    # Amounts in sentences.

    def time(self, time: float) -> str:
        return format_clock(time) if self.units.has_clock else figure(time, self.units.time)

    def span(self, time: float) -> str:
        is_long = self.units.has_clock and time >= 1
        return figure(round(time, 1) if is_long else time, self.time_unit)

    def length(self, length: float) -> str:
        return figure(length, self.units.length)

    def money(self, cost: float) -> str:
        return figure(cost, self.units.money)


def _has_times(day: Day) -> bool:
    statement = day.statement
    return bool(
        day.network.timed
        or day.network.work.any()
        or day.network.ready.any()
        or any(each.parking or each.late_cost is not None for each in day.layout.stops)
        or statement.units.has_clock
        or any(each.times is not None for each in statement.profiles)
        or any(each.release for each in statement.orders)
        or any(x.pace != 1 or x.breaks or x.max_duration < math.inf for x in statement.vehicles)
    )

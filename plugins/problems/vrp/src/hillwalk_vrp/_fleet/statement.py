"""A fleet's day as every reader states it, and as the plan describes it.

Readers check their own input, since only they know its lines. So a statement is valid: its numbers
are not negative, its indexes are in range, and no two stops or depots have the same name. All its
times are in one unit, all its lengths in another, and every rate is for one such unit.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

import attrs

from hillwalk import Array
from hillwalk_tsplib import Distances

Name: TypeAlias = str | int
Loads: TypeAlias = tuple[float, ...]
"""An amount for each of `Statement.loads`, or an empty tuple for none."""

Figures: TypeAlias = Callable[[str, Sequence[Any]], Sequence[float] | None]
FleetRounding: TypeAlias = Literal["nearest", "up", "down", "one-decimal", "three-decimals", "none"]


class Window(NamedTuple):
    """The times between which something must start."""

    ready: float = 0.0
    due: float = math.inf


def window_at(windows: Sequence[Window], time: float) -> Window:
    """Return the last of some windows that has opened by a time, or else the first."""
    opened = [window for window in windows if window.ready <= time]
    return opened[-1] if opened else windows[0] if windows else Window()


def windows_from(windows: Sequence[Window], time: float) -> tuple[Window, ...]:
    """Return what remains of some windows at a time. If all have passed, the last is missed."""
    remaining = [window for window in windows if window.due >= time] or windows[-1:] or [Window()]
    return tuple(Window(max(window.ready, time), window.due) for window in remaining)


@attrs.frozen(kw_only=True)
class Stop:
    """One call at a place.

    Attributes
    ----------
    name
        What stands for it in solutions.
    place
        Its index among the places.
    windows
        The call starts within one of these, which are sorted and do not overlap, if there are any.
    service
        How long the call takes, after any parking.
    parking
        The time that the call begins with, unless the vehicle's last call or start was there too.
    late_cost
        The cost of each unit of time by which the call starts after a window. None forbids that.
    """

    name: Name
    place: int
    windows: tuple[Window, ...] = ()
    service: float = 0.0
    parking: float = 0.0
    late_cost: float | None = None


@attrs.frozen(kw_only=True)
class Order:
    """Something to be served whole or not at all: one stop, or the two stops of a shipment.

    Attributes
    ----------
    stops
        One stop, or a shipment's pickup and then its delivery.
    delivery, pickup
        For one stop: what is brought from the depot, and what is taken back to it.
    carried
        For a shipment: what is on board between its stops.
    release
        The time before which the trip that serves it cannot begin to load.
    skills
        What its vehicle must have.
    vehicles
        The indexes of the only vehicles that may serve it, or None for all.
    is_optional, skip_cost
        Whether it may be left out, and what that costs. An optional order without a cost gets one
        that is worth a trip of its own, times 1 + its priority.
    priority
        A whole number from 0. If required orders must be left out, the sum of their priorities is
        kept as low as can be, and then their number. A shipment counts twice in both.
    group
        What it shares with its alternatives, of which one is served. Shipments have none. A group
        is optional if all its orders are, and has the greatest of their skip costs and priorities.
    earlier_vehicle
        The index of the vehicle that it had in an earlier plan, for `Statement.change_cost`.
    is_on_board
        Whether its delivery has been loaded for the trip that its vehicle is on.
    source
        What its reader needs to find it again, such as its row.
    """

    name: Name
    stops: tuple[Stop, ...]
    delivery: Loads = ()
    pickup: Loads = ()
    carried: Loads = ()
    release: float = 0.0
    skills: frozenset[Hashable] = frozenset()
    vehicles: frozenset[int] | None = None
    is_optional: bool = False
    skip_cost: float | None = None
    priority: int = 0
    group: Hashable | None = None
    earlier_vehicle: int | None = None
    is_on_board: bool = False
    source: Any = None


@attrs.frozen(kw_only=True)
class Depot:
    """A place where vehicles load. Loading starts within its hours, and routes end by then."""

    name: Name
    place: int
    hours: Window = attrs.field(factory=Window)
    loading: float = 0.0


@attrs.frozen(kw_only=True)
class Break:
    """A rest of some duration, which starts within one of some sorted windows.

    It can interrupt a leg or a wait, but not a call. It can also lie in the shift before the route
    begins or after it ends, and is then no part of the route's duration.
    """

    name: Name = "break"
    duration: float
    windows: tuple[Window, ...] = (Window(),)


@attrs.frozen(kw_only=True)
class Vehicle:
    """One vehicle. Those that differ only in ``name`` and ``source`` are of one kind.

    Attributes
    ----------
    start, end
        The places at which its route begins and ends. None means at its first or its last stop.
    start_depot, end_depot
        The indexes of the depots at those places, whose hours and loading time then apply.
    capacity
        The most that it carries at any moment. An empty tuple means no limit.
    profile, pace
        The index of its profile, and the factor on that profile's times.
    shift
        The earliest start and the latest end of its route.
    breaks
        Its breaks, in the order in which they are taken.
    fixed_cost, length_cost, driving_cost, time_cost
        The costs of using it at all, of a unit of length, of a unit of driving time, and of a unit
        of its route's duration. That runs from the start of loading to the end.
    regular_time, overtime_cost
        The duration beyond which each unit of time costs so much more.
    max_duration, max_length, max_driving, max_stops, max_work
        Limits on its route. Reloads do not count as stops. Work is driving plus service, without
        parking and loading.
    reload_depots, max_reloads
        The indexes of the depots at which it can unload and load for a further trip, and how often.
    done
        The names of the stops, and of the depots of reloads, with which its route must begin.
    done_starts
        The times at which the first of those calls began. Any further one is yet to begin.
    latest_start
        The latest start of its route.
    has_left
        Whether the trip on which ``done`` ends has been loaded, so that it can take no more goods.
    is_returning
        Whether it has set off for its end, so that only a reload there can follow ``done``.
    is_broken_down
        Whether nothing at all can follow ``done``.
    source
        What its reader needs to find it again, such as its row.
    """

    name: Name = attrs.field(eq=False)
    start: int | None
    end: int | None
    start_depot: int | None = None
    end_depot: int | None = None
    capacity: Loads = ()
    skills: frozenset[Hashable] = frozenset()
    profile: int = 0
    pace: float = 1.0
    shift: Window = attrs.field(factory=Window)
    breaks: tuple[Break, ...] = ()
    fixed_cost: float = 0.0
    length_cost: float = 1.0
    driving_cost: float = 0.0
    time_cost: float = 0.0
    regular_time: float = math.inf
    overtime_cost: float = 0.0
    max_duration: float = math.inf
    max_length: float = math.inf
    max_driving: float = math.inf
    max_stops: float = math.inf
    max_work: float = math.inf
    reload_depots: tuple[int, ...] = ()
    max_reloads: float = math.inf
    done: tuple[Name, ...] = ()
    done_starts: tuple[float, ...] = ()
    latest_start: float = math.inf
    has_left: bool = False
    is_returning: bool = False
    is_broken_down: bool = False
    source: Any = attrs.field(default=None, eq=False)

    @property
    def is_finished(self) -> bool:
        """Whether it can take no stops beyond ``done``."""
        is_last_trip = self.end_depot not in self.reload_depots
        return self.is_broken_down or (self.is_returning and is_last_trip)


@attrs.frozen(kw_only=True)
class Profile:
    """The travel between the places, for some of the vehicles. An infinite entry is a missing road.

    Attributes
    ----------
    lengths
        The distances, from coordinates or from a matrix. If None, the times stand in for them.
    times
        The times as a square matrix. If None, the lengths stand in for them.
    costs
        A square matrix of further costs, or None.
    """

    lengths: Distances | None = None
    times: Array | None = None
    costs: Array | None = None


@attrs.frozen(kw_only=True)
class Units:
    """How a plan shows amounts.

    Attributes
    ----------
    length, time, money
        The names of the units, where they are known.
    hour
        The units of time in an hour, or None if times have no known unit.
    has_clock
        Whether times are minutes after midnight, to be shown as clock times.
    """

    length: str = ""
    time: str = ""
    money: str = ""
    hour: float | None = None
    has_clock: bool = False


@attrs.frozen(kw_only=True)
class Revision:
    """What a plan must know of the earlier plan that it revises, beside `Order.earlier_vehicle`.

    Attributes
    ----------
    new
        The indexes of the orders that have come in since.
    canceled
        The name of each of its stops that the instance no longer has, with its vehicle's index.
    """

    new: frozenset[int] = frozenset()
    canceled: tuple[tuple[Name, int], ...] = ()


@attrs.frozen(kw_only=True)
class Statement:
    """A whole instance.

    Attributes
    ----------
    places
        The name of each place.
    points, on_sphere
        Where to draw the places, in the form of `Places.picture`, or None; and whether on a map.
    loads
        The name of each kind of load.
    is_numbered
        Whether the file is one of the published kind, whose stops and depots are named by their
        numbers from 0, and whose vehicles have no names of their own.
    backhauls
        "after": on each trip all deliveries come before any pickup. "strict": a trip must moreover
        not consist of pickups alone. "mixed": any order is allowed. A pickup here is a stop that
        only takes goods back to the depot, and every other stop counts as a delivery.
    rounding
        How the lengths are rounded, unless the user says otherwise.
    change_cost
        The cost of each order that is served by another than its earlier vehicle.
    now
        The time before which no call starts, but for those that are done. None means no such time.
    revision
        What is known of an earlier plan, if one is revised.
    order_column, vehicle_column
        For a user's rule. Given a name and the ``source`` of each order or vehicle, they return a
        number for each from a further column of that name, or None if there is none.
    source
        What the reader keeps for the plan, such as its tables or the request.
    """

    places: Sequence[Name]
    profiles: Sequence[Profile]
    depots: Sequence[Depot]
    vehicles: Sequence[Vehicle]
    orders: Sequence[Order]
    loads: Sequence[str] = ()
    points: Array | None = None
    on_sphere: bool = False
    units: Units = attrs.field(factory=Units)
    is_numbered: bool = False
    backhauls: Literal["mixed", "after", "strict"] = "mixed"
    rounding: FleetRounding = "none"
    change_cost: float = 0.0
    now: float | None = None
    revision: Revision | None = None
    order_column: Figures | None = None
    vehicle_column: Figures | None = None
    source: Any = None

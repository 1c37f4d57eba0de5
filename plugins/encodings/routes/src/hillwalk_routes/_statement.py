"""What a problem states of its stops and vehicles, for a `Network` to be built from."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from hillwalk import Array


class Requests(NamedTuple):
    """What serving the stops means, where they are not all required and independent.

    Each field but the last two is one number for all stops, or an array with an entry for each.

    Attributes
    ----------
    weight
        A whole number that says how much it matters to serve the stop, or 0 if that is optional.
        Leaving out a stop of the greatest weight is a violation of 1, and others count in
        proportion.
    prize
        What it costs to leave the stop out.
    partner
        The other stop of a shipment, or -1. Both are served by one vehicle or neither is, and the
        one with the lower number comes first.
    group
        A number that the stop shares with its alternatives, or -1. At most one stop of a group may
        be served. If none is, the weight and the prize of its first stop count, once.
    reloads
        The lengths of some runs of stops, which come after all others and are returns to a depot.
        The stops of a run are interchangeable. Repairs insert one where that makes room.
    fixed
        For each vehicle, the stops with which its route must begin. No move removes them, and they
        have no partners. A rule of the problem must keep other stops from coming before them.
    """

    weight: Any = 1
    prize: Any = 0.0
    partner: Any = -1
    group: Any = -1
    reloads: Sequence[int] = ()
    fixed: Sequence[Sequence[int]] = ()


class Rates(NamedTuple):
    """What the vehicles cost. Each field is one number for all, or an array with an entry for each.

    Attributes
    ----------
    fixed
        The cost of using the vehicle, on top of `Fleet.cost`.
    length, time
        The cost of a unit of length, and of a unit of travel time.
    """

    fixed: Any = 0.0
    length: Any = 1.0
    time: Any = 0.0


class Stops(NamedTuple):
    """The stops to be served.

    Stop k is served at site k. The amounts and times are each one number for all stops, or an array
    with an entry for each.

    Attributes
    ----------
    count
        The number of stops.
    turned
        For each stop, the site that serves it in the opposite direction, or its own number if it
        has only one direction. None means that no stop has two.
    demand
        The load that a stop adds to its vehicle.
    work
        The time that a stop counts toward the ``limit`` of its route.
    service
        The time from the start of service to the departure.
    ready, due
        The time window in which service must start. A vehicle that arrives early waits.
    shortens
        Whether inserting a stop can well make a route cheaper, as when a stop is itself a trip
        whose driving is not counted. A repair then cannot give up early on its running cost.
    requests
        Which stops are optional or belong together. None means that each must be served, by itself.
    """

    count: int  # type: ignore[assignment]
    turned: Any = None
    demand: Any = 0.0
    work: Any = 0.0
    service: Any = 0.0
    ready: Any = 0.0
    due: Any = math.inf
    shortens: bool = False
    requests: Requests | None = None


class Fleet(NamedTuple):
    """The vehicles.

    If ``home`` is a single site, the vehicles are identical. Otherwise ``home``, ``capacity``,
    ``limit``, ``start`` and ``end`` may each be an array with an entry for each vehicle.

    Attributes
    ----------
    count
        The number of vehicles.
    home
        The site of the depot, where a route starts and ends.
    capacity
        The most that the demands of a route may add up to.
    limit
        The most that a route's travel time and the ``work`` of its stops may add up to. Waiting
        does not count.
    start, end
        The earliest departure from the depot, and the latest return.
    cost
        The fixed cost of each vehicle in use. If it is not 0, searches try to use fewer vehicles.
    barred
        A Boolean matrix with a row for each vehicle, true for the stops that it may not serve.
    may_idle
        Whether a vehicle may stay unused. If not, each unused vehicle is a violation of 1.
    looped
        Whether routes are closed tours without a depot, in which the last stop leads back to the
        first. ``home`` must then be a dummy site whose legs are all 0.
    has_extras
        Whether the problem's subclass of `Plan` adds costs of its own, of any size and sign.
    kinds
        For each vehicle, a number that it shares with those that are identical to it under every
        rule. A repair tries one unused vehicle of each kind. By default all vehicles differ.
    rates
        What the vehicles cost. None means 1 for each unit of length.
    is_tight
        Whether it may be hard to serve all stops. Under the acceptance rule ``absences``, repairs
        can then break the rules that bend, for a penalty.
    """

    count: int  # type: ignore[assignment]
    home: Any
    capacity: Any = math.inf
    limit: Any = math.inf
    start: Any = 0.0
    end: Any = math.inf
    cost: float = 0.0
    barred: Array | None = None
    may_idle: bool = True
    looped: bool = False
    has_extras: bool = False
    kinds: Any = None
    rates: Rates | None = None
    is_tight: bool = False

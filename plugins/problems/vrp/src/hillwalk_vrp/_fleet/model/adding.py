"""The calls that add places, roads, depots, vehicles and orders to a model."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import attrs

from hillwalk import quote, suggest
from hillwalk_vrp._fleet.model.arguments import Arguments
from hillwalk_vrp._fleet.model.draft import Draft, Entry, Point, Roads
from hillwalk_vrp._fleet.statement import Depot, Name, Order, Stop, Vehicle


class Adding:
    """The part of `VrpModel` that fills its draft."""

    _draft: Draft

    def add_place(
        self,
        name: Name,
        x: float | None = None,
        y: float | None = None,
        *,
        latitude: float | None = None,
        longitude: float | None = None,
    ) -> Name:
        """Add a place, and return its name. Matrices have their rows in the order of these calls.

        Parameters
        ----------
        name
            Text or a whole number.
        x, y, latitude, longitude
            One pair of coordinates. With matrices they are only needed for the map.
        """
        call = Arguments("place", name)
        if str(call.name) in self._draft.numbers or self._draft.depot_named(name) is not None:
            raise call.error("there is already a place or a depot of that name")
        point = None
        if latitude is not None or longitude is not None:
            if x is not None or y is not None:
                raise call.error("expected x and y, or latitude and longitude, and not both")
            north = call.signed("latitude", latitude, 90)
            point = Point(north, call.signed("longitude", longitude, 360), on_sphere=True)
        elif x is not None or y is not None:
            point = Point(call.signed("x", x), call.signed("y", y))
        self._draft.add_place(call.name, point)
        return call.name

    def add_profile(
        self,
        name: Name = "roads",
        *,
        distances: Any = None,
        times: Any = None,
        costs: Any = None,
    ) -> Name:
        """Add a way to travel, and return its name. Vehicles take the first, unless they name one.

        Parameters
        ----------
        name
            What a vehicle gives as its ``profile``.
        distances, times
            Square matrices from the row's place to the column's, with infinity for a missing road.
            If one is given, it stands in for the other. With neither, legs are straight lines.
        costs
            A matrix of costs, which are added to those of the vehicles' rates.
        """
        call = Arguments("profile", name)
        if str(call.name) in self._draft.profiles:
            raise call.error("there is already a profile of that name")
        self._draft.profiles[str(call.name)] = Roads(
            call.matrix("distances", distances),
            call.matrix("times", times),
            call.matrix("costs", costs),
        )
        return call.name

    def add_depot(
        self, name: Name, place: Any = None, *, hours: Any = None, loading: Any = 0
    ) -> Name:
        """Add a depot, and return its name.

        Parameters
        ----------
        name, place
            Its name, and where it is. The default is the place of the same name.
        hours
            The window within which loading starts and routes end.
        loading
            How long it takes to load for each trip.
        """
        draft = self._draft
        call = Arguments("depot", name)
        found = draft.find_place(call, "place", call.name if place is None else place)
        if draft.numbers.get(str(call.name), found) != found:
            raise call.error("another place has that name")
        window = call.window("hours", hours)
        duration = call.time("loading", loading)
        draft.take_names(call, [call.name])
        at = draft.keep_place(found)
        draft.depots.append(Depot(name=call.name, place=at, hours=window, loading=duration))
        return call.name

    def add_vehicle(
        self,
        name: Name = "vehicle",
        *,
        count: int = 1,
        start: Any = ...,
        end: Any = ...,
        capacity: Any = None,
        skills: Any = (),
        profile: Name | None = None,
        speed: float | None = None,
        pace: float = 1,
        shift: Any = None,
        breaks: Any = (),
        fixed_cost: float = 0,
        distance_cost: float = 1,
        driving_cost: float = 0,
        time_cost: float = 0,
        regular_time: Any = None,
        overtime_cost: float = 0,
        max_duration: Any = None,
        max_distance: float | None = None,
        max_driving: Any = None,
        max_stops: int | None = None,
        max_work: Any = None,
        reload_depots: Any = (),
        max_reloads: int | None = None,
        details: Mapping[str, Any] | None = None,
    ) -> list[Name]:
        """Add a vehicle or several alike, and return their names.

        Parameters
        ----------
        name, count
            With a count above 1, the vehicles are named as in "van 1" and "van 2".
        start, end
            A depot, any other place, or None for the route's first or last stop. By default it
            starts at the only depot, and ends where it started.
        capacity, skills
            The most load on board at any moment, and the names of its skills.
        profile
            The name of its profile.
        speed, pace
            Its own speed in the place of the model's, and a factor on all its travel times.
        shift
            The window within which its route starts and ends.
        breaks
            Dicts in the order in which the breaks are taken, each with a "duration", and optionally
            the "windows" within which it starts and a "name".
        fixed_cost, distance_cost, driving_cost, time_cost
            The costs of using it, and of a unit of distance, of driving and of its duration.
        regular_time, overtime_cost
            The duration beyond which each unit of time costs so much more.
        max_duration, max_distance, max_driving, max_stops, max_work
            Limits on its route. Work is driving plus service.
        reload_depots, max_reloads
            The names of the depots at which it can load for a further trip, and how often in all.
        details
            Numbers by name, for a rule that calls `Vrp.vehicle_figures`.
        """
        draft = self._draft
        call = Arguments("vehicle", name)
        count = call.whole("count", count, least=1)
        numbered: list[Name] = [f"{call.name} {number + 1}" for number in range(count)]
        names = [call.name] if count == 1 else numbered
        for each in (x for x in (call.name, *names) if str(x) in draft.fleet):
            raise call.error(f"a vehicle is already named {quote(each)}")
        if start is ... and len(draft.depots) != 1:
            raise call.error(f"expected a start, since the model has {len(draft.depots)} depots")
        start = draft.depots[0].name if start is ... else start
        ends = {"start": start, "end": start if end is ... else end}
        found = {key: draft.find_place(call, key, x) for key, x in ends.items() if x is not None}
        vehicle = Vehicle(
            name=call.name,
            start=None,
            end=None,
            start_depot=draft.depot_named(ends["start"]),
            end_depot=draft.depot_named(ends["end"]),
            skills=call.skills(skills),
            pace=call.positive("pace", pace),
            shift=call.window("shift", shift),
            breaks=call.breaks(breaks),
            fixed_cost=call.number("fixed_cost", fixed_cost),
            length_cost=call.number("distance_cost", distance_cost),
            driving_cost=call.number("driving_cost", driving_cost),
            time_cost=call.number("time_cost", time_cost),
            regular_time=call.time_limit("regular_time", regular_time),
            overtime_cost=call.number("overtime_cost", overtime_cost),
            max_duration=call.time_limit("max_duration", max_duration),
            max_length=call.limit("max_distance", max_distance),
            max_driving=call.time_limit("max_driving", max_driving),
            max_stops=call.count_limit("max_stops", max_stops),
            max_work=call.time_limit("max_work", max_work),
            reload_depots=_depots(draft, call, reload_depots),
            max_reloads=call.count_limit("max_reloads", max_reloads),
            source=call.details(details),
        )
        if vehicle.overtime_cost and vehicle.regular_time == math.inf:
            raise call.error("overtime_cost needs regular_time")
        if 0 < vehicle.max_reloads < math.inf and not vehicle.reload_depots:
            raise call.error("max_reloads needs reload_depots")
        amounts = {"capacity": call.amounts("capacity", capacity)}
        profiles = None if profile is None else [call.name_of("profile", profile)]
        speed = None if speed is None else call.positive("speed", speed)
        places: dict[str, Any] = {key: draft.keep_place(each) for key, each in found.items()}
        first = len(draft.vehicles)
        for index, each in enumerate(names, first):
            item = attrs.evolve(vehicle, name=each, **places)
            draft.vehicles.append(Entry(call, item, amounts, profiles, speed))
            draft.fleet[str(each)] = range(index, index + 1)
        draft.fleet[str(call.name)] = range(first, first + count)
        draft.has_clock |= call.has_clock
        return names

    def add_order(
        self,
        name: Name,
        place: Any = None,
        *,
        delivery: Any = None,
        pickup: Any = None,
        windows: Any = (),
        service: Any = 0,
        parking: Any = 0,
        late_cost: float | None = None,
        release: Any = 0,
        skills: Any = (),
        vehicles: Any = None,
        optional: bool = False,
        skip_cost: float | None = None,
        priority: int = 0,
        group: Name | None = None,
        details: Mapping[str, Any] | None = None,
    ) -> Name:
        """Add an order with one stop, and return its name, which stands for it in solutions.

        Parameters
        ----------
        name, place
            Its name, and where it is. The default is the place of the same name.
        delivery, pickup
            The load that is brought from the depot, and the one that is taken back.
        windows, late_cost
            When the call can start, and the cost of a unit of lateness. None forbids lateness.
        service, parking
            How long the call takes, and how much longer if the vehicle comes from another place.
        release
            The time before which its trip cannot begin to load.
        skills, vehicles
            What its vehicle must have, and the names of the only vehicles that may serve it. The
            name of an `add_vehicle` call stands for all the vehicles of that call.
        optional, skip_cost
            Whether it may be left out, and what that costs. A skip cost makes it optional.
        priority
            A whole number. If orders must be left out, those with low priorities go first.
        group
            A name that it shares with its alternatives, of which one is served.
        details
            Numbers by name, for a rule that calls `Vrp.order_figures`.
        """
        call = Arguments("order", name)
        found = self._draft.find_place(call, "place", call.name if place is None else place)
        order = Order(
            name=call.name,
            stops=(_stop(call, "", windows, service, parking, late_cost),),
            release=call.time("release", release),
            group=None if group is None else str(call.name_of("group", group)),
            **_terms(call, skills, optional, skip_cost, priority, details),
        )
        self._draft.add_order(
            call, order, [found], {"delivery": delivery, "pickup": pickup}, vehicles
        )
        return call.name

    def add_shipment(
        self,
        name: Name,
        origin: Any,
        destination: Any,
        *,
        load: Any = None,
        pickup_windows: Any = (),
        delivery_windows: Any = (),
        pickup_service: Any = 0,
        delivery_service: Any = 0,
        pickup_parking: Any = 0,
        delivery_parking: Any = 0,
        late_cost: float | None = None,
        skills: Any = (),
        vehicles: Any = None,
        optional: bool = False,
        skip_cost: float | None = None,
        priority: int = 0,
        details: Mapping[str, Any] | None = None,
    ) -> list[Name]:
        """Add a load that one vehicle takes from one place to another. Return its stops' names.

        Parameters
        ----------
        name
            Its stops are named as in "piano pickup" and "piano delivery".
        origin, destination, load
            The two places, and the load that is on board between them.
        pickup_windows, delivery_windows, pickup_service, delivery_service
            For each stop, as in `add_order`.
        pickup_parking, delivery_parking
            Likewise.
        late_cost, skills, vehicles, optional, skip_cost, priority, details
            As in `add_order`.
        """
        call = Arguments("shipment", name)
        ends = {"origin": origin, "destination": destination}
        found = [self._draft.find_place(call, key, place) for key, place in ends.items()]
        stops = (
            _stop(call, "pickup", pickup_windows, pickup_service, pickup_parking, late_cost),
            _stop(
                call, "delivery", delivery_windows, delivery_service, delivery_parking, late_cost
            ),
        )
        terms = _terms(call, skills, optional, skip_cost, priority, details)
        order = Order(name=call.name, stops=stops, **terms)
        self._draft.add_order(call, order, found, {"load": load}, vehicles)
        return [stop.name for stop in stops]


def _depots(draft: Draft, call: Arguments, names: Any) -> tuple[int, ...]:
    found = set()
    for name in call.names("reload_depots", names):
        if (depot := draft.depot_named(name)) is None:
            advice = suggest(str(name), (str(each.name) for each in draft.depots))
            raise call.error(f"there is no depot {quote(name)}; {advice}")
        found.add(depot)
    return tuple(sorted(found))


def _stop(call: Arguments, role: str, windows: Any, service: Any, parking: Any, late: Any) -> Stop:
    """Return a stop without its place. ``role`` tells the stops of a shipment apart."""
    prefix = role and f"{role}_"
    return Stop(
        name=f"{call.name} {role}" if role else call.name,
        place=-1,
        windows=call.windows(f"{prefix}windows", windows),
        service=call.time(f"{prefix}service", service),
        parking=call.time(f"{prefix}parking", parking),
        late_cost=call.optional("late_cost", late),
    )


def _terms(
    call: Arguments, skills: Any, optional: Any, skip_cost: Any, priority: Any, details: Any
) -> dict[str, Any]:
    """Return the fields that orders and shipments share."""
    return {
        "skills": call.skills(skills),
        "is_optional": call.flag("optional", optional) or skip_cost is not None,
        "skip_cost": call.optional("skip_cost", skip_cost),
        "priority": call.whole("priority", priority),
        "source": call.details(details),
    }

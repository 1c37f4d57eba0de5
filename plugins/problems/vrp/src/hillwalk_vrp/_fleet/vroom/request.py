"""Reading a request. Every key is honored or refused."""

from __future__ import annotations

import datetime
import math
from pathlib import Path
from typing import Any

from hillwalk import InputError, quote, warn
from hillwalk_vrp._fleet.settings import Settings
from hillwalk_vrp._fleet.statement import (
    Break,
    Loads,
    Name,
    Order,
    Statement,
    Stop,
    Units,
    Vehicle,
    Window,
)
from hillwalk_vrp._fleet.stating import numbered_loads
from hillwalk_vrp._fleet.vroom import clock
from hillwalk_vrp._fleet.vroom.objects import JsonObject, expected, is_number
from hillwalk_vrp._fleet.vroom.roads import USUAL_PROFILE, Locations, Roads, matrices_of
from hillwalk_vrp._fleet.vroom.source import (
    KILOMETER,
    MINUTE,
    Echo,
    Source,
    VehicleEchoes,
    stop_name,
)
from hillwalk_vrp._fleet.vroom.steps import routes_in_steps

_TASK_KEYS = (
    *("id", "location", "location_index", "setup", "service", "time_windows", "description"),
    *("setup_per_type", "service_per_type"),
)
_JOB_KEYS = (*_TASK_KEYS, "amount", "delivery", "pickup", "skills", "priority")
_SHIPMENT_KEYS = ("pickup", "delivery", "amount", "skills", "priority")
_VEHICLE_KEYS = (
    *("id", "profile", "type", "start", "start_index", "end", "end_index", "capacity", "costs"),
    *("skills", "time_window", "breaks", "speed_factor", "max_tasks", "max_travel_time"),
    *("max_distance", "steps", "description"),
)
_FORCED_TIMES = dict.fromkeys(
    ("service_at", "service_after", "service_before"),
    "steps only give the order to start from, so use time_windows",
)
_USUAL_PER_HOUR = 3600
_MOST_PRIORITY = 100
_MOST_SPEED_FACTOR = 5


def statement_of(data: Any, settings: Settings, path: Path | None) -> Statement:
    """Return the statement of a parsed request. Raises InputError with a JSON path."""
    return _Reader(JsonObject(data, ""), settings, path).statement()


class _Reader:
    """Reads the keys and the locations first, since the roads and the origin depend on them all."""

    def __init__(self, request: JsonObject, settings: Settings, path: Path | None) -> None:
        if "routes" in request or "code" in request:
            raise InputError('expected a VROOM request with "vehicles", got a reply')
        keys = ("jobs", "shipments", "vehicles", "matrices", "matrix")
        request.allow(keys, {"options": "they are for a VROOM server and its router"})
        self.path = path
        self.vehicles = request.objects("vehicles")
        self.jobs = request.objects("jobs")
        self.shipments = request.objects("shipments")
        if not (self.vehicles and (self.jobs or self.shipments)):
            raise InputError('expected a VROOM request, with "vehicles" and "jobs" or "shipments"')
        matrices = matrices_of(request)
        self.locations = Locations(has_matrices=bool(matrices))
        self.places: dict[str, int | None] = {}  # by the path of the key that gives each
        self.vehicle_echoes: dict[Name, VehicleEchoes] = {}
        self.task_echoes: dict[Name, Echo] = {}
        self.tasks: list[JsonObject] = []
        self.breaks: list[JsonObject] = []
        for vehicle in self.vehicles:
            self._note_vehicle(vehicle)
        self._note_tasks()
        self.types = {vehicle.text("type") for vehicle in self.vehicles}
        self.load_count = max(len(vehicle.wholes("capacity")) for vehicle in self.vehicles)
        profiles = list(map(_profile_of, self.vehicles))
        self.roads = Roads(matrices, profiles, self.locations, settings, path)
        self.origin = self._origin()

    def _note_vehicle(self, vehicle: JsonObject) -> None:
        vehicle.allow(_VEHICLE_KEYS)
        if vehicle.id() in self.vehicle_echoes:
            raise InputError(f"{vehicle.path_of('id')}: another vehicle has the id {vehicle.id()}")
        start, end = (self._locate(vehicle, key) for key in ("start", "end"))
        if not (start or end):
            raise InputError(f"{vehicle.path}: expected a start, an end or both")
        breaks: dict[Name, Echo] = {}
        for rest in vehicle.objects("breaks"):
            refused = {"max_load": "a break can be taken with any load"}
            rest.allow(("id", "time_windows", "service", "description"), refused)
            if (name := _break_name(rest)) in breaks:
                raise InputError(f"{rest.path_of('id')}: another break has the id {rest.id()}")
            breaks[name] = {"type": "break", "id": rest.id(), **_described(rest)}
            self.breaks.append(rest)
        for step in vehicle.objects("steps"):
            step.allow(("type", "id"), _FORCED_TIMES)
        route = {"vehicle": vehicle.id(), **_described(vehicle)}
        ends = {"type": "start", **start}, {"type": "end", **end}
        self.vehicle_echoes[vehicle.id()] = VehicleEchoes(route, *ends, breaks)

    def _note_tasks(self) -> None:
        for job in self.jobs:
            job.allow(_JOB_KEYS)
            self._note_task(job, "job")
        for shipment in self.shipments:
            shipment.allow(_SHIPMENT_KEYS)
            for kind in ("pickup", "delivery"):
                shipment.require(kind)
                shipment.object(kind).allow(_TASK_KEYS)
                self._note_task(shipment.object(kind), kind)

    def _note_task(self, task: JsonObject, kind: str) -> None:
        if (name := stop_name(kind, task.id())) in self.task_echoes:
            raise InputError(f"{task.path_of('id')}: another {kind} has the id {task.id()}")
        location = self._locate(task, "location")
        self.task_echoes[name] = {"type": kind, "id": task.id(), **location, **_described(task)}
        self.tasks.append(task)

    def _locate(self, owner: JsonObject, key: str) -> Echo:
        self.places[owner.path_of(key)], echo = self.locations.add(owner, key)
        return echo

    def _origin(self) -> int:
        timed = [(x, self._seconds(x, "setup") + self._seconds(x, "service")) for x in self.tasks]
        timed += [(rest, rest.whole("service")) for rest in self.breaks]
        legs = {name: self.roads.longest_leg(name) for name in self.roads.profiles}
        longest = max(legs[_profile_of(vehicle)] * _pace_of(vehicle) for vehicle in self.vehicles)
        origin = clock.origin_of(self.vehicles, timed, longest)
        if 0 < origin < 2**37:  # A later one has no date.
            day = datetime.date(1970, 1, 1) + datetime.timedelta(seconds=origin)
            warn(f"the plan's clock times are in UTC, and count from {day}", self.path, calm=True)
        return origin

    def statement(self) -> Statement:
        vehicles = list(map(self._vehicle, self.vehicles))
        orders = [*map(self._job, self.jobs), *map(self._shipment, self.shipments)]
        start = routes_in_steps(((each.id(), each) for each in self.vehicles), self.task_echoes)
        profiles = list(self.roads.profiles.values())
        has_windows = any("time_windows" in each for each in (*self.tasks, *self.breaks))
        points = self.locations.picture()
        return Statement(
            places=self.locations.names(),
            profiles=profiles,
            depots=[],
            vehicles=vehicles,
            orders=orders,
            loads=numbered_loads(self.load_count),
            points=points,
            on_sphere=points is not None,
            units=Units(
                length="km" if all(each.lengths is not None for each in profiles) else "",
                time="min",
                hour=60.0,
                has_clock=has_windows or any("time_window" in each for each in self.vehicles),
            ),
            source=Source(
                self.origin,
                self.task_echoes,
                self.vehicle_echoes,
                start if any(start.values()) else None,
                self.roads.are_whole,
            ),
        )

    # Orders.

    def _job(self, job: JsonObject) -> Order:
        if job.wholes("amount") and (job.wholes("delivery") or job.wholes("pickup")):
            raise job.refusal("amount", 'it is the old name of "delivery", so give only one')
        return Order(
            name=job.id(),
            stops=(self._stop(job, "job"),),
            delivery=self._loads(job, "amount" if job.wholes("amount") else "delivery"),
            pickup=self._loads(job, "pickup"),
            skills=frozenset(job.wholes("skills")),
            priority=job.whole("priority", most=_MOST_PRIORITY),
        )

    def _shipment(self, shipment: JsonObject) -> Order:
        pickup = shipment.object("pickup")
        return Order(
            name=f"shipment {pickup.id()}",
            stops=tuple(self._stop(shipment.object(x), x) for x in ("pickup", "delivery")),
            carried=self._loads(shipment, "amount"),
            skills=frozenset(shipment.wholes("skills")),
            priority=shipment.whole("priority", most=_MOST_PRIORITY),
        )

    def _stop(self, task: JsonObject, kind: str) -> Stop:
        place = self.places[task.path_of("location")]
        assert place is not None
        return Stop(
            name=stop_name(kind, task.id()),
            place=place,
            windows=self._windows(task),
            service=self._seconds(task, "service") / MINUTE,
            parking=self._seconds(task, "setup") / MINUTE,
        )

    def _seconds(self, task: JsonObject, key: str) -> int:
        """Return a task's setup or service, which must be the same for all the vehicles' types."""
        by_type = task.object(f"{key}_per_type")
        seconds = {by_type.whole(name, task.whole(key)) for name in self.types}
        if len(seconds) > 1:
            raise task.refusal(f"{key}_per_type", "a task takes the same time with every vehicle")
        return seconds.pop()

    def _windows(self, owner: JsonObject) -> tuple[Window, ...]:
        return tuple(clock.in_minutes(each, self.origin) for each in clock.windows_of(owner))

    def _loads(self, owner: JsonObject, key: str) -> Loads:
        amounts = owner.wholes(key)
        if any(amounts) and not self.load_count:
            raise InputError(f"{owner.path_of(key)} is given, but no vehicle has a capacity")
        if amounts and self.load_count and len(amounts) != self.load_count:
            what = f"as many amounts as the longest capacity has, which is {self.load_count}"
            raise expected(owner.path_of(key), what, amounts)
        # As in VROOM, a vehicle without a capacity carries nothing if others have one.
        return tuple(map(float, amounts)) if any(amounts) else (0.0,) * self.load_count

    # Vehicles.

    def _vehicle(self, vehicle: JsonObject) -> Vehicle:
        name = _profile_of(vehicle)
        costs = self._costs(vehicle, name)
        return Vehicle(
            name=vehicle.id(),
            start=self.places[vehicle.path_of("start")],
            end=self.places[vehicle.path_of("end")],
            capacity=self._loads(vehicle, "capacity"),
            skills=frozenset(vehicle.wholes("skills")),
            profile=list(self.roads.profiles).index(name),
            pace=self.roads.paces[name] * _pace_of(vehicle),
            shift=clock.in_minutes(clock.shift_of(vehicle), self.origin),
            breaks=tuple(map(self._break, vehicle.objects("breaks"))),
            fixed_cost=float(costs.whole("fixed")),
            length_cost=float(costs.whole("per_km")),
            driving_cost=0.0
            if self.roads.profiles[name].costs is not None
            else costs.whole("per_hour", _USUAL_PER_HOUR) / 60,
            max_stops=_limit(vehicle, "max_tasks"),
            max_driving=_limit(vehicle, "max_travel_time") / MINUTE,
            max_length=_limit(vehicle, "max_distance") / KILOMETER,
        )

    def _costs(self, vehicle: JsonObject, name: str) -> JsonObject:
        """Return a vehicle's costs, once they and its limits are known to suit its profile."""
        profile = self.roads.profiles[name]
        costs = vehicle.object("costs")
        costs.allow(("fixed", "per_hour", "per_km", "per_task_hour"))
        if costs.whole("per_task_hour"):
            raise costs.refusal("per_task_hour", "only travel and the use of a vehicle have costs")
        for key, usual in (("per_hour", _USUAL_PER_HOUR), ("per_km", 0)):
            if profile.costs is not None and costs.whole(key, usual) != usual:
                raise costs.refusal(key, f"the profile {quote(name)} has a matrix of costs")
        has_limit = _limit(vehicle, "max_distance") < math.inf
        if profile.lengths is None and (costs.whole("per_km") or has_limit):
            path = vehicle.path_of("max_distance") if has_limit else costs.path_of("per_km")
            raise InputError(f"{path} needs distances, which the profile {quote(name)} lacks")
        return costs

    def _break(self, rest: JsonObject) -> Break:
        windows = self._windows(rest) or (Window(),)
        duration = rest.whole("service") / MINUTE
        return Break(name=_break_name(rest), duration=duration, windows=windows)


def _break_name(rest: JsonObject) -> str:
    return f"break {rest.id()}"


def _profile_of(vehicle: JsonObject) -> str:
    return vehicle.text("profile") or USUAL_PROFILE


def _pace_of(vehicle: JsonObject) -> float:
    """Return the factor on a vehicle's travel times, which VROOM rounds to two decimals."""
    factor = vehicle.data["speed_factor"] if "speed_factor" in vehicle else 1
    if not (is_number(factor) and 1e-6 < factor <= _MOST_SPEED_FACTOR):
        what = f"a number above 0 and at most {_MOST_SPEED_FACTOR}"
        raise expected(vehicle.path_of("speed_factor"), what, factor)
    return math.floor(1 / float(factor) * 100 + 0.5) / 100


def _limit(vehicle: JsonObject, key: str) -> float:
    return vehicle.whole(key, most=2**64 - 1) if key in vehicle else math.inf


def _described(owner: JsonObject) -> Echo:
    return {"description": text} if (text := owner.text("description")) else {}

"""Writing a reply."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from hillwalk import InputError
from hillwalk_vrp._fleet.day import Call, Day, Routes, Schedule
from hillwalk_vrp._fleet.statement import Order, Window
from hillwalk_vrp._fleet.vroom.source import KILOMETER, MINUTE, Echo, Source

_TIMES = ("setup", "service", "duration", "waiting_time")
_NOISE = 1e-4  # in seconds or meters: more than the error of floats, and less than any real figure


class _Event(NamedTuple):
    """A step after the start, in the statement's units.

    Attributes
    ----------
    driving, length
        The travel since the step before.
    window
        The times between which it is to start.
    stop
        Its stop, or None for a break or the end.
    """

    echo: Echo
    driving: float
    length: float
    window: Window
    setup: float = 0.0
    service: float = 0.0
    stop: int | None = None


def format_reply(day: Day, routes: Routes) -> str:
    """Return the text of the reply. Raises InputError if the instance is no request."""
    source = day.statement.source
    stops = day.layout.stops
    if not (isinstance(source, Source) and all(stop.name in source.tasks for stop in stops)):
        raise InputError("a VROOM reply is for a VROOM request; use .xlsx, .csv, .html or .json")
    found = [_Route(day, source, number, x).written() for number, x in enumerate(routes) if x]
    served = {stop for route in routes for stop in route}
    unassigned = [source.tasks[x.name] for stop, x in enumerate(stops) if stop not in served]
    summary: dict[str, Any] = {
        "cost": sum(route["cost"] for route in found),
        "routes": len(found),
        "unassigned": len(unassigned),
    }
    if count := len(day.statement.loads):
        for key in ("delivery", "amount", "pickup"):
            summary[key] = [sum(route[key][kind] for route in found) for kind in range(count)]
    for key in (*_TIMES, "priority", *["distance"] * _has_distances(day)):
        summary[key] = sum(route[key] for route in found)
    summary["violations"] = _gathered(found)
    reply = {"code": 0, "summary": summary, "unassigned": unassigned, "routes": found}
    return json.dumps(reply, ensure_ascii=False) + "\n"


def _has_distances(day: Day) -> bool:
    return all(profile.lengths is not None for profile in day.statement.profiles)


def _seconds(minutes: float) -> int:
    """Return whole seconds. VROOM cuts off the fraction that a speed factor can leave."""
    return math.floor(minutes * MINUTE + _NOISE)


def _nearest(figure: float) -> int:
    return math.floor(figure + 0.5 + 1e-7)


def _gathered(owners: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    """Return the violations of some steps or routes, each cause once, with its total delay."""
    causes: dict[str, dict[str, Any]] = {}
    for violation in (each for owner in owners for each in owner["violations"]):
        total = causes.setdefault(violation["cause"], {"cause": violation["cause"]})
        if "duration" in violation:
            total["duration"] = total.get("duration", 0) + violation["duration"]
    return list(causes.values())


class _Route:
    """Follows one route's schedule, and writes its steps and its totals."""

    def __init__(self, day: Day, source: Source, number: int, route: Sequence[int]) -> None:
        self.day = day
        self.source = source
        self.route = route
        self.vehicle = day.statement.vehicles[number]
        self.echoes = source.vehicles.get(self.vehicle.name) or self._first_echoes()
        self.schedule: Schedule = day.schedule(number, route)
        self.is_second = day.layout.is_second()
        self.positions = {stop: position for position, stop in enumerate(route)}
        self.steps: list[dict[str, Any]] = []

    def _first_echoes(self) -> Any:
        """Return the echoes for a vehicle that ``problem.vehicles`` has copied from the first."""
        echoes = next(iter(self.source.vehicles.values()))
        return echoes._replace(route={"vehicle": self.vehicle.name})

    def written(self) -> dict[str, Any]:
        self._write_steps()
        last = self.steps[-1]
        orders = list(map(self._order, self.route))
        totals = {key: sum(step[key] for step in self.steps) for key in _TIMES}
        totals["duration"] = last["duration"]
        written = {**self.echoes.route, "cost": self._cost(last)}
        if self.day.statement.loads:
            delivery, pickup = np.sum(list(map(self._amounts, self.route)), axis=0).tolist()
            written |= {"delivery": delivery, "amount": delivery, "pickup": pickup}
        written |= totals | {"priority": sum(order.priority for order in orders)}
        if _has_distances(self.day):
            written["distance"] = last["distance"]
        else:
            for step in self.steps:
                del step["distance"]
        self._locate_open_ends()
        return written | {"steps": self.steps, "violations": _gathered(self.steps)}

    def _locate_open_ends(self) -> None:
        """Put an open start or end at the location of the task next to it."""
        for step, stop in ((self.steps[0], self.route[0]), (self.steps[-1], self.route[-1])):
            if "location" not in step and "location_index" not in step:
                task = self.source.tasks[self.day.layout.stops[stop].name]
                step |= {key: task[key] for key in ("location", "location_index") if key in task}

    def _cost(self, last: dict[str, Any]) -> int:
        """Return the cost as VROOM reports it, from the route's whole seconds and meters."""
        vehicle = self.vehicle
        cost = vehicle.driving_cost * last["duration"] / MINUTE
        cost += vehicle.length_cost * last["distance"] / KILOMETER
        if (costs := self.day.statement.profiles[vehicle.profile].costs) is not None:
            stops = (self.day.layout.stops[stop].place for stop in self.route)
            places = [x for x in (vehicle.start, *stops, vehicle.end) if x is not None]
            legs = costs[places[:-1], places[1:]]
            cost += legs[np.isfinite(legs)].sum()
        return _nearest(vehicle.fixed_cost + cost)

    # Steps.

    def _start(self) -> float:
        """Return the time of the first step. A reply has all breaks after it."""
        start = self.schedule.start
        for rest in reversed([each for each in self.schedule.rests if each.position < 0]):
            start = max(rest.start, min(rest.window.due, start - rest.stated.duration))
        return start

    def _events(self) -> Iterator[_Event]:
        schedule = self.schedule
        stops = self.day.layout.stops
        last = len(self.route)
        legs: list[Call | Schedule] = [*schedule.calls, schedule]
        for position, leg in enumerate(legs):
            length = 0.0 if leg.length >= self._barrier() else leg.length
            driven = 0.0
            for rest in (x for x in schedule.rests if min(max(x.position, 0), last) == position):
                part = (leg.driving if rest.position > last else rest.driven) - driven
                share = part / leg.driving if leg.driving else 0.0
                echo = self.echoes.breaks[rest.stated.name]
                yield _Event(echo, part, share * length, rest.window, 0.0, rest.stated.duration)
                driven += part
            left = leg.driving - driven
            length *= left / leg.driving if leg.driving else 1.0
            if position == last:
                yield _Event(self.echoes.end, left, length, Window(0, self.vehicle.shift.due))
            else:
                call = schedule.calls[position]
                stop = stops[call.stop]
                echo = self.source.tasks[stop.name]
                yield _Event(echo, left, length, call.window, call.parking, stop.service, call.stop)

    def _barrier(self) -> float:
        return float(getattr(self.day.network.travel, "barrier", math.inf))

    def _write_steps(self) -> None:
        time = self._start()
        load = np.zeros(len(self.day.statement.loads), np.int64)
        for stop in (x for x in self.route if len(self._order(x).stops) == 1):
            load += self._amounts(stop)[0]
        duration = 0
        driving = 0.0
        length = 0.0
        tasks = 0
        for event in (_Event(self.echoes.start, 0.0, 0.0, Window()), *self._events()):
            arrival = time + event.driving
            start = max(arrival, event.window.ready)
            # Each duration is a difference of whole times, so that a reply's figures add up.
            duration += _seconds(arrival) - _seconds(time)
            driving += event.driving
            length += event.length
            time = start + event.setup + event.service
            step = {
                **event.echo,
                "setup": _seconds(event.setup),
                "service": _seconds(event.service),
                "waiting_time": _seconds(start) - _seconds(arrival),
            }
            if event.stop is not None:
                tasks += 1
                delivery, pickup = self._amounts(event.stop)
                load += pickup - delivery
                step["job"] = step["id"]  # the old key, which VROOM still writes for every task
            step |= {"load": load.tolist()} if len(load) else {}
            step |= {"arrival": self.source.origin + _seconds(arrival), "duration": duration}
            step["violations"] = self._violations(event, start, load, (tasks, driving, length))
            step["distance"] = _nearest(length * KILOMETER)
            self.steps.append(step)

    def _violations(
        self, event: _Event, start: float, load: Any, totals: tuple[int, float, float]
    ) -> list[dict[str, Any]]:
        """Return what a step breaks, which only a plan that is being verified can."""
        vehicle = self.vehicle
        tasks, driving, length = totals
        stop = event.stop
        broken = {
            "load": bool(vehicle.capacity) and (load > vehicle.capacity).any(),
            "max_tasks": stop is not None and tasks > vehicle.max_stops,
            "skills": stop is not None and not self._order(stop).skills <= vehicle.skills,
            "precedence": stop is not None and self._is_out_of_turn(stop),
            "max_travel_time": (driving - vehicle.max_driving) * MINUTE > _NOISE,
            "max_distance": (length - vehicle.max_length) * KILOMETER > _NOISE,
        }
        violations: list[dict[str, Any]] = [{"cause": x} for x, holds in broken.items() if holds]
        if (delay := (start - event.window.due) * MINUTE) > _NOISE:
            violations.insert(0, {"cause": "delay", "duration": math.ceil(delay - _NOISE)})
        return violations

    def _is_out_of_turn(self, stop: int) -> bool:
        if len(self._order(stop).stops) == 1:
            return False
        pickup = stop - int(self.is_second[stop])
        return self.positions.get(pickup, math.inf) > self.positions.get(pickup + 1, -1)

    def _order(self, stop: int) -> Order:
        return self.day.statement.orders[int(self.day.layout.order_of[stop])]

    def _amounts(self, stop: int) -> Any:
        """Return an array of two rows: what is delivered at a stop, and what is picked up."""
        order = self._order(stop)
        none = (0.0,) * len(self.day.statement.loads)
        if len(order.stops) == 1:
            return np.array([order.delivery or none, order.pickup or none], np.int64)
        amounts = np.array([none, order.carried or none], np.int64)
        return amounts[::-1] if self.is_second[stop] else amounts

"""The times at which the vehicles of an earlier plan are taken to do things.

They are worked out from its routes. A run sheet's own times count where they differ, as they do if
the plan is itself a revision, or if the dispatcher has entered a delay.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path

import attrs

from hillwalk import quote, warn
from hillwalk_vrp._fleet.day import Day, Schedule
from hillwalk_vrp._fleet.layout import Layout
from hillwalk_vrp._fleet.network import Aims, build
from hillwalk_vrp._fleet.replanning.earlier import Earlier, Times
from hillwalk_vrp._fleet.statement import (
    Break,
    Name,
    Revision,
    Statement,
    Vehicle,
    Window,
    window_at,
    windows_from,
)
from hillwalk_vrp._fleet.travel import travel_of

# A run sheet rounds clock times to the minute.
_HALF_A_MINUTE = 0.5 - 1e-6


def schedules_of(statement: Statement, earlier: Earlier, path: Path) -> dict[int, Schedule]:
    """Return the schedule of each vehicle that an earlier plan uses."""
    statement = attrs.evolve(statement, now=None, revision=Revision())
    layout = Layout(statement)
    schedules = _scheduled(layout, earlier.routes)
    vehicles = list(statement.vehicles)
    routes: list[list[Name]] = [[] for _ in vehicles]
    rounding = _HALF_A_MINUTE if statement.units.has_clock else 0.0
    for number, schedule in schedules.items() if earlier.times else ():
        times = earlier.times[number]
        known = [each for each in (times.start, *times.calls) if not math.isnan(each)]
        if known != sorted(known):
            whose = f"the times of vehicle {quote(vehicles[number].name)}"
            warn(f"{whose} do not ascend, so they are worked out anew", path)
        elif _differs(times, schedule, rounding):
            vehicles[number] = _following(layout, vehicles[number], schedule, times, rounding)
            routes[number] = earlier.routes[number]
    if any(routes):
        schedules |= _scheduled(Layout(attrs.evolve(statement, vehicles=vehicles, now=0.0)), routes)
    return schedules


def _scheduled(layout: Layout, routes: Sequence[Sequence[Name]]) -> dict[int, Schedule]:
    network, named_rules = build(layout, *travel_of(layout, layout.statement.rounding), Aims())
    day = Day(layout, network, named_rules, Aims())
    return {
        at: day.schedule(at, route) for at, route in enumerate(layout.stops_of(routes)) if route
    }


def _differs(times: Times, schedule: Schedule, rounding: float) -> bool:
    pairs = [
        (times.start, schedule.start),
        *zip(times.calls, (call.start for call in schedule.calls), strict=True),
        *zip(times.breaks[::-1], (rest.start for rest in schedule.rests[::-1]), strict=False),
    ]
    return any(abs(given - found) > rounding + 1e-5 + 1e-9 * found for given, found in pairs)


def _following(
    layout: Layout, vehicle: Vehicle, schedule: Schedule, times: Times, rounding: float
) -> Vehicle:
    """Return a vehicle that does nothing earlier than a run sheet says."""

    def earliest(given: float, found: float, windows: Sequence[Window]) -> float:
        """Return the start that a time stands for. ``found`` is the one that was worked out."""
        if math.isnan(given):
            return window_at(windows, found).ready
        if abs(given - found) <= rounding + 1e-5:
            return found
        return max(given - rounding, window_at(windows, given + rounding).ready)

    start = schedule.start
    if not math.isnan(times.start):
        start = earliest(times.start, schedule.start, [layout.shift_of(vehicle)])
    stops = [layout.stops[call.stop] for call in schedule.calls]
    calls = zip(times.calls, schedule.calls, stops, strict=True)
    # A revised plan lacks the breaks that came before the route.
    rests = zip(times.breaks[::-1], schedule.rests[::-1], strict=False)
    taken = [
        held(rest.stated, earliest(time, rest.start, rest.stated.windows)) for time, rest in rests
    ][::-1]
    others = starting_from(
        attrs.evolve(vehicle, breaks=vehicle.breaks[: -len(taken) or None]), start
    )
    return attrs.evolve(
        vehicle,
        shift=Window(start, vehicle.shift.due),
        latest_start=start,
        breaks=(*others.breaks, *(each for each in taken if each.windows[0].ready >= start)),
        done=tuple(stop.name for stop in stops),
        done_starts=tuple(earliest(time, call.start, stop.windows) for time, call, stop in calls),
    )


def held(stated: Break, start: float) -> Break:
    """Return a break that starts at one time."""
    return attrs.evolve(stated, windows=(Window(start, start),))


def starting_from(vehicle: Vehicle, time: float) -> Vehicle:
    """Return a vehicle that stands idle until some time, and takes what breaks it can by then."""
    breaks = list(vehicle.breaks)
    free = vehicle.shift.ready
    while breaks:
        end = windows_from(breaks[0].windows, free)[0].ready + breaks[0].duration
        if end > time and breaks[0].windows[-1].due >= time:
            break
        free = end
        del breaks[0]
    return attrs.evolve(
        vehicle, shift=Window(max(free, time), vehicle.shift.due), breaks=tuple(breaks)
    )

"""The objective, split by rule."""

from __future__ import annotations

import collections
from collections.abc import Iterator, Sequence

from hillwalk import Rule
from hillwalk_routes import Windows
from hillwalk_tables import tidy
from hillwalk_vrp._fleet.day import Call
from hillwalk_vrp._fleet.plan.runs import Run, Runner
from hillwalk_vrp._fleet.rules.timetable import Timetable

_VEHICLES_FIRST = "vehicles first"
_FIXED = "fixed costs"
_DISTANCE = "distance"
_MISSING_ROADS = "missing roads"
_DRIVING = "driving"
_WORKING_TIME = "working time"
_OVERTIME = "overtime"
_LATENESS = "lateness"
_LEFT_OUT = "orders left out"


def costs_of(runner: Runner, run: Run) -> dict[str, float]:
    """Return a route's costs by rule, without the one that only serves to put vehicles first."""
    vehicle = run.vehicle
    costs: dict[str, float] = collections.defaultdict(float)
    costs[_FIXED] = vehicle.fixed_cost
    costs[_DRIVING] = vehicle.driving_cost * run.driving
    costs[_length_rule(runner)] += vehicle.length_cost * run.length
    if run.is_missing.any():
        costs[_MISSING_ROADS] = vehicle.length_cost * runner.barrier * run.is_missing.sum()
    of_time = vehicle.time_cost * run.driving
    for rule, cost in zip(runner.day.network.rules, run.prices[:, 0].tolist(), strict=True):
        if isinstance(rule, Windows | Timetable):
            of_time += cost
        elif rule.has_cost:
            costs[rule.title] += cost
    for name, cost in _time_costs(runner, run, of_time).items():
        costs[name] += cost
    return costs


def _length_rule(runner: Runner) -> str:
    return _DISTANCE if runner.words.has_lengths else _DRIVING


def _time_costs(runner: Runner, run: Run, total: float) -> dict[str, float]:
    """Split what the rules charge for a route's times."""
    parts = {
        _WORKING_TIME: run.vehicle.time_cost * run.duration,
        _OVERTIME: run.vehicle.overtime_cost * run.overtime,
        _LATENESS: sum(cost for _, _, cost in _late_calls(runner, run)),
    }
    # A route that breaks a rule of time has no timetable, and the rules charge it by an estimate.
    # On any other route, the parts add up to the total already.
    shown = sum(parts.values())
    if not shown:
        return {_WORKING_TIME if run.vehicle.time_cost else _OVERTIME: total}
    return {name: cost * total / shown for name, cost in parts.items()}


def _late_calls(runner: Runner, run: Run) -> Iterator[tuple[Call, float, float]]:
    """Yield each call that is late at a price, with its lateness and its cost."""
    for call in run.schedule.calls:
        rate = runner.layout.stops[call.stop].late_cost
        lateness = call.start - call.window.due
        if rate is not None and lateness > runner.slack:
            yield call, lateness, rate * lateness


def _names(runner: Runner) -> list[str]:
    """List the costs that the instance has, even if a plan avoids them."""
    day = runner.day
    vehicles = day.statement.vehicles
    applies = [
        (_VEHICLES_FIRST, day.aims.vehicle_cost),
        (_FIXED, any(each.fixed_cost for each in vehicles)),
        (_length_rule(runner), any(each.length_cost for each in vehicles)),
        (_DRIVING, any(each.driving_cost for each in vehicles)),
        (_WORKING_TIME, any(each.time_cost for each in vehicles)),
        (_OVERTIME, any(each.overtime_cost for each in vehicles)),
        (_LATENESS, any(each.late_cost is not None for each in day.layout.stops)),
        (_LEFT_OUT, any(each.is_optional for each in day.statement.orders)),
        *(
            (x.title, x.has_cost)
            for x in day.network.rules
            if not isinstance(x, Windows | Timetable)
        ),
    ]
    return [name for name, is_used in applies if is_used] or [_length_rule(runner)]


def cost_rules(runner: Runner, runs: Sequence[Run], skip_costs: float) -> list[Rule]:
    """Return the terms of the objective. ``skip_costs`` is what the orders left out cost."""
    words = runner.words
    totals = dict.fromkeys(_names(runner), 0.0)
    of_plan = {_VEHICLES_FIRST: runner.day.aims.vehicle_cost * len(runs), _LEFT_OUT: skip_costs}
    for costs in (of_plan, *(costs_of(runner, run) for run in runs)):
        for name, cost in costs.items():
            if cost:
                totals[name] = totals.get(name, 0.0) + cost
    causes = {
        _OVERTIME: [
            f"{words.vehicle(run.number)} works {words.span(run.overtime)} of overtime"
            for run in runs
            if run.vehicle.overtime_cost and run.overtime > runner.slack
        ],
        _LATENESS: [
            f"{words.vehicle(run.number)} is {words.span(late)} late for {words.stop(call.stop)}"
            for run in runs
            for call, late, _ in _late_calls(runner, run)
        ],
    }
    return [Rule(name, tidy(cost, 13), causes.get(name, ())) for name, cost in totals.items()]

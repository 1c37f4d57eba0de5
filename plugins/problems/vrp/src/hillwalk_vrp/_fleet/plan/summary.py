"""A plan at a glance: its key figures, and a line for each vehicle in use."""

from __future__ import annotations

import math
from collections.abc import Sequence

from hillwalk import Cell, KeyFigure, PlanTable
from hillwalk_tables import tidy
from hillwalk_vrp._fleet.plan.changes import change_figures
from hillwalk_vrp._fleet.plan.costs import costs_of
from hillwalk_vrp._fleet.plan.omissions import Omission
from hillwalk_vrp._fleet.plan.runs import Run, Runner
from hillwalk_vrp._fleet.plan.sheet import sources_of


def key_figures(
    runner: Runner, runs: Sequence[Run], omissions: Sequence[Omission], changes: PlanTable | None
) -> list[KeyFigure]:
    words = runner.words
    indexes = runner.layout.order_of.tolist()
    served = {indexes[stop] for run in runs for stop in run.route if stop < len(indexes)}
    figures = [KeyFigure("vehicles used", len(runs)), KeyFigure("orders served", len(served))]
    if omissions:
        figures.append(KeyFigure("orders not served", len(omissions)))
    if runner.layout.reloads:
        figures.append(KeyFigure("trips", sum(len(run.trips) for run in runs)))
    if words.has_lengths:
        figures.append(KeyFigure("distance", tidy(sum(x.length for x in runs)), words.units.length))
    if words.has_times:
        unit = "h" if words.units.has_clock else words.units.time
        figures.append(KeyFigure("driving time", words.moment(sum(x.driving for x in runs)), unit))
        figures.append(KeyFigure("time at work", words.moment(sum(x.duration for x in runs)), unit))
    if fills := [fill for run in runs if (fill := _fill(run)) is not None]:
        figures.append(KeyFigure("capacity used", tidy(round(sum(fills) / len(fills), 1)), "%"))
    if runs and words.units.has_clock:
        figures.append(KeyFigure("last return", words.moment(max(x.schedule.end for x in runs))))
    if (now := runner.statement.now) is not None:
        figures.append(KeyFigure("planned from", words.moment(now), words.moment_unit))
    if changes:
        figures += change_figures(changes)
    return figures


def _fill(run: Run) -> float | None:
    """Return the percentage of its capacity that a vehicle uses, in its fullest kind of load."""
    pairs = zip(run.on_board.max(axis=0).tolist(), run.vehicle.capacity, strict=False)
    return max((100 * load / most for load, most in pairs if 0 < most < math.inf), default=None)


def vehicles_table(runner: Runner, runs: Sequence[Run]) -> PlanTable:
    words = runner.words
    statement = runner.statement
    columns: dict[str, list[Cell]] = {}
    units = {}

    def add(heading: str, cells: Sequence[Cell], unit: str = "") -> None:
        columns[heading] = list(cells)
        units[heading] = unit

    add("vehicle", [words.vehicle_name(run.number) for run in runs])
    if len({each.start for each in statement.vehicles}) > 1:
        add("from", [words.end_name(x.vehicle.start, x.vehicle.start_depot) for x in runs])
    add("stops", [run.stops for run in runs])
    if runner.layout.reloads:
        add("trips", [len(run.trips) for run in runs])
    for kind, (name, unit) in enumerate(words.loads):
        prefix = f"{name} " * (len(words.loads) > 1)
        add(f"most {prefix}on board", [tidy(float(x.on_board[:, kind].max())) for x in runs], unit)
        if any(x.capacity and x.capacity[kind] < math.inf for x in statement.vehicles):
            limits = (x.vehicle.capacity[kind] if x.vehicle.capacity else math.inf for x in runs)
            add(f"{prefix}capacity", [tidy(x) if x < math.inf else None for x in limits], unit)
    if words.has_lengths:
        add("distance", [words.distance(run.length) for run in runs], words.units.length)
    if words.has_times:
        add("driving", [words.moment(run.driving) for run in runs], words.moment_unit)
        add("start", [words.moment(run.schedule.start) for run in runs], words.moment_unit)
        add("end", [words.moment(run.schedule.end) for run in runs], words.moment_unit)
        add("duration", [words.moment(run.duration) for run in runs], words.moment_unit)
    add("cost", [tidy(sum(costs_of(runner, x).values())) for x in runs], words.units.money)
    return PlanTable(
        "vehicles",
        list(columns),
        list(zip(*columns.values(), strict=True)),
        units={heading: unit for heading, unit in units.items() if unit},
        by=["vehicle"],
        sources=sources_of(statement, "vehicle_rows", [run.vehicle for run in runs]),
    )

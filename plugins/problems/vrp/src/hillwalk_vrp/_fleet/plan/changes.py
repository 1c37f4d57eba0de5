"""How a revised plan stands to the earlier one: what is done, and what has changed."""

from __future__ import annotations

import collections
from collections.abc import Sequence

from hillwalk import Cell, KeyFigure, PlanTable
from hillwalk_vrp._fleet.plan.runs import Run, Runner
from hillwalk_vrp._fleet.statement import Statement

_NEW = "new"
_ADDED = "added"
_MOVED = "moved"
_DROPPED = "dropped"
_CANCELED = "canceled"


def progress_of(statement: Statement, start: float, end: float) -> str | None:
    """Say whether something is done or under way at the time of the revision."""
    if statement.now is None or start >= statement.now:
        return None
    return "done" if end <= statement.now else "under way"


def status_of(runner: Runner, run: Run, position: int) -> str | None:
    """Return the word by which the run sheet marks the stop at a position."""
    call = run.schedule.calls[position]
    if call.stop in runner.fixed(run.number):
        return progress_of(runner.statement, call.start, call.departure) or "next"
    if runner.is_on_board(call.stop):
        return "on board"
    orders = runner.layout.order_of
    is_order = call.stop < len(orders)
    return _change(runner.statement, orders[call.stop], run.number) if is_order else None


def _change(statement: Statement, order: int, vehicle: int | None) -> str | None:
    """Say what has changed for an order that now has some vehicle, or none."""
    earlier = statement.orders[order].earlier_vehicle
    if statement.revision is None:
        return None
    if order in statement.revision.new:
        return _NEW
    if vehicle == earlier:
        return None
    return _DROPPED if vehicle is None else _ADDED if earlier is None else _MOVED


def changes_of(runner: Runner, runs: Sequence[Run]) -> PlanTable | None:
    """Return a row for each order that has changed, or None if there is no earlier plan."""
    statement = runner.statement
    if statement.revision is None:
        return None

    def name(vehicle: int | None) -> Cell:
        return None if vehicle is None else runner.words.vehicle_name(vehicle)

    orders = runner.layout.order_of.tolist()
    vehicles = {orders[x]: run.number for run in runs for x in run.route if x < len(orders)}
    rows: list[list[Cell]] = [
        [order.name, change, name(order.earlier_vehicle), name(vehicles.get(index))]
        for index, order in enumerate(statement.orders)
        if (change := _change(statement, index, vehicles.get(index)))
    ]
    rows += [[stop, _CANCELED, name(owner), None] for stop, owner in statement.revision.canceled]
    return PlanTable("changes", ["order", "change", "earlier vehicle", "vehicle"], rows)


def change_figures(changes: PlanTable) -> list[KeyFigure]:
    counts = collections.Counter(row[1] for row in changes.rows)
    shown = [_NEW, _MOVED, *(each for each in (_ADDED, _DROPPED, _CANCELED) if counts[each])]
    return [
        KeyFigure(f"orders {each}" if each != _NEW else "new orders", counts[each])
        for each in shown
    ]

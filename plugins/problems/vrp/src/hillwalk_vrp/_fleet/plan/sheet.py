"""The run sheet: all that each vehicle does, in order, and then the orders that are left out."""

from __future__ import annotations

import collections
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from hillwalk import Array, Cell, PlanTable
from hillwalk_tables import tidy
from hillwalk_vrp._description import UNSERVED
from hillwalk_vrp._fleet.day import Rest
from hillwalk_vrp._fleet.plan.changes import progress_of, status_of
from hillwalk_vrp._fleet.plan.omissions import Omission
from hillwalk_vrp._fleet.plan.runs import Run, Runner
from hillwalk_vrp._fleet.statement import Name, Statement, Window, window_at

NAME = "run sheet"
START = "start"
BREAK = "break"
END = "end"
_SO_FAR = "distance so far"
_KEPT_OUT = "kept out by"
_MOMENTS = ("ready", "due", "arrival", "start", "departure")
# The headings, read or written, that a kind of load must not take.
_TAKEN = {*_MOMENTS, "vehicle", "position", "activity", "stop", "order", "place", "status"}
_TAKEN |= {"wait", "late", "on board", _SO_FAR, _KEPT_OUT}

Cells: TypeAlias = dict[str, Cell]


class Line(NamedTuple):
    """A row of the run sheet, with its cells by heading, and the stop that it is about, or -1."""

    cells: Cells
    stop: int = -1


def sources_of(statement: Statement, rows: str, owners: Sequence[Any]) -> dict[str, list[Any]]:
    """Return a table's ``sources``, given the order or the vehicle of each row, or None.

    ``rows`` is the attribute of the statement's source that says where in the input those stand.
    """
    known = getattr(statement.source, rows, None)
    if known is None:
        return {}
    table = {"order_rows": "orders", "vehicle_rows": "vehicles"}[rows]
    return {table: [None if x is None or x.source is None else known[x.source] for x in owners]}


class Sheet:
    """The run sheet of one plan.

    Attributes
    ----------
    handled
        For each column of what is delivered or picked up: its amount for each stop.
    aboard
        For each column of what is on board: the index of its kind of load.
    """

    def __init__(self, runner: Runner, runs: Sequence[Run], omissions: Sequence[Omission]) -> None:
        self.runner = runner
        self.words = words = runner.words
        self.statement = runner.statement
        self.stops = runner.layout.stated_stops
        self.units = dict.fromkeys(_MOMENTS, words.moment_unit)
        self.units |= {"wait": words.time_unit, "late": words.time_unit}
        self.units[_SO_FAR] = words.units.length
        self.handled: dict[str, list[float]] = {}
        self.aboard: dict[str, int] = {}
        self._choose_loads()
        self.lines = [
            Line(cells | {"vehicle": words.vehicle_name(run.number)}, stop)
            for run in runs
            for cells, stop in self._of_run(run)
        ]
        self.lines += self._of_omissions(omissions)
        self.columns = self._columns()

    def table(self) -> PlanTable:
        return PlanTable(
            NAME,
            self.columns,
            self.rows(self.lines),
            units={each: self.units[each] for each in self.columns if self.units.get(each)},
            by=["vehicle"],
            sources=self.sources(self.lines),
            editable=True,
        )

    def rows(self, lines: Sequence[Line]) -> list[list[Cell]]:
        return [list(map(line.cells.get, self.columns)) for line in lines]

    def sources(self, lines: Sequence[Line]) -> dict[str, list[Any]]:
        orders = [self.words.order_of(line.stop) if line.stop >= 0 else None for line in lines]
        return sources_of(self.statement, "order_rows", orders)

    # Columns.

    def _choose_loads(self) -> None:
        """One column holds what is handled, unless some stop both delivers and picks up."""
        deliveries, pickups, shipped = self.runner.amounts
        off = deliveries - shipped.clip(max=0)
        on = pickups + shipped.clip(min=0)
        ways: dict[str, Array] = {"": off + on}
        if (off.any(axis=1) & on.any(axis=1)).any():
            ways = {"delivered": off, "picked up": on}
        for kind, (name, unit) in enumerate(self.words.loads):
            prefix = f"{name} " * (len(self.words.loads) > 1)
            for way, amounts in ways.items():
                if amounts[:, kind].any():
                    own = f"{name} handled" if name.casefold() in _TAKEN else name
                    heading = prefix + way if way else own
                    self.handled[heading] = amounts[:, kind].tolist()
                    self.aboard[f"{prefix}on board"] = kind
                    self.units |= dict.fromkeys((heading, f"{prefix}on board"), unit)

    def _columns(self) -> list[str]:
        """Choose the columns that say something. What a driver needs most comes first."""
        statement = self.statement
        has_times = self.words.has_times
        filled = {x for line in self.lines for x, cell in line.cells.items() if cell is not None}
        has_places = not statement.is_numbered and any(
            str(statement.places[stop.place]) != str(stop.name) for stop in self.stops
        )
        shown = {
            **dict.fromkeys(("vehicle", "position", "activity", "stop"), True),
            "order": any(order.name != order.stops[0].name for order in statement.orders),
            "place": has_places or any(each.breaks for each in statement.vehicles),
            "status": "status" in filled,
            **dict.fromkeys(("arrival", "wait", "start", "departure"), has_times),
            **dict.fromkeys(self.handled, True),
            **dict.fromkeys(("ready", "due"), bool(filled & {"ready", "due"})),
            "late": "late" in filled,
            **dict.fromkeys(self.aboard, True),
            _SO_FAR: self.words.has_lengths,
            _KEPT_OUT: _KEPT_OUT in filled,
        }
        return [heading for heading, is_shown in shown.items() if is_shown]

    # Rows.

    def _of_run(self, run: Run) -> Iterator[Line]:
        vehicle = run.vehicle
        schedule = run.schedule
        places = [vehicle.start, *(self.stops[stop].place for stop in run.route), vehicle.end]
        names = list(map(self._place, places))
        so_far = [0.0, *run.lengths.cumsum().tolist()]
        rests = collections.defaultdict(list)
        for rest in schedule.rests:
            rests[rest.position].append(rest)

        def at(index: int) -> Cells:
            return {"place": names[index], _SO_FAR: self.words.distance(so_far[index])}

        def rests_on_leg(index: int, driving: float) -> Iterator[Line]:
            for rest in rests[index]:
                where = at(index + (rest.driven > 0))
                if 0 < rest.driven < driving:
                    where = {"place": f"on the way to {names[index + 1]}"}
                yield Line(self._of_rest(rest) | where)

        yield from (Line(self._of_rest(rest) | at(0)) for rest in rests[-1])
        home = self.words.end_name(vehicle.start, vehicle.start_depot)
        times = self._times(None, schedule.start, schedule.departure)
        yield Line({"activity": START, "stop": home} | at(0) | times | self._aboard(run, 0))
        for position, call in enumerate(schedule.calls):
            yield from rests_on_leg(position, call.driving)
            yield Line(self._of_call(run, position) | at(position + 1), call.stop)
        yield from rests_on_leg(len(run.route), schedule.driving)
        home = self.words.end_name(vehicle.end, vehicle.end_depot)
        yield Line({"activity": END, "stop": home} | at(-1) | self._times(schedule.end, None, None))
        yield from (Line(self._of_rest(rest) | at(-1)) for rest in rests[len(run.route) + 1])

    def _of_omissions(self, omissions: Sequence[Omission]) -> Iterator[Line]:
        is_taken = any(str(each.name).casefold() == UNSERVED for each in self.statement.vehicles)
        for omission in omissions:
            why: Cells = {"vehicle": None if is_taken else UNSERVED, _KEPT_OUT: omission.rule}
            for stop in omission.stops:
                windows = self.stops[stop].windows or (Window(),)
                window = self._window(Window(windows[0].ready, windows[-1].due))
                yield Line(self._of_stop(stop) | window | why, stop)

    def _of_stop(self, stop: int) -> Cells:
        order = self.words.order_of(stop)
        return {
            "activity": self.words.activity(stop),
            "stop": self.stops[stop].name,
            "order": order.name if order else None,
            "place": self._place(self.stops[stop].place),
            **{heading: tidy(amounts[stop]) or None for heading, amounts in self.handled.items()},
        }

    def _of_call(self, run: Run, position: int) -> Cells:
        call = run.schedule.calls[position]
        window = window_at(self.stops[call.stop].windows, call.start + self.runner.slack)
        return {
            "position": position + 1,
            **self._of_stop(call.stop),
            **self._window(window, call.start),
            **self._times(call.arrival, call.start, call.departure),
            **self._aboard(run, position + 1),
            "status": status_of(self.runner, run, position),
        }

    def _of_rest(self, rest: Rest) -> Cells:
        cells = self._times(None, rest.start, rest.start + rest.stated.duration)
        if not cells["status"]:  # the window of a break that has begun is only its start
            cells |= self._window(rest.window, rest.start)
        return cells | {"activity": BREAK, "stop": rest.stated.name}

    # Cells.

    def _place(self, place: int | None) -> Name | None:
        return None if place is None else self.statement.places[place]

    def _aboard(self, run: Run, row: int) -> Cells:
        loads = run.on_board[row].tolist()
        return {heading: tidy(loads[kind]) for heading, kind in self.aboard.items()}

    def _window(self, window: Window, start: float = -math.inf) -> Cells:
        moment = self.words.moment
        lateness = start - window.due
        late = tidy(lateness, 4) if lateness > self.runner.slack else None
        return {"ready": moment(window.ready or None), "due": moment(window.due), "late": late}

    def _times(self, arrival: float | None, start: float | None, departure: float | None) -> Cells:
        moment = self.words.moment
        times = [each for each in (arrival, start, departure) if each is not None]
        return {
            "arrival": moment(arrival),
            "wait": None if arrival is None or start is None else self.words.wait(arrival, start),
            "start": moment(start),
            "departure": moment(departure),
            "status": progress_of(self.statement, times[0], times[-1]),
        }

"""Reading all of a shop's tables, in the order in which they depend on each other."""

from __future__ import annotations

import collections
from collections.abc import Collection
from typing import Any

from hillwalk import InputError, account_of, note_unread, quote, warn
from hillwalk_schedules import Origin
from hillwalk_shop._tables.beginning import beginning
from hillwalk_shop._tables.calendars import Calendars
from hillwalk_shop._tables.cells import error_at, names_in
from hillwalk_shop._tables.clock import Clock
from hillwalk_shop._tables.declared import JOBS, MACHINES, ROUTING, SETUP_ROWS, STOCKS, TOOLS
from hillwalk_shop._tables.jobs import orders_of
from hillwalk_shop._tables.machines import Machines
from hillwalk_shop._tables.operators import Operators
from hillwalk_shop._tables.own import Figures
from hillwalk_shop._tables.rows import Record, read_jobs, read_routing
from hillwalk_shop._tables.setups import Setups
from hillwalk_shop._tables.shifts import Shift
from hillwalk_shop._tables.sources import Sources, columns_in, doubt_others
from hillwalk_shop._tables.supplies import Stocks, Tools
from hillwalk_tables import Columns, OwnColumns, key_of, require_columns

_LONGEST = 10**9


class Reading:
    """All that the tables say, with times in minutes."""

    def __init__(self, sources: Sources) -> None:
        self.sources = sources
        settings = sources.settings
        # This account comes before the tables' own, so that its columns are the ones kept.
        own = account_of((ROUTING.name, id(settings)), lambda: OwnColumns(ROUTING.name))
        routing = require_columns(sources.routing, ROUTING, otherwise="a published shop")
        doubt_others(routing)
        further = settings.orders and settings.other_table(sources.path, ROUTING, settings.orders)
        own.tables += filter(None, [routing, columns_in(further or None, ROUTING)])
        timed = "duration" if "duration" in routing else "time per piece"
        self.clock = clock = Clock(routing.heading(timed), settings.begins)
        table = sources.table(SETUP_ROWS)
        self.setups = setups = Setups(table, clock) if table else None
        jobs = sources.jobs()
        has_quantities = any("time per piece" in each for each in own.tables)
        given = [
            read_routing(each, first, clock, setups, has_quantities=has_quantities)
            for each, first in zip(own.tables, (0, len(routing.rows)), strict=False)
        ]
        listed = read_jobs(jobs, clock, setups, has_quantities=has_quantities) if jobs else []
        self.orders = orders_of(given[0], given[1] if given[1:] else [], listed)
        self.figures = Figures(own, OwnColumns(JOBS.name, [jobs] if jobs else []), self.orders)
        rows = [row for order in self.orders for step in order.steps for row in step.rows]
        rows.sort(key=lambda row: row.origin.row)
        self._multiply_by_quantities(rows)
        self.machines = Machines(sources.columns(MACHINES), clock)
        self.machines.learn(row.cells["machine"] for row in rows)
        shifts = sources.shifts()
        self.machines.add_shifts(shifts, clock)
        self.operators = Operators(sources, clock, self.machines, rows)
        self.tools = Tools(sources.columns(TOOLS), rows)
        self.stocks = Stocks(sources.columns(STOCKS), rows, clock)
        self.calendars = Calendars(sources, clock, self._owners)
        self._check_hours(shifts[0] if shifts else self.machines.columns)
        self._name_families(rows)
        # Further jobs must not move the beginning, from which an earlier plan counts.
        first = [x for x in self.orders if x.steps[0].origin.row < len(routing.rows)]
        self.begin = beginning(sources, clock, first or self.orders, self.calendars.first_day)

    def _multiply_by_quantities(self, rows: list[Record]) -> None:
        for row in (row for row in rows if "duration" not in row.cells):
            if "quantity" not in row.cells:
                raise error_at(row.origin, 'expected a "quantity" for the time per piece')
            row.cells["duration"] = row.cells["time per piece"] * row.cells["quantity"]
            if row.cells["duration"] > _LONGEST:
                raise error_at(row.origin, "the time per piece times the quantity is too long")
        self.clock.note([row.cells["duration"] for row in rows])

    def _owners(self, cell: str, origin: Origin) -> Collection[object]:
        """Find the machines and the operators that a cell names."""
        known = collections.ChainMap[str, Any](self.machines.known, self.operators.known)
        owners: list[object] = []
        for name in names_in(cell, known):
            owners += known.get(key_of(name)) or self.machines.listed(name, origin)
        return owners

    def _check_hours(self, columns: Columns | None) -> None:
        shifts = {shift for machine in self.machines.stated for shift in machine.shifts}
        if columns and shifts - {Shift()}:
            self.clock.require_dates(columns)
            if not (self.calendars.first_day or any(shift.weekdays for shift in shifts)):
                message = 'the machines work on all seven days; a column "days" can say Mon-Fri'
                warn(message, columns.table.path, calm=True)
        if self.operators.columns and self.operators.has_hours():
            self.clock.require_dates(self.operators.columns)

    def _name_families(self, rows: list[Record]) -> None:
        """Where no column has families, the setups can be from job to job, or step to step."""
        setups = self.setups
        if setups is None:
            for machine in [x for x in self.machines.stated if x.family and x.origin][:1]:
                assert machine.origin is not None
                what = "the family that a machine is set up for"
                why = "there is no table of setups"
                note_unread(what, machine.origin.path, machine.origin.line, why=why)
            return
        if any("family" in row.cells for row in rows):
            return
        steps = [(order, step) for order in self.orders for step in order.steps]
        by_step = any(step.name in setups for _, step in steps)
        if setups.names and not (by_step or any(order.name in setups for order in self.orders)):
            names = ", ".join(map(quote, setups.names[:3]))
            message = f'expected a column "family" with the names in the setups, such as {names}'
            raise InputError(message, self.sources.routing.path)
        for order, step in steps:
            for row in step.rows:
                row.cells["family"] = step.name if by_step else order.name

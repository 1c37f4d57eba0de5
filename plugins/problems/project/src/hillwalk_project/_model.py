"""Stating a project by Python calls."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from hillwalk import InputError, quote
from hillwalk_toolkit import Builder

Time: TypeAlias = dt.date | str | float
Needs: TypeAlias = Mapping[str, float] | Sequence[str] | str


class ProjectModel(Builder):
    """An instance of ``project`` that a program builds, call by call.

    Each call adds a row to a table, and takes what a cell of that table can hold. A duration is a
    number of working days, or text such as ``"4h"``. A time is a date, or the working days since
    the beginning. The tables are checked when the model is solved, and the line in a message
    counts the rows of its table.

    Parameters
    ----------
    begins
        The project's first day. With it, the plan shows dates.
    weekdays, hours
        The working days of a week, and the hours in each.

    Attributes
    ----------
    tables
        The rows so far, as ``project`` takes them from Python.
    """

    __public__ = """
        __init__ tables add_task add_mode add_resource add_absence add_holiday
    """

    recipe = "project"

    def __init__(
        self, *, begins: dt.date | str | None = None, weekdays: str = "Mon-Fri", hours: float = 8
    ) -> None:
        self.tables: dict[str, Any] = {"begins": begins, "weekdays": weekdays, "hours": hours}
        self._tasks: dict[str, dict[str, Any]] = {}

    def add_task(
        self,
        name: str,
        duration: float | str | None = None,
        *,
        after: Sequence[str] | str = (),
        needs: Needs = (),
        parent: str | None = None,
        earliest_start: Time | None = None,
        due: Time | None = None,
        weight: float | None = None,
        deadline: Time | None = None,
        skip_cost: float | None = None,
        details: Mapping[str, Any] | None = None,
    ) -> str:
        """Add a task, and return its name.

        Parameters
        ----------
        name
            What it is called. No two tasks have one name.
        duration
            Its working time. A summary has none, nor has a task that gets modes.
        after
            Its predecessors, such as ``["dig", "order SS+2"]``. They can be added later.
        needs
            Its resources, such as ``{"mason": 2}`` or ``["mason", "lift or crane"]``.
        parent
            The summary task that it is part of.
        earliest_start, deadline
            Hard limits on its start and its end.
        due, weight
            When it should end, and what each day after that costs.
        skip_cost
            What leaving it out costs, if it is optional.
        details
            Further cells by their headings, such as ``"actual start"`` or a column for a rule.
        """
        if name in self._tasks:
            raise InputError(f"there is a task {quote(name)} already; add_mode gives it a mode")
        cells = {
            "duration": duration,
            "predecessors": after,
            "resources": needs,
            "parent": parent,
            "earliest start": earliest_start,
            "due": due,
            "weight": weight,
            "deadline": deadline,
            "skip cost": skip_cost,
        }
        # Ids keep a number among the predecessors from being taken for a row's.
        self._tasks[name] = self._add("tasks", {"id": name, **cells, **(details or {})})
        return name

    def add_mode(
        self, task: str, name: str, duration: float | str, *, needs: Needs = (), cost: float = 0
    ) -> None:
        """Add a way to do a task, of which the search chooses one.

        Parameters
        ----------
        task
            The task's name. If it has a duration of its own, that is its first mode.
        name
            What the plan calls this way.
        duration, needs
            As for `add_task`.
        cost
            What it adds to the objective.
        """
        if task not in self._tasks:
            raise InputError(f"there is no task {quote(task)}; call add_task first")
        cells = {"mode": name, "duration": duration, "resources": needs, "mode cost": cost}
        first = self._tasks[task]
        if "duration" in first:
            self._add("tasks", {"id": task, **cells})
        elif first["resources"]:
            raise InputError(f"{quote(task)} has needs but no duration; give them to its modes")
        else:
            first.update(cells)

    def add_resource(
        self,
        name: str,
        capacity: float = 1,
        *,
        consumable: bool = False,
        first: Time | None = None,
        last: Time | None = None,
        weekdays: str | None = None,
    ) -> str:
        """Add a resource, or more units of one, and return its name.

        Parameters
        ----------
        name, capacity
            What it is called, and how many there are.
        consumable
            Whether tasks use it up.
        first, last
            Its first and its last day.
        weekdays
            The days on which it works, such as ``"Mon-Wed"``.
        """
        cells = {"resource": name, "capacity": capacity, "consumable": consumable}
        self._add("resources", cells | {"from": first, "to": last, "weekdays": weekdays})
        return name

    def add_absence(
        self, resource: str, first: Time, last: Time | None = None, *, units: float | None = None
    ) -> None:
        """Take a resource away for some days.

        Parameters
        ----------
        resource
            Its name.
        first, last
            The first day and the last, which by default is the same.
        units
            How many of its units are away. The default is all.
        """
        self._add("absences", {"resource": resource, "from": first, "to": last, "units": units})

    def add_holiday(self, first: dt.date | str, last: dt.date | str | None = None) -> None:
        """Have nobody work on some days.

        Parameters
        ----------
        first, last
            The first day and the last, which by default is the same.
        """
        self._add("holidays", {"from": first, "to": last})

    def _add(self, table: str, cells: Mapping[str, Any]) -> dict[str, Any]:
        row = {heading: cell for heading, cell in cells.items() if cell is not None}
        self.tables.setdefault(table, []).append(row)
        return row

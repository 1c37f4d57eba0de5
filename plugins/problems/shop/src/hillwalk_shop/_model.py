"""Stating a shop by Python calls, each of which adds a row to one of its tables."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from hillwalk import InputError, quote, suggest
from hillwalk_shop._tables import declared
from hillwalk_tables import Layout
from hillwalk_toolkit import Builder


class ShopModel(Builder):
    """An instance of ``shop`` that a program builds, call by call.

    Each call adds a row to a table. Its keywords are that table's columns, with underscores for
    spaces, and ``hillwalk describe shop`` lists them. The values are checked when the model is
    solved, and a message counts the calls of a kind as the lines of their table.

    - A duration is a number, text such as ``"1:30"``, or a timedelta.
    - A time is a number, a date, a datetime, or text such as ``"2027-03-01 06:00"``.
    - Several names are a list, and amounts of several things are a dict.
    - ``details`` is a dict with figures of your own, for rules to read.
    """

    __public__ = """
        __init__ add_job add_operation add_machine add_setup add_holiday add_downtime add_operators
        add_tool add_stock
    """

    recipe = "shop"

    def __init__(self) -> None:
        self.tables: dict[str, list[dict[str, Any]]] = {}
        self._last_steps: dict[tuple[str, str], int] = {}

    def add_job(self, job: Any, **columns: Any) -> None:
        """Say what holds for a whole job. A job also comes about with its first operation.

        Parameters
        ----------
        job
            Its name.
        columns
            Such as ``release``, ``due``, ``deadline``, ``priority``, ``family`` and ``after``.
        """
        self._add(declared.JOBS, columns, job=job)

    def add_operation(self, job: Any, machine: Any, duration: Any = None, **columns: Any) -> str:
        """Add the next step of a job, and return its name, such as ``"WO7-2"``.

        Parameters
        ----------
        job
            The job's name.
        machine
            A machine or a group, a list of alternatives, a dict with the duration on each, or None.
        duration
            Its time on any of them.
        columns
            Such as ``step``, ``setup``, ``wait``, ``max_wait``, ``pauses`` and ``tools``.
        """
        if isinstance(machine, Mapping) and (duration is not None or not machine):
            raise InputError("expected a dict with the duration on each machine, or one duration")
        key = str(job), str(columns.get("route"))
        if (step := columns.pop("step", None)) is None:
            step = self._last_steps.get(key, 0) + 1
        times = machine.items() if isinstance(machine, Mapping) else [(machine, duration)]
        for name, time in times:
            where = "none" if name is None else name
            self._add(declared.ROUTING, columns, job=job, step=step, machine=where, duration=time)
        if str(step).isdecimal():
            self._last_steps[key] = max(int(step), self._last_steps.get(key, 0))
        return "-".join(str(x) for x in (job, columns.get("route"), step) if x is not None)

    def add_machine(self, machine: Any, **columns: Any) -> None:
        """Add a machine, or a further shift of it. If any machine is added, all must be.

        Parameters
        ----------
        machine
            Its name.
        columns
            Such as ``group``, ``count``, ``opens``, ``closes``, ``days`` and ``family``.
        """
        self._add(declared.MACHINES, columns, machine=machine)

    def add_setup(self, before: Any, after: Any, duration: Any, machine: Any = None) -> None:
        """Give the time of a change from one family to another.

        Parameters
        ----------
        before, after
            The two families, or ``"any"``.
        duration
            The time of the change.
        machine
            The machines or groups that it is for. The default is all.
        """
        columns = {"from": before, "to": after}
        self._add(declared.SETUP_ROWS, columns, duration=duration, machine=machine)

    def add_holiday(self, date: Any, **columns: Any) -> None:
        """Close the shop on a day.

        Parameters
        ----------
        date
            The day.
        columns
            ``to`` for the last of several days, and ``machine`` if it is not for all.
        """
        self._add(declared.HOLIDAYS, columns, date=date)

    def add_downtime(self, machine: Any, start: Any, end: Any) -> None:
        """Take a machine or an operator out for a time.

        Parameters
        ----------
        machine
            Its name, or a list of names.
        start, end
            The time.
        """
        self._add(declared.DOWNTIME, {"from": start, "to": end}, machine=machine)

    def add_operators(self, count: int = 1, **columns: Any) -> None:
        """Add a person, or a shift of a crew.

        Parameters
        ----------
        count
            How many they are.
        columns
            Such as ``operator`` for the name, ``opens``, ``closes``, ``machines`` and ``skills``.
        """
        self._add(declared.OPERATORS, columns, count=count)

    def add_tool(self, tool: Any, count: int = 1) -> None:
        """Add a kind of tool. If any is added, all must be.

        Parameters
        ----------
        tool
            Its name.
        count
            How many there are.
        """
        self._add(declared.TOOLS, {}, tool=tool, count=count)

    def add_stock(self, stock: Any, amount: float, arrives: Any = None) -> None:
        """Add what is on hand of a material, or a delivery of it.

        Parameters
        ----------
        stock
            The material's name.
        amount
            How much it is.
        arrives
            When it arrives, if it is not there yet.
        """
        self._add(declared.STOCKS, {}, stock=stock, amount=amount, arrives=arrives)

    def _add(self, layout: Layout, columns: Mapping[str, Any], **given: Any) -> None:
        keywords = {name.replace(" ", "_"): name for name in layout.by_name}
        row = dict(columns.get("details") or {})
        for keyword, value in (given | dict(columns)).items():
            if keyword not in (*keywords, "details"):
                advice = suggest(keyword, keywords)
                raise InputError(f"the table {layout.name} has no {quote(keyword)}; {advice}")
            if keyword != "details" and value is not None:
                row[keywords[keyword]] = _cell(value)
        self.tables.setdefault(layout.name, []).append(row)


def _cell(value: Any) -> Any:
    if isinstance(value, Mapping):
        return "; ".join(f"{name}: {amount}" for name, amount in value.items())
    if isinstance(value, set | frozenset):
        value = sorted(value, key=str)
    return "; ".join(map(str, value)) if isinstance(value, list | tuple | range) else value

"""Putting rows together as steps and jobs, whose rows must not contradict each other."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Collection, Iterable, Sequence
from typing import Any

from hillwalk import note_unread, quote, warn
from hillwalk_schedules import Origin
from hillwalk_shop._tables.cells import error_at
from hillwalk_shop._tables.rows import Record
from hillwalk_tables import key_of

_OF_JOB = frozenset({"release", "due", "deadline", "priority", "job skip cost"})
_OF_STEP = frozenset(
    {
        *("after", "earliest start", "pinned start", "pauses", "optional", "skip cost"),
        *("transfer", "wait", "queue", "max wait", "no wait", "blocking"),
    }
)
_INHERITED = ("family", "quantity")
_NUMBERED = re.compile(r"(\D*)(\d{1,15}(?:\.\d+)?)", re.ASCII)


@dataclasses.dataclass(eq=False, slots=True)
class Step:
    """An operation. Its ``rows`` are its alternatives, and ``facts`` what holds for them all."""

    label: str
    rows: list[Record]
    facts: dict[str, Any] = dataclasses.field(default_factory=dict)
    name: str = ""
    index: int = 0
    skip_cost: float | None = None

    @property
    def origin(self) -> Origin:
        return self.rows[0].origin


@dataclasses.dataclass(eq=False)
class Order:
    """A job. Each of its ``routes`` lists steps in their order, and one route is done."""

    name: str
    origin: Origin
    routes: list[list[Step]]
    facts: dict[str, Any]
    skip_cost: float | None = None

    @property
    def steps(self) -> list[Step]:
        return [step for route in self.routes for step in route]


def orders_of(
    rows: Sequence[Record], further: Sequence[Record], listed: Sequence[Record]
) -> list[Order]:
    """Make jobs of the routing's rows, the further jobs' rows, and those of the table of jobs."""
    revised = _by_job(further)
    grouped = _by_job(rows) | revised
    own = {key_of(row.job): row for row in listed}
    if len(own) < len(listed):
        twin = next(row for row in listed if own[key_of(row.job)] is not row)
        raise error_at(own[key_of(twin.job)].origin, f"the job {quote(twin.job)} appears again")
    if spare := [row for key, row in own.items() if key not in grouped]:
        first = spare[0]
        what = f"the job {quote(first.job)}" + f", like {len(spare) - 1:,} more," * bool(spare[1:])
        note_unread(what, first.origin.path, first.origin.line, why="the routing has no step of it")
    for key in revised.keys() & own.keys():  # what the further file says anew overrules the table
        anew = {meaning for row in revised[key] for meaning in row.cells}
        own[key].cells = {x: y for x, y in own[key].cells.items() if x not in anew}
    orders = [_order(each, own.get(key)) for key, each in grouped.items()]
    for index, step in enumerate(step for order in orders for step in order.steps):
        step.index = index
    return orders


def _by_job(rows: Sequence[Record]) -> dict[str, list[Record]]:
    keys = {name: key_of(name) for name in {row.job for row in rows}}
    grouped: dict[str, list[Record]] = {}
    for row in rows:
        grouped.setdefault(keys[row.job], []).append(row)
    return grouped


def _agreed(rows: Iterable[Record], meanings: Collection[str], owner: str) -> dict[str, Any]:
    """Return what some rows say in some columns. Raises InputError if two say different things."""
    stating: dict[str, Record] = {}
    for row in rows:
        for meaning, value in row.cells.items():
            if meaning in meanings and stating.setdefault(meaning, row).cells[meaning] != value:
                other = stating[meaning].origin
                where = f"line {other.line}" + f" of {other.path}" * (other.path != row.origin.path)
                message = (
                    f"expected one {quote(meaning)} for {quote(owner)}, but {where} has another"
                )
                raise error_at(row.origin, message)
    return {meaning: row.cells[meaning] for meaning, row in stating.items()}


def _order(rows: list[Record], listed: Record | None) -> Order:
    name = rows[0].job
    own = [listed] if listed else []
    facts = _agreed([*own, *rows], _OF_JOB, name) | _agreed(own, ("after", "optional"), name)
    for meaning in _INHERITED:
        # These can differ from step to step. If they do not, they are the job's.
        is_shared = len({row.cells[meaning] for row in rows if meaning in row.cells}) == 1
        for value in _agreed(own + rows * is_shared, (meaning,), name).values():
            for row in rows:
                row.cells.setdefault(meaning, value)
    routes: dict[str, list[Record]] = {}
    for row in rows:
        routes.setdefault(row.cells.get("route", ""), []).append(row)
    if len(routes) == 2 and len(routes.get("", ())) == len(rows) - 1 and "route" in rows[0].cells:
        routes = {"": rows}  # the only routing's name, on the job's first row
    if len(routes) > 1 and "" in routes:
        message = f"expected a route, since {quote(name)} has several; give each all of its steps"
        raise error_at(routes[""][0].origin, message)
    prefixes = {route: f"{name}-{route}" if len(routes) > 1 else name for route in routes}
    steps = [_steps(each, prefixes[route]) for route, each in routes.items()]
    order = Order(name, (listed or rows[0]).origin, steps, facts)
    _decide_what_is_optional(order)
    return order


def _steps(rows: list[Record], prefix: str) -> list[Step]:
    steps: dict[str, Step] = {}
    previous = ""
    for number, row in enumerate(rows, 1):
        # A spreadsheet may write the step 10 as 10.0.
        label = re.sub(r"(?<=\d)[.,]0$", "", row.cells.get("step", str(number)))
        key = key_of(label)
        if key in steps and key != previous and not _NUMBERED.fullmatch(key):
            message = f"the step {quote(label)} of {quote(prefix)} appears again after another"
            raise error_at(row.origin, f'{message}; number the steps in a column "step"')
        steps.setdefault(key, Step(label, [], name=f"{prefix}-{label}")).rows.append(row)
        previous = key
    for step in steps.values():
        step.facts = _agreed(step.rows, _OF_STEP, step.name)
    numbers = {key: found for key in steps if (found := _NUMBERED.fullmatch(key))}
    if len(numbers) == len(steps) and len({found[1] for found in numbers.values()}) == 1:
        return [steps[key] for key in sorted(steps, key=lambda key: float(numbers[key][2]))]
    figures = [float(found[2]) for found in numbers.values() if not found[1]]
    if figures != sorted(figures):
        message = f"not all steps of {quote(prefix)} are numbers, so the rows give their order"
        warn(message, rows[0].origin.path, rows[0].origin.line)
    return list(steps.values())


def _decide_what_is_optional(order: Order) -> None:
    steps = order.steps
    facts = order.facts
    optional = [x for x in steps if x.facts.get("optional", "skip cost" in x.facts)]
    cost = facts.get("job skip cost")
    is_whole = len(optional) == len(steps)
    if is_whole and cost is None:
        rows = (row for step in steps for row in step.rows)
        cost = _agreed(rows, ("skip cost",), order.name).get("skip cost")
    if facts.get("optional", is_whole or cost is not None):
        if cost is None:
            message = f'expected a "skip cost" for the optional job {quote(order.name)}'
            raise error_at(order.origin, message)
        order.skip_cost = cost
    elif is_whole:
        raise error_at(order.origin, f"{quote(order.name)} is not optional, but all its steps are")
    for step in [] if is_whole else optional:
        if order.skip_cost is not None or len(order.routes) > 1:
            message = "a step cannot be optional in a job that is optional or has several routes"
            raise error_at(step.origin, f"{message}; give the job a route without the step")
        if "skip cost" not in step.facts:
            message = f'expected a "skip cost" for the optional step {quote(step.name)}'
            raise error_at(step.origin, message)
        step.skip_cost = step.facts["skip cost"]

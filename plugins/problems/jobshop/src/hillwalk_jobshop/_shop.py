"""An instance, from a table of operations or from Python."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np

from hillwalk import Array, InputError, Record, as_numbers, quote
from hillwalk_tables import Column, Layout, Table, is_number, read_column, require_columns, unit_of

OPERATIONS = Layout(
    "operations",
    "A row for each operation.",
    [
        Column(
            "job", "text", "The job that it belongs to.", ("order", "work order", "product", "part")
        ),
        Column(
            "machine",
            "text",
            "The one machine that does it.",
            ("resource", "work center", "station"),
        ),
        Column(
            "duration",
            "duration",
            "How long it takes.",
            ("time", "minutes", "hours", "processing time", "length"),
        ),
        Column(
            "step",
            "number",
            "Its place in its job; by default that of its row.",
            ("sequence", "seq", "position"),
            if_fitting=(
                "operation",
                "op",
                "operation id",
                "operation no",
                "operation number",
                "op no",
                "step no",
                "step id",
                "step number",
                "stage",
                "task",
            ),
        ),
    ],
    [("job", "machine", "duration")],
    synonyms=("routing", "jobs"),
)
MOST_OPERATIONS = 10**6
_NO_CHOICE = "; this problem has no alternative machines for a step"


class Shop(Record):
    """Operations are numbered job by job: those of job j run from ``firsts[j]`` to the next.

    If the instance is a table, ``rows`` has each operation's row in it, ``routing_steps`` its
    number there unless the steps count from 1, and ``unit`` is "min" if the table states a unit.
    """

    __stored_as__: ClassVar = {"rows": None, "routing_steps": None, "unit": None}
    python_only = frozenset(__stored_as__)

    rows: Array | None = None
    routing_steps: Array | None = None
    unit = ""

    def __init__(self, jobs: Sequence[str], machines: Sequence[str], durations: Array) -> None:
        """Take each operation's job, machine and duration. A job's are given in their order."""
        if durations.sum(dtype=float) > 2**52:
            raise InputError("the durations add up to too much to be exact; use a larger unit")
        self.job_names, job = _numbered(jobs, list(dict.fromkeys(jobs)))
        self.machine_names, machine = _numbered(machines, sorted(set(machines), key=_naturally))
        order = np.argsort(job, kind="stable")
        self.job = job[order]
        self.machine = machine[order]
        self.duration = durations[order]
        self.firsts = np.append(0, np.bincount(job).cumsum())
        self.jobs = len(self.job_names)
        self.machines = len(self.machine_names)

    def name_of(self, operation: int) -> str:
        job = self.job[operation]
        return f"step {operation - self.firsts[job] + 1} of job {quote(self.job_names[job])}"

    def steps(self) -> Array:
        """Give each operation's place in its job, from 1."""
        return np.asarray(np.arange(len(self.job)) - self.firsts[self.job] + 1)

    def work_before(self) -> Array:
        """Give the work that comes before each operation in its job."""
        sums = np.append(0, self.duration.cumsum())
        return np.asarray(sums[:-1] - sums[self.firsts[self.job]])

    def work_left(self) -> Array:
        """Give the work of each operation and the rest of its job."""
        sums = np.append(0, self.duration.cumsum())
        return np.asarray(sums[self.firsts[self.job + 1]] - sums[:-1])

    def bound(self) -> Any:
        """Give the longest job, or a machine's load with the least work before and after it."""
        before = self.work_before()
        left = self.work_left()
        order = np.argsort(self.machine, kind="stable")
        starts = np.searchsorted(self.machine[order], np.arange(self.machines))
        spans = np.add.reduceat(self.duration[order], starts)
        for work in (before, left - self.duration):
            spans += np.minimum.reduceat(work[order], starts)
        return max(left.max(), spans.max()).item()


def _numbered(cells: Sequence[str], names: list[str]) -> tuple[list[str], Array]:
    numbers = {name: number for number, name in enumerate(names)}
    return names, np.array([numbers[cell] for cell in cells], np.int64)


def _naturally(name: str) -> tuple[str, str]:
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(12), name.casefold()), name


def read_table(table: Table) -> Shop:
    columns = require_columns(table, OPERATIONS, otherwise="a JSPLIB file")
    jobs, machines = ([" ".join(x.split()) for x in columns.text(y)] for y in ("job", "machine"))
    durations = read_column(columns, "duration")
    steps = columns.numbers(["step"])[:, 0] if "step" in columns else np.arange(len(jobs))
    _, job = _numbered(jobs, list(dict.fromkeys(jobs)))
    order = np.lexsort((steps, job))
    repeated = np.zeros(len(jobs), bool)
    repeated[order[1:]] = (np.diff(job[order]) == 0) & (np.diff(steps[order]) == 0)
    columns.require(~repeated, "step", "a step that its job does not have yet", _NO_CHOICE)
    exact = as_numbers(np.round(durations[order], 9), "the durations", 1)
    shop = Shop([jobs[row] for row in order], [machines[row] for row in order], exact)
    shop.rows = np.asarray(columns.positions())[order]
    if "step" in columns and (steps[order] != shop.steps()).any():
        shop.routing_steps = steps[order]
    heading = columns.heading("duration")
    is_bare = all(map(is_number, columns.peek("duration"))) and not unit_of(heading)
    shop.unit = "" if is_bare and not re.search("(?i)minute|hour|second", heading) else "min"
    return shop


def of_lists(jobs: Any) -> Shop:
    """Take a list of (machine, duration) pairs for each job."""
    try:
        rows = [(str(job), str(x), time) for job, own in enumerate(jobs, 1) for x, time in own]
        names, machines, times = zip(*rows, strict=True)
    except (TypeError, ValueError):
        wanted = "a list of (machine, duration) pairs for each job"
        raise InputError(f"expected {wanted}, got {quote(jobs)}") from None
    durations = as_numbers(times, "the durations", 1)
    if (durations < 0).any() or len(set(names)) < len(jobs):
        raise InputError("expected at least one step in each job, and no negative duration")
    return Shop(names, machines, durations)


def generate(jobs: int, machines: int, rng: np.random.Generator) -> str:
    """Send each job through all machines in a random order, for 1 to 99 units on each."""
    machines = machines or min(20, (jobs + 1) // 2)
    if not 0 < jobs * machines <= MOST_OPERATIONS:
        raise InputError(f"expected from 1 to {MOST_OPERATIONS:,} operations")
    routes = rng.permuted(np.tile(np.arange(machines), (jobs, 1)), axis=1)
    rows = np.stack([routes, rng.integers(1, 100, routes.shape)], axis=2).reshape(jobs, -1)
    return "".join(" ".join(map(str, row)) + "\n" for row in [[jobs, machines], *rows.tolist()])

"""How long each task takes, when it may run, and how far it has come."""

from __future__ import annotations

import dataclasses
import re
from fractions import Fraction

import numpy as np

from hillwalk import note_unread, quote, warn
from hillwalk_project._tables.cells import amounts, error, expected, is_blank, place
from hillwalk_project._tables.clock import Clock
from hillwalk_project._tables.outline import Item, Outline
from hillwalk_tables import as_column, listed

_CONSTRAINTS = {
    spelling.replace(" ", ""): spellings.partition(",")[0]
    for spellings in (
        "asap,as soon as possible",
        "alap,as late as possible",
        "snet,start no earlier than,start on or after",
        "snlt,start no later than,start on or before",
        "mso,must start on,start on,mandatory start",
        "fnet,finish no earlier than,finish on or after",
        "fnlt,finish no later than,finish on or before",
        "mfo,must finish on,finish on,mandatory finish",
    )
    for spelling in spellings.split(",")
}
_DONE = {"yes": "100%", "x": "100%", "true": "100%", "no": "", "false": ""}


@dataclasses.dataclass
class Limits:
    """The times that bound an item, in minutes. Of several, the strictest counts."""

    releases: list[int] = dataclasses.field(default_factory=list)
    latest_starts: list[int] = dataclasses.field(default_factory=list)
    deadlines: list[int] = dataclasses.field(default_factory=list)


class Timing:
    """The times in the table of tasks, in minutes.

    Attributes
    ----------
    durations
        The work that is planned for each row, and ``full_durations`` that with any part done.
    started
        The actual starts of tasks.
    gone
        The tasks that are not planned, since they are inactive, or done at a time unknown.
    now
        The time before which nothing new starts.
    """

    def __init__(self, outline: Outline, clock: Clock) -> None:
        self._outline = outline
        self._columns = outline.columns
        self._clock = clock
        self.full_durations = self._durations()
        self.durations = list(self.full_durations)
        self.due = self._moments("due", is_end=True)
        self.limits = {item: Limits() for item in outline.items}
        self._read_limits()
        self._read_constraints()
        self.started: dict[Item, int] = {}
        self.gone = {x for item in outline.flagged("active", False) for x in item.leaves()}
        self.now = clock.minutes(clock.beginning())
        self._read_progress()
        self._tell_of_the_rest()

    def _moments(self, meaning: str, *, is_end: bool = False) -> dict[Item, int]:
        moments = self._clock.moments(self._columns, meaning, is_end=is_end)
        return self._outline.each(meaning, moments)

    def _planned(self, meaning: str, rows: list[int]) -> dict[int, int | None]:
        """Read the start or the finish of some rows in the present plan."""
        rows = sorted(rows)
        columns = self._columns.where(np.isin(np.arange(len(self._columns.rows)), rows))
        if not rows:
            return {}
        moments = self._clock.moments(columns, meaning, is_end=meaning == "finish", whole_days=True)
        return dict(zip(rows, moments, strict=True))

    def _durations(self) -> list[int]:
        outline = self._outline
        rows = [row for task in outline.tasks for row in task.rows]
        # A summary's duration is a result, whose fractions must not make the tick finer.
        own = self._columns.where(np.isin(np.arange(len(self._columns.rows)), rows))
        spans = dict(zip(sorted(rows), self._clock.spans(own, "duration"), strict=True))
        self._columns.cells("duration")
        for row in (row for task in outline.flagged("milestone", True) for row in task.rows):
            spans[row] = spans.get(row) or 0
        blank = [row for row, span in spans.items() if span is None]
        finishes = self._planned("finish", blank)
        for row, start in self._planned("start", blank).items():
            finish = finishes[row]
            if start is None or finish is None:
                raise expected(self._columns, row, "duration", "a duration, or 0 for a milestone,")
            if finish < start:
                raise expected(self._columns, row, "finish", "a date from the start on")
            spans[row] = finish - start
        return [spans.get(row) or 0 for row in range(len(self._columns.rows))]

    def _read_limits(self) -> None:
        for item, time in self._moments("earliest start").items():
            self.limits[item].releases.append(time)
        for item, time in self._moments("deadline", is_end=True).items():
            self.limits[item].deadlines.append(time)
        for item, time in self._moments("pinned start").items():
            self._constrain(item, "mso", time, time)

    def _read_constraints(self) -> None:
        columns = self._columns
        if "constraint type" not in columns:
            return
        cells = [None if is_blank(cell) else cell for cell in columns.cells("constraint type")]
        starts = self._moments("constraint date")
        ends = self._moments("constraint date", is_end=True)
        kinds = self._outline.each("constraint type", cells)
        for item in (item for item in self._outline.items if item in kinds or item in starts):
            kind = _CONSTRAINTS.get(re.sub(r"[\W_]", "", kinds.get(item, "").casefold()))
            if kind is None:
                wanted = "a constraint such as Start No Earlier Than or Must Finish On"
                raise expected(columns, item.row, "constraint type", wanted)
            if kind == "alap":
                why = (
                    f"{quote(item.name)} starts as soon as it can, unless it has an earliest start"
                )
                note_unread(quote(kinds[item]), *place(columns, item.row), why=why)
            elif kind != "asap":
                if item not in starts:
                    raise expected(columns, item.row, "constraint date", "a date")
                self._constrain(item, kind, starts[item], ends[item])

    def _constrain(self, item: Item, kind: str, start: int, end: int) -> None:
        """Apply a constraint, whose date is ``start`` as a start and ``end`` as a finish."""
        limits = self.limits[item]
        if item.children and kind not in ("snet", "fnlt"):
            allowed = "an earliest start, a due date or a deadline"
            message = f"the summary {quote(item.name)} can only have {allowed}; constrain a task"
            raise error(self._columns, item.row, message)
        if kind in ("snet", "mso"):
            limits.releases.append(start)
        if kind in ("snlt", "mso"):
            limits.latest_starts.append(start)
        if kind in ("fnlt", "mfo"):
            limits.deadlines.append(end)
        if kind in ("fnet", "mfo"):
            lengths = {self.durations[row] for row in item.rows}
            if len(lengths) > 1:
                message = f"{quote(item.name)} has modes, so give it an earliest start, not finish"
                raise error(self._columns, item.row, message)
            limits.releases.append(end - lengths.pop())

    def _shares_done(self) -> dict[Item, Fraction]:
        """A workbook stores 40% as 0.4, and people type 40."""
        columns = self._columns
        cells = [_DONE.get(cell.casefold(), cell) for cell in columns.cells("complete")]
        texts = zip((row.line for row in columns.rows), cells, strict=True)
        shares = amounts(as_column(columns.table, "complete", texts), "complete")
        is_percent = any(share and share > 1 for share in shares)
        for row, share in enumerate(shares):
            whole = 100 if is_percent and "%" not in cells[row] else 1
            shares[row] = share and share / whole
            if share and share > whole:
                raise expected(columns, row, "complete", "at most 100%")
        return self._outline.each("complete", [share or None for share in shares])

    def _read_progress(self) -> None:
        shares = self._shares_done()
        starts = self._moments("actual start")
        ends = self._moments("actual finish", is_end=True)
        tasks = [task for task in self._outline.tasks if task not in self.gone]
        planned = self._planned("start", [x.row for x in tasks if x in shares and x not in starts])
        undated = []
        for task in tasks:
            start = starts.get(task, planned.get(task.row))
            if start is not None:
                self._start(task, start, ends.get(task))
            elif share := 1 if task in ends else shares.get(task):
                undated.append(task)
                self.gone |= {task} if share == 1 else set()
                for row in task.rows:
                    left = self._clock.whole_units(Fraction(1 - share) * self.durations[row])
                    self.durations[row] = min(left, self.durations[row])
        path = self._columns.table.path
        if undated:
            names = listed([quote(task.name) for task in undated])
            warn(f"only the work that is left is planned for {names}", path, calm=True)
        if self.started:
            self.now = max(
                self.now, *self.started.values(), *(ends.get(x, 0) for x in self.started)
            )
            message = "no new work is planned before the last actual start or finish"
            warn(f"{message}; give today's date with --set problem.now=DATE", path, calm=True)

    def _start(self, task: Item, start: int, end: int | None) -> None:
        if len(task.rows) > 1:
            message = f"{quote(task.name)} has started, so keep only the row of its mode"
            raise error(self._columns, task.row, message)
        if end is not None:
            if end < start:
                raise expected(self._columns, task.row, "actual finish", "a date from the start on")
            if self.durations[task.row]:
                self.durations[task.row] = end - start
        self.started[task] = start

    def _tell_of_the_rest(self) -> None:
        columns = self._columns
        anew = "tasks are planned anew; to bind one, give it {}"
        columns.pass_over("start", why=anew.format("an earliest start or a pinned start"))
        columns.pass_over("finish", why=anew.format("a due date or a deadline"))
        if any("manual" in cell.casefold() for cell in columns.peek("task mode")):
            columns.pass_over("task mode", why=anew.format("a pinned start"))
        if any(not is_blank(x) and x.casefold() != "standard" for x in columns.peek("calendar")):
            why = "all tasks have the project's working days; give their resources weekdays"
            columns.pass_over("calendar", why=why)

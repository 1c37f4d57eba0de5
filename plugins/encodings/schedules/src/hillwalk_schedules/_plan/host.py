"""What a plan needs to know of its problem."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any, ClassVar, NamedTuple, Protocol

from hillwalk import Array
from hillwalk_schedules._decoding.rule import ScheduleRule
from hillwalk_schedules._plan.timetable import Timetable
from hillwalk_schedules._plan.words import Words
from hillwalk_schedules._statement import Placement, Statement
from hillwalk_tables import Table


class Before(NamedTuple):
    """A task's row in the earlier plan. Its times are None if it was not done."""

    name: str
    machine: str
    mode: str
    start: int | None
    end: int | None
    setup: int | None


class Revision(NamedTuple):
    """How an instance stands to an earlier plan.

    Attributes
    ----------
    before
        The earlier row of each task that had one.
    gone
        The rows of the tasks that the instance no longer has.
    moves
        The pairs of a task and a mode whose cost includes ``change_cost``.
    """

    before: dict[int, Before]
    gone: list[Before]
    moves: set[tuple[int, int]]
    change_cost: float


class Host(Protocol):
    """A scheduling problem that has taken its statement."""

    task_noun: ClassVar[str]
    statement: Statement
    revision: Revision | None
    rules: list[ScheduleRule]
    instance: Any

    def read_table(self, path: Path) -> Table: ...

    def schedule_of(self, values: Array) -> Any: ...

    def placements(self, values: Array) -> list[Placement | None]: ...

    def values_of(self, placements: Sequence[Placement | None]) -> Array: ...

    def costs(self, values: Array) -> dict[str, float]: ...


def words_of(problem: Host) -> Words:
    return Words(problem.statement, problem.task_noun)


def timetable_of(problem: Host, placements: Sequence[Placement | None]) -> Timetable:
    return Timetable(words_of(problem), problem.instance.open_hours, placements)

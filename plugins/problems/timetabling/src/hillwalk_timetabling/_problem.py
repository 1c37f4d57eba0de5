"""The model: a slot and a room for each event, with the fewest bad days for students."""

from __future__ import annotations

from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from hillwalk import (
    Array,
    Description,
    InputError,
    Numbers,
    as_numbers,
    compiled,
    copy_values,
    parameter,
    quote,
)
from hillwalk_integers import Integers
from hillwalk_tables import ReadsTables, format_table, peek_text
from hillwalk_timetabling import _campus, _description, _picture, _rules
from hillwalk_timetabling._week import KINDS, UNPLACED, Week, day_tables

_MOST_SLOTS = 62


class Timetabling(ReadsTables, Integers):
    """Course timetabling, by the rules of the 2002 International Timetabling Competition.

    A student costs 1 for an event in a day's last period, for each event beyond two in a row, and
    for a day with a single event. An event that is unplaced, or that breaks a hard rule with those
    before it, is one unit of violation.
    """

    example = Path(__file__).with_name("examples") / "department.tim"
    trial_evaluations: ClassVar[int] = 100

    days: int = parameter(5, "The days in a week.", at_least=1, at_most=_MOST_SLOTS)
    periods: int = parameter(9, "The periods in a day.", at_least=1, at_most=16)

    def check(self) -> None:
        if self.days * self.periods > _MOST_SLOTS:
            raise InputError(f"days times periods must be at most {_MOST_SLOTS}")

    def read(self, path: Path) -> None:
        self._take(_campus.read(path))

    def load(self, data: Any) -> None:
        self._take(_campus.load(data))

    def _take(self, campus: _campus.Campus) -> None:
        self.campus = campus
        self.set_bounds(campus.events, UNPLACED, self.days * self.periods * campus.rooms - 1)

    def generate(self, size: int, rng: np.random.Generator, *, students: int = 0) -> str:
        day_costs = day_tables(self.periods)[0].sum(axis=1)
        return _campus.generate(size, students, day_costs, self.days, rng)

    def setup(self) -> None:
        self.week = Week(self.campus, self.days, self.periods, counted=True)
        self.scratch = Week(self.campus, self.days, self.periods, counted=False)

    def defaults(self) -> dict[str, Any]:
        return super().defaults() | {
            "construction": "timetabling:saturation",
            "neighborhood": "timetabling:kempe",
            "recombination": "timetabling:by-day",
        }

    def bound(self) -> float | None:
        return 0

    @compiled
    def evaluate(self, values: Array) -> Any:
        self.scratch.load(values)
        return self.scratch.cost, self.scratch.unplaced

    @compiled
    def track(self, values: Array) -> None:
        self.week.load(values)

    @compiled
    def store(self, values: Array) -> None:
        """Write down the week after a change to it."""
        copy_values(self.week.cell, values)

    @compiled
    def distance(self, first: Array, second: Array) -> float:
        """Count the events that are in different slots."""
        count = 0
        for event in range(self.size):
            count += first[event] // self.campus.rooms != second[event] // self.campus.rooms
        return float(count)

    def measures(self, values: Array) -> dict[str, float]:
        self.scratch.load(values)
        counts = _rules.penalties(self.scratch).sum(axis=(0, 1))
        return dict(zip(KINDS, counts.tolist(), strict=True)) | {"unplaced": self.scratch.unplaced}

    def explain(self, values: Array) -> list[str]:
        self.scratch.load(values)
        return [fault.by_slot() for fault in _rules.faults(self.scratch, values)]

    def describe_solution(self, values: Array) -> Description:
        self.scratch.load(values)
        return _description.describe(self.scratch, values)

    def export(self, values: Array) -> Any:
        pairs = np.column_stack(np.divmod(values, self.campus.rooms))
        return np.where(values[:, None] < 0, UNPLACED, pairs).tolist()

    def validate(self, values: Array) -> None:
        Integers.parse(self, values)

    def parse(self, solution: Any, partial: bool = False) -> Array:
        pairs = as_numbers(solution, "a slot and a room for each event", 2)
        limits = self._limits()
        if pairs.shape != (self.size, 2):
            raise InputError(f"expected a slot and a room for each of {self.size} events")
        known = ((pairs >= UNPLACED) & (pairs < limits) & (pairs % 1 == 0)).all(axis=1)
        for event in np.flatnonzero(~known):
            wanted = f"a slot below {limits[0]} and a room below {limits[1]}, or -1"
            raise InputError(f"expected {wanted} for event {event}, got {quote(pairs[event])}")
        cells = pairs[:, 0] * self.campus.rooms + pairs[:, 1]
        return np.where(pairs.min(axis=1) < 0, UNPLACED, cells).astype(np.int64)

    def _limits(self) -> tuple[int, int]:
        return self.days * self.periods, self.campus.rooms

    def format_solution(self, values: Array, suffix: str) -> str:
        if suffix == ".csv":
            return format_table(_description.room_weeks(self.scratch, values))
        return "".join(f"{slot} {room}\n" for slot, room in self.export(values))

    def read_solution(self, path: Path) -> Any:
        text = peek_text(path)
        if not text or "room" in text.lower():
            table = self.read_table(path)
            return _description.read_room_weeks(table, self.campus, self.days, self.periods)
        numbers = Numbers(text, path)
        pairs = numbers.array(2 * self.size, "a slot and a room for each event")
        numbers.finish()
        return pairs.reshape(-1, 2)

    def plot(self, values: Array, axes: Any) -> None:
        self.scratch.load(values)
        _picture.draw(self.scratch, values, axes)

"""A reader and a checker for Curtois and Qu's rostering files, which share no code with `roster`.

A roster has a list for each employee in the file's order, with a shift's id or None for each day.
"""

import itertools
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

Row = Sequence[str | None]
Roster = Sequence[Row]

_SATURDAY = 5  # every horizon begins on a Monday


class Score(NamedTuple):
    """A roster's cost, and each broken hard rule as "who: rule". It is feasible without any."""

    cost: int
    broken: list[str]


class Employee(NamedTuple):
    """The first fields are those of the file's staff section, in its order."""

    name: str
    most_shifts: dict[str, int]
    most_minutes: int
    least_minutes: int
    longest_run: int
    shortest_run: int
    shortest_break: int
    most_weekends: int
    days_off: set[int]


class Request(NamedTuple):
    employee: int
    day: int
    shift: str
    weight: int
    is_wanted: bool


class Cover(NamedTuple):
    day: int
    shift: str
    needed: int
    under_weight: int
    over_weight: int


class Instance(NamedTuple):
    """``minutes`` has each shift's length, and ``not_after`` the shifts that cannot follow it."""

    days: int
    minutes: dict[str, int]
    not_after: dict[str, frozenset[str]]
    staff: list[Employee]
    requests: list[Request]
    cover: list[Cover]

    def weekends(self) -> list[range]:
        return [range(day, min(day + 2, self.days)) for day in range(_SATURDAY, self.days, 7)]


def _sections(path: Path) -> dict[str, list[list[str]]]:
    sections: dict[str, list[list[str]]] = {}
    for line in map(str.strip, path.read_text("utf-8").splitlines()):
        if line.startswith("SECTION_"):
            rows = sections.setdefault(line.removeprefix("SECTION_"), [])
        elif line and not line.startswith("#"):
            rows.append(line.split(","))
    return sections


def read_instance(path: Path) -> Instance:
    sections = _sections(path)
    staff = []
    for name, limits, *numbers in sections["STAFF"]:
        pairs = (limit.split("=") for limit in limits.split("|"))
        most_shifts = {shift: int(most) for shift, most in pairs}
        days_off = {int(day) for row in sections["DAYS_OFF"] if row[0] == name for day in row[1:]}
        staff.append(Employee._make([name, most_shifts, *map(int, numbers), days_off]))
    index_of = {employee.name: index for index, employee in enumerate(staff)}
    return Instance(
        days=int(sections["HORIZON"][0][0]),
        minutes={shift: int(minutes) for shift, minutes, _ in sections["SHIFTS"]},
        not_after={shift: frozenset(x.split("|")) - {""} for shift, _, x in sections["SHIFTS"]},
        staff=staff,
        requests=[
            Request(index_of[name], int(day), shift, int(weight), kind == "ON")
            for kind in ("ON", "OFF")
            for name, day, shift, weight in sections[f"SHIFT_{kind}_REQUESTS"]
        ],
        cover=[
            Cover(int(day), shift, int(needed), int(under), int(over))
            for day, shift, needed, under, over in sections["COVER"]
        ],
    )


def check_form(roster: Roster, people: int, days: int, shifts: Collection[str]) -> None:
    """Raise ValueError unless a roster has the right size, and only known shifts."""
    if len(roster) != people or any(len(row) != days for row in roster):
        raise ValueError(f"expected {people} rows of {days} days")
    if unknown := set(itertools.chain.from_iterable(roster)) - {None, *shifts}:
        raise ValueError(f"expected only the shifts {list(shifts)}, got {unknown}")


def score(instance: Instance, roster: Roster) -> Score:
    check_form(roster, len(instance.staff), instance.days, instance.minutes)
    cost = 0
    for request in instance.requests:
        if (roster[request.employee][request.day] == request.shift) != request.is_wanted:
            cost += request.weight
    at_work = Counter(cell for row in roster for cell in enumerate(row))
    for cover in instance.cover:
        surplus = at_work[cover.day, cover.shift] - cover.needed
        cost += cover.over_weight * max(0, surplus) + cover.under_weight * max(0, -surplus)
    broken = [
        f"{employee.name}: {rule}"
        for employee, row in zip(instance.staff, roster, strict=True)
        for rule in _broken_rules(instance, employee, row)
    ]
    return Score(cost, broken)


def _broken_rules(instance: Instance, employee: Employee, row: Row) -> Iterator[str]:
    if any(row[day] for day in employee.days_off):
        yield "days off"
    if any(one and other in instance.not_after[one] for one, other in itertools.pairwise(row)):
        yield "successions"
    if any(row.count(shift) > most for shift, most in employee.most_shifts.items()):
        yield "most shifts"
    minutes = sum(instance.minutes[shift] for shift in row if shift)
    if minutes > employee.most_minutes:
        yield "most minutes"
    if minutes < employee.least_minutes:
        yield "least minutes"
    runs = [(works, len(list(days))) for works, days in itertools.groupby(row, bool)]
    if any(works and length > employee.longest_run for works, length in runs):
        yield "longest run"
    inner_runs = runs[1:-1]  # one that touches an end of the horizon may go on beyond it
    if any(works and length < employee.shortest_run for works, length in inner_runs):
        yield "shortest run"
    if any(not works and length < employee.shortest_break for works, length in inner_runs):
        yield "shortest break"
    if sum(any(row[day] for day in days) for days in instance.weekends()) > employee.most_weekends:
        yield "most weekends"

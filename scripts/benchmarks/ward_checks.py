"""A reader and a checker for the ward, which share no code with `roster`.

The rules and weights are those of the ward's ``model.toml``, which also names the tables.
Each row of ``shifts.csv`` is a post that one nurse must fill, so cover is exact.
"""

import csv
import datetime
import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.roster_checks import Roster, Row, Score, check_form

NIGHT = "N"
MOST_NIGHTS_IN_A_ROW = 3
MOST_DAYS_IN_A_ROW = 5
MOST_WEEKENDS = 3
CONTRACT_WEIGHT = 10  # times the square of a nurse's shifts above or below the target
WISH_WEIGHT = 10  # times a wish's own weight
SPLIT_WEEKEND_WEIGHT = 15
NIGHTS_WEIGHT = 2  # times the square of a nurse's nights

_DAY = 24 * 60
_LEAST_REST = 11 * 60


class Nurse(NamedTuple):
    """``leave`` has days from 0, and ``wishes`` a day and a weight for each wish to be off."""

    name: str
    skills: set[str]
    target: int
    works_nights: bool
    leave: set[int]
    wishes: list[tuple[int, int]]


class Ward(NamedTuple):
    """``times`` has each shift's start and end, in minutes from the midnight before its start.

    ``posts`` has, for a day and a shift, the skill that each of its posts needs.
    """

    days: int
    times: dict[str, tuple[int, int]]
    posts: dict[tuple[int, str], list[str]]
    weekends: list[list[int]]
    staff: list[Nurse]

    def is_rested(self, shift: str, next_shift: str) -> bool:
        return _DAY + self.times[next_shift][0] - self.times[shift][1] >= _LEAST_REST

    def meets_leave(self, nurse: Nurse, day: int, shift: str) -> bool:
        """Leave is whole days, so it also bars the night that ends on its first morning."""
        return day in nurse.leave or (self.times[shift][1] > _DAY and day + 1 in nurse.leave)


def _records(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _minutes(clock: str) -> int:
    hours, minutes = clock.split(":")
    return 60 * int(hours) + int(minutes)


def read_ward(folder: Path) -> Ward:
    shifts = _records(folder / "shifts.csv")
    first = datetime.date.fromisoformat(min(row["Date"] for row in shifts))

    def day_of(date: str) -> int:
        return (datetime.date.fromisoformat(date) - first).days

    times = {}
    posts: dict[tuple[int, str], list[str]] = {}
    weekends: dict[str, set[int]] = {}
    for row in shifts:
        start = _minutes(row["Begins"])
        times[row["Kind"]] = (start, start + (_minutes(row["Ends"]) - start) % _DAY)
        posts.setdefault((day_of(row["Date"]), row["Kind"]), []).append(row["Skill"])
        if row["Weekend"] != "0":
            weekends.setdefault(row["Weekend"], set()).add(day_of(row["Date"]))
    staff = {}
    for row in _records(folder / "staff.csv"):
        name = row["Name"]
        skills = set(map(str.strip, row["Skills"].split(";")))
        staff[name] = Nurse(name, skills, int(row["Target"]), row["Nights"] == "yes", set(), [])
    for row in _records(folder / "leave.csv"):
        staff[row["Who"]].leave.update(range(day_of(row["First"]), day_of(row["Last"]) + 1))
    for row in _records(folder / "wishes.csv"):
        staff[row["Who"]].wishes.append((day_of(row["Date"]), int(row["Weight"])))
    days = max(day for day, _ in posts) + 1
    return Ward(days, times, posts, [sorted(x) for x in weekends.values()], list(staff.values()))


def score(ward: Ward, roster: Roster) -> Score:
    check_form(roster, len(ward.staff), ward.days, ward.times)
    rows = list(zip(ward.staff, roster, strict=True))
    broken = [f"{x.name}: {rule}" for x, row in rows for rule in _broken_rules(ward, x, row)]
    for day, shift in itertools.product(range(ward.days), ward.times):
        team = [nurse for nurse, row in rows if row[day] == shift]
        posts = ward.posts.get((day, shift), [])
        if len(team) != len(posts):
            broken.append(f"{shift} on day {day}: cover")
        elif not any(
            all(skill in nurse.skills for skill, nurse in zip(posts, order, strict=True))
            for order in itertools.permutations(team)
        ):
            broken.append(f"{shift} on day {day}: skills")
    return Score(sum(_cost(ward, nurse, row) for nurse, row in rows), broken)


def _cost(ward: Ward, nurse: Nurse, row: Row) -> int:
    split_weekends = sum(sum(bool(row[day]) for day in days) == 1 for days in ward.weekends)
    return (
        CONTRACT_WEIGHT * (sum(map(bool, row)) - nurse.target) ** 2
        + WISH_WEIGHT * sum(weight for day, weight in nurse.wishes if row[day])
        + SPLIT_WEEKEND_WEIGHT * split_weekends
        + NIGHTS_WEIGHT * row.count(NIGHT) ** 2
    )


def _broken_rules(ward: Ward, nurse: Nurse, row: Row) -> Iterator[str]:
    if NIGHT in row and not nurse.works_nights:
        yield "no nights"
    if any(shift and ward.meets_leave(nurse, day, shift) for day, shift in enumerate(row)):
        yield "leave"
    if any(x and y and not ward.is_rested(x, y) for x, y in itertools.pairwise(row)):
        yield "rest"
    if _longest_run([shift == NIGHT for shift in row]) > MOST_NIGHTS_IN_A_ROW:
        yield "nights in a row"
    if _longest_run(list(map(bool, row))) > MOST_DAYS_IN_A_ROW:
        yield "days in a row"
    if sum(any(row[day] for day in days) for days in ward.weekends) > MOST_WEEKENDS:
        yield "most weekends"


def _longest_run(flags: list[bool]) -> int:
    return max(sum(run) for _, run in itertools.groupby(flags))

"""The text format of Curtois and Qu's shift scheduling benchmarks."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hillwalk import InputError, note_unread, quote, read_text, suggest
from hillwalk_roster._calendar import MINUTES_A_DAY, MOST_DAYS, Calendar
from hillwalk_roster._instance import (
    LEAVE,
    MAY_WORK,
    OFF,
    OFF_LABEL,
    UNLIMITED,
    Demand,
    Instance,
    Kind,
    Limit,
    Shifts,
    Staff,
    Wish,
)

# The fields of each section's rows. Those of the days off go on for as many days as there are.
_FIELDS = {
    "HORIZON": ["the number of days"],
    "SHIFTS": ["an id", "minutes", "the shifts that cannot follow"],
    "STAFF": [
        "an id",
        "the most of each shift",
        "the most minutes",
        "the least minutes",
        "the most days in a row",
        "the least days in a row",
        "the least days off in a row",
        "the most weekends",
    ],
    "DAYS_OFF": ["an employee", "days"],
    "SHIFT_ON_REQUESTS": ["an employee", "a day", "a shift", "a weight"],
    "SHIFT_OFF_REQUESTS": ["an employee", "a day", "a shift", "a weight"],
    "COVER": ["a day", "a shift", "the requirement", "the weight for under", "the weight for over"],
}
_REQUIRED = ("HORIZON", "SHIFTS", "STAFF", "COVER")


def is_benchmark(text: str) -> bool:
    return bool(re.search(r"^\W*SECTION_(HORIZON|SHIFTS|STAFF)\b", text, re.MULTILINE))


class _Line(NamedTuple):
    path: Path
    number: int
    section: str
    fields: list[str]

    def error(self, message: str) -> InputError:
        return InputError(message, self.path, self.number)

    def whole(self, text: str, what: str, least: int = 0, most: int = UNLIMITED - 1) -> int:
        if not (re.fullmatch(r"[-+]?[0-9]{1,9}", text) and least <= int(text) <= most):
            raise self.error(f"expected {what} from {least} to {most:,}, got {quote(text)}")
        return int(text)

    def field(self, index: int, least: int = 0, most: int = UNLIMITED - 1) -> int:
        return self.whole(self.fields[index], _FIELDS[self.section][index], least, most)

    def find(self, name: str, index_of: Mapping[str, int], what: str) -> int:
        if name not in index_of:
            raise self.error(f"there is no {what} {quote(name)}; {suggest(name, index_of)}")
        return index_of[name]


def read_benchmark(path: Path) -> Instance:
    sections = _sections(path)
    for line in sections["HORIZON"][1:]:
        raise line.error("expected one line with the number of days")
    days = sections["HORIZON"][0].field(0, 1, MOST_DAYS)
    option_of = _ids(sections["SHIFTS"], "shift", 1)
    person_of = _ids(sections["STAFF"], "employee", 0)
    minutes = [0, *(line.field(1, 0, 2 * MINUTES_A_DAY) for line in sections["SHIFTS"])]
    shifts = Shifts([OFF_LABEL, *option_of], np.array(minutes), np.zeros(len(minutes), bool))
    instance = Instance(Staff([*person_of], np.ones(len(person_of))), shifts, Calendar(days))

    for option, line in enumerate(sections["SHIFTS"], 1):
        if barred := tuple(line.find(x, option_of, "shift") for x in _parts(line.fields[2])):
            everyone = instance.staff.everyone
            limit = Limit("successions", Kind.SUCCESSION, everyone, (option,), others=barred)
            instance.limits.append(limit)
    _read_contracts(instance, sections["STAFF"], option_of)
    for line in sections["DAYS_OFF"]:
        person = line.find(line.fields[0], person_of, "employee")
        for day in (line.whole(text, "a day", 0, days - 1) for text in line.fields[1:] if text):
            instance.add_absence(LEAVE, person, day)
    for line in (*sections["SHIFT_ON_REQUESTS"], *sections["SHIFT_OFF_REQUESTS"]):
        person = line.find(line.fields[0], person_of, "employee")
        options = (line.find(line.fields[2], option_of, "shift"),)
        is_for = line.section == "SHIFT_ON_REQUESTS"
        wish = Wish(person, line.field(1, 0, days - 1), options, is_for, line.field(3))
        instance.wishes.append(wish)
    for line in sections["COVER"]:
        day = line.field(0, 0, days - 1)
        option = line.find(line.fields[1], option_of, "shift")
        need = line.field(2)
        instance.demands.append(Demand(day, option, "", need, need, line.field(3), line.field(4)))
    return instance


def _sections(path: Path) -> dict[str, list[_Line]]:
    sections: dict[str, list[_Line]] = {name: [] for name in _FIELDS}
    section = None
    for number, text in enumerate(read_text(path).splitlines(), 1):
        fields = [field.strip() for field in text.split(",")]
        if not any(fields) or fields[0].startswith("#"):
            continue
        if fields[0].startswith("SECTION_"):
            section = fields[0].removeprefix("SECTION_")
            if section not in sections:
                why = "the roster will not respect it"
                note_unread(f"the section {quote(fields[0])}", path, number, why=why)
        elif section is None:
            raise InputError(f"expected SECTION_HORIZON, got {quote(text)}", path, number)
        elif section in sections:
            wanted = _FIELDS[section]
            fields += [""] * (section == "SHIFTS" and len(fields) == 2)
            if section != "DAYS_OFF" and (len(fields) < len(wanted) or any(fields[len(wanted) :])):
                raise InputError(f"expected {', '.join(wanted)}, got {quote(text)}", path, number)
            sections[section].append(_Line(path, number, section, fields))
    for name in (name for name in _REQUIRED if not sections[name]):
        raise InputError(f"expected SECTION_{name}, with at least one line", path)
    return sections


def _ids(lines: list[_Line], what: str, first: int) -> dict[str, int]:
    index_of: dict[str, int] = {}
    for index, line in enumerate(lines, first):
        name = line.fields[0]
        if not name or name in index_of or (what == "shift" and name == OFF_LABEL):
            raise line.error(f"expected a new id for this {what}, got {quote(name)}")
        index_of[name] = index
    return index_of


def _parts(field: str) -> list[str]:
    return [part.strip() for part in field.split("|") if part.strip()]


def _read_contracts(instance: Instance, lines: list[_Line], option_of: Mapping[str, int]) -> None:
    working = instance.shifts.working
    people_of: dict[Limit, list[int]] = {}
    for person, line in enumerate(lines):
        limits = [
            Limit("hours", Kind.HOURS, (), working, line.field(3), line.field(2)),
            Limit("days in a row", Kind.RUN, (), working, line.field(5), line.field(4)),
            Limit("days off in a row", Kind.RUN, (), (OFF,), line.field(6)),
            Limit("weekends", Kind.WEEKENDS, (), working, 0, line.field(7)),
        ]
        for part in _parts(line.fields[1]):
            name, _, count = part.partition("=")
            option = line.find(name.strip(), option_of, "shift")
            most = line.whole(count.strip(), f"the most shifts {quote(name)}")
            if most == 0:
                instance.barred_by(MAY_WORK)[person, :, option] = True
            elif most < instance.calendar.days:
                limits.append(Limit("shifts of a kind", Kind.SHIFTS, (), (option,), 0, most))
        for limit in limits:
            people_of.setdefault(limit, []).append(person)
    instance.limits += [limit._replace(people=tuple(x)) for limit, x in people_of.items()]

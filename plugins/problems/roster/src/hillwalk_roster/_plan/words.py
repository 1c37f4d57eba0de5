"""The words for an instance's amounts, shifts and people."""

from __future__ import annotations

from collections.abc import Sequence

from hillwalk_roster._instance import OFF, Instance, Kind, Limit


def counted(count: int, noun: str) -> str:
    """Give a count with its noun, as in "1 day off" and "2 days off"."""
    if count == 1:
        return f"1 {noun}"
    first, space, rest = noun.partition(" ")
    return f"{count:,} {'people' if first == 'person' else first + 's'}{space}{rest}"


def hours(minutes: float) -> str:
    return f"{round(minutes / 60, 2):g} h"


def joined(words: Sequence[str], last: str = "and") -> str:
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if words[1:] else "".join(words)


def shift_names(instance: Instance, options: Sequence[int]) -> str:
    return joined([instance.shifts.labels[option] for option in options], "or")


def skilled(skills: Sequence[str]) -> str:
    return f" with the skill {joined(skills, 'or')}" if skills else ""


def measured(instance: Instance, limit: Limit, amount: int) -> str:
    """Give an amount of what a limit measures, as in "4 nights" or "37.5 h"."""
    shifts = instance.shifts
    is_all = limit.options == shifts.working
    which = "" if is_all else f" of {shift_names(instance, limit.options)}"
    if limit.kind.is_time:
        return hours(amount) + which
    if limit.kind is Kind.WEEKENDS:
        return counted(amount, "weekend") + which
    if limit.options == (OFF,):
        return counted(amount, "day off")
    if limit.options == shifts.nights and not is_all:
        return counted(amount, "night")
    return counted(amount, "day" if limit.kind is Kind.RUN else "shift") + which


def bare(limit: Limit, amount: int) -> str:
    """Give an amount where what it measures has just been said."""
    return hours(amount) if limit.kind.is_time else f"{amount:,}"


def when_total(instance: Instance, limit: Limit, last_day: int) -> str:
    return f" in the week of {instance.calendar.label(last_day - 6)}" * limit.kind.is_weekly


def group_name(instance: Instance, people: Sequence[int]) -> str:
    """Name some people, by their contract or their skill if they are just those who have it."""
    staff = instance.staff
    groups = {"everyone": staff.everyone} | staff.contracts | staff.skills
    named = (name for name, members in groups.items() if members == tuple(people) and people[1:])
    others = [name for person, name in enumerate(staff.names) if person not in people]
    if len(others) < len(people) // 2:
        return next(named, f"all but {joined(others)}")
    return next(named, ", ".join(staff.names[person] for person in people))

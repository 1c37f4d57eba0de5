"""The tables of a plan: the grid, its changes, the cover, the totals and the duties."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from hillwalk import Array, Cell, PlanTable
from hillwalk_pictures import colors
from hillwalk_roster._calendar import MINUTES_A_DAY, WEEKDAYS
from hillwalk_roster._instance import HARD, OFF, UNKNOWN, UNLIMITED, Demand, Instance
from hillwalk_roster._rules.clauses import grouped
from hillwalk_roster._rules.cover import Slot, slots_of
from hillwalk_roster._rules.posts import fill, heads_needed, posts_of
from hillwalk_tables import as_clock, tidy

PERSON = "person"
_ABSENCES = {"leave": "#dfe3e8", "sick": "#f6c5cb"}
_TINT = 0.45  # of a shift's color, on white, so that dark text can be read on it


def fills(instance: Instance) -> dict[str, str]:
    """Give the color of each text that the grid can have."""
    labels = instance.shifts.labels[1:]
    tints = [
        "#" + "".join(f"{round(255 - _TINT * (255 - x)):02x}" for x in bytes.fromhex(color[1:]))
        for color in colors(len(labels))
    ]
    return _ABSENCES | dict(zip(labels, tints, strict=True))


def grid_texts(instance: Instance, roster: Array) -> Array:
    """Give each cell's shift, its kind of absence, or None for a day off."""
    labels = instance.shifts.labels
    texts: Array = np.array([None, *labels[1:]], object)[roster]
    for word, where in zip(_ABSENCES, (instance.is_away, instance.is_sick), strict=True):
        if word not in map(str.casefold, labels):  # it would be read back as that shift
            texts[where & (roster == OFF)] = word
    return texts


def grid_table(instance: Instance, roster: Array) -> PlanTable:
    calendar = instance.calendar
    rows = zip(instance.staff.names, grid_texts(instance, roster).tolist(), strict=True)
    return PlanTable(
        "roster",
        [PERSON, *map(calendar.label, range(calendar.days))],
        [[name, *texts] for name, texts in rows],
        by=[PERSON],
        editable=True,
        colors=fills(instance),
    )


def _when(instance: Instance, day: int) -> list[Cell]:
    calendar = instance.calendar
    return [calendar.cell(day), WEEKDAYS[calendar.weekday(day)][:3]]


def changed_cells(instance: Instance, roster: Array) -> Array:
    """Give the person and the day of each cell that differs from the earlier plan, by day."""
    earlier = roster if instance.earlier is None else instance.earlier
    return np.argwhere(((roster != earlier) & (earlier != UNKNOWN)).T)[:, ::-1]


def changes_table(instance: Instance, roster: Array, earlier: Array) -> PlanTable:
    labels = instance.shifts.labels
    rows = []
    for person, day in changed_cells(instance, roster).tolist():
        was = earlier[person, day]
        causes = [rule for rule, barred in instance.bars.items() if barred[person, day, was]]
        shifts = [labels[was], labels[roster[person, day]]]
        cause = ", ".join(causes) or None
        rows.append([instance.staff.names[person], *_when(instance, day), *shifts, cause])
    headings = [PERSON, "day", "weekday", "earlier shift", "shift", "forced by"]
    return PlanTable("changes", headings, rows, by=[PERSON])


def cover_table(instance: Instance, roster: Array) -> PlanTable:
    """Give a row for everybody on each shift of each day, and one for each skill that it needs."""
    demands = grouped(instance.demands, lambda each: (each.day, each.shift))
    rows = [
        [*_when(instance, slot.day), instance.shifts.labels[slot.shift], *row]
        for slot in sorted(slots_of(instance), key=lambda slot: (slot.day, slot.shift))
        for row in _cover_rows(instance, roster, slot, demands[slot.day, slot.shift])
    ]
    headings = ["day", "weekday", "shift", "skill", "least", "most", "on duty", "short", "over"]
    return PlanTable("cover", headings, rows)


def _cover_rows(
    instance: Instance, roster: Array, slot: Slot, demands: Sequence[Demand]
) -> Iterator[list[Cell]]:
    present = set(np.flatnonzero(roster[:, slot.day] == slot.shift).tolist())
    by_skill: dict[str, list[Demand]] = {"": []}
    by_skill |= grouped(demands, lambda each: each.skill)
    holders = {x: sorted(present & set(instance.staff.skills[x])) for x in by_skill if x}
    # The dearest posts are filled first, and more posts than people need not be tried.
    needs = posts_of(demands)
    posts = [
        (skill, place) for skill in holders for place in range(min(needs[skill], len(present)))
    ]
    posts.sort(key=lambda x: -sum(each.under for each in by_skill[x[0]] if each.least > x[1]))
    empty = fill([holders[skill] for skill, _ in posts])
    filled = [skill for index, (skill, _) in enumerate(posts) if index not in empty]
    short = {skill: needs[skill] - filled.count(skill) for skill in holders}
    needs[""] = heads_needed(demands)
    short[""] = max(needs[""] - len(present), sum(short.values()))
    for skill, alike in by_skill.items():
        most = min((each.most for each in alike if each.over), default=UNLIMITED)
        excesses = [
            len(present & bound.people) - bound.heads
            for quota in slot.quotas
            for bound in quota.bounds
            if not quota.is_least and skill in (bound.skills or ("",))
        ]
        on_duty = len(holders[skill] if skill else present)
        limits = [needs[skill], most if most < UNLIMITED else None]
        yield [skill or None, *limits, on_duty, short[skill], max([0, *excesses])]


def wishes_granted(instance: Instance, roster: Array) -> Array:
    """Count each person's weighted wishes that are granted, and those that are not."""
    counts = np.zeros((len(instance.staff), 2), np.int64)
    for wish in (wish for wish in instance.wishes if 0 < wish.weight < HARD):
        is_granted = (roster[wish.person, wish.day] in wish.options) == wish.is_for
        counts[wish.person, int(not is_granted)] += 1
    return counts


def totals_table(instance: Instance, roster: Array) -> PlanTable:
    shifts = instance.shifts
    works = roster != OFF
    firsts, lasts = instance.calendar.weekend_days()
    granted, refused = wishes_granted(instance, roster).T
    always = {
        "shifts": works.sum(axis=1),
        "hours": shifts.minutes[roster].sum(axis=1) / 60,
        "weekends": (works[:, firsts] | works[:, lasts]).sum(axis=1),
    }
    if_any = {
        "nights": shifts.is_night[roster].sum(axis=1),
        "days of leave": (instance.is_away & ~instance.is_sick).sum(axis=1),
        "hours of leave": instance.credits.sum(axis=1) / 60,
        "days sick": instance.is_sick.sum(axis=1),
        "wishes granted": granted,
        "wishes not granted": refused,
    }
    by_shift = {f"shift {shifts.labels[x]}": (roster == x).sum(axis=1) for x in shifts.working}
    totals = always | {name: each for name, each in if_any.items() if each.any()} | by_shift
    rows = [
        [name, *(tidy(each[person].item()) for each in totals.values())]
        for person, name in enumerate(instance.staff.names)
    ]
    sources = {"staff": instance.staff.everyone}
    return PlanTable("totals", [PERSON, *totals], rows, by=[PERSON], sources=sources)


def duties_table(instance: Instance, roster: Array, starts: Array, ends: Array) -> PlanTable:
    """List each person's shifts with their clock times."""
    shifts = instance.shifts
    details = [
        [label, as_clock(start), as_clock(end % MINUTES_A_DAY), tidy(minutes / 60)]
        for label, start, end, minutes in zip(
            shifts.labels, starts.tolist(), ends.tolist(), shifts.minutes.tolist(), strict=True
        )
    ]
    rows = [
        [instance.staff.names[person], *_when(instance, day), *details[roster[person, day]]]
        for person, day in np.argwhere(roster != OFF).tolist()
    ]
    headings = [PERSON, "day", "weekday", "shift", "start", "end", "hours"]
    return PlanTable("duties", headings, rows, by=[PERSON])

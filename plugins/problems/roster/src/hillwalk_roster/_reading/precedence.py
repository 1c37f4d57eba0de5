"""From what the tables state to the limits in force: overrides, fair shares, and no overlap."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hillwalk import Array
from hillwalk_roster._instance import HARD, MAY_WORK, UNLIMITED, Instance, Kind, Limit
from hillwalk_roster._reading.vocabulary import RULES, Side
from hillwalk_roster._rules.clauses import grouped
from hillwalk_roster._rules.posts import heads_needed
from hillwalk_roster._rules.sequences import rest_between

EVERYONE, GROUP, PERSON = range(3)


class Stated(NamedTuple):
    """One side of one rule for one person. Its ``rank`` says how specifically that was named."""

    rule: str
    person: int
    rank: int
    options: tuple[int, ...]
    others: tuple[int, ...]
    side: Side
    amount: int
    weight: float
    is_squared: bool


def limits_in_force(instance: Instance, stated: Sequence[Stated]) -> list[Limit]:
    """Merge what is not overridden into limits, each with all the people that it holds for."""
    shares: dict[tuple[Kind, tuple[int, ...]], tuple[Array, Array]] = {}
    people_of: dict[Limit, list[int]] = {}
    sides = grouped(_not_overridden(stated), lambda x: x._replace(rank=0, side="most", amount=0))
    for first, alike in sides.items():
        wording = RULES[first.rule]
        kind = wording.kind
        assert kind is not None
        least = max((each.amount for each in alike if each.side == "least"), default=0)
        most = min((each.amount for each in alike if each.side == "most"), default=UNLIMITED)
        if wording.is_fair:
            if (kind, first.options) not in shares:
                shares[kind, first.options] = _fair_shares(instance, kind, first.options)
            lower, upper = (int(each[first.person]) for each in shares[kind, first.options])
            least = max(lower - most, 0)
            most += upper
        is_some = first.rule == "shifts" and first.options != instance.shifts.working
        name = "shifts of a kind" if is_some else first.rule
        limit = Limit(name, kind, (), first.options, least, most, first.weight, first.is_squared)
        people_of.setdefault(limit._replace(others=first.others), []).append(first.person)
    limits = [limit._replace(people=tuple(sorted(x))) for limit, x in people_of.items()]
    return [*limits, *_no_overlap(instance, limits)]


def _not_overridden(stated: Sequence[Stated]) -> Iterator[Stated]:
    """Drop each row for which there is a more specific one on the same thing.

    A soft row never overrides a hard one, nor the reverse. One with the weight 0 overrides both.
    """

    def topic(each: Stated) -> tuple[object, ...]:
        wording = RULES[each.rule]
        return wording.kind, wording.is_fair, each.person, each.options, each.others, each.side

    for alike in grouped(stated, topic).values():
        for each in (each for each in alike if each.weight):
            rivals = (
                x for x in alike if not x.weight or (x.weight == HARD) == (each.weight == HARD)
            )
            if each.rank == max(rival.rank for rival in rivals):
                yield each


def _fair_shares(instance: Instance, kind: Kind, options: tuple[int, ...]) -> tuple[Array, Array]:
    """Divide what the cover needs among all the staff, and round each share down and up.

    A share goes by the person's part of a full post, and by the days that are not leave. Sickness
    changes no share, so that replanning for it disturbs nobody else.
    """
    shifts = instance.shifts
    needs = np.zeros((instance.calendar.days, len(shifts)), np.int64)
    for cell, demands in grouped(instance.demands, lambda x: (x.day, x.shift)).items():
        needs[cell] = heads_needed(demands)
    needs *= shifts.mask(options)
    is_there = ~instance.is_away | instance.is_sick
    if MAY_WORK in instance.bars:
        is_there &= ~instance.bars[MAY_WORK][..., options].all(axis=2)
    step = 1
    total = needs.sum()
    if kind is Kind.HOURS:
        step = max(int(shifts.minutes[list(options)].max()), 1)  # hours come a shift at a time
        total = (needs * shifts.minutes).sum()
    elif kind is Kind.WEEKENDS:
        firsts, lasts = instance.calendar.weekend_days()
        total = np.maximum(needs[firsts].sum(axis=1), needs[lasts].sum(axis=1)).sum()
        is_there = is_there[:, firsts] | is_there[:, lasts]
    parts = instance.staff.shares * is_there.sum(axis=1)
    exact = np.round(total * parts / (parts.sum() or 1) / step, 9)
    return step * np.floor(exact), step * np.ceil(exact)


def _no_overlap(instance: Instance, limits: Sequence[Limit]) -> list[Limit]:
    """Keep a shift from starting before the last has ended, for those who have no rule on rest."""
    shifts = instance.shifts
    if shifts.starts is None or (rest_between(shifts, 1)[1:, 1:] >= 0).all():
        return []
    rested = {
        person
        for limit in limits
        if limit.kind is Kind.REST and limit.weight == HARD and limit.options == shifts.working
        for person in limit.people
    }
    people = tuple(person for person in instance.staff.everyone if person not in rested)
    return [Limit("no overlap", Kind.REST, people, shifts.working)] if people else []

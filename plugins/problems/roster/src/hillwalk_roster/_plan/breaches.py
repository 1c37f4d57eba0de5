"""Who breaks each rule and when, a sentence each."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from hillwalk import Array, show_figure
from hillwalk_roster._instance import (
    HARD_WISHES,
    LEAVE,
    MAY_WORK,
    OFF,
    PAST,
    PINS,
    SHIFTS_RUN,
    SICKNESS,
    Instance,
    Kind,
    Limit,
    Wish,
)
from hillwalk_roster._plan import words
from hillwalk_roster._rules.clauses import Clause
from hillwalk_roster._rules.cover import Slot
from hillwalk_roster._rules.sequences import DayPair, rest_between

_WHY_BARRED = {
    LEAVE: "is on leave for all or part of it",
    SICKNESS: "is sick for all or part of it",
    MAY_WORK: "may not work that shift",
    SHIFTS_RUN: "the cover does not list that shift on that day",
    HARD_WISHES: "has a hard wish against that",
    PINS: "is pinned to something else",
    PAST: "that day is over, and was otherwise",
}


class Scored:
    """A clause with the values that its amount has in one roster.

    Attributes
    ----------
    degrees
        How far each element is beyond the limits that it is held to.
    is_excused
        Whether each element breaks its rule, but is excused by the past or by sickness.
    """

    def __init__(self, clause: Clause, amounts: Array) -> None:
        self.clause = clause
        self.amounts = amounts.astype(np.int64) if amounts.dtype == bool else amounts
        self.degrees = clause.degrees(self.amounts, *clause.limits())
        is_broken = clause.degrees(self.amounts, clause.least, clause.most) > 0
        self.is_excused = is_broken & (self.degrees == 0)

    def cost(self) -> float:
        clause = self.clause
        return 0 if clause.weight is None else float(clause.costs(self.degrees).sum())


class Narrator:
    """Words the breaches of one roster."""

    def __init__(self, instance: Instance, roster: Array) -> None:
        self._instance = instance
        self._roster = roster
        self._calendar = instance.calendar

    def barred(self) -> Iterator[tuple[str, str]]:
        """Give the rule and a sentence for each cell that has an option which is barred."""
        for rule, barred in self._instance.bars.items():
            is_broken = np.take_along_axis(barred, self._roster[..., None], axis=2)[..., 0]
            for person, day in np.argwhere(is_broken).tolist():
                yield rule, f"{self._has(person, day)}, but {_WHY_BARRED[rule]}"

    def sentences(self, scored: Scored, chosen: Array) -> Iterator[str]:
        """Word the elements of a clause that are not 0 in ``chosen``."""
        clause = scored.clause
        costs = None if clause.weight is None else clause.costs(scored.degrees)
        people, days, base = map(clause.spread, (clause.people, clause.days, clause.base))
        for at in map(tuple, np.argwhere(chosen).tolist()):
            amount = int(scored.amounts[at] * clause.unit + base[at])
            sentence = self._sentence(
                clause.subjects[at[0]], int(people[at]), int(days[at]), amount
            )
            yield (
                sentence if costs is None else f"{sentence} (costs {show_figure(costs[at].item())})"
            )

    def _sentence(self, subject: Any, person: int, day: int, amount: int) -> str:
        if isinstance(subject, Slot):
            return self._of_cover(subject)
        if isinstance(subject, DayPair):
            return self._of_pair(subject, person, day)
        if isinstance(subject, Limit):
            return self._of_limit(subject, person, day, amount)
        if isinstance(subject, list):
            option = self._roster[person, day]
            unmet = [
                self._wish(each) for each in subject if (option in each.options) != each.is_for
            ]
            return f"{self._has(person, day)}, but wished {words.joined(unmet)}"
        assert self._instance.earlier is not None
        earlier = self._instance.shifts.labels[self._instance.earlier[person, day]]
        return f"{self._has(person, day)}, which was {earlier}"

    def _option(self, person: int, day: int) -> int:
        return int(self._instance.before(day)[person] if day < 0 else self._roster[person, day])

    def _duty(self, person: int, day: int) -> str:
        option = self._option(person, day)
        what = "is off" if option == OFF else f"works {self._instance.shifts.labels[option]}"
        return f"{what} on {self._calendar.label(day)}"

    def _has(self, person: int, day: int) -> str:
        return f"{self._instance.staff.names[person]} {self._duty(person, day)}"

    def _wish(self, wish: Wish) -> str:
        if wish.options == self._instance.shifts.working:
            return "to work" if wish.is_for else "to be off"
        names = words.shift_names(self._instance, wish.options)
        return f"for {names}" if wish.is_for else f"not to work {names}"

    def _of_cover(self, slot: Slot) -> str:
        present = set(np.flatnonzero(self._roster[:, slot.day] == slot.shift).tolist())
        options = [
            ((bound.heads - heads) * (1 if quota.is_least else -1), heads, quota.is_least, bound)
            for quota in slot.quotas
            for bound in quota.bounds
            for heads in [len(present & bound.people)]
        ]
        _, heads, is_least, bound = max(options, key=lambda each: each[0])
        shift = f"{self._instance.shifts.labels[slot.shift]} on {self._calendar.label(slot.day)}"
        people = words.counted(heads, "person") + words.skilled(bound.skills)
        return f"{shift} has {people}, and {'needs' if is_least else 'takes at most'} {bound.heads}"

    def _of_pair(self, pair: DayPair, person: int, day: int) -> str:
        first = day - pair.gap
        both = f"{self._has(person, first)} and {self._duty(person, day).removeprefix('works ')}"
        if pair.limit.kind is Kind.SUCCESSION:
            return both
        between = rest_between(self._instance.shifts, pair.gap)
        rest = between[self._option(person, first), self._option(person, day)]
        if rest < 0:
            return f"{both}, which overlap"
        least = words.hours(pair.limit.least)
        return f"{both}, with {words.hours(rest)} of rest; the least is {least}"

    def _of_limit(self, limit: Limit, person: int, day: int, amount: int) -> str:
        instance = self._instance
        names = instance.staff.names
        if limit.kind is Kind.WHOLE_WEEKENDS:
            return f"{self._has(person, day - 1)}, but {self._duty(person, day)}"
        if limit.kind is Kind.TOGETHER:
            return f"{self._has(person, day)}, but {self._has(limit.others[0], day)}"
        if limit.kind is Kind.APART:
            return f"{self._has(person, day)} with {names[limit.others[0]]}"
        if limit.kind is Kind.ONLY_WITH:
            anybody = "any of " * (len(limit.others) > 1)
            others = words.group_name(instance, limit.others)
            return f"{self._has(person, day)} without {anybody}{others}"
        what = words.measured(instance, limit, amount)
        if limit.kind is Kind.RUN:
            what += f"{' in a row' * (amount > 1)} {self._calendar.span(day - amount + 1, day)}"
        what += words.when_total(instance, limit, day)
        side, bound = ("least", limit.least) if amount < limit.least else ("most", limit.most)
        side = "aim" if 0 < limit.least == limit.most else side
        verb = "has" if OFF in limit.options else "works"
        return f"{names[person]} {verb} {what}; the {side} is {words.bare(limit, bound)}"

"""Simple reasons why no roster can exist. Each is a proof, so none is ever wrong."""

from __future__ import annotations

import collections
from collections.abc import Iterator, Sequence

import numpy as np

from hillwalk import Array
from hillwalk_roster._instance import HARD, UNLIMITED, Demand, Instance, Kind, Limit
from hillwalk_roster._plan import words
from hillwalk_roster._plan.breaches import Narrator, Scored
from hillwalk_roster._rules.clauses import Clause, Grid, grouped
from hillwalk_roster._rules.cover import slots_of
from hillwalk_roster._rules.posts import fill, posts_of
from hillwalk_roster._rules.sequences import DayPair
from hillwalk_roster._rules.totals import Tally, spans_of, worth_of

_TOTALS = (Kind.SHIFTS, Kind.HOURS, Kind.WEEKLY_SHIFTS, Kind.WEEKLY_HOURS)
_Posts = dict[tuple[int, int], dict[str, int]]


def reasons(grid: Grid, roster: Array, scores: Sequence[Scored]) -> Iterator[str]:
    """List the reasons. ``roster`` is any that keeps the bars, and ``scores`` are its scores."""
    instance = grid.instance
    hard = [each for each in scores if each.clause.weight is None]
    totals = [each.clause for each in hard if _is_total(each.clause)]
    posts = _hard_posts(instance)
    yield from _too_few_on_a_day(grid, posts)
    yield from _too_many_on_a_shift(grid, posts)
    for clause in totals:
        yield from _out_of_reach(instance, clause)
    yield from _more_than_all_may_work(grid, posts, totals)
    yield from _settled_pairs(grid, roster, hard)


def _is_total(clause: Clause) -> bool:
    return isinstance(clause.subjects[0], Limit) and clause.subjects[0].kind in _TOTALS


def _hard_posts(instance: Instance) -> _Posts:
    """Count the posts that must be filled on each day that is not over, by shift and skill."""

    def is_binding(demand: Demand) -> bool:
        return demand.under == HARD and demand.day >= instance.past

    demands = grouped(filter(is_binding, instance.demands), lambda each: (each.day, each.shift))
    return {slot: posts_of(alike) for slot, alike in sorted(demands.items())}


def _too_few_on_a_day(grid: Grid, posts: _Posts) -> Iterator[str]:
    """Match each day's posts, over all its shifts, with the people who can take them."""
    instance = grid.instance
    staff = instance.staff
    for day, slots in grouped(posts, lambda slot: slot[0]).items():
        kinds = {(x, skill): n for _, x in slots for skill, n in posts[day, x].items() if n}
        candidates = {
            (shift, skill): [
                x for x in staff.skills.get(skill, staff.everyone) if grid.allowed[x, day, shift]
            ]
            for shift, skill in kinds
        }
        # With the scarcest first, the posts that are found to lack people are few and telling.
        order = sorted(kinds, key=lambda kind: len(candidates[kind]))
        listed = [x for x in order for _ in range(min(kinds[x], len(candidates[x]) + 1))]
        for rivals in list(fill([candidates[kind] for kind in listed]).values())[:1]:
            able = {person for post in rivals for person in candidates[listed[post]]}
            lacking = [kind for kind in kinds if able.issuperset(candidates[kind])]
            skills = list(dict.fromkeys(skill for _, skill in lacking))
            needs = collections.Counter[str]()
            for shift, skill in lacking:
                needs[instance.shifts.labels[shift]] += kinds[shift, skill]
            people = words.counted(needs.total(), "person") + words.skilled(skills * all(skills))
            where = words.joined([f"{count} on {shift}" for shift, count in needs.items()])
            few = f"only {len(able)}" if able else "none"
            yield f"{instance.calendar.label(day)} needs {people} ({where}), but {few} can work"


def _too_many_on_a_shift(grid: Grid, posts: _Posts) -> Iterator[str]:
    """Compare each hard most of the cover with its least, and with the people who are pinned."""
    instance = grid.instance
    if not any(each.over == HARD and each.most < UNLIMITED for each in instance.demands):
        return
    is_forced = grid.allowed & (grid.allowed.sum(axis=2, keepdims=True) == 1)
    for day, shift, quotas in (slot for slot in slots_of(instance) if slot.day >= instance.past):
        where = f"{instance.shifts.labels[shift]} on {instance.calendar.label(day)}"
        for bound in (x.bounds[0] for x in quotas if x.weight == HARD and not x.is_least):
            needed = sum(
                count
                for skill, count in posts.get((day, shift), {}).items()
                if bound.people.issuperset(
                    instance.staff.skills.get(skill, instance.staff.everyone)
                )
            )
            pinned = int(is_forced[sorted(bound.people), day, shift].sum())
            most = words.counted(bound.heads, "person") + words.skilled(bound.skills)
            if max(needed, pinned) > bound.heads:
                why = f"needs {needed}" if needed > pinned else f"has {pinned} pinned to it"
                yield f"{where} takes at most {most}, but {why}"


def _out_of_reach(instance: Instance, clause: Clause) -> Iterator[str]:
    """Find the totals whose limits contradict each other, or what the cells allow."""
    least, most = clause.limits()
    lowest, highest, base, people, days = map(
        clause.spread, (clause.lowest, clause.highest, clause.base, clause.people, clause.days)
    )
    for at in map(tuple, np.argwhere(np.maximum(least, lowest) > np.minimum(most, highest))):
        limit = clause.subjects[at[0]]
        is_too_much = lowest[at] > most[at]
        needed = words.measured(instance, limit, (lowest if is_too_much else least)[at] + base[at])
        needed += words.when_total(instance, limit, int(days[at]))
        if is_too_much or least[at] > most[at]:
            why = f"the most is {words.bare(limit, most[at] + base[at])}"
        else:
            reach = words.bare(limit, highest[at] + base[at])
            why = f"the days and shifts that are open give only {reach}"
        cause = " by what is settled" * bool(is_too_much)
        yield f"{instance.staff.names[people[at]]} must work at least {needed}{cause}, but {why}"


def _more_than_all_may_work(grid: Grid, posts: _Posts, totals: Sequence[Clause]) -> Iterator[str]:
    """Compare the posts of a week or of the period with the sum of everybody's most."""
    instance = grid.instance
    staff = instance.staff
    mosts: dict[Limit, dict[tuple[int, int], int]] = {}
    for clause in totals if posts else ():
        _, most = clause.limits()
        people, days = map(clause.spread, (clause.people, clause.days))
        for at in map(tuple, np.argwhere(most < UNLIMITED).tolist()):
            limit = clause.subjects[at[0]]
            known = mosts.setdefault(Limit("", limit.kind, (), limit.options), {})
            cell = (int(people[at]), int(days[at]))
            known[cell] = min(known.get(cell, UNLIMITED), int(most[at]))
    for limit, known in mosts.items():
        spans = spans_of(instance, limit)
        tally = Tally(grid, np.array(staff.everyone), limit, spans)
        worth = worth_of(instance, limit)
        for index, span in enumerate(spans):
            limits = [known.get((person, span[-1]), UNLIMITED) for person in staff.everyone]
            room = np.minimum(limits, tally.highest[:, index]) - tally.past[:, index]
            needs = collections.Counter[str]()
            for (day, shift), by_skill in posts.items():
                for skill, count in by_skill.items() if day in span else ():
                    needs.update(dict.fromkeys(("", skill), count * int(worth[shift])))
            for skill, need in needs.items():
                if need > (have := int(room[list(staff.skills.get(skill, staff.everyone))].sum())):
                    what = words.measured(instance, limit, need)
                    who = f"all the people{words.skilled([skill] * bool(skill))}"
                    when = words.when_total(instance, limit, span[-1])
                    only = words.bare(limit, have)
                    yield f"the cover needs {what}{when}, but {who} may work only {only}"
                    break


def _settled_pairs(grid: Grid, roster: Array, hard: Sequence[Scored]) -> Iterator[str]:
    """Find the breaches of rest and successions between two cells that have one option each."""
    is_settled = grid.allowed.sum(axis=2) == 1
    narrator = Narrator(grid.instance, roster)
    for scored in (each for each in hard if isinstance(each.clause.subjects[0], DayPair)):
        clause = scored.clause
        firsts = clause.days - clause.subjects[0].gap
        is_first_settled = (firsts < 0) | is_settled[clause.people, np.maximum(firsts, 0)]
        are_settled = is_first_settled & is_settled[clause.people, clause.days]
        for sentence in narrator.sentences(scored, scored.degrees * are_settled):
            yield f'what is settled breaks the rule "{clause.name}": {sentence}'

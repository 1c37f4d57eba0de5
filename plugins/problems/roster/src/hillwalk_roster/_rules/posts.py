"""The cover of one shift on one day, as limits on the head counts of groups of people.

A person fills one post at a time. By Hall's theorem, the posts can all be filled just if each set
of skills has as many people with one of them as it has posts. By Koenig's, the posts that stay
empty are as many as the greatest shortfall of any such set. The same holds for a most, with the
roles exchanged: each group of people needs as many places as it has members.

Posts of different weights are filled from the dearest down, which is optimal since they form a
matroid. So the cost is a sum over the weights, each with the shortfall among the posts that have
at least that weight.
"""

from __future__ import annotations

import functools
import itertools
import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeVar

from hillwalk import InputError
from hillwalk_roster._instance import HARD, UNLIMITED, Demand, Staff

_MOST_SETS = 1024
_Member = TypeVar("_Member")


class Bound(NamedTuple):
    """A limit on how many of some people work a shift. ``skills`` are those that it stems from."""

    people: frozenset[int]
    skills: tuple[str, ...]
    heads: int


class Quota(NamedTuple):
    """A least or a most, which is broken by as much as the worst of its bounds."""

    is_least: bool
    weight: float
    bounds: tuple[Bound, ...]


def quotas_of(staff: Staff, demands: Sequence[Demand]) -> list[Quota]:
    """Turn all the demands of one shift on one day into quotas. A hard one has a single bound."""
    quotas = []
    for is_least in (True, False):
        steps: dict[str, list[tuple[int, float]]] = {}
        for each in demands:
            heads, weight = (each.least, each.under) if is_least else (each.most, each.over)
            if weight and heads != (0 if is_least else UNLIMITED):
                steps.setdefault(each.skill, []).append((heads, weight))
        everyone = frozenset(staff.everyone)
        for heads, weight in steps.pop("", []):
            quotas.append(Quota(is_least, weight, (Bound(everyone, (), heads),)))
        holders = {skill: frozenset(staff.skills.get(skill, ())) for skill in steps}
        for skills in _overlapping(holders):
            quotas += _of_skills({x: holders[x] for x in skills}, steps, is_least)
    return quotas


def posts_of(demands: Iterable[Demand]) -> dict[str, int]:
    """Count the posts of one shift by skill. Those that are left over need none, which is ""."""
    posts: dict[str, int] = {}
    for each in demands:
        posts[each.skill] = max(posts.get(each.skill, 0), each.least)
    everybody = posts.pop("", 0)
    return posts | {"": max(everybody - sum(posts.values()), 0)}


def heads_needed(demands: Iterable[Demand]) -> int:
    return sum(posts_of(demands).values())


def fill(candidates: Sequence[Sequence[int]]) -> dict[int, list[int]]:
    """Fill posts in their order, each with one of its candidates, along augmenting paths.

    Returns the posts that stay empty. Each comes with a set of posts, itself included, that has one
    candidate fewer than it has members.
    """
    post_of: dict[int, int] = {}
    holder_of: dict[int, int] = {}
    empty = {}
    for post in range(len(candidates)):
        reached = [post]
        wanted_by: dict[int, int] = {}
        free = None
        for each in reached:  # the list grows with the posts whose holders could move over
            new = [person for person in candidates[each] if person not in wanted_by]
            wanted_by |= dict.fromkeys(new, each)
            free = next((person for person in new if person not in post_of), None)
            if free is not None:
                break
            reached.extend(post_of[person] for person in new)
        else:
            empty[post] = reached
        while free is not None:
            taken = post_of[free] = wanted_by[free]
            holder_of[taken], free = free, holder_of.get(taken)
    return empty


def _overlapping(holders: Mapping[str, frozenset[int]]) -> list[list[str]]:
    """Divide skills into groups, so that nobody has skills of two groups."""
    groups: list[list[str]] = []
    for skill, people in holders.items():
        met = [group for group in groups if any(people & holders[each] for each in group)]
        groups = [group for group in groups if group not in met]
        groups.append([*itertools.chain(*met), skill])
    return groups


def _of_skills(
    holders: Mapping[str, frozenset[int]],
    steps: Mapping[str, list[tuple[int, float]]],
    is_least: bool,
) -> Iterator[Quota]:
    # A post beyond several limits of its skill costs the weights of them all.
    prices = {
        skill: [
            (heads, sum(w for x, w in steps[skill] if (x >= heads if is_least else x <= heads)))
            for heads, _ in steps[skill]
        ]
        for skill in holders
    }
    levels = sorted({price for each in prices.values() for _, price in each})
    for lower, level in itertools.pairwise([0.0, *levels]):
        dear = {skill: [x for x, price in prices[skill] if price >= level] for skill in holders}
        heads = {skill: max(x) if is_least else min(x) for skill, x in dear.items() if x}
        bounds = _least_bounds(holders, heads) if is_least else _most_bounds(holders, heads)
        if level == HARD:
            yield from (Quota(is_least, HARD, (bound,)) for bound in bounds)
        elif bounds:
            yield Quota(is_least, level - lower, tuple(bounds))


def _least_bounds(holders: Mapping[str, frozenset[int]], posts: Mapping[str, int]) -> list[Bound]:
    bounds = []
    for people in _unions(holders[skill] for skill in posts):
        skills = tuple(skill for skill in posts if holders[skill] <= people)
        bounds.append(Bound(people, skills, sum(posts[skill] for skill in skills)))
    return bounds


def _most_bounds(holders: Mapping[str, frozenset[int]], places: Mapping[str, int]) -> list[Bound]:
    """Bound those who have no skill without a limit, which would always have a place for them."""
    everyone = sorted(functools.reduce(operator.or_, holders.values()))
    own = {x: frozenset(skill for skill in holders if x in holders[skill]) for x in everyone}
    bounds = []
    for skills in _unions(each for each in own.values() if each <= places.keys()):
        people = frozenset(person for person in everyone if own[person] <= skills)
        bounds.append(Bound(people, tuple(sorted(skills)), sum(places[x] for x in skills)))
    return bounds


def _unions(sets: Iterable[frozenset[_Member]]) -> list[frozenset[_Member]]:
    """List the distinct unions of one or more of some sets."""
    unions: dict[frozenset[_Member], None] = {}
    for each in dict.fromkeys(sets):
        unions |= dict.fromkeys([each, *(each | other for other in unions)])
        if len(unions) > _MOST_SETS:
            raise InputError(
                f"the skills that one shift needs overlap in more than {_MOST_SETS:,} ways; "
                "ask for at most 10 skills on a shift"
            )
    return list(unions)

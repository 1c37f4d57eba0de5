"""The least and the most people on each shift of each day."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hillwalk_model import Expression, counts
from hillwalk_roster._instance import HARD, UNLIMITED, Demand, Instance
from hillwalk_roster._rules.clauses import Clause, Grid, column, grouped, rows_of
from hillwalk_roster._rules.posts import Bound, Quota, quotas_of

COVER = "cover"
UNDER = "too few on a shift"
OVER = "too many on a shift"


class Slot(NamedTuple):
    """The subject of a clause on cover: a shift on a day, with a quota or a hard least and most."""

    day: int
    shift: int
    quotas: tuple[Quota, ...]


def slots_of(instance: Instance) -> list[Slot]:
    """Give all the quotas of each shift on each day."""
    known: dict[tuple[Demand, ...], tuple[Quota, ...]] = {}
    slots = []
    for (day, shift), demands in grouped(instance.demands, lambda x: (x.day, x.shift)).items():
        key = tuple(each._replace(day=0, shift=0) for each in demands)
        if key not in known:
            known[key] = tuple(quotas_of(instance.staff, demands))
        slots.append(Slot(day, shift, known[key]))
    return slots


class _Heads:
    """Counts the people of a group on each shift of each day, once for each group."""

    def __init__(self, grid: Grid) -> None:
        self._shift = grid.shift
        self._counts: dict[frozenset[int], Expression] = {}

    def of(self, people: frozenset[int], slots: Sequence[Slot]) -> Expression:
        if people not in self._counts:
            rows = rows_of(self._shift, np.array(sorted(people), np.int64))
            self._counts[people] = counts(rows, axis="person")
        return self._counts[people][column(x.day for x in slots), column(x.shift for x in slots)]


def cover_clauses(grid: Grid) -> Iterator[Clause]:
    heads = _Heads(grid)
    hard = []
    soft = []
    for day, shift, quotas in slots_of(grid.instance):
        soft += [Slot(day, shift, (each,)) for each in quotas if each.weight != HARD]
        musts = (each for each in quotas if each.weight == HARD)
        for alike in grouped(musts, lambda each: each.bounds[0].people).values():
            hard.append(Slot(day, shift, _tightest(alike)))
    for people, slots in grouped(hard, lambda x: x.quotas[0].bounds[0].people).items():
        clause = _on_heads(COVER, heads.of(people, slots), slots)
        clause.excuse(clause.days < grid.instance.past)
        yield clause
    for (is_least, groups), slots in grouped(soft, _form).items():
        name = UNDER if is_least else OVER
        if len(groups) == 1:
            clause = _on_heads(name, heads.of(groups[0], slots), slots)
        else:
            clause = _on_worst(name, [heads.of(people, slots) for people in groups], slots)
        clause.weight = column(slot.quotas[0].weight for slot in slots)
        yield clause


def _form(slot: Slot) -> tuple[bool, tuple[frozenset[int], ...]]:
    (quota,) = slot.quotas
    return quota.is_least, tuple(bound.people for bound in quota.bounds)


def _tightest(quotas: Sequence[Quota]) -> tuple[Quota, ...]:
    """Keep the greatest least and the smallest most of some quotas on one group."""
    by_side = grouped(quotas, lambda each: each.is_least)
    return tuple(
        (max if is_least else min)(alike, key=lambda each: each.bounds[0].heads)
        for is_least, alike in by_side.items()
    )


def bound_of(slot: Slot, is_least: bool) -> Bound | None:
    """Give the least or the most of a slot whose quotas have one bound each."""
    return next((each.bounds[0] for each in slot.quotas if each.is_least == is_least), None)


def _on_heads(name: str, present: Expression, slots: Sequence[Slot]) -> Clause:
    return Clause(
        name=name,
        amount=present,
        subjects=slots,
        days=column(slot.day for slot in slots),
        least=column(x.heads if (x := bound_of(slot, True)) else 0 for slot in slots),
        most=column(x.heads if (x := bound_of(slot, False)) else UNLIMITED for slot in slots),
    )


def _on_worst(name: str, present: Sequence[Expression], slots: Sequence[Slot]) -> Clause:
    limits = np.array([[bound.heads for bound in slot.quotas[0].bounds] for slot in slots])
    heads = np.concatenate(present, axis=1)
    gaps = limits - heads if slots[0].quotas[0].is_least else heads - limits
    return Clause(
        name=name,
        amount=np.maximum(gaps.max(axis=1), 0)[:, None],
        subjects=slots,
        days=column(slot.day for slot in slots),
        most=0,
    )

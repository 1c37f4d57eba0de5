"""Replanning: keep the days that are over, and change the earlier roster as little as possible."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array, InputError
from hillwalk_roster._instance import HARD, OFF, PAST, PINS, UNKNOWN, Instance
from hillwalk_roster._rules.clauses import Clause, Grid, column

CHANGES = "changes"


def fix_past(instance: Instance) -> None:
    """Leave each cell that is over the one option that it had, whatever rule that broke.

    A pin, leave or sickness on such a day corrects the record.
    """
    if instance.earlier is None or not instance.past:
        return
    over = slice(instance.past)
    for day in np.flatnonzero(instance.earlier[0, over] == UNKNOWN).tolist():
        raise InputError(f"the earlier plan lacks {instance.calendar.label(day)}, which is to stay")
    had = np.where(instance.is_away, OFF, instance.earlier)
    if PINS in instance.bars:
        pins = instance.bars[PINS]
        had = np.where(pins.any(axis=2), pins.argmin(axis=2), had)
    for barred in instance.bars.values():
        barred[:, over] = False
    instance.barred_by(PAST)[:, over] = had[:, over, None] != np.arange(len(instance.shifts))


def nearest_allowed(roster: Array, allowed: Array) -> Array:
    """Give each cell whose option is barred or unknown its first allowed one, mostly a day off."""
    is_kept = np.take_along_axis(allowed, roster[..., None], axis=2)[..., 0] & (roster != UNKNOWN)
    return np.where(is_kept, roster, allowed.argmax(axis=2))


def dominant_weight(instance: Instance, cost: float) -> float:
    """Give a round weight that is above what the other costs of a nearby roster come to.

    ``cost`` is what they come to in the earlier roster.
    """
    weights = [
        *(each.weight for each in instance.limits),
        *(each.weight for each in instance.wishes),
        *(weight for each in instance.demands for weight in (each.under, each.over)),
    ]
    heaviest = max((weight for weight in weights if weight != HARD), default=0)
    return float(10 ** math.ceil(math.log10(2 * cost + 10 * heaviest + 1)))


def change_clause(grid: Grid, earlier: Array, weight: float) -> Clause:
    days = np.flatnonzero(earlier[0] != UNKNOWN)
    shift = grid.shift if len(days) == earlier.shape[1] else grid.shift[:, days]
    return Clause(
        name=CHANGES,
        amount=shift != earlier[:, days],
        subjects=[CHANGES] * len(earlier),
        people=column(range(len(earlier))),
        days=days,
        most=0,
        weight=weight,
    )

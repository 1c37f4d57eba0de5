"""Between a solution's vector and the places of its tasks."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from hillwalk import Array, InputError, Score, better
from hillwalk_schedules._decoding.decoder import Decoder
from hillwalk_schedules._decoding.instance import Instance
from hillwalk_schedules._decoding.schedule import Schedule
from hillwalk_schedules._horizon import ENDLESS
from hillwalk_schedules._precedences import AFTER, BEFORE
from hillwalk_schedules._statement import Placement

_MOST_PLACINGS = 2_000_000  # of single tasks, in polishing one solution


def shortest_modes(instance: Instance) -> Array:
    """Return each task's shortest usable mode, or its first if it has none."""
    is_listed = np.zeros(len(instance.duration), bool)
    is_listed[instance.usable.items] = True
    ranked = np.lexsort((instance.duration, ~is_listed, instance.task_of))
    shortest: Array = ranked[instance.first_mode[:-1]]
    return shortest


def first_values(instance: Instance) -> Array:
    """Return the solution with the tasks in their given order and their shortest modes."""
    order = np.array(instance.units.in_order(range(instance.units.count)), np.int64)
    options = instance.possible.items[instance.possible.starts[:-1]]
    holds = np.zeros(instance.size, np.int64)
    return np.concatenate([order, shortest_modes(instance), holds, options])


def validate(instance: Instance, values: Array) -> None:
    """Raise InputError unless a vector is a solution."""
    units = instance.units
    if len(values) != instance.length:
        raise InputError(f"expected {instance.length} values, got {len(values)}")
    order, modes, holds, options = np.split(
        values, [instance.modes_at, instance.holds_at, instance.options_at]
    )
    if not np.array_equal(np.sort(order), np.arange(units.count)):
        raise InputError("its order does not have each task once")
    position = np.argsort(order)
    rows = np.repeat(np.arange(2 * units.count), np.diff(units.neighbors.starts))
    if ((position[units.neighbors.items] > position[rows // 2]) != (rows % 2 == AFTER)).any():
        raise InputError("its order has a task before one that precedes it")
    is_own = (instance.first_mode[:-1] <= modes) & (modes < instance.first_mode[1:])
    has_none = np.diff(instance.usable.starts) == 0
    if not (is_own & (np.isin(modes, instance.usable.items) | has_none)).all():
        raise InputError("a task has a mode that it cannot be done in")
    if ((holds < (-1 - ENDLESS) * instance.has_firm_holds) | (holds > ENDLESS)).any():
        raise InputError("a task is held until a time that is out of range")
    if any(x not in instance.possible.row(choice) for choice, x in enumerate(options.tolist())):
        raise InputError("a choice has an option that cannot be chosen")


def placements(instance: Instance, schedule: Schedule) -> list[Placement | None]:
    modes = schedule.mode - instance.first_mode[:-1]
    rows = np.column_stack([modes, schedule.start, schedule.end, schedule.setup]).tolist()
    return [Placement(*row) if row[0] >= 0 else None for row in rows]


def values_of(decoder: Decoder, places: Sequence[Placement | None]) -> Array:
    """Return the solution that is nearest to some places, with as few holds as it needs."""
    instance = decoder.instance
    if len(places) != instance.size:
        raise InputError(f"expected a place for each of {instance.size} tasks, got {len(places)}")
    values = first_values(instance)
    for task, place in enumerate(places):
        if place is not None and instance.units.unit_of[task] >= 0:
            if (mode := int(instance.first_mode[task]) + place.mode) in instance.usable.row(task):
                values[instance.modes_at + task] = mode
            values[instance.holds_at + task] = min(max(place.start, 0), ENDLESS)
    for choice in range(instance.length - instance.options_at):
        values[instance.options_at + choice] = _nearest_option(instance, choice, places)
    values[: instance.modes_at] = instance.units.in_order(_keys(instance, values, places))
    if instance.has_firm_holds and not _has_starts(decoder, values, places):
        firm = values.copy()
        is_given = np.array([place is not None for place in places])
        cells = instance.holds_at + np.flatnonzero(is_given & (instance.units.unit_of >= 0))
        firm[cells] = -1 - values[cells]
        if _has_starts(decoder, firm, places) and decoder.cramped_setups(firm) == 0:
            values = firm
    decoder.drop_needless_holds(values)
    return values


def _has_starts(decoder: Decoder, values: Array, places: Sequence[Placement | None]) -> bool:
    decoder.decode(values)
    starts = decoder.schedule.start.tolist()
    return all(x is None or x.start == start for x, start in zip(places, starts, strict=True))


def without_idle_holds(instance: Instance, values: Array, score: Callable[[Array], Score]) -> Array:
    """Clear each hold that gains nothing, so that no task of a plan waits without a reason."""
    cells = instance.holds_at + np.flatnonzero(values[instance.holds_at : instance.options_at])
    if len(cells) == 0:
        return values
    best = score(values)
    # Clearing them all is tried first. The others go by time, since one hold can call for the next.
    singles = cells[np.argsort(np.abs(values[cells]))][: _MOST_PLACINGS // instance.size]
    for cleared in [cells, *singles[:, None]]:
        if values[cleared].any():
            trial = values.copy()
            trial[cleared] = 0
            if not better(best, found := score(trial)):
                values = trial
                best = found
    return values


def _nearest_option(instance: Instance, choice: int, places: Sequence[Placement | None]) -> int:
    """Return the option with the most tasks that have a place, and then the fewest without."""

    def fit(option: int) -> tuple[int, int]:
        tasks = instance.options.row(option)
        return sum(places[task] is not None for task in tasks), -len(tasks)

    return max(instance.possible.row(choice), key=fit)


def _keys(
    instance: Instance, values: Array, places: Sequence[Placement | None]
) -> list[tuple[int, int]]:
    """Return the start and the end by which each unit is ordered. ``values`` has a valid order."""
    units = instance.units
    keys = [(0, 0)] * units.count
    for unit in values[: units.count].tolist():
        members = units.members.row(unit)
        durations = instance.duration[values[instance.modes_at + np.array(members)]].tolist()
        given = [
            (place.start, place.start + duration)
            for place, duration in zip((places[task] for task in members), durations, strict=True)
            if place is not None
        ]
        if given:
            keys[unit] = min(given)
        elif any(instance.is_done(values, task) for task in members):
            ends = [keys[other][1] for other in units.neighbors.row(2 * unit + BEFORE)]
            start = max([int(instance.release[members[0]]), *ends])
            keys[unit] = start, start + sum(durations)
    return keys

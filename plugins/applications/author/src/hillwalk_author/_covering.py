"""Choose the runs to compile. One for each part would take minutes, and show little more."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import hillwalk
from hillwalk import Entry, Recipe


class Trial(NamedTuple):
    label: str
    recipe: Recipe
    instance: Any
    is_default: bool = False


def covering(trials: list[Trial], entries: list[Entry]) -> Iterator[Trial]:
    """Give each problem's default recipe, then runs until each of a plugin's parts was in one."""
    names = {spelling: each.name for each in entries for spelling in (each.name, each.full_name)}

    def own_parts(trial: Trial) -> set[str]:
        used = _uses(hillwalk.resolve(trial.recipe, trial.instance))
        return {names[each] for each in used & names.keys()}

    left = [(trial, own_parts(trial)) for trial in trials]
    while left:
        chosen, covered = max(left, key=lambda pair: (pair[0].is_default, len(pair[1])))
        if not (covered or chosen.is_default):
            return
        yield chosen
        left = [(trial, parts - covered) for trial, parts in left if trial is not chosen]


def _uses(table: Any) -> set[str]:
    """Give the names of the parts in a resolved recipe."""
    if isinstance(table, dict):
        return {table.get("use", "")}.union(*map(_uses, table.values()))
    return set().union(*map(_uses, table)) if isinstance(table, list) else set()

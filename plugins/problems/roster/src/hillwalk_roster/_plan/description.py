"""The description of a roster, which every output renders."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from hillwalk import Array, Description, KeyFigure, PlanTable, Rule
from hillwalk_roster._instance import OFF, Instance
from hillwalk_roster._plan import tables
from hillwalk_roster._plan.breaches import Narrator, Scored
from hillwalk_roster._plan.in_force import in_force_table
from hillwalk_roster._replanning import CHANGES
from hillwalk_roster._rules.clauses import grouped
from hillwalk_tables import tidy

_MOST_BREACHES = 1000  # that are written out for one rule
_ALLOWED_OPTIONS = "allowed options"  # the model's one line for all that `Instance.bars` names


def worded_rules(
    instance: Instance, roster: Array, scores: Sequence[Scored], rules: Sequence[Rule]
) -> list[Rule]:
    """Put the model's score in a planner's words. A rule that a program has added keeps its own."""
    narrator = Narrator(instance, roster)
    by_name = grouped(scores, lambda scored: scored.clause.name)
    worded = []
    for rule in (rule for rule in rules if rule.name != _ALLOWED_OPTIONS):
        own = by_name.get(rule.name, [])
        count = sum(int(np.count_nonzero(each.degrees)) for each in own)
        if not own or (rule.cost is None and rule.breach_count != count):
            worded.append(rule)
            continue
        sentences = (x for each in own for x in narrator.sentences(each, each.degrees))
        breaches = list(itertools.islice(sentences, _MOST_BREACHES))
        worded.append(Rule(rule.name, rule.cost, breaches, unlisted=count - len(breaches)))
    taken = {rule.name for rule in rules}
    return worded + [Rule(name) for name in instance.bars if name not in taken]


def excused(instance: Instance, roster: Array, scores: Sequence[Scored]) -> Iterator[str]:
    """Word the breaches of hard rules that the past or sickness excuses."""
    narrator = Narrator(instance, roster)
    for scored in scores:
        for sentence in narrator.sentences(scored, scored.is_excused):
            yield f'"{scored.clause.name}" is excused by the past or by sickness: {sentence}'


def describe(
    instance: Instance, roster: Array, scores: Sequence[Scored], rules: Sequence[Rule]
) -> Description:
    shifts = instance.shifts
    cover = tables.cover_table(instance, roster)
    shown = [tables.grid_table(instance, roster)]
    if instance.earlier is not None:
        shown.append(tables.changes_table(instance, roster, instance.earlier))
    shown += [cover, tables.totals_table(instance, roster)]
    if shifts.starts is not None and shifts.ends is not None:
        shown.append(tables.duties_table(instance, roster, shifts.starts, shifts.ends))
    change_cost = next((x.clause.weight for x in scores if x.clause.name == CHANGES), None)
    return Description(
        key_figures=list(_key_figures(instance, roster, cover)),
        tables=[*shown, in_force_table(instance, change_cost)],
        rules=worded_rules(instance, roster, scores, rules),
        left_out=list(itertools.islice(excused(instance, roster, scores), _MOST_BREACHES)),
    )


def _key_figures(instance: Instance, roster: Array, cover: PlanTable) -> Iterator[KeyFigure]:
    calendar = instance.calendar
    if instance.earlier is not None:
        changed = tables.changed_cells(instance, roster)
        yield KeyFigure("cells changed", len(changed))
        yield KeyFigure("people with changes", len(np.unique(changed[:, 0])))
    yield KeyFigure("period", f"{calendar.cell(0)} to {calendar.cell(calendar.days - 1)}")
    yield KeyFigure("people", len(instance.staff))
    yield KeyFigure("shifts worked", int((roster != OFF).sum()))
    yield KeyFigure("hours worked", tidy(int(instance.shifts.minutes[roster].sum()) / 60), "h")
    whole_shifts = (row for row in cover.records() if row["skill"] is None)
    yield KeyFigure("posts unfilled", int(np.sum([row["short"] for row in whole_shifts])))
    granted, refused = tables.wishes_granted(instance, roster).sum(axis=0).tolist()
    if granted + refused:
        yield KeyFigure("wishes granted", f"{granted:,} of {granted + refused:,}")

"""The plan that a dispatcher hands over."""

from __future__ import annotations

from collections.abc import Sequence

import attrs

from hillwalk import Description, Rule
from hillwalk_places import format_layers
from hillwalk_tables import format_table
from hillwalk_vrp._fleet.day import Day, Routes
from hillwalk_vrp._fleet.plan.breaches import hard_rules
from hillwalk_vrp._fleet.plan.changes import changes_of
from hillwalk_vrp._fleet.plan.costs import cost_rules
from hillwalk_vrp._fleet.plan.maps import draw, layers_of
from hillwalk_vrp._fleet.plan.omissions import omissions_of, skip_costs_of
from hillwalk_vrp._fleet.plan.reading import read_visits
from hillwalk_vrp._fleet.plan.runs import Run, Runner
from hillwalk_vrp._fleet.plan.sheet import Sheet
from hillwalk_vrp._fleet.plan.summary import key_figures, vehicles_table

__all__ = ["describe", "draw", "explain", "format_plan", "read_visits"]


def _runs(runner: Runner, routes: Routes) -> list[Run]:
    return [runner.run(number, route) for number, route in enumerate(routes) if route]


def describe(day: Day, routes: Routes) -> Description:
    runner = Runner(day)
    runs = _runs(runner, routes)
    omissions = omissions_of(runner, runs)
    vehicles = vehicles_table(runner, runs)
    sheet = Sheet(runner, runs, omissions)
    changes = changes_of(runner, runs)
    costs = cost_rules(runner, runs, skip_costs_of(runner, runs))
    return Description(
        key_figures=key_figures(runner, runs, omissions, changes),
        tables=[vehicles, *([changes] if changes and changes.rows else []), sheet.table()],
        rules=_score(costs, hard_rules(runner, runs, omissions)),
        left_out=[each.sentence for each in omissions if not each.is_required],
        layers=layers_of(day, runs, vehicles, sheet),
        on_sphere=day.statement.on_sphere,
    )


def _score(costs: Sequence[Rule], hard: dict[str, list[str]]) -> list[Rule]:
    """List the costs and the hard rules. A user's rule can be both, under two names."""
    rules = [
        attrs.evolve(rule, name=f"cost of {rule.name}") if rule.name in hard else rule
        for rule in costs
        if rule.cost or rule.name not in hard
    ]
    return rules + [Rule(title, None, sentences) for title, sentences in hard.items()]


def explain(day: Day, routes: Routes) -> list[str]:
    """Return a sentence for each breach of a hard rule, and so none for a feasible plan."""
    runner = Runner(day)
    runs = _runs(runner, routes)
    rules = hard_rules(runner, runs, omissions_of(runner, runs, only_required=True))
    return [sentence for sentences in rules.values() for sentence in sentences]


def format_plan(day: Day, routes: Routes, suffix: str) -> str:
    """Return the map for the suffix ``.geojson``, and otherwise the run sheet as CSV."""
    description = describe(day, routes)
    if suffix == ".geojson":
        return format_layers(description)
    return format_table(description.tables[-1])

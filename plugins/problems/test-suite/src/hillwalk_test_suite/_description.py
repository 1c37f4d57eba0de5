"""What a reduced suite saves, and its score by rule."""

from __future__ import annotations

from typing import Protocol

import attrs

from hillwalk import Array, Description, KeyFigure, Rule
from hillwalk_tables import tidy
from hillwalk_test_suite._balance import Balance

# What the tests' costs measure, by their unit. A test without a unit costs 1.
_COST_NAMES = {"s": "run time", "calls": "calls", "": "tests"}


class SuiteView(Protocol):
    """What describing a plan needs of `Suite`."""

    costs: Array
    cost_unit: str
    row_word: str
    evenness: Balance

    def measures(self, values: Array) -> dict[str, float]: ...


def describe(suite: SuiteView, values: Array, cover: Description) -> Description:
    """Add what is special to a test suite to ``cover``, its description as a plain cover."""
    tests, covered = cover.tables
    cost, coverage = cover.rules
    measures = suite.measures(values)
    name = _COST_NAMES[suite.cost_unit]
    figures = [KeyFigure(each, measures[each]) for each in ("tests", "pool")]
    if suite.cost_unit:
        unit = "" if suite.cost_unit == name else suite.cost_unit
        figures += [
            KeyFigure(f"{name} of the chosen tests", tidy(cost.cost or 0), unit),
            KeyFigure(f"{name} of all tests", tidy(suite.costs.sum().item()), unit),
        ]
    figures.append(KeyFigure("reduction", round(100 * measures["reduction"], 1), "%"))
    figures += [each for each in cover.key_figures if each.name == f"{suite.row_word}s covered"]
    return attrs.evolve(
        cover,
        key_figures=figures,
        tables=[attrs.evolve(tests, editable=True), covered],
        rules=[Rule(name, cost.cost), *_balance_rules(suite, values), coverage],
    )


def _balance_rules(suite: SuiteView, values: Array) -> list[Rule]:
    """Return a rule for each variance that has a weight."""
    weights = suite.evenness.weights.tolist()
    variances = suite.evenness.variances_of(values)
    names = [f"{suite.row_word}s", *(f"runs of {x} calls" for x in range(2, len(weights) + 1))]
    return [
        Rule(f"balance of {name}", weight * variance)
        for name, weight, variance in zip(names, weights, variances, strict=True)
        if weight
    ]

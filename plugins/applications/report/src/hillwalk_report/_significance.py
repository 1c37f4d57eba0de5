"""Whether a study's recipes differ by more than chance."""

from __future__ import annotations

import itertools
import statistics

import numpy as np

from hillwalk import Array
from hillwalk_fronts import holm
from hillwalk_report._blocks import Block, Strong, Table, Text
from hillwalk_report._results import Results
from hillwalk_study import ENOUGH_INSTANCES, friedman, wilcoxon

_LEVEL = 0.05
_MOST_FOR_ALL_PAIRS = 8


def tests(results: Results) -> list[Block]:
    if len(results.recipes) < 2:
        return []
    by_instance = len(results.instances) >= ENOUGH_INSTANCES
    costs = _costs(results, by_instance)
    if len(costs) < 2:
        return [Text("Tests need at least two runs of every recipe.")]
    ranks, p, _ = friedman(costs)
    order = np.argsort(ranks, kind="stable").tolist()
    cases = (
        f"the {len(costs):,} instances, each by the median of its runs"
        if by_instance
        else f"{len(costs):,} pairs of an instance and a seed, and so speak of these instances only"
    )
    verdict = "the recipes differ" if p < _LEVEL else "no difference is shown"
    blocks: list[Block] = [
        Text(f"The tests compare gaps on {cases}. An infeasible run ranks last."),
        Text(f"Friedman's test gives p {_shown(p, '= ')}: at the 5% level, {verdict}."),
        Table(["Recipe", "Mean rank"], [[results.recipes[x], f"{ranks[x]:.2f}"] for x in order]),
    ]
    return blocks + _pairs(results.recipes, costs, order)


def _costs(results: Results, by_instance: bool) -> Array:
    """Give a row for each case that every recipe ran, and a column for each recipe."""
    cases: dict[tuple[str, int], list[list[float]]] = {}
    for instance in results.instances:
        for column, recipe in enumerate(results.recipes):
            for run in results.of(instance, recipe):
                key = instance, 0 if by_instance else run["seed"]
                if key not in cases:
                    cases[key] = [[] for _ in results.recipes]
                cases[key][column].append(results.cost(run))
    return np.array([list(map(statistics.median, row)) for row in cases.values() if all(row)])


def _pairs(names: list[str], costs: Array, order: list[int]) -> list[Block]:
    is_few = len(order) <= _MOST_FOR_ALL_PAIRS
    pairs = list(itertools.combinations(order, 2)) if is_few else [(order[0], x) for x in order[1:]]
    with np.errstate(invalid="ignore"):  # two infeasible runs tie
        leads = [np.nan_to_num(costs[:, other] - costs[:, one]) for one, other in pairs]
    plain = [wilcoxon(each) for each in leads]
    rows = []
    for (one, other), lead, p, corrected in zip(pairs, leads, plain, holm(plain), strict=True):
        counts = [int(each.sum()) for each in (lead > 0, lead == 0, lead < 0)]
        shown = Strong(_shown(corrected)) if corrected < _LEVEL else _shown(corrected)
        rows.append([names[one], names[other], *counts, _shown(p), shown])
    which = "each pair" if is_few else "the leader and each other recipe"
    return [
        Text(
            f"Wilcoxon's signed-rank test for {which}, with Holm's correction for their number. "
            "A corrected p in bold is significant at the 5% level."
        ),
        Table(["Recipe", "Against", "Wins", "Ties", "Losses", "p", "Corrected p"], rows, words=2),
    ]


def _shown(p: float, equals: str = "") -> str:
    return "< 0.0001" if p < 0.0001 else f"{equals}{p:.2g}"

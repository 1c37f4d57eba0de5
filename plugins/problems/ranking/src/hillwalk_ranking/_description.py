"""A ranking as its readers want it: the list, and the preferences that it overrules."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hillwalk import Array, Cell, Description, KeyFigure, PlanTable, Rule, quote
from hillwalk_ranking._letor import Query
from hillwalk_ranking._view import RankingView
from hillwalk_tables import tidy

EVERY_ITEM = "a rank for each item"
WITNESS = "top"  # This column ascends as it is written, so it shows whether rows were moved.


class Standing(NamedTuple):
    """An item at its rank, beside the items below it that are preferred to it.

    Attributes
    ----------
    agreed, overruled
        How many items below it are less preferred, and how many more.
    loss
        The sum of the margins of the latter.
    rival
        The one of those with the greatest margin, or None.
    """

    item: int
    rank: int
    agreed: int
    overruled: int
    loss: float
    rival: int | None


def _standings(problem: RankingView, values: Array) -> list[Standing]:
    """Give the items in order, list by list."""
    order = values[np.argsort(problem.first[values], kind="stable")]
    standings = []
    for position, item in enumerate(order.tolist()):
        below = order[position + 1 : problem.last[item]]
        gains = problem.gains[problem.rows[item] + below]
        losses = gains[gains < 0]
        rival = int(below[gains.argmin()]) if len(losses) else None
        rank = position - int(problem.first[item]) + 1
        agreed = int(np.count_nonzero(gains > 0))
        standings.append(Standing(item, rank, agreed, len(losses), -losses.sum().item(), rival))
    return standings


def describe(problem: RankingView, values: Array) -> Description:
    standings = _standings(problem, values)
    agreed = sum(each.agreed for each in standings)
    overruled = sum(each.overruled for each in standings)
    share = 100 * agreed / (agreed + overruled) if overruled else 100
    figures = [
        KeyFigure("pairs in their preferred order", tidy(share, 4), "%"),
        KeyFigure("pairs overruled", overruled),
    ]
    tables = [_ranks_table(problem, standings)]
    names = problem.item_names()
    if problem.queries:
        orders = problem.by_query(values)
        counts = list(map(discordant_pairs, problem.queries, orders))
        figures[:0] = KeyFigure("queries", len(counts)), KeyFigure("pages", problem.size)
        figures.append(KeyFigure("pairs against the labels", sum(counts)))
        rows = [
            (query.name, len(order), query.pages[order[0]], count)
            for query, order, count in zip(problem.queries, orders, counts, strict=True)
        ]
        columns = "query", "pages", "first page", "pairs against the labels"
        tables.append(PlanTable("queries", columns, rows, by=["query"]))
    else:
        figures[:0] = KeyFigure("items", problem.size), KeyFigure("first", names[values[0]])
    return Description(key_figures=figures, tables=tables, rules=_rules(problem, standings))


def discordant_pairs(query: Query, order: Array) -> int:
    """Count the pairs in which a page is above one with a higher label."""
    labels = query.labels[order]
    return int(np.triu(labels[:, None] < labels).sum())


def _rules(problem: RankingView, standings: list[Standing]) -> list[Rule]:
    labels = problem.labels or range(1, problem.size + 1)
    sentences = [
        f"{quote(labels[each.item])} is above {quote(labels[each.rival])}"
        + f" and {each.overruled - 1:,} more" * (each.overruled > 1)
        + f" against the preferences, which costs {tidy(each.loss, 4)}"
        for each in sorted(standings, key=lambda each: -each.loss)
        if each.rival is not None
    ]
    return [
        Rule("every pair in its preferred order", problem.highest),
        Rule("overruled preferences", -sum(each.loss for each in standings), sentences),
        Rule(EVERY_ITEM),
    ]


def ranks_table(problem: RankingView, values: Array) -> PlanTable:
    return _ranks_table(problem, _standings(problem, values))


def _ranks_table(problem: RankingView, standings: list[Standing]) -> PlanTable:
    names = problem.item_names()
    items = [each.item for each in standings]
    ranks = [each.rank for each in standings]
    ranked = [names[item] for item in items]
    columns: dict[str, Sequence[Cell]]
    if problem.queries:
        labels = np.concatenate([query.labels for query in problem.queries])[items].tolist()
        columns = {
            "query": [query.name for query in problem.queries for _ in query.pages],
            "rank": ranks,
            "page": ranked,
            "label": [None if np.isnan(label) else tidy(label) for label in labels],
            "learned score": [tidy(score, 4) for score in problem.svm_scores[items].tolist()],
        }
    else:
        preferences = problem.preferences.reshape(problem.size, problem.size)
        columns = {
            "rank": ranks,
            "item": ranked,
            "for": list(map(tidy, preferences.sum(axis=1)[items].tolist())),
            "against": list(map(tidy, preferences.sum(axis=0)[items].tolist())),
        }
    columns["preferred but below"] = [each.overruled for each in standings]
    columns["strongest of those"] = [None if x.rival is None else names[x.rival] for x in standings]
    shares = 100 * np.array(ranks) / (problem.last - problem.first)
    columns[WITNESS] = [tidy(round(share, 2)) for share in shares.tolist()]
    return PlanTable(
        "ranking",
        list(columns),
        list(zip(*columns.values(), strict=True)),
        units={WITNESS: "%"},
        by=["query"] if problem.queries else [],
        editable=True,
    )

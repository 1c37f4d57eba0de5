"""The table of ranks, read back after someone may have edited it."""

from __future__ import annotations

import dataclasses

import numpy as np

from hillwalk import Array, note_breach, quote
from hillwalk_ranking._description import EVERY_ITEM, WITNESS
from hillwalk_ranking._view import RankingView
from hillwalk_tables import Columns, Table, in_sequence, require_columns

# A table that is sorted by one of these has not had its rows moved on purpose.
_SORTABLE = ("for", "against", "preferred but below")


def read_ranks(problem: RankingView, table: Table) -> Array:
    """Give the items in their order. One that is missing is noted, and put where it gains most."""
    wanted = ("query", "page") if problem.queries else ("item",)
    headings = (*wanted, "rank", WITNESS, *_SORTABLE)
    columns = _in_order(require_columns(table, headings, wanted, may_be_empty=True))
    items = _items(problem, columns)
    is_first = np.isin(np.arange(len(items)), np.unique(items, return_index=True)[1])
    columns.require(is_first, wanted[-1], "one that has no other row")
    lists: dict[int, list[int]] = {first: [] for first in np.unique(problem.first).tolist()}
    for item in items.tolist():
        lists[problem.first[item]].append(item)
    labels = problem.labels or range(1, problem.size + 1)
    for item in np.setdiff1d(np.arange(problem.size), items).tolist():
        ranked = lists[problem.first[item]]
        gains = problem.gains[problem.rows[item] + np.array(ranked, np.int64)]
        ranked.insert(int(np.append(0, gains.cumsum()).argmin()), item)
        note_breach(
            EVERY_ITEM, f"{quote(labels[item])} has no rank; it is scored where it fits best"
        )
    return np.concatenate(list(lists.values()))


def _in_order(columns: Columns) -> Columns:
    """Without the witness nothing shows that rows were moved, so the ranks count."""
    if WITNESS in columns:
        return in_sequence(columns, "rank", "query" if "query" in columns else None, WITNESS)
    order = np.argsort(columns.optional("rank", np.inf), kind="stable")
    return dataclasses.replace(columns, rows=[columns.rows[index] for index in order])


def _items(problem: RankingView, columns: Columns) -> Array:
    if not problem.queries:
        return columns.find("item", problem.item_names(), "an item")
    queries = columns.find("query", [query.name for query in problem.queries], "a query")
    pages = ((x, page) for x, query in enumerate(problem.queries) for page in query.pages)
    index_of = {page: item for item, page in enumerate(pages)}
    given = zip(queries.tolist(), columns.cells("page"), strict=True)
    items = np.array([index_of.get(page, -1) for page in given], np.int64)
    columns.require(items >= 0, "page", "a page of this row's query")
    return items

"""The chair's other tables: papers, quotas, conflicts and fixed assignments."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Array, InputError, quote
from hillwalk_reviewers._matches import (
    HEADINGS,
    LIMITS,
    Matches,
    read_efforts,
    read_quotas,
    require_size,
)
from hillwalk_tables import Columns, Table, require_columns

_ALL = HEADINGS | LIMITS | {"effort": ("effort",), "slot": ("slot",)}


def columns_of(table: Table, *keys: str) -> Columns:
    """Find a table's columns. One with only its header has no rows."""
    return require_columns(table, _ALL, keys, may_be_empty=True)


def add_papers(matches: Matches, table: Table, unrated: float) -> None:
    columns = columns_of(table, "paper")
    names = columns.text("paper", distinct=True)
    matches.efforts |= read_efforts(columns, names) if "effort" in columns else {}
    matches.papers = list(dict.fromkeys(matches.papers + names))
    _extend(matches, unrated)


def add_quotas(matches: Matches, table: Table, unrated: float) -> None:
    columns = columns_of(table, "reviewer")
    names = columns.text("reviewer", distinct=True)
    matches.quotas |= read_quotas(columns, names)
    matches.reviewers = list(dict.fromkeys(matches.reviewers + names))
    _extend(matches, unrated)


def _extend(matches: Matches, unrated: float) -> None:
    papers, layers, reviewers = matches.utilities.shape
    require_size(len(matches.papers), layers, len(matches.reviewers))
    more = (0, len(matches.papers) - papers), (0, 0), (0, len(matches.reviewers) - reviewers)
    matches.utilities = np.pad(matches.utilities, more, constant_values=unrated)


def _triples(matches: Matches, columns: Columns, reviews: int) -> Any:
    """Give each row's paper, slot and reviewer. A blank slot gives -1."""
    slots = columns.optional("slot", -1)
    columns.require(np.isin(slots, [-1, *range(1, reviews + 1)]), "slot", f"1 to {reviews}")
    papers = columns.find("paper", matches.papers, "a paper of the instance or of problem.papers")
    reviewers = columns.find(
        "reviewer", matches.reviewers, "a reviewer of the instance or of problem.quotas"
    )
    return np.column_stack([papers, np.maximum(slots - 1, -1), reviewers]).astype(int).tolist()


def bar_conflicts(matches: Matches, table: Table, utilities: Array) -> None:
    for paper, slot, reviewer in _triples(
        matches, columns_of(table, *HEADINGS), utilities.shape[1]
    ):
        utilities[paper, slot if slot >= 0 else slice(None), reviewer] = -np.inf


def fix(matches: Matches, table: Table, utilities: Array) -> None:
    """Bar all others from a fixed reviewer's slot, by default the free one that suits best."""
    columns, taken = columns_of(table, *HEADINGS), np.zeros(utilities.shape[:2], bool)
    rows = sorted(
        zip(_triples(matches, columns, utilities.shape[1]), columns.rows, strict=True),
        key=lambda each: each[0][1] < 0,
    )
    for (paper, slot, reviewer), row in rows:
        own = utilities[paper, :, reviewer].copy()
        if np.isfinite(own[taken[paper]]).any():
            continue  # it was fixed before
        free = ~taken[paper] & ((np.arange(len(own)) == slot) | (slot < 0))
        if not np.isfinite(own[free]).any():
            pair = (
                f"{quote(matches.reviewers[reviewer])} to the paper {quote(matches.papers[paper])}"
            )
            cause = "that is a conflict" if free.any() else "it has no such slot left"
            raise InputError(f"cannot fix {pair}: {cause}", table.path, row.line)
        chosen = np.where(free, own, -np.inf).argmax()
        utilities[paper, :, reviewer] = utilities[paper, chosen] = -np.inf
        utilities[paper, chosen, reviewer], taken[paper, chosen] = own[chosen], True

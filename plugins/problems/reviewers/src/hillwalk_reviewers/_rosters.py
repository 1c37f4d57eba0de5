"""The tables of papers and of quotas, which can add those who have no score."""

from __future__ import annotations

import collections
import dataclasses

import numpy as np

from hillwalk import quote, suggest, warn
from hillwalk_reviewers._layouts import PAPERS, QUOTAS
from hillwalk_reviewers._matches import Matches, rows_by_name
from hillwalk_reviewers._openreview import with_our_headings
from hillwalk_tables import Columns, Layout, Table, folded, require_columns

_MOST_LISTED = 5
_TITLE_ROWS = 10
# These are no declared synonyms, since the scores or a list of contacts can have such a name too.
_EVERYDAY_NAMES = {
    PAPERS.name: ("submissions",),
    QUOTAS.name: ("reviewers", "committee", "program committee", "pc"),
}


def add_papers(matches: Matches, table: Table) -> None:
    columns = _columns(table, PAPERS, matches.papers)
    names = _enroll(columns, "paper", matches.papers)
    matches.add_needs(columns, names)
    matches.paper_rows[PAPERS.name] = rows_by_name(columns, names)


def add_quotas(matches: Matches, table: Table) -> None:
    columns = _columns(table, QUOTAS, matches.reviewers)
    names = _enroll(columns, "reviewer", matches.reviewers)
    matches.add_limits(columns, names)
    matches.reviewer_rows[QUOTAS.name] = rows_by_name(columns, names)


def under_everyday_names(layout: Layout) -> Layout:
    """Give a layout that finds the table of papers or of quotas by the names that chairs use."""
    return dataclasses.replace(layout, synonyms=_EVERYDAY_NAMES[layout.name])


def states_rules(table: Table, layout: Layout) -> bool:
    """Say whether a table heads a layout's numbers. If not, it may be a mere list of contacts."""
    headings = {x for column in layout.columns if not column.is_label for x in column.headings}
    return any(_plain(cell) in headings for row in table.rows[:_TITLE_ROWS] for cell in row.cells)


def _plain(heading: str) -> str:
    return "".join(filter(str.isalnum, heading.casefold()))


def _columns(table: Table, layout: Layout, known: list[str]) -> Columns:
    """Find the columns. Of names and addresses side by side, take those that the scores use."""
    columns = require_columns(with_our_headings(table, layout.name), layout, may_be_empty=True)
    key = layout.columns[0]
    spellings = set(map(folded, known))
    rivals = (x for x in columns.others() if _plain(columns.header.cell(x)) in key.headings)
    for index in (columns.index_of[key.name], *rivals):
        if any(folded(row.cell(index)) in spellings for row in columns.rows):
            return columns.renamed(columns.index_of | {key.name: index})
    return columns


def _enroll(columns: Columns, noun: str, known: list[str]) -> list[str]:
    """Give each row's name as the scores spell it, and append the new ones to ``known``."""
    spellings = collections.defaultdict(list)
    for name in known:
        spellings[folded(name)].append(name)
    names = []
    for name in columns.text(noun, distinct=True):
        alike = spellings[folded(name)]
        names.append(alike[0] if len(alike) == 1 else name)
    if names:
        is_first = np.isin(np.arange(len(names)), np.unique(names, return_index=True)[1])
        columns.require(is_first, noun, f"a {noun} that has no earlier row")

    earlier, listed = set(known), set(names)
    if added := [name for name in names if name not in earlier]:
        shown = ", ".join(map(quote, added[:_MOST_LISTED]))
        more = f" and {len(added) - _MOST_LISTED:,} more" * (len(added) > _MOST_LISTED)
        message = f"added the {noun}{'s' * (len(added) > 1)} {shown}{more}, with no scores"
        # Only a name that this table lacks can be what a new one was meant to be.
        if lacking := [name for name in known if name not in listed]:
            hint = suggest(added[0], lacking)
            message += f"; {hint}" if hint.endswith("?") else "; check the spelling"
        line = columns.rows[names.index(added[0])].line
        warn(message, columns.table.path, line, calm=not lacking)
        known.extend(added)
    return names

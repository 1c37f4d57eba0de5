"""The main table, which says how well each reviewer suits each paper: pairs, a grid or profiles."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, InputError, quote, warn
from hillwalk_reviewers import _layouts
from hillwalk_reviewers._bids import (
    CONFLICT,
    bids_in,
    denies_conflict,
    is_score,
    is_word,
    read_scores,
    words_in,
)
from hillwalk_reviewers._layouts import PAIRS, PAPER_GRID, PROFILES, REVIEWER_GRID
from hillwalk_reviewers._matches import Matches, PairRule, require_size, rows_by_name
from hillwalk_reviewers._openreview import with_our_headings
from hillwalk_tables import (
    Columns,
    Layout,
    Table,
    find_columns,
    folded,
    grid_columns,
    no_header,
    read_column,
    require_columns,
    tell_of_grid,
)

_WANTED = "the columns paper, reviewer and score; paper and one for each reviewer; or profiles"
# This tells which way round a grid is. Either form alone would take "Paper 1" or "Reviewer 1".
_EITHER_GRID = Layout(
    "scores",
    "",
    [_layouts.PAPER, _layouts.REVIEWER, _layouts.TITLE, _layouts.EFFORT],
    [("paper",), ("reviewer",)],
    others="score",
)
_HOTCRP_CONFLICT = -100
# A paper's value picks the row and a reviewer's the column; 1 is no, 2 neutral and 3 yes.
_DISCRETE = np.array([[0.0, 0, 0], [0, 1, 2], [-1, 2, 3]])


def read_matches(table: Table, unrated: float, is_discrete: bool) -> Matches:
    table = with_our_headings(table, PAIRS.name)
    if columns := find_columns(table, PROFILES):
        return _from_profiles(columns, is_discrete)
    if columns := find_columns(table, PAIRS):
        return _from_pairs(columns, unrated)
    keys = find_columns(table, _EITHER_GRID)
    if not keys or ("paper" in keys and "reviewer" in keys):
        raise no_header(table, _WANTED, PAIRS, PROFILES)
    return _from_grid(keys, unrated)


def _from_pairs(columns: Columns, unrated: float) -> Matches:
    paper_of_row = columns.text("paper")
    papers = list(dict.fromkeys(paper_of_row))
    reviewers = list(dict.fromkeys(columns.text("reviewer")))
    require_size(len(papers), 1, len(reviewers))
    pairs = columns.find("paper", papers, "") * len(reviewers)
    pairs += columns.find("reviewer", reviewers, "")
    scores = read_scores(columns, columns.index_of["score"], unrated)
    _apply_labels(columns, scores)
    _apply_conflicts(columns, scores)

    # A conflict can have a row of its own, beside that of the pair's score.
    rated = scores > CONFLICT
    is_first = np.isin(np.arange(rated.sum()), np.unique(pairs[rated], return_index=True)[1])
    columns.where(rated).require(is_first, "reviewer", "one who has no earlier row with this paper")
    utilities = np.full((len(papers), 1, len(reviewers)), float(unrated))
    utilities.flat[pairs] = scores
    utilities.flat[pairs[~rated]] = CONFLICT

    matches = Matches(papers, reviewers, utilities)
    matches.add_needs(columns, paper_of_row)
    matches.add_limits(columns, [reviewers[each] for each in pairs % len(reviewers)])
    _note_pairs(matches, columns, pairs)
    return matches


def _note_pairs(matches: Matches, columns: Columns, pairs: Array) -> None:
    """Keep each pair's row and bid, and those that are fixed. ``pairs`` has flat indices."""
    count = len(matches.reviewers)
    matches.pair_rows = np.full((len(matches.papers), count), -1, np.int32)
    matches.pair_rows.flat[pairs] = columns.positions()
    for meaning in ("label", "score"):
        bids = bids_in(columns.peek(meaning))
        matches.bids |= {divmod(int(pairs[row]), count): bid for row, bid in bids.items()}
    for row in np.flatnonzero(read_column(columns, "fixed")) if "fixed" in columns else ():
        paper, reviewer = divmod(int(pairs[row]), count)
        line = columns.rows[row].line
        matches.rules.append(PairRule(True, paper, -1, reviewer, columns.table.path, line))


def _apply_labels(columns: Columns, scores: Array) -> None:
    """An edge of OpenReview has its bid as a label, and a conflict has its kind and weighs -1."""
    if "label" not in columns:
        return
    labels, given = columns.peek("label"), columns.peek("score")
    is_bid = np.array(list(map(is_word, labels)))
    in_words = is_bid & np.array([not cell for cell in given])
    scores[in_words] = read_scores(columns.where(in_words), columns.index_of["label"], 0.0)
    words = words_in(labels)
    is_named = np.array(["conflict" in word and not denies_conflict(word) for word in words])
    is_kind = np.isin(words, ["personal", "institutional"]) & (scores == -1)
    scores[is_named | is_kind] = CONFLICT
    columns.where(is_named | is_kind).cells("label")
    columns.pass_over("label")


def _apply_conflicts(columns: Columns, scores: Array) -> None:
    """HotCRP has three ways to state a conflict: its column, a note, and a preference of -100."""
    headings = [folded(columns.heading(each)) for each in ("reviewer", "score")]
    refused = (scores <= _HOTCRP_CONFLICT) & (scores > CONFLICT)
    if headings == ["email", "preference"] and refused.any():
        message = f"a preference of {_HOTCRP_CONFLICT} or less is read as HotCRP's conflict"
        warn(message, columns.table.path, columns.rows[refused.argmax()].line, calm=True)
        scores[refused] = CONFLICT
    if "conflict" in columns:
        words = words_in(columns.cells("conflict"))
        scores[[bool(word) and not denies_conflict(word) for word in words]] = CONFLICT
    if "notes" in columns:
        noted = np.isin(words_in(columns.peek("notes")), ["conflict", "coi"])
        scores[noted] = CONFLICT
        columns.where(noted).cells("notes")
        columns.pass_over("notes")


def _from_grid(keys: Columns, unrated: float) -> Matches:
    key = "paper" if "paper" in keys else "reviewer"
    if len(set(keys.peek(key))) < len(keys.rows) and find_columns(keys.table, PAIRS, ["score"]):
        raise no_header(keys.table, _WANTED, PAIRS)  # these are pairs, with a heading amiss
    columns = require_columns(keys.table, PAPER_GRID if key == "paper" else REVIEWER_GRID)
    indices = [x for x in grid_columns(columns, is_score) if x not in keys.index_of.values()]
    if not indices:
        raise no_header(keys.table, _WANTED, PAIRS)
    across = [str(columns.header.cell(index)) for index in indices]
    if not all(across) or len(set(across)) < len(across):
        message = "expected a different name over each column"
        raise InputError(message, columns.table.path, columns.header.line)
    down = columns.text(key, distinct=True)
    grid = np.array([read_scores(columns, index, unrated) for index in indices])
    tell_of_grid(columns, indices)
    _warn_of_twins(columns, across)
    _warn_of_twins(columns, down)
    if key == "paper":
        matches = Matches(down, across, grid.T[:, None])
        matches.add_needs(columns, down)
        matches.paper_rows[PAIRS.name] = rows_by_name(columns, down)
    else:
        matches = Matches(across, down, grid[:, None])
        matches.add_limits(columns, down)
        matches.reviewer_rows[PAIRS.name] = rows_by_name(columns, down)
    for place, index in enumerate(indices):
        for row, bid in bids_in(columns.only(index, "score").peek("score")).items():
            matches.bids[(row, place) if key == "paper" else (place, row)] = bid
    return matches


def _warn_of_twins(columns: Columns, names: list[str]) -> None:
    first: dict[str, str] = {}
    for name in names:
        if (twin := first.setdefault(folded(name), name)) != name:
            message = f"{quote(name)} counts as another than {quote(twin)}"
            warn(f"{message}; if they are one, merge them", columns.table.path)
            return


def _from_profiles(columns: Columns, is_discrete: bool) -> Matches:
    papers, reviewers, slots = columns.by_kind(["paper", "reviewer"], ["slot"])
    if not (properties := columns.series(grid_columns(columns))):
        message = "expected a column for each property"
        raise InputError(message, columns.table.path, columns.header.line)
    require_size(len(papers.rows), max(1, len(slots.rows)), len(reviewers.rows))
    weights = _profiles(slots, properties, False) if slots.rows else np.ones((1, len(properties)))
    wanted, offered = (_profiles(each, properties, is_discrete) for each in (papers, reviewers))
    if is_discrete:
        wanted = _DISCRETE[wanted.astype(int) - 1].reshape(len(wanted), -1)
        offered = np.eye(3)[offered.astype(int) - 1].reshape(len(offered), -1)
        weights = np.repeat(weights, 3, axis=1)
    tell_of_grid(columns, properties)
    _check_slot_order(slots)
    names = papers.text("name", distinct=True), reviewers.text("name", distinct=True)
    matches = Matches(*names, (wanted[:, None] * weights) @ offered.T, is_from_profiles=True)
    matches.add_needs(papers, matches.papers)
    matches.add_limits(reviewers, matches.reviewers)
    matches.paper_rows[PROFILES.name] = rows_by_name(papers, matches.papers)
    matches.reviewer_rows[PROFILES.name] = rows_by_name(reviewers, matches.reviewers)
    _warn_of_twins(columns, matches.papers)
    _warn_of_twins(columns, matches.reviewers)
    return matches


def _check_slot_order(slots: Columns) -> None:
    """Slots count in the order of their rows, which sorting a sheet can change."""
    numbers = [int(name) for name in slots.cells("name") if name.isdecimal() and len(name) < 9]
    if numbers != sorted(numbers):
        message = "the slots count in the order of their rows, not by their names"
        warn(message, slots.table.path, slots.rows[0].line)


def _profiles(columns: Columns, properties: list[int], is_discrete: bool) -> Array:
    profiles = []
    for index in properties:
        column = columns.only(index, "property")
        profiles.append(values := column.optional("property", 2 if is_discrete else 0))
        valid = np.isin(values, (1, 2, 3)) if is_discrete else values <= 1e6
        column.require(valid, "property", "1, 2 or 3" if is_discrete else "a number up to 1e6")
    return np.column_stack(profiles)

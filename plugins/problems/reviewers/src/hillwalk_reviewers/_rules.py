"""The pairs that are never assigned, and those that always are."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from hillwalk import Array, InputError, note_unread, quote, warn
from hillwalk_reviewers._bids import CONFLICT, denies_conflict, words_in
from hillwalk_reviewers._layouts import CONFLICTS, FIXED
from hillwalk_reviewers._matches import Matches, PairRule
from hillwalk_reviewers._openreview import with_our_headings
from hillwalk_tables import Columns, Layout, Table, is_number, require_columns

_BAR, _IDLE, _FIX = -1, 0, 1  # as OpenReview codes its constraints

# HotCRP's actions, without a last "review".
_REVIEWS = ("", "pri", "primary", "sec", "secondary", "pc", "optional", "ext", "external")
_ACTIONS = dict.fromkeys(_REVIEWS, _FIX) | {"conflict": _BAR}
_UNDOING = dict.fromkeys(["clear", "no", "unassign"], _FIX)
_UNDOING |= dict.fromkeys(["clearconflict", "noconflict"], _BAR)
_OTHER_ACTIONS = {
    *("none", "null", "meta", "unsubmit", "lead", "shepherd", "administrator", "admin", "manager"),
    *("tag", "settag", "nexttag", "seqnexttag", "pref", "preference", "revpref", "decision"),
}


class Restrictions(NamedTuple):
    """The two causes of a utility of -inf, kept apart so that a plan can be told which it breaks.

    ``is_barred[paper, slot, reviewer]`` marks the conflicts. ``fixed`` has, for each paper with
    fixed reviewers, the slot that each of them holds.
    """

    is_barred: Array
    fixed: dict[int, dict[int, int]]


def read_rules(matches: Matches, table: Table, layout: Layout, reviews: Array) -> list[PairRule]:
    """Read a table of conflicts or of fixed pairs. ``reviews`` has each paper's number of slots."""
    columns, effects = _effective_rows(table, layout)
    papers = columns.find("paper", matches.papers, "a paper of the instance or of problem.papers")
    reviewers = columns.find(
        "reviewer", matches.reviewers, "a reviewer of the instance or of problem.quotas"
    )
    slots = columns.optional("slot", -1)
    counts = reviews[papers]
    valid = (slots == -1) | ((slots % 1 == 0) & (slots >= 1) & (slots <= counts))
    columns.require(valid, "slot", f"1 to {counts[~valid][0]}" if not valid.all() else "")
    places = np.maximum(slots - 1, -1).astype(int)
    triples = np.column_stack([papers, places, reviewers]).tolist()
    return [
        PairRule(bool(effect == _FIX), paper, slot, reviewer, table.path, row.line)
        for effect, (paper, slot, reviewer), row in zip(effects, triples, columns.rows, strict=True)
    ]


def assigning_rows(table: Table) -> Columns:
    """Give the rows of a solution, which has the form of a table of fixed pairs."""
    columns, effects = _effective_rows(table, FIXED)
    return columns.where(effects == _FIX)


def _effective_rows(table: Table, layout: Layout) -> tuple[Columns, Array]:
    """Give the rows that bar or fix a pair, and which each does: by default, as the table does."""
    columns = require_columns(with_our_headings(table, layout.name), layout, may_be_empty=True)
    effects = np.full(len(columns.rows), _BAR if layout is CONFLICTS else _FIX)
    if any(map(is_number, columns.peek("constraint"))):
        _apply_constraints(columns, effects, layout)
    if "action" in columns:
        _apply_actions(columns, effects)
    if "conflict" in columns:
        # A table of preferences lists all pairs, and marks the conflicts among them.
        words = words_in(columns.cells("conflict"))
        is_free = [denies_conflict(word) if word else "score" in columns for word in words]
        effects[np.array(is_free, bool) & (effects == _BAR)] = _IDLE
    columns.pass_over("paper", "reviewer", "slot", "score")
    for meaning in ("paper", "reviewer"):
        columns.cells(meaning)  # an idle row is read too
    return columns.where(effects != _IDLE), effects[effects != _IDLE]


def _apply_constraints(columns: Columns, effects: Array, layout: Layout) -> None:
    codes = columns.numbers(["constraint"], missing=True)[:, 0].astype(float)
    is_given = np.isfinite(codes)
    columns.require(~is_given | np.isin(codes, (_BAR, _IDLE, _FIX)), "constraint", "-1, 0 or 1")
    if layout is CONFLICTS and (codes == _FIX).any():
        # Elsewhere a 1 marks a conflict, and taking that for its opposite is the worst mistake.
        line = columns.rows[(codes == _FIX).argmax()].line
        message = "a constraint of 1 assigns the pair, and -1 is a conflict"
        if not (codes == _BAR).any():
            advice = "write -1, or give this table as problem.fixed"
            raise InputError(f"{message}; {advice}", columns.table.path, line)
        warn(message, columns.table.path, line, calm=True)
    effects[is_given] = codes[is_given]


def _apply_actions(columns: Columns, effects: Array) -> None:
    """Follow HotCRP's actions in their order. A column with none of them is the chair's own."""
    cells = columns.peek("action")
    actions = ["".join(word.split()).removesuffix("review") for word in words_in(cells)]
    is_known = np.array(
        [
            action in _ACTIONS
            or action in _UNDOING
            or not _OTHER_ACTIONS.isdisjoint(
                (action, action.removeprefix("clear"), action.removeprefix("no"))
            )
            for action in actions
        ]
    )
    if not any(known and cell for known, cell in zip(is_known, cells, strict=True)):
        return
    columns.require(is_known, "action", "an action of HotCRP, such as primary or conflict,")
    pairs = zip(words_in(columns.peek("paper")), words_in(columns.peek("reviewer")), strict=True)
    standing: dict[tuple[tuple[str, str], int], list[int]] = {}
    for index, (cell, pair) in enumerate(zip(columns.cells("action"), pairs, strict=True)):
        if not cell:
            continue
        action = actions[index]
        effects[index] = _ACTIONS.get(action, _IDLE)
        if action in _ACTIONS:
            standing.setdefault((pair, _ACTIONS[action]), []).append(index)
        elif action in _UNDOING:
            effects[standing.pop((pair, _UNDOING[action]), [])] = _IDLE
        else:
            note_unread(f"the rows with the action {quote(cell)}", columns.table.path)


def restrict(
    matches: Matches, rules: list[PairRule], utilities: Array, reviews: Array
) -> Restrictions:
    """Bar the conflicts. Then fix the pairs, those with a slot of their own first."""
    for rule in (each for each in rules if not each.is_fixed):
        slots = rule.slot if rule.slot >= 0 else slice(None)
        utilities[rule.paper, slots, rule.reviewer] = CONFLICT
    restrictions = Restrictions(np.isinf(utilities), {})
    for rule in sorted((each for each in rules if each.is_fixed), key=lambda each: each.slot < 0):
        held = restrictions.fixed.setdefault(rule.paper, {})
        if rule.reviewer not in held:
            slots_of_paper = utilities[rule.paper, : reviews[rule.paper]]
            held[rule.reviewer] = _fix(matches, rule, slots_of_paper, list(held.values()))
    return restrictions


def _fix(matches: Matches, rule: PairRule, slots: Array, taken: list[int]) -> int:
    """Bar all others from a fixed reviewer's slot, by default the free one that suits best."""
    own = slots[:, rule.reviewer].copy()
    free = (np.arange(len(own)) == rule.slot) | (rule.slot < 0)
    free[taken] = False
    if not np.isfinite(own[free]).any():
        pair = f"{quote(matches.reviewers[rule.reviewer])} to {matches.describe(rule.paper)}"
        cause = "that is a conflict" if free.any() else "it has no such slot left"
        raise InputError(f"cannot fix {pair}: {cause}", rule.path, rule.line)
    chosen = np.where(free, own, CONFLICT).argmax()
    slots[:, rule.reviewer] = slots[chosen] = CONFLICT
    slots[chosen, rule.reviewer] = own[chosen]
    return int(chosen)

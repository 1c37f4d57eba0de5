"""Solutions as lists of names, and as a table that the chair may have edited."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from hillwalk import Array, InputError, note_breach, quote
from hillwalk_reviewers._assignment import Conference
from hillwalk_reviewers._description import CONFLICTS, FIXED_PAIRS, REVIEWS, counted
from hillwalk_reviewers._panel import best_row
from hillwalk_reviewers._rules import assigning_rows
from hillwalk_tables import Table

# What a mended row is chosen for. Each weight outweighs the next in all of a paper's slots.
_NAMED = 1e9
_IN_PLACE = 1e6
_BELOW_QUOTA = 1e3


def export(conference: Conference, values: Array) -> list[dict[str, Any]]:
    panel = conference.panel
    return [
        {"paper": name, "reviewers": [panel.names[x] for x in values[conference.slots(paper)]]}
        for paper, name in enumerate(panel.paper_names)
    ]


def parse(conference: Conference, solution: Any) -> Array:
    """Undo `export`. Raises InputError for any row that the encoding cannot hold."""
    panel = conference.panel
    if not (isinstance(solution, list) and all(isinstance(each, Mapping) for each in solution)):
        raise InputError(f'expected a list with "paper" and "reviewers", got {quote(solution)}')
    given = {str(each.get("paper")): each.get("reviewers") for each in solution}
    for name in sorted(given.keys() - set(panel.paper_names)):
        raise InputError(f"the paper {quote(name)} is not in the instance")
    if len(given) < len(solution):
        raise InputError("expected each paper once")
    index_of = {name: index for index, name in enumerate(panel.names)}
    papers = enumerate(panel.paper_names)
    return np.concatenate(
        [_row(conference, x, given.get(name, []), index_of) for x, name in papers]
    )


def _row(conference: Conference, paper: int, names: Any, index_of: dict[str, int]) -> Array:
    about = f"the paper {quote(conference.panel.paper_names[paper])}"
    count = conference.reviews[paper]
    if not (isinstance(names, list) and len(set(map(str, names))) == len(names) == count):
        wanted = "1 reviewer" if count == 1 else f"{count} different reviewers"
        raise InputError(f"expected {wanted} for {about}, got {quote(names)}")
    for name in (name for name in names if str(name) not in index_of):
        raise InputError(f"the reviewer {quote(name)} is not in the instance")
    row = _in_slots(conference, paper, [index_of[str(name)] for name in names])
    if row is None:
        raise InputError(f"{about} has a conflict among {quote(names)}, or lacks a fixed reviewer")
    return row


def _in_slots(conference: Conference, paper: int, reviewers: list[int]) -> Array | None:
    """Give a paper's row of just these reviewers, in another order only if its slots are alike."""
    row = np.array(reviewers, np.int64)
    utilities = conference.panel.utilities[conference.slots(paper), row]
    if len(row) != len(utilities):
        return None
    if np.isfinite(utilities.diagonal()).all():
        return row
    order = None if conference.panel.is_ordered else best_row(utilities)
    return None if order is None else row[order]


def read_plan(conference: Conference, table: Table) -> Array:
    """Read a row for each review. A paper that breaks a rule is noted, and mended the least."""
    panel = conference.panel
    listed = _listed(conference, table)
    counts = np.zeros(panel.reviewers, np.int64)
    for reviewers in listed:
        counts[reviewers] += 1
    rows = []
    for paper, reviewers in enumerate(listed):
        row = _in_slots(conference, paper, reviewers)
        if row is None:
            counts[reviewers] -= 1
            row = _mended(conference, paper, reviewers, counts)
            counts[row] += 1
            outcome = _outcome(panel.names, reviewers, row.tolist())
            for rule, sentence in _breaches(conference, paper, reviewers):
                note_breach(rule, f"{sentence}; {outcome}")
        rows.append(row)
    return np.concatenate(rows)


def _listed(conference: Conference, table: Table) -> list[list[int]]:
    """Give the reviewers of each paper in the order of their slots, those without one last."""
    panel = conference.panel
    columns = assigning_rows(table)
    papers = columns.find("paper", panel.paper_names, "a paper of the instance")
    # A review whose reviewer has been rubbed out is one that the paper lacks.
    is_filled = np.array([bool(cell) for cell in columns.peek("reviewer")], bool)
    columns = columns.where(is_filled)
    papers = papers[is_filled]
    reviewers = columns.find("reviewer", panel.names, "a reviewer of the instance")
    is_first = np.zeros(len(papers), bool)
    is_first[np.unique(papers * panel.reviewers + reviewers, return_index=True)[1]] = True
    columns.require(is_first, "reviewer", "one who has no earlier row with this paper")
    listed: list[list[int]] = [[] for _ in range(panel.papers)]
    for index in np.argsort(columns.optional("slot", np.inf), kind="stable"):
        listed[papers[index]].append(int(reviewers[index]))
    return listed


def _mended(conference: Conference, paper: int, reviewers: list[int], counts: Array) -> Array:
    """Keep as many of the reviewers as can stay, and add good matches who have room."""
    panel = conference.panel
    utilities = panel.utilities[conference.slots(paper)]
    if not len(utilities):
        return np.zeros(0, np.int64)
    room = (counts < panel.most).astype(int) + (counts < panel.least)
    merits = utilities / (np.abs(utilities[np.isfinite(utilities)]).max() or 1.0)
    merits += _BELOW_QUOTA * room
    merits[:, reviewers] += _NAMED
    for slot, reviewer in enumerate(reviewers[: len(merits)] if panel.is_ordered else ()):
        merits[slot, reviewer] += _IN_PLACE
    row = best_row(merits)
    assert row is not None  # `Panel` has found a valid row for each paper
    return row


def _outcome(names: list[str], given: list[int], mended: list[int]) -> str:
    """Say how the scored row differs from the one in the file."""
    changes = {
        "with": [quote(names[x]) for x in mended if x not in given],
        "without": [quote(names[x]) for x in given if x not in mended],
    }
    parts = [f"{word} {', '.join(quoted)}" for word, quoted in changes.items() if quoted]
    return f"it is scored {' and '.join(parts) or 'with its reviewers in another order'}"


def _breaches(conference: Conference, paper: int, given: list[int]) -> list[tuple[str, str]]:
    """Give the rule and the sentence for each fault of a row that `_in_slots` refuses."""
    panel = conference.panel
    about = conference.matches.describe(paper)
    needed = int(conference.reviews[paper])
    faults = []
    if len(given) != needed:
        sentence = f"{about} has {counted(len(given), 'reviewer')}, and should have {needed}"
        faults.append((REVIEWS, sentence))
    is_barred = conference.is_barred[paper]
    is_placed = panel.is_ordered and len(given) == needed
    for slot, reviewer in enumerate(given):
        name = quote(panel.names[reviewer])
        if is_barred[: max(needed, 1), reviewer].all():
            faults.append((CONFLICTS, f"{name} has a conflict with {about}"))
        elif is_placed and is_barred[slot, reviewer]:
            faults.append((CONFLICTS, f"{name} is barred from slot {slot + 1} of {about}"))
    for reviewer, slot in conference.fixed.get(paper, {}).items():
        name = quote(panel.names[reviewer])
        if reviewer not in given:
            faults.append((FIXED_PAIRS, f"{about} lacks {name}, who is fixed to it"))
        elif is_placed and given[slot] != reviewer:
            faults.append((FIXED_PAIRS, f"{name} is fixed to slot {slot + 1} of {about}"))
    return faults or [(CONFLICTS, f"no order of its reviewers fits the slots of {about}")]

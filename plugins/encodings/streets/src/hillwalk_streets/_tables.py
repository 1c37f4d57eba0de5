"""The readers for tables of turns, which stand below the table of links or on their own."""

from __future__ import annotations

import dataclasses
import itertools
import math
import re
from collections.abc import Iterator, Sequence
from typing import TypeAlias

import numpy as np

from hillwalk import InputError, note_unread, quote, suggest, warn
from hillwalk_streets._layouts import RESTRICTIONS, TURNS_BY_JUNCTION, TURNS_BY_LINK
from hillwalk_streets._links import read_links
from hillwalk_streets._streets import BANNED, Streets
from hillwalk_tables import Columns, Row, Table, find_columns, folded, is_number, no_header

Turn: TypeAlias = tuple[int, int]

# pgRouting's older form is tried first, since its headings would also match the next two forms.
_OLDER = dataclasses.replace(RESTRICTIONS, required=RESTRICTIONS.required[1:])
_FORMS = (_OLDER, TURNS_BY_LINK, TURNS_BY_JUNCTION, RESTRICTIONS)
_WANTED = "the columns from, via, to and penalty; in, via, out and penalty; or path and cost"
_VIA = set(TURNS_BY_JUNCTION.by_name["via"].headings)
_BANS = {"banned", "ban", "no", "forbidden", "inf", "infinity"}


def from_table(table: Table, uses_demands: bool) -> Streets:
    """Read the links and any turns below them."""
    split = _start_of_turns(table.rows)
    streets = read_links(table._replace(rows=table.rows[:split]), uses_demands)
    if split is not None:
        add_turns(streets, table._replace(rows=table.rows[split:]))
    return streets


def _start_of_turns(rows: list[Row]) -> int | None:
    """Return the index of the header of a table of turns below the links, or None.

    That is a row after the first link which names both a penalty and the junction of a turn.
    """
    first = next((x for x, row in enumerate(rows) if any(map(is_number, row.cells[2:]))), 0)
    for index in range(first + 1, len(rows)):
        cells = rows[index].cells
        text = " ".join(cells).casefold()
        if "penalty" not in text and "cost" not in text:
            continue
        words = set(re.findall("[a-z]+", text))
        is_turns = {"via", "cost"} <= words or ("penalty" in words and not words.isdisjoint(_VIA))
        # A street's name can contain such words too, but its row also has a number, the cost.
        is_header = {"via", "penalty"} <= set(map(folded, cells)) or not any(map(is_number, cells))
        if is_turns and is_header and all(row.cells != cells for row in rows[:first]):
            return index
    return None


def add_turns(streets: Streets, table: Table) -> None:
    """Read a table of turns into ``streets.turns``.

    A row gives a turn by three junctions, by two links and the junction between them, or by the ids
    of two links.
    """
    found = (find_columns(table, form, may_be_empty=True) for form in _FORMS)
    columns = next(filter(None, found), None)
    if columns is None:
        raise no_header(table, _WANTED, *_FORMS[::-1])
    if "via" in columns:
        turns = list(_at_junctions(streets, columns, streets.ids))
    else:
        turns = list(_along_paths(streets, columns, streets.ids))
    for row, own, penalty in zip(columns.rows, turns, _penalties(columns), strict=True):
        if any(streets.turns.get(turn, penalty) != penalty for turn in own) and not streets.is_map:
            message = "this turn was given another penalty before; the last one counts"
            warn(message, table.path, row.line)
        streets.turns |= dict.fromkeys(own, penalty)


def _at_junctions(streets: Streets, columns: Columns, ids: Sequence[str]) -> Iterator[list[Turn]]:
    """Yield the turns of each row of a table with a column ``via``. Parallel links give several."""
    touching: dict[str, list[int]] = {}
    for way in range(2 * len(streets.links)):
        touching.setdefault(streets.ends(way)[0], []).append(way)
    junctions = list(touching)
    by_link = "in" in columns
    vias = [junctions[index] for index in columns.find("via", junctions, "a junction")]

    def ways_called(word: str, via: str, row: Row) -> list[int]:
        """Return the ways from ``via`` whose link, or else whose other end, ``word`` names."""
        ways = touching[via]
        # A link that has a name cannot be given by its number.
        if by_link:
            names = [streets.links[way >> 1].name or str(1 + (way >> 1)) for way in ways]
        else:
            names = [streets.ends(way)[1] for way in ways]
        fitting = (
            [name == word for name in names],
            [by_link and bool(ids and word) and ids[way >> 1] == word for way in ways],
            [folded(name) == folded(word) for name in names],
        )
        if mask := next(filter(any, fitting), None):
            return list(itertools.compress(ways, mask))
        fault = (
            f"link {quote(word)} does not touch" if by_link else f"no link joins {quote(word)} to"
        )
        raise InputError(f"{fault} the junction {quote(via)}", columns.table.path, row.line)

    sources, targets = map(columns.cells, ("in", "out") if by_link else ("from", "to"))
    for row, source, via, target in zip(columns.rows, sources, vias, targets, strict=True):
        inward, outward = ways_called(source, via, row), ways_called(target, via, row)
        yield [(way ^ 1, onward) for way in inward for onward in outward]


def _along_paths(streets: Streets, columns: Columns, ids: Sequence[str]) -> Iterator[list[Turn]]:
    """Yield the turns of each pgRouting restriction: wherever its second link follows its first."""
    links: dict[str, list[int]] = {}
    for index in range(len(streets.links)):
        links.setdefault(ids[index] if ids and ids[index] else str(index + 1), []).append(index)
    meanings = ["path"] if "path" in columns else ["from_edge", "via_path", "target_id"]
    cells = zip(*map(columns.cells, meanings), strict=True)
    path = columns.table.path
    skipped = []
    for row, parts in zip(columns.rows, cells, strict=True):
        words = re.findall(r"[^\s,;{}\[\]]+", " ".join(parts))
        for word in (word for word in words if word not in links):
            hint = suggest(word, links) if len(links) < 2000 else ""
            hint = f"; {hint}" if hint.endswith("?") else ""
            raise InputError(f"expected the id of a link, got {quote(word)}{hint}", path, row.line)
        ways = [[2 * link + back for link in links[word] for back in (0, 1)] for word in words]
        pairs = itertools.product(*ways) if len(words) == 2 else ()
        turns = [(x, y) for x, y in pairs if streets.ends(x)[1] == streets.ends(y)[0]]
        if not turns:
            skipped.append(row.line)
        yield turns
    if skipped:
        more = f", with {len(skipped) - 1:,} more like it," * (len(skipped) > 1)
        why = "only a restriction of two links that meet is applied"
        note_unread(f"this restriction{more}", path, skipped[0], why=why)


def _penalties(columns: Columns) -> list[float]:
    """Return the penalty of each row, which is BANNED for a word such as "banned"."""
    banned = np.array([cell.casefold() in _BANS for cell in columns.cells("penalty")], bool)
    priced = columns.where(~banned)
    is_numeric = np.array(list(map(is_number, priced.peek("penalty"))), bool)
    priced.require(is_numeric, "penalty", 'a number or "banned"')
    penalties = np.full(len(banned), BANNED)
    penalties[~banned] = priced.optional("penalty", math.nan)
    return list(penalties.tolist())

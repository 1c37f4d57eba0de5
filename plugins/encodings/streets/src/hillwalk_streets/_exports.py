"""The special cases of the edge tables that OSMnx and osm2pgrouting export."""

from __future__ import annotations

import dataclasses
import math
import re
from typing import Literal, TypeAlias

import numpy as np

from hillwalk import Array, quote, warn
from hillwalk_streets._layouts import LINKS
from hillwalk_streets._streets import Link
from hillwalk_tables import Columns, Layout, Table

Origin: TypeAlias = Literal["osmnx", "osm2pgrouting"] | None

_HEADER_ROWS = 20
# These columns describe a street, or repeat other columns. None holds a rule, so ignoring them
# needs no warning.
_DESCRIPTIONS = {
    "osmnx": (
        *("u", "v", "key", "osmid", "reversed", "length", "travel_time", "speed_kph", "maxspeed"),
        *("highway", "service", "lanes", "width", "est_width", "grade", "grade_abs", "bearing"),
    ),
    "osm2pgrouting": (
        *("length", "length_m", "cost_s", "reverse_cost_s", "source_osm", "target_osm", "osm_id"),
        *("one_way code", "priority", "maxspeed_forward", "maxspeed_backward", "to_cost"),
    ),
}


def recognize(table: Table) -> tuple[Origin, Table, Layout]:
    """Return which program exported a table, if any, and the table and layout to read it with."""
    for position, row in enumerate(table.rows[:_HEADER_ROWS]):
        words = [cell.casefold() for cell in row.cells]
        if {"u", "v"} <= set(words) and {"osmid", "key"} & set(words):
            # In OSMnx's tables, `service` is usually OpenStreetMap's tag for a driveway or an
            # alley, and then does not mean `required`.
            columns = [
                dataclasses.replace(each, synonyms=("serve",)) if each.name == "required" else each
                for each in LINKS.columns
            ]
            is_tag = "service" in words and _has_tags(table, position, words.index("service"))
            return "osmnx", table, dataclasses.replace(LINKS, columns=columns) if is_tag else LINKS
        if {"source", "target"} <= set(words) and {"osm_id", "source_osm", "one_way"} & set(words):
            # One has a code and the other the word for it. Hide the code, so that only one is read.
            if "one_way" in words and "oneway" in words:
                cells = list(row.cells)
                cells[words.index("one_way")] = "one_way code"
                rows = list(table.rows)
                rows[position] = row._replace(cells=cells)
                table = table._replace(rows=rows)
            return "osm2pgrouting", table, LINKS
    return None, table, LINKS


def _has_tags(table: Table, position: int, index: int) -> bool:
    """Return whether a column is empty or has other words than yes and no, as map tags do."""
    cells = {row.cell(index).casefold() for row in table.rows[position + 1 :]} - {""}
    return not cells or not cells <= {"yes", "y", "true", "1", "x", "no", "n", "false", "0"}


def extra_column(columns: Columns, heading: str) -> Columns:
    """Return a view of the column with exactly this heading. The table may lack that column."""
    words = [cell.casefold() for cell in columns.header.cells]
    return columns.renamed({heading: words.index(heading)} if heading in words else {})


def items_of(cell: str) -> list[str]:
    """Split a cell that holds a Python list. OSMnx writes one where it has merged map ways."""
    if not (cell.startswith("[") and cell.endswith("]")):
        return [cell]
    found = re.findall(r"""'([^']*)'|"([^"]*)"|([^\s,]+)""", cell[1:-1])
    return ["".join(groups) for groups in found]


def account_for(columns: Columns, origin: Origin) -> None:
    """Mark an export's usual columns as known, and warn if its costs are lengths in degrees."""
    for heading in _DESCRIPTIONS[origin] if origin else ():
        extra_column(columns, heading).pass_over(heading)
    if origin != "osm2pgrouting":
        return
    extra_column(columns, "rule").pass_over("rule", why="give restrictions in a table of turns")
    costs = columns.peek("cost")
    lengths = extra_column(columns, "length").peek("length")
    if (
        "length_m" in extra_column(columns, "length_m")
        and [x.lstrip("-") for x in costs] == lengths
    ):
        message = (
            f"{quote(columns.heading('cost'))} is a length in degrees, which overrates a street "
            "that runs east; export length_m or cost_s as cost, and the way back likewise"
        )
        warn(message, columns.table.path, columns.header.line)


def join_directions(columns: Columns, links: list[Link]) -> dict[int, Link]:
    """Merge the two rows that OSMnx's directed graph has for a two-way street into one link.

    Returns the remaining links, by the index of their first row.
    """
    if columns.heading("from").casefold() != "u":  # an undirected graph has `from` and `to`
        return dict(enumerate(links))
    twins = _twins(columns, links)
    joined = dict(enumerate(links))
    if twins and "directed" not in columns and "back" not in columns:
        joined = {index: link._replace(back=math.inf) for index, link in joined.items()}
    for first, second in twins:
        one, other = links[first], links[second]
        if (one.required, one.demand) == (other.required, other.demand):
            joined[first] = one._replace(back=other.cost)
            del joined[second]
        else:  # the directions are served differently, so they stay two one-way links
            joined[first] = one._replace(back=math.inf)
            joined[second] = other._replace(back=math.inf)
    path = columns.table.path
    if count := len(links) - len(joined):
        pairs = f"{count:,} pairs of rows are each" if count > 1 else "1 pair of rows is"
        advice = "problem.both_sides=true serves each direction"
        warn(f"{pairs} read as one two-way street; {advice}", path, calm=True)
    elif not twins and len({link.back < math.inf for link in links}) == 2:
        message = (
            "no two-way street has a row for its way back, so this seems to be an undirected "
            'graph, whose u and v do not tell a one-way street\'s direction; export "from" and "to"'
        )
        warn(message, path, columns.header.line)
    return joined


def _twins(columns: Columns, links: list[Link]) -> list[tuple[int, int]]:
    """Find the pairs of two-way rows that are opposite directions of the same street.

    They have the same OpenStreetMap ids, length and geometry. The column ``key`` is no help, since
    it numbers the parallel edges of each direction separately.
    """
    ways = [frozenset(items_of(cell)) for cell in extra_column(columns, "osmid").cells("osmid")]
    reversed_flags = [
        cell.casefold() for cell in extra_column(columns, "reversed").cells("reversed")
    ]
    measured = extra_column(columns, "length")
    lengths = measured.optional("length", 0).tolist()
    waiting: dict[tuple[str, str, frozenset[str]], list[int]] = {}
    twins = []

    def is_twin(first: int, second: int) -> bool:
        one, other = links[first].shape, links[second].shape
        return (
            not (
                reversed_flags[first] == reversed_flags[second]
                and reversed_flags[first] in ("true", "false")
            )
            and math.isclose(lengths[first], lengths[second], rel_tol=1e-4, abs_tol=0.01)
            and (one is None or other is None or _is_mirrored(one, other))
        )

    for index, link in enumerate(links):
        if link.back == math.inf:
            continue
        opposite = waiting.get((link.end, link.start, ways[index]), [])
        if candidates := [each for each in opposite if is_twin(each, index)]:
            twin = min(candidates, key=lambda each: abs(links[each].cost - link.cost))
            opposite.remove(twin)
            twins.append((twin, index))
        else:
            waiting.setdefault((link.start, link.end, ways[index]), []).append(index)
    return twins


def _is_mirrored(one: Array, other: Array) -> bool:
    return one.shape == other.shape and bool(np.abs(one - other[::-1]).max() < 1e-6)

"""What is particular to the tables of edges that OSMnx and osm2pgrouting export."""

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
# These describe a street, or repeat what the columns that are read say. None is a rule.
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
    """Say which program wrote a table, and give the table and the layout by which to read it."""
    for position, row in enumerate(table.rows[:_HEADER_ROWS]):
        words = [cell.casefold() for cell in row.cells]
        if {"u", "v"} <= set(words) and {"osmid", "key"} & set(words):
            # There, `service` is OpenStreetMap's tag for a driveway or an alley.
            columns = [
                dataclasses.replace(each, synonyms=("serve",)) if each.name == "required" else each
                for each in LINKS.columns
            ]
            is_tag = "service" in words and _has_tags(table, position, words.index("service"))
            return "osmnx", table, dataclasses.replace(LINKS, columns=columns) if is_tag else LINKS
        if {"source", "target"} <= set(words) and {"osm_id", "source_osm", "one_way"} & set(words):
            if "one_way" in words and "oneway" in words:  # a code, and the word for it
                cells = list(row.cells)
                cells[words.index("one_way")] = "one_way code"
                rows = list(table.rows)
                rows[position] = row._replace(cells=cells)
                table = table._replace(rows=rows)
            return "osm2pgrouting", table, LINKS
    return None, table, LINKS


def _has_tags(table: Table, position: int, index: int) -> bool:
    cells = {row.cell(index).casefold() for row in table.rows[position + 1 :]} - {""}
    return not cells or not cells <= {"yes", "y", "true", "1", "x", "no", "n", "false", "0"}


def extra_column(columns: Columns, heading: str) -> Columns:
    """Give the rows with one column, found by its very heading. The table may lack it."""
    words = [cell.casefold() for cell in columns.header.cells]
    return columns.renamed({heading: words.index(heading)} if heading in words else {})


def items_of(cell: str) -> list[str]:
    """Split a list as Python prints it. OSMnx makes one where it has joined several ways."""
    if not (cell.startswith("[") and cell.endswith("]")):
        return [cell]
    found = re.findall(r"""'([^']*)'|"([^"]*)"|([^\s,]+)""", cell[1:-1])
    return ["".join(groups) for groups in found]


def account_for(columns: Columns, origin: Origin) -> None:
    """Keep an export's usual columns from being taken for rules that are not read."""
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
    """Make one link of the two rows that OSMnx's directed graph has for a two-way street.

    Returns the links that are left, by the index of their first row.
    """
    if columns.heading("from").casefold() != "u":  # `to_undirected` adds `from` and `to`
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
        else:  # each direction has its own work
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
    """Pair two-way rows that have the same ways, length and line, in opposite directions.

    Their `key` says nothing: it counts the parallel edges of each direction by itself.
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

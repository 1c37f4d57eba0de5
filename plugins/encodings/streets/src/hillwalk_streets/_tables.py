"""Streets as a table of links, and a table of turns below it or in another file."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from hillwalk import Array, InputError, quote
from hillwalk_streets._streets import BANNED, Link, Streets
from hillwalk_tables import Columns, Table, require_columns

_ENDS = {
    "from": ("from", "start", "source", "tail", "fromnode", "u", "node1"),
    "to": ("to", "end", "target", "head", "tonode", "v", "node2"),
}
_PLANE, _GLOBE = ("x1", "y1", "x2", "y2"), ("lon1", "lat1", "lon2", "lat2")
_LINKS = _ENDS | {
    "cost": ("cost", "length", "distance", "time", "minutes", "meters", "metres", "weight"),
    "back": ("back", "backcost", "reversecost", "costback"),
    "directed": ("directed", "oneway", "arc"),
    "required": ("required", "serve", "service"),
    "demand": ("demand", "load", "quantity"),
    "name": ("name", "street", "link", "id"),
    **{each: (each,) for each in _PLANE + _GLOBE},
}
_TURNS = _ENDS | {
    "via": ("via", "at", "node", "junction"),
    "in": ("in", "linkin", "fromlink"),
    "out": ("out", "linkout", "tolink"),
    "penalty": ("penalty", "cost"),
}
_TURN_FORMS = (("from", "via", "to", "penalty"), ("in", "via", "out", "penalty"))
_YES, _NO = {"yes", "y", "true", "1", "x"}, {"no", "n", "false", "0", ""}
_BANS = {"banned", "ban", "no", "forbidden", "inf"}


def from_table(table: Table) -> Streets:
    split = next((index for index in range(1, len(table.rows)) if _heads_turns(table, index)), None)
    links, others = table._replace(rows=table.rows[:split]), "a CARPLIB or OpenStreetMap file"
    columns = require_columns(links, _LINKS, ("from", "to", "cost"), otherwise=others)
    streets = Streets(list(_links(columns)), on_sphere=all(each in columns for each in _GLOBE))
    if split is not None:
        add_turns(streets, table._replace(rows=table.rows[split:]))
    return streets


def _heads_turns(table: Table, index: int) -> bool:
    words = {cell.casefold() for cell in table.rows[index].cells}
    return "penalty" in words and not words.isdisjoint(_TURNS["via"])


def _flags(columns: Columns, meaning: str, usual: Array) -> Array:
    if meaning not in columns:
        return usual
    cells = [row.cell(columns.index_of[meaning]).casefold() for row in columns.rows]
    columns.require(np.isin(cells, list(_YES | _NO)), meaning, "yes or no")
    return np.isin(cells, list(_YES))


def _links(columns: Columns) -> Iterator[Link]:
    costs, count = columns.optional("cost", math.inf), len(columns.rows)
    columns.require(costs < math.inf, "cost", "a number")
    backs, demands = columns.optional("back", math.nan), columns.optional("demand", 0)
    backs = np.where(np.isnan(backs), costs, backs)
    backs[_flags(columns, "directed", np.zeros(count, bool))] = math.inf
    required = _flags(
        columns, "required", demands > 0 if "demand" in columns else np.ones(count, bool)
    )
    drawn = next((form for form in (_GLOBE, _PLANE) if all(each in columns for each in form)), None)
    shapes = columns.numbers(drawn).astype(float).reshape(-1, 2, 2) if drawn else [None] * count
    names = [
        str(row.cell(columns.index_of["name"])) if "name" in columns else "" for row in columns.rows
    ]
    numbers = (each.tolist() for each in (costs, backs, required, demands))
    return map(Link, columns.text("from"), columns.text("to"), *numbers, names, shapes)


def add_turns(streets: Streets, table: Table) -> None:
    """Read turns by three junctions, or by two links and the junction between them."""
    columns = require_columns(table, _TURNS, *_TURN_FORMS)
    by_link = "in" in columns and "out" in columns
    words = map(columns.text, _TURN_FORMS[by_link][:3])
    touching: dict[str, list[int]] = {}
    for way in range(2 * len(streets.links)):
        touching.setdefault(streets.ends(way)[0], []).append(way)
    for row, source, via, target, penalty in zip(
        columns.rows, *words, _penalties(columns), strict=True
    ):
        inward, outward = (
            [way for way in touching.get(via, ()) if word == _word_for(streets, way, by_link)]
            for word in (source, target)
        )
        if not (inward and outward):
            word = quote(target if inward else source)
            fault = f"link {word} does not touch" if by_link else f"no link joins {word} to"
            raise InputError(f"{fault} the junction {quote(via)}", table.path, row.line)
        streets.turns |= {(way ^ 1, onward): penalty for way in inward for onward in outward}


def _word_for(streets: Streets, way: int, by_link: bool) -> str:
    """Give what a turn calls a way that leaves its junction. A name hides a link's number."""
    if by_link:
        return streets.links[way >> 1].name or str(1 + (way >> 1))
    return streets.ends(way)[1]


def _penalties(columns: Columns) -> list[float]:
    index = columns.index_of["penalty"]
    banned = [row.cell(index).casefold() in _BANS for row in columns.rows]
    rows = [
        row._replace(cells=[""] * index + ["0"]) if ban else row
        for row, ban in zip(columns.rows, banned, strict=True)
    ]
    numbers = Columns(columns.table, columns.header, rows, columns.index_of).optional(
        "penalty", math.nan
    )
    columns.require(~np.isnan(numbers), "penalty", 'a number or "banned"')
    return list(np.where(banned, BANNED, numbers).tolist())

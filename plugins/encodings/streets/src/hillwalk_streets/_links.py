"""The reader for a table of links."""

from __future__ import annotations

import math
import re

import numpy as np

from hillwalk import Array, note_unread, quote, warn
from hillwalk_streets import _exports
from hillwalk_streets._exports import Origin, items_of
from hillwalk_streets._geometry import WGS84, read_line
from hillwalk_streets._layouts import GLOBE, PLANE
from hillwalk_streets._streets import Link, Streets
from hillwalk_tables import Columns, Table, folded, read_column, require_columns, unit_of

_TWO_WAY, _FORWARD, _BACKWARD, _REVERSIBLE = range(4)
_DIRECTIONS = {
    **dict.fromkeys(["no", "n", "false", "0", "0.0", "", "-", "unknown"], _TWO_WAY),
    **dict.fromkeys(["yes", "y", "true", "1", "1.0", "x", "✓", "✔"], _FORWARD),
    **dict.fromkeys(["-1", "-1.0", "reverse", "reversed"], _BACKWARD),
    **dict.fromkeys(["reversible", "alternating"], _REVERSIBLE),
}
# The values of the column `directed` that mean something else in a program's export.
_OWN_DIRECTIONS: dict[Origin, dict[str, int]] = {
    # OSMnx has already swapped the ends of a street that is one-way backward.
    "osmnx": {word: _FORWARD for word, each in _DIRECTIONS.items() if each == _BACKWARD},
    "osm2pgrouting": {"2": _TWO_WAY, "3": _REVERSIBLE},
}
_INFINITE = ("inf", "+inf", "infinity", "\u221e")


def read_links(table: Table, uses_demands: bool) -> Streets:
    """Return the streets, which have no turns yet.

    ``uses_demands`` says whether the problem has loads. If not, unused demands are reported.
    """
    origin, table, layout = _exports.recognize(table)
    columns = require_columns(table, layout, otherwise="a CARPLIB or OpenStreetMap file")
    _exports.account_for(columns, origin)
    starts, ends = _junctions(columns)
    costs, backs = _costs(columns, origin)
    demands = _demands(columns, uses_demands)
    required = _required(columns, demands, np.minimum(costs, backs) < math.inf)
    names = columns.cells("name")
    if origin == "osmnx":
        names = ["; ".join(items_of(name)) for name in names]
    shapes, on_sphere = _shapes(columns, origin)

    numbers = (each.tolist() for each in (costs, backs, required, demands))
    links = list(map(_open_forward, map(Link, starts, ends, *numbers, names, shapes)))
    ids = columns.cells("id")
    positions = columns.positions().tolist()
    if origin == "osmnx":
        joined = _exports.join_directions(columns, links)
        links = list(joined.values())
        ids = [ids[index] for index in joined]
        positions = [positions[index] for index in joined]
    else:
        _warn_of_duplicates(columns, links)
    streets = Streets(links, on_sphere=on_sphere, positions=positions, ids=ids)
    is_length = origin == "osmnx" and columns.heading("cost").casefold() == "length"
    streets.cost_unit = "m" if is_length else _unit(columns, "cost")
    streets.load_unit = _unit(columns, "demand")
    return streets


def _unit(columns: Columns, meaning: str) -> str:
    return (unit_of(columns.heading(meaning)) or "") if meaning in columns else ""


def _junctions(columns: Columns) -> tuple[list[str], list[str]]:
    """Return the junctions at which the links start, and those at which they end.

    It warns if two names differ only in spelling, since that would silently cut the network there.
    """
    starts, ends = columns.cells("from"), columns.cells("to")
    for meaning, cells in (("from", starts), ("to", ends)):
        columns.require(np.array(list(map(bool, cells))), meaning, "a junction")
    first: dict[str, str] = {}
    for name in dict.fromkeys(starts + ends):
        # pandas writes 7.0 for 7 in a column that has held a blank.
        if (twin := first.setdefault(re.sub(r"^(\d+)\.0$", r"\1", folded(name)), name)) != name:
            row = columns.rows[(starts + ends).index(name) % len(starts)]
            message = f"the junction {quote(name)} counts as another than {quote(twin)}"
            warn(f"{message}; if they are one, spell them alike", columns.table.path, row.line)
            break
    return starts, ends


def _costs(columns: Columns, origin: Origin) -> tuple[Array, Array]:
    """Return each link's cost forward and backward. A closed direction costs infinity."""
    costs, given = _signed(columns, "cost"), _signed(columns, "back")
    columns.require(~np.isnan(costs), "cost", "a number")
    if "back" not in columns:
        columns.require(costs < math.inf, "cost", "a number")
        # Only in pgRouting's tables does a negative cost close a link.
        if columns.heading("from").casefold() != "source":
            columns.require(costs >= 0, "cost", "a number that is not negative")
    elif unit_of(columns.heading("back")) and not unit_of(columns.heading("cost")):
        pair = " and ".join(quote(columns.heading(each)) for each in ("cost", "back"))
        warn(f"{pair} are read as being in one unit", columns.table.path, columns.header.line)
    backs = np.where(np.isnan(given), costs, given)
    costs, backs = (np.where(each < 0, math.inf, each) for each in (costs, backs))

    directions = _directions(columns, origin)
    overruled = (directions == _FORWARD) & np.isfinite(backs) & (backs != costs)
    if overruled.any():
        message = f"a one-way link has no way back, whatever {quote(columns.heading('back'))} says"
        warn(message, columns.table.path, columns.rows[overruled.argmax()].line, calm=True)
    costs[directions == _BACKWARD] = math.inf
    backs[directions == _FORWARD] = math.inf
    return costs, backs


def _signed(columns: Columns, meaning: str) -> Array:
    """Read a column of costs, which may be negative or infinite. A blank becomes NaN."""
    if meaning not in columns:
        return np.full(len(columns.rows), math.nan)
    values = columns.numbers([meaning], missing=True)[:, 0].astype(float)
    is_infinite = np.array([cell.casefold() in _INFINITE for cell in columns.peek(meaning)])
    values[np.isinf(values) & ~is_infinite] = math.nan
    return values


def _directions(columns: Columns, origin: Origin) -> Array:
    """Return each row's direction: _TWO_WAY, _FORWARD, _BACKWARD or _REVERSIBLE."""
    meanings = _DIRECTIONS | _OWN_DIRECTIONS.get(origin, {})

    def direction_of(cell: str) -> int:
        parts = {meanings.get(word, -1) for word in items_of(cell.casefold())}
        if len(parts) == 1:
            return parts.pop()
        # A merged street is one-way if any part of it is.
        return _FORWARD if parts == {_TWO_WAY, _FORWARD} else -1

    cells = columns.cells("directed")
    known = {cell: direction_of(cell) for cell in set(cells)}
    directions = np.array([known[cell] for cell in cells])
    columns.require(directions >= 0, "directed", "yes or no")
    if (changing := np.flatnonzero(directions == _REVERSIBLE)).size:
        message = "a street whose direction changes with the time is read as two-way"
        warn(message, columns.table.path, columns.rows[changing[0]].line)
    return directions


def _demands(columns: Columns, are_used: bool) -> Array:
    demands: Array = read_column(columns, "demand")
    if demands.any() and "required" in columns and not are_used:
        why = "this problem has no loads, unlike carp and districts"
        what = f"the column {quote(columns.heading('demand'))}"
        note_unread(what, columns.table.path, columns.header.line, why=why)
    return demands


def _required(columns: Columns, demands: Array, is_open: Array) -> Array:
    """Return which links are required: those so marked, else those with a demand, else all open.

    A closed link is thus required only if the table says so, and is then reported as unreachable.
    """
    if "required" in columns:
        return np.asarray(read_column(columns, "required"))
    if "demand" in columns:
        return demands > 0
    if (closed := np.flatnonzero(~is_open)).size:
        links = f"{closed.size:,} links are" if closed.size > 1 else "1 link is"
        message = f"{links} closed in both directions, and not served"
        warn(message, columns.table.path, columns.rows[closed[0]].line, calm=True)
    return is_open


def _shapes(columns: Columns, origin: Origin) -> tuple[list[Array] | list[None], bool]:
    """Return each link's points, if known, and whether they are longitudes and latitudes."""
    form = next((form for form in (GLOBE, PLANE) if all(each in columns for each in form)), None)
    if form:
        columns.pass_over(*PLANE, "geometry")
        shapes = list(columns.numbers(form).astype(float).reshape(-1, 2, 2))
        systems = {0}
    else:
        for each in (GLOBE, PLANE):
            columns.pass_over(*each, why=f"the ends need all of {', '.join(each)}")
        lines = list(filter(None, map(read_line, columns.peek("geometry"))))
        if len(lines) < len(columns.rows):
            columns.pass_over("geometry")
            return [None] * len(columns.rows), False
        columns.cells("geometry")
        shapes = [points for points, _ in lines]
        systems = {system for _, system in lines}
    # Exports of OpenStreetMap are in degrees, unless they were projected.
    in_range = bool((np.abs(np.concatenate(shapes)) <= (180, 90)).all())
    is_from_map = origin is not None and systems == {0} and in_range
    return shapes, form == GLOBE or systems == {WGS84} or is_from_map


def _open_forward(link: Link) -> Link:
    """Swap the ends of a link that is open only backward, so that it is open forward."""
    if link.cost < math.inf or link.back == math.inf:
        return link
    shape = None if link.shape is None else link.shape[::-1]
    return link._replace(start=link.end, end=link.start, cost=link.back, back=math.inf, shape=shape)


def _warn_of_duplicates(columns: Columns, links: list[Link]) -> None:
    """Warn if the table seems to have a row for each direction, so streets are served twice."""
    path = columns.table.path
    streets = {x: link for x, link in enumerate(links) if link.required and link.start != link.end}
    two_way = {index: link for index, link in streets.items() if link.back < math.inf}
    ends = {link[:2] for link in two_way.values()}
    mirrored = [index for index, link in two_way.items() if (link.end, link.start) in ends]
    # If only a few rows have an opposite row, they may be parallel streets. They then count as
    # duplicates only if their costs and names agree too.
    alike = {(link.start, link.end, link.cost, link.name) for link in two_way.values()}
    if len(mirrored) < 4 or 2 * len(mirrored) <= len(two_way):
        mirrored = [
            index
            for index in mirrored
            if (links[index].end, links[index].start, links[index].cost, links[index].name) in alike
        ]
    if mirrored:
        link = links[mirrored[0]]
        message = (
            f"{len(mirrored):,} two-way links, such as {quote(f'{link.start} to {link.end}')}, are "
            "also listed the other way round, so each of these streets is served twice; keep one "
            'row for a street, or mark the rows as one-way in a column "directed"'
        )
        warn(message, path, columns.rows[mirrored[0]].line)
        return
    arcs = {link[:2] for link in streets.values()}
    if len(arcs) > 2 and not two_way and all((end, start) in arcs for start, end in arcs):
        warn("each street has a row for each direction, and is served in both", path, calm=True)

"""A table of orders at first sight: what each row is, what it is called, and where it is."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, quote, warn
from hillwalk_tables import Columns, heading_words, is_missing, is_number, read_column
from hillwalk_vrp._fleet.tables.cells import are_flags, is_yes
from hillwalk_vrp._fleet.tables.places import Place, Places

_TYPES = {
    "delivery": "delivery deliveries deliver del d drop dropoff unload outbound linehaul",
    "pickup": "pickup pickups p pu collection collections collect col c return returns inbound",
    "backhaul": "backhaul backhauls",
    "both": "both exchange swap",
    "shipment": "shipment transfer",
    "depot": "depot warehouse hub dc",
    "": "stop customer client order job service visit",
}
_TYPE_OF = {word: name for name, words in _TYPES.items() for word in words.split()}
_IDLE = {"and", "off", "only"}


def _type_in(cell: str) -> str | None:
    """Return the type that a cell names, which is empty for a plain order, or None if unknown."""
    types = {_TYPE_OF.get(word) for word in heading_words(cell) if word not in _IDLE}
    if types == {"delivery", "pickup"}:
        return "both"
    types -= {""}
    return (types.pop() if types else "") if len(types) < 2 else None


def read_types(columns: Columns) -> Array:
    """Read the column ``type``. One that has no known word, such as a kind of shop, is left."""
    cells = columns.peek("type")
    known = {cell: _type_in(cell) for cell in set(cells)}
    # A lone letter is a type only if the whole column agrees, since it may be a grade.
    if None in known.values():
        known = {cell: None if len(cell) == 1 else name for cell, name in known.items()}
    is_known = np.array([known[cell] is not None for cell in cells], bool)
    if any(name is not None for cell, name in known.items() if cell) or not any(cells):
        columns.where(is_known).cells("type")
    is_telling = any(name in ("pickup", "backhaul", "both", "delivery") for name in known.values())
    why = "such a row counts as a delivery; the types are delivery, pickup, both and depot"
    columns.pass_over("type", why=why * is_telling)
    return np.array([known[cell] or "" for cell in cells], object)


class OrderRows:
    """The rows of one table of orders, whose ``usual_type`` is that of a row which states none.

    Attributes
    ----------
    types
        Each row's type.
    ids
        The cell that identifies each row, which may be blank.
    places, origins
        Each row's place, and that of its pickup or None.
    """

    def __init__(self, columns: Columns, places: Places, usual_type: str) -> None:
        self.columns = columns
        self.types = read_types(columns)
        self.types[self.types == ""] = usual_type
        self.types[read_column(columns, "is pickup")] = "pickup"
        marks = columns.peek("depot")
        self.names_depots = not are_flags([x for x in marks if x.casefold() != "depot"])
        # Most rows are orders, so a 1 in most of them is the name of a depot.
        self.names_depots |= 2 * marks.count("1") > len(marks) > 2
        if not self.names_depots:
            is_marked = [is_yes(x) or x.casefold() == "depot" for x in columns.cells("depot")]
            self.types[is_marked] = "depot"
        self.ids = self._ids()
        found = self._located(places, places.names(columns, "place", self.ids), "")
        self.origins = self._located(places, places.names(columns, "pickup place"), "pickup place")
        self.places = [self._completed(places, *each) for each in enumerate(found)]
        has_origin = np.array([origin is not None for origin in self.origins])
        is_valid = has_origin | (self.types != "shipment")
        columns.require(is_valid, "pickup place", "the place at which a shipment is picked up")
        _tell_of_dates(columns)

    def loads(self) -> Array:
        """Return a rough load for each row, which is 0 only if it has none."""
        columns = [(x, y) for y in ("demand", "pickup load") for x in self.columns.each(y)]
        cells = zip(*(each.peek(meaning) for each, meaning in columns), strict=True)
        loads = [next((x for x in row if is_number(x) and x.strip("0.,")), "0") for row in cells]
        amounts = [float(x) if x.replace(".", "", 1).isdecimal() else 1.0 for x in loads]
        return np.array(amounts or [0.0] * len(self.types))

    def _ids(self) -> list[str]:
        columns = self.columns
        if "order" in columns:
            return columns.cells("order")
        if "place" not in columns and "shipment" not in columns and 0 in columns.others():
            first = columns.only(0, "order")
            if len(set(filter(None, first.peek("order")))) == len(columns.rows):
                return first.cells("order")
        return [""] * len(columns.rows)

    def _located(self, places: Places, names: list[str], owner: str) -> list[Place | None]:
        path = self.columns.table.path
        points = places.points(self.columns, owner)
        return [
            places.place(name, point, path, row.line) if name or point else None
            for name, point, row in zip(names, points, self.columns.rows, strict=True)
        ]

    def _completed(self, places: Places, index: int, place: Place | None) -> Place:
        """Return a row's place, even if it states none, and give its places names."""
        label = self.ids[index] or str(index + 1)
        origin = self.origins[index]
        if origin and place:
            places.call(origin, f"{label} pickup")
        elif origin:  # it is only picked up
            self.origins[index] = None
            self.types[index] = self.types[index] or "pickup"
        where = self.columns.table.path, self.columns.rows[index].line
        place = place or origin or places.place(label, None, *where)
        places.call(place, label)
        return place


def _tell_of_dates(columns: Columns) -> None:
    """Warn if a column of the day of delivery has several, since they are all planned as one."""
    for index in columns.others():
        words = set(heading_words(columns.header.cell(index)))
        if words & {"date", "day"} and words <= {"date", "day", "delivery", "planned", "service"}:
            column = columns.only(index, "date")
            days = {cell for cell in column.peek("date") if not is_missing(cell)}
            if len(days) > 1:
                message = f"{quote(column.heading('date'))} has {len(days)} days"
                advice = "all are planned as one, so delete the rows of the others"
                warn(f"{message}; {advice}", columns.table.path, columns.header.line)

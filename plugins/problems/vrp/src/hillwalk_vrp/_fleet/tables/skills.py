"""Skills, which tables give as lists or as one column of yes or no for each."""

from __future__ import annotations

from collections.abc import Sequence

from hillwalk import quote, warn
from hillwalk_tables import Columns, heading_words
from hillwalk_vrp._fleet.tables.cells import are_flags, is_yes, items_in

_IDLE = {
    *("needs", "need", "needed", "requires", "require", "required", "has", "is", "can", "with"),
    *("capable", "equipped", "fitted", "only", "goods", "vehicle", "y", "n", "yes", "no"),
}
_SAME = {
    **dict.fromkeys(("refrigerated", "refrigeration", "fridge", "reefer", "cooled"), "chilled"),
    **dict.fromkeys(("cold", "cooling", "chill", "chiller"), "chilled"),
    **dict.fromkeys(("liftgate", "tailgate", "tailgatelift"), "taillift"),
    **dict.fromkeys(("hazmat", "hazardous", "dangerous"), "adr"),
    "freezer": "frozen",
}
_NOTHING = {"", "none", "na", "ambient", "any"}
_UNRELATED = {"checked", "confirmed", "done", "new", "ok"}


def _key(name: str) -> str:
    """Return what all the ways to name one skill share."""
    word = "".join(each for each in heading_words(name) if each not in _IDLE)
    return _SAME.get(word, word)


def _flags(columns: Columns) -> dict[str, Columns]:
    further = (columns.only(index, "skill") for index in columns.others())
    flags = {_key(x.heading("skill")): x for x in further if are_flags(x.peek("skill"))}
    return {key: column for key, column in flags.items() if key not in _NOTHING | _UNRELATED}


def _listed(columns: Columns) -> list[str]:
    cells = {cell for each in columns.each("skills") for cell in each.peek("skills")}
    return sorted({item for cell in cells for item in items_in(cell)})


def _named(columns: Columns) -> list[str]:
    headings = (each.heading("skill").casefold() for each in _flags(columns).values())
    return [*headings, *_listed(columns)]


class Skills:
    """Matches what the orders need with what the vehicles have.

    Parameters
    ----------
    needing
        The tables of orders and of places.
    vehicles
        The table of vehicles, if there is one.
    """

    def __init__(self, needing: Sequence[Columns], vehicles: Columns | None) -> None:
        needs = [name for columns in needing for name in _named(columns)] if vehicles else []
        offers = [*_named(vehicles), *vehicles.peek("kind")] if vehicles else []
        self._whole = set(map(_key, [*needs, *offers])) - _NOTHING
        # A skill has the name that the orders give it.
        self._names = {_key(x): x for name in reversed(needs) for x in self._parts(name)}
        self._offered = {_key(x) for name in offers for x in self._parts(name)} - _NOTHING
        is_shared = not self._offered.isdisjoint(self._names)
        self._has_offers = is_shared or bool(vehicles and "skills" in vehicles)

    def needs(self, columns: Columns) -> list[frozenset[str]]:
        """Read the skills that each row needs."""
        if not self._has_offers:
            for each in columns.each("skills"):
                each.pass_over("skills", why="the vehicles have no skills")
            return [frozenset()] * len(columns.rows)
        keys = self._keys(columns, self._offered)
        known = set(self._offered)
        for row, needed in zip(columns.rows, keys, strict=True):
            for key in sorted(needed - known):
                known.add(key)
                message = f"no vehicle has the skill {quote(self._names[key])}"
                warn(message, columns.table.path, row.line)
        return [frozenset(self._names[key] for key in each) for each in keys]

    def offers(self, vehicles: Columns) -> list[frozenset[str]]:
        """Read the skills that each vehicle has. Its kind counts as one, if an order needs that."""
        keys = self._keys(vehicles, set(self._names))
        by_kind = self._names.keys() - _flags(vehicles).keys()
        for own, kind in zip(keys, vehicles.peek("kind"), strict=True):
            own.update(self._in_cell(kind) & by_kind)
        return [frozenset(self._names.get(key, key) for key in each) for each in keys]

    def _keys(self, columns: Columns, opposite: set[str]) -> list[set[str]]:
        keys: list[set[str]] = [set() for _ in columns.rows]
        for column in columns.each("skills"):
            cells = column.cells("skills")
            listed = {cell: self._in_cell(cell) for cell in set(cells)}
            for own, cell in zip(keys, cells, strict=True):
                own.update(listed[cell])
        for column in _flags(columns).values():
            skills = set(map(_key, self._parts(column.heading("skill")))) - _NOTHING
            if skills <= opposite:
                for own, cell in zip(keys, column.cells("skill"), strict=True):
                    own.update(skills if is_yes(cell) else ())
        return keys

    def _in_cell(self, cell: str) -> set[str]:
        return {_key(x) for item in items_in(cell) for x in self._parts(item)} - _NOTHING

    def _parts(self, name: str) -> list[str]:
        """Spaces part several skills only if one of those also stands alone somewhere."""
        words = name.split()
        return words if any(_key(word) in self._whole for word in words) else [name]

"""Finding an instance's tables by their titles."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from pathlib import Path

from hillwalk_tables import Columns, Layout, Table, heading_words, is_number, require_columns
from hillwalk_vrp._fleet.settings import Settings
from hillwalk_vrp._fleet.tables.declared.words import TRAVEL
from hillwalk_vrp._fleet.tables.joining import joined

_OUTDATED = {
    "old",
    "copy",
    "backup",
    "archive",
    "previous",
    "last",
    "yesterday",
    "template",
    "plan",
}
_NOTES = {"readme", "notes", "info", "about", "instructions", "help", "cover", "legend", "settings"}


class Book:
    """The tables of a workbook, of a folder, or of one file in which each stands under its title.

    Parameters
    ----------
    settings
        The problem, which reads the files.
    path
        The instance.
    layouts
        The declared tables, the main one first.
    """

    def __init__(self, settings: Settings, path: Path, layouts: Sequence[Layout]) -> None:
        self._settings = settings
        self._path = path
        self._layouts = layouts
        self._parts: dict[str, Table] = {}
        title = None if settings.sheet else self._main_title()
        self.main = self._first_part(settings.read_table(path, sheet=title))

    def titles(self) -> list[str]:
        """List the titles of the tables that have not been taken, except for outdated ones."""
        titles = [*self._parts, *self._settings.spare_titles(self._path)]
        return [title for title in titles if _OUTDATED.isdisjoint(heading_words(title))]

    def take(self, title: str) -> Table:
        return self._parts.pop(title, None) or self._settings.read_table(self._path, sheet=title)

    def columns(self, layout: Layout, further: Sequence[str] = ()) -> Columns | None:
        """Return the columns of the table that is named for a layout, if there is one with rows.

        The tables with the ``further`` titles add their columns to it.
        """
        title = self._title_of(layout)
        if title is None:
            return None
        table = self.take(title)
        for name in further:
            if other := self.titled(name):
                table = joined(table, other, name)
        columns = require_columns(table, layout, may_be_empty=layout.name != "vehicles")
        return columns if columns.rows else None

    def titled(self, title: str) -> Table | None:
        """Take the table with just this title, if there is one."""
        found = next((x for x in self.titles() if heading_words(x) == title.split()), None)
        return None if found is None else self.take(found)

    def left_over(self) -> dict[str, Table]:
        """Return the parts of the main file that nothing has taken."""
        return self._parts

    def _main_title(self) -> str | None:
        """Find the orders by their title, as the one table left, or else as a table of places."""
        if title := self._title_of(self._layouts[0]):
            return title
        titles = self.titles()
        others = [x for x in titles if not (self._owner(x) or _is_travel(x) or _is_notes(x))]
        if len(others) > 1 or len(others) == len(titles):
            return None
        places = next(each for each in self._layouts if each.name == "places")
        return others[0] if others else self._title_of(places)

    def _title_of(self, layout: Layout) -> str | None:
        """Prefer the layout's own name, then a synonym, then a title such as "Fleet list"."""
        titles = self.titles()
        for name in (layout.name, *layout.synonyms):
            if exact := [title for title in titles if heading_words(title) == name.split()]:
                return exact[0]
        near = [title for title in titles if self._owner(title) == layout.name]
        return near[0] if len(near) == 1 else None

    def _owner(self, title: str) -> str | None:
        """Return the name of the table that a title's last telling word is for."""
        for word in () if _is_travel(title) else reversed(heading_words(title)):
            for layout in self._layouts:
                if {word, f"{word}s"} & {layout.name, *layout.synonyms}:
                    return layout.name if _is_plain(title, word) else None
        return None

    def _first_part(self, table: Table) -> Table:
        """Cut a table at each row that is only another table's title, and return what is left."""
        further = [each for each in self._layouts if each.name != self._layouts[0].name]
        cuts = [
            index
            for index, row in enumerate(table.rows[:-1])
            if index > 1
            and sum(map(bool, row.cells)) == 1
            and any(each.is_called(row.cell(0)) for each in further)
            # A header follows, which unlike a row of data has no number.
            and not any(map(is_number, table.rows[index + 1].cells))
            and len(table.rows[index + 1].cells) > 1
        ]
        for start, end in itertools.pairwise([*cuts, len(table.rows)]):
            self._parts[table.rows[start].cell(0)] = table._replace(
                rows=table.rows[start + 1 : end]
            )
        return table._replace(rows=table.rows[: cuts[0]]) if cuts else table


def _is_travel(title: str) -> bool:
    return not set(TRAVEL.split()).isdisjoint(heading_words(title))


def _is_notes(title: str) -> bool:
    return "".join(heading_words(title)) in _NOTES


def _is_plain(title: str, word: str) -> bool:
    """Say whether a title's other words leave it the table itself, unlike "Vehicle repairs"."""
    following = heading_words(title, brackets=False)
    following = following[following.index(word) + 1 :] if word in following else []
    is_plural = word.endswith("s") or word == "fleet"
    return is_plural or set(following) <= {"list", "data", "table", "master", "details", "info"}

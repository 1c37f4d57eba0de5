"""The tables at one path: the sheets of a workbook, the files of a folder, or one CSV file."""

from __future__ import annotations

import functools
import re
from collections.abc import Sequence
from pathlib import Path

from hillwalk import (
    InputError,
    account_of,
    note_unread,
    quote,
    read_bytes,
    read_text,
    suggest,
    warn,
)
from hillwalk_tables._csv import read_csv
from hillwalk_tables._declared import Layout
from hillwalk_tables._finding import locate
from hillwalk_tables._numbers import is_number
from hillwalk_tables._rows import TITLE_ROWS, Decimal, Row, Table
from hillwalk_tables._sheet import holds_data, read_sheet
from hillwalk_tables._vocabulary import NOTES, plain, rule_in, words_of
from hillwalk_tables._wording import named
from hillwalk_tables._xlsx import Package

XLSX = b"PK\x03\x04"
XLS = b"\xd0\xcf\x11\xe0"
PLAN_NAME = "hillwalk_plan"
"""The name that a plan's workbook defines for its editable sheet."""

SUMMARY = "Summary"
"""The title of the first sheet of a plan's workbook."""

NOT_READ_BACK = "a result, which Hillwalk does not read back"
"""What that sheet says beside the title of each sheet that is not editable."""

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
_IN_TITLES = {
    "distances or travel times": "distance distances matrix travel km miles minutes",
    "depots or vehicles": "depots fleet vans trucks lorries",
    "settings": "settings parameters assumptions",
}
_ABSENCES = re.compile(
    r"\b(leave|absence|holiday|vacation|pto|sick(ness)?|(days?|time) off|unavailab(le|ility)"
    r"|wish(es)?|preference)s?\b"
)


def open_book(path: Path, codepage: str | None, decimal: Decimal | None) -> Book:
    """Give the one book that a run keeps for a path. Raises InputError."""
    key = ("book", path.absolute(), codepage)
    book = account_of(key, lambda: Book(path, codepage))
    book.decimal = decimal
    return book


class Book:
    """Gives each table by its title, and in the end names those that nobody asked for.

    Attributes
    ----------
    titles
        Those of the sheets or the files. A lone CSV file has none.
    """

    def __init__(self, path: Path, codepage: str | None) -> None:
        self.path = path
        self._codepage = codepage
        self.decimal: Decimal | None = None
        self._package: Package | None = None
        self._files: dict[str, Path] = {}
        self._parsed: dict[str, tuple[Path, list[Row], str]] = {}
        self._used: set[str] = set()
        self._guessed: str | None = None
        if path.is_dir():
            self._files = _table_files(path)
        elif (content := read_bytes(path)).startswith(XLS):
            raise InputError("is an old or encrypted Excel file; save it as xlsx or CSV", path)
        elif content.startswith(XLSX):
            self._package = Package(content, path)
        self.titles = list(self._package.sheets if self._package else self._files)

    def table(self, title: str) -> Table:
        """Read the table with a title, which counts as used. Raises InputError."""
        alike = [each for each in self.titles if each.casefold() == title.casefold()]
        if title not in self.titles and not alike:
            noun = "sheet" if self._package else "table"
            raise InputError(
                f"has no {noun} {quote(title)}; {suggest(title, self.titles)}", self.path
            )
        title = title if title in self.titles else alike[0]
        # A message about any sheet but the first that is read must say which it is.
        table = self._read(title, is_main=not self._used)
        self._used.add(title)
        return table

    @functools.cached_property
    def plan_title(self) -> str | None:
        """The title of the editable sheet, if this is a plan's workbook. Raises InputError."""
        package = self._package
        if not package:
            return None
        if title := package.named_sheets.get(PLAN_NAME):
            return title
        # The name is lost if its sheet was replaced by a copy. The summary still tells the others.
        if SUMMARY not in self.titles:
            return None
        with package.checking():
            if PLAN_NAME not in package.defined_names and NOT_READ_BACK not in package.strings:
                return None
        summary = self._read(SUMMARY, is_main=False).rows
        results = {SUMMARY, *(row.cell(0) for row in summary if NOT_READ_BACK in row.cells)}
        others = [x for x in self._visible() if x not in results and self._holds_data(x)]
        listed = [x for x in others if any(row.cell(0) == x for row in summary)]
        if len(listed or others) != 1:
            advice = f"give it the title that the sheet {quote(SUMMARY)} has for it"
            raise InputError(f"cannot tell which sheet is the edited plan; {advice}", self.path)
        return (listed or others)[0]

    def title_of(self, layout: Layout) -> str | None:
        """Find the table that is named for a layout, unless it is in use as another."""
        free = (each for each in self._visible() if each not in self._used)
        return next((x for x in free if layout.is_called(x) and self._holds_data(x)), None)

    def spare_titles(self) -> list[str]:
        """List the visible tables that hold data and are not in use."""
        return [x for x in self._visible() if x not in self._used and self._holds_data(x)]

    def has(self, layout: Layout) -> bool:
        """Say whether `title_of` finds a table, and that has the layout's header."""
        title = self.title_of(layout)
        return title is not None and self._fits(title, [layout])

    def main(self, forms: Sequence[Layout] = (), others: Sequence[Layout] = ()) -> Table:
        """Read the main table, which has one of some forms. Raises InputError.

        In a workbook that is the first sheet that can be it. In a folder it is the file with the
        table's name, or else the only one that can be it beside a further table. ``others``
        are the further tables.
        """
        if not (self._package or self.path.is_dir()):
            return self._read("", is_main=True)
        if title := self.plan_title:
            self._used.add(title)
            if results := [x for x in self._visible() if x not in (title, SUMMARY)]:
                ignored = f"an edit to {named('sheet', results)} has no effect"
                warn(f"read the sheet {quote(title)}; {ignored}", self.path, calm=True)
            return self._read(title, is_main=False)
        filled = [title for title in self._visible() if self._holds_data(title)]
        if not filled:
            lack = "every sheet is empty" if self._package else "it is a folder without CSV files"
            raise InputError(f"cannot be read: expected a table, but {lack}", self.path)
        free = [x for x in filled if not any(each.is_called(x) for each in others)] or filled
        called = [title for title in free if any(form.is_called(title) for form in forms)]
        if self._package:
            # The first sheet may be the main table under a further table's name, beside notes.
            tried = list(dict.fromkeys(free if called else [*free, filled[0]]))
            fitting = (title for title in tried if len(tried) == 1 or self._fits(title, forms))
            title = next(fitting, free[0])
            if called and title not in called and self._is_doubtful(title, forms, others):
                title = called[0]
            self._guessed = None if title in called else title
        else:
            # Only the names of its tables show that a folder is meant as an instance.
            title = self._only(called or (free if free != filled else []), forms)
        return self.table(title)

    def settle(self) -> None:
        if self.plan_title in self._used:  # a plan's other sheets only repeat the editable one
            return
        left = [x for x in self.titles if x not in self._used and self._holds_data(x)]
        rivals = [x for x in left if x in self._visible() and plain(x) not in NOTES]
        if self._guessed and rivals:
            advice = "name another with --set problem.sheet=NAME"
            why = f"read the sheet {quote(self._guessed)}; {advice}"
            note_unread(self._named(rivals), self.path, why=why)
            left = [title for title in left if title not in rivals]
        rules = {title: rule for title in left if (rule := _rule_in_title(title))}
        for title, rule in rules.items():
            why = f"it seems to give {rule}, which the solution will not respect"
            note_unread(self._named([title]), self.path, why=why)
        if calm := [title for title in left if title not in rules]:
            note_unread(self._named(calm), self.path)

    def doubts(self) -> list[str]:
        if not (self._guessed and self.spare_titles()):
            return []
        return [
            f"this is the sheet {quote(self._guessed)}; name another with --set problem.sheet=NAME"
        ]

    def _named(self, titles: list[str]) -> str:
        if self._package:
            return named("sheet", titles)
        return named("file", [self._files[title].name for title in titles])

    def _only(self, titles: list[str], forms: Sequence[Layout]) -> str:
        fitting = titles if len(titles) == 1 else [x for x in titles if self._fits(x, forms)]
        if len(fitting) > 1:
            # A table's own name goes before its other names.
            exact = [x for x in fitting if any(plain(x) == plain(form.name) for form in forms)]
            fitting = exact or fitting
        if len(fitting) > 1:
            advice = "name one with --set problem.sheet=NAME"
            raise InputError(
                f"{self._named(fitting)} can each be the main table; {advice}", self.path
            )
        if not fitting:
            wanted = f"a file {forms[0].name}.csv in it, or " if forms else ""
            advice = f"expected {wanted}--set problem.sheet=NAME for its main table"
            raise InputError(f"cannot be read as a folder of tables; {advice}", self.path)
        return fitting[0]

    def _fits(self, title: str, forms: Sequence[Layout]) -> bool:
        if not forms:
            return True
        table = self._read(title, is_main=True)
        has_numbers = any(is_number(x) for row in table.rows[:TITLE_ROWS] for x in row.cells)
        return any(locate(table, form) if form.required else has_numbers for form in forms)

    def _is_doubtful(self, title: str, forms: Sequence[Layout], others: Sequence[Layout]) -> bool:
        """Say whether a sheet fits by its names alone, or as a grid that may be a further table."""
        table = self._read(title, is_main=True)
        is_further = any(locate(table, other) for other in others if other.required)
        found = ((form, locate(table, form)) for form in forms)
        return all(form.required for form in forms) and all(
            not x or len(x[1].index_of) < 2 or (bool(form.others) and is_further)
            for form, x in found
        )

    def _visible(self) -> list[str]:
        return [x for x in self.titles if not self._package or self._package.sheets[x].is_visible]

    def _holds_data(self, title: str) -> bool:
        return not self._package or title in self._parsed or holds_data(self._package, title)

    def _read(self, title: str, *, is_main: bool) -> Table:
        if title in self._files:
            return open_book(self._files[title], self._codepage, self.decimal).main()
        path = self.path
        if self._package and not is_main:
            path = Path(f"{path}, sheet {quote(title)}")
        if title not in self._parsed:
            if self._package:
                delimiter = ""
                rows = read_sheet(self._package, title, path)
            else:
                delimiter, rows = read_csv(read_text(path, self._codepage), path)
            self._parsed[title] = path, rows, delimiter
        elif title not in self._used:  # it was only looked at
            self._parsed[title] = path, *self._parsed[title][1:]
        return Table(*self._parsed[title], self.decimal)


def _rule_in_title(title: str) -> str | None:
    words = words_of(title)
    if _ABSENCES.search(" ".join(words)):
        return "absences or wishes"
    told = (rule for rule, own in _IN_TITLES.items() if set(own.split()).intersection(words))
    return next(told, None) or rule_in(words)


def _table_files(folder: Path) -> dict[str, Path]:
    """List a folder's tables by their names, without hidden files and editors' lock files."""
    files: dict[str, Path] = {}
    for file in sorted(folder.iterdir()):
        name = Path(file.name.removesuffix(".gz"))
        if name.suffix.lower() in _SUFFIXES and file.is_file() and file.name[0] not in ".~":
            files[file.name if name.stem in files else name.stem] = file
    return files

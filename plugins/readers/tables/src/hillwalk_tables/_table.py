"""Where a problem's tables come from: a file, a workbook, a folder, or a program's memory."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar, cast

import attrs

from hillwalk import InputError, Problem, account_of, parameter, quote, read_bytes, read_text
from hillwalk_tables._book import SUMMARY, XLS, XLSX, open_book
from hillwalk_tables._declared import Layout
from hillwalk_tables._example import complete
from hillwalk_tables._manual import guide
from hillwalk_tables._rows import Decimal, Table, trimmed


class ReadsTables(Problem):
    """A base class for a problem that reads tables. It adds the parameters for ambiguous files."""

    __public__ = """
        codepage decimal sheet layouts read_table has_table other_table companion refuse_unused
        spare_titles
    """

    codepage: str | None = parameter(
        None, "The code page of a CSV file that is not Unicode, such as cp1250."
    )
    decimal: Decimal | None = parameter(
        None, "The decimal mark, for a file in which a number such as 1,250 is ambiguous."
    )
    sheet: str | None = parameter(None, "The sheet of an xlsx file; the first by default.")

    layouts: ClassVar[Sequence[Layout]] = ()
    """The declared tables. The first is the main one; others of its name are its other forms."""

    def read_table(self, path: Path, *, sheet: str | None = None) -> Table:
        """Read the problem's main table. Raises InputError.

        Parameters
        ----------
        path
            A CSV file, a workbook, or a folder of CSV files.
        sheet
            The sheet to read instead of the main table.
        """
        book = open_book(path, self.codepage, self.decimal)
        account = account_of(("sheet", id(self)), lambda: _SheetSetting(self, path))
        account.is_used |= bool(book.titles)
        if sheet is not None and not book.titles:
            raise InputError(f"is no workbook, so it has no sheet {quote(sheet)}", path)
        if sheet is None and book.plan_title:  # problem.sheet is for the instance
            return book.main()
        if book.titles and (title := self.sheet if sheet is None else sheet) is not None:
            return book.table(title)
        layouts = type(self).layouts
        forms = [each for each in layouts if each.name == layouts[0].name]
        return book.main(forms, [each for each in layouts if each not in forms])

    def has_table(self, instance: Path, layout: Layout) -> bool:
        """Say whether a workbook or a folder has an unread table with a layout's name and header.

        The table does not count as read, so this can decide between an instance's forms.

        Parameters
        ----------
        instance
            The instance's path.
        layout
            The table's declaration.
        """
        return open_book(instance, self.codepage, self.decimal).has(layout)

    def spare_titles(self, instance: Path) -> list[str]:
        """List the titles of the unread tables in the workbook or the folder ``instance``.

        This is for tables whose titles the user chooses. Pass one to `read_table` as its ``sheet``.
        """
        return open_book(instance, self.codepage, self.decimal).spare_titles()

    def other_table(self, instance: Path | None, layout: Layout, file: str | None) -> Table | None:
        """Read one of the problem's other tables, or return None if the user gave none.

        Parameters
        ----------
        instance
            The instance's path, or None if it came from memory. If it is a workbook or a folder,
            the table is its sheet or file with the layout's name. Read the main table first.
        layout
            The table's declaration.
        file
            The file that a parameter names for this table, if any. It is read instead.
        """
        if not (file or instance):
            return None
        path = self.companion(instance or Path(), file) if file else instance
        assert path is not None
        book = open_book(path, self.codepage, self.decimal)
        title = book.title_of(layout)
        if title is None and file and path != instance and self.sheet in book.titles:
            return self.read_table(path)
        return book.table(title) if title is not None else book.main() if file else None

    def companion(self, instance: Path, name: str) -> Path:
        """Return the path of a file that a parameter names.

        Parameters
        ----------
        instance
            The instance's path. The file is looked for beside it, or inside it if it is a folder,
            unless it exists relative to the working folder.
        name
            The file's name, as the user gave it.
        """
        beside = (instance if instance.is_dir() else instance.parent) / name
        return beside if beside.is_file() and not Path(name).is_file() else Path(name)

    def refuse_unused(self, *names: str, because: str) -> None:
        """Raise InputError if the user has set a parameter that would have no effect.

        Parameters
        ----------
        names
            The parameters that must still have their default values.
        because
            The words that complete "problem.NAME is set, but ...".
        """
        defaults = attrs.fields_dict(cast("Any", type(self)))
        for name in (name for name in names if getattr(self, name) != defaults[name].default):
            raise InputError(f"problem.{name} is set, but {because}")

    @classmethod
    def declared_tables_guide(cls) -> list[tuple[str, list[tuple[str, str]]]]:
        return guide(cls.layouts)

    def complete_example_tables(
        self, folder: Path, read: Callable[[], Sequence[Any] | None]
    ) -> list[str]:
        layouts = type(self).layouts
        # A parameter with a table's name gives the file that holds it.
        named = {x.name for x in layouts if isinstance(getattr(self, x.name, None), str)}
        return complete(layouts, named, folder, read)


class _SheetSetting:
    """Refuses ``problem.sheet`` if none of the instance's tables came from a workbook."""

    def __init__(self, problem: ReadsTables, path: Path) -> None:
        self._problem = problem
        self._path = path
        self.is_used = False

    def settle(self) -> None:
        if self._problem.sheet is not None and not self.is_used:
            raise InputError("problem.sheet is set, but this is no workbook", self._path)


def peek_text(path: Path) -> str:
    """Return the text of the file at ``path`` for detecting its format, whatever its code page.

    The result is empty for a workbook or a folder.
    """
    if path.is_dir() or read_bytes(path).startswith((XLSX, XLS)):
        return ""
    return read_text(path, "latin-1")


def read_table(
    path: Path,
    codepage: str | None = None,
    decimal: Decimal | None = None,
    sheet: str | None = None,
) -> Table:
    """Read a CSV or xlsx file, recognized by its content. Raises InputError.

    Parameters
    ----------
    path
        The file.
    codepage
        The encoding of a CSV file that is not Unicode, such as ``"cp1250"``.
    decimal
        The decimal mark, ``"point"`` or ``"comma"``, for numbers that are ambiguous.
    sheet
        The sheet to read, if the file is a workbook.
    """
    book = open_book(path, codepage, decimal)
    table = book.table(sheet) if sheet is not None and book.titles else book.main()
    if book.titles and open_book(path, codepage, decimal) is not book:  # no run keeps the book
        book.settle()
    return table


def read_plan(path: Path) -> list[Table]:
    """Read the editable table of the plan at ``path``, and then its summary if it has one."""
    book = open_book(path, None, None)
    has_summary = book.plan_title not in (None, SUMMARY) and SUMMARY in book.titles
    return [book.main(), *([book.table(SUMMARY)] if has_summary else [])]


def table_of(records: Any) -> Table:
    """Make a table from ``records``, a list with a dict for each row. Raises InputError.

    The keys become the headings. A value can be a list of names.
    """
    if not (isinstance(records, list) and records and all(isinstance(x, Mapping) for x in records)):
        raise InputError(f"expected a list with a dict for each row, got {quote(records)}")
    header = list(dict.fromkeys(key for record in records for key in record))
    lines = [list(map(_text, cells)) for cells in (header, *(map(x.get, header) for x in records))]
    rows = [trimmed(line, cells) for line, cells in enumerate(lines) if any(cells)]
    if not rows:
        raise InputError("expected a table, but the rows are empty")
    return Table(Path("the data"), rows, ",", "point")


def _text(cell: Any) -> str:
    if isinstance(cell, list | tuple):
        return "".join(f"{each};" for each in cell)
    return "" if cell is None or cell != cell else str(cell)  # noqa: PLR0124

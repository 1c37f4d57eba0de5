"""How a problem declares a table and its columns."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Sequence
from typing import Literal, TypeAlias, get_args

from hillwalk_tables._vocabulary import plain

Kind: TypeAlias = Literal[
    "name", "remark", "text", "list", "choice", "flag",
    "number", "amount", "count", "time", "duration", "windows",
]  # fmt: skip
NUMERIC = ("number", "amount", "count", "time", "duration")
_TIME_UNITS = ("min", "mins", "minutes", "h", "hours", "s", "sec", "seconds")


@dataclasses.dataclass(frozen=True)
class Column:
    """The declaration of one column of a table.

    Parameters
    ----------
    name
        Its usual heading, which is also the name by which the reader asks for it.
    kind
        What its cells hold. A ``name`` identifies a row and must be unique, while ``text`` can
        repeat. A ``remark`` is text that may go unread without a warning, and a ``list`` holds
        several names. A ``number`` is any number, an ``amount`` is nonnegative, and a ``count`` is
        a nonnegative integer. A ``flag`` is yes or no, and a ``choice`` is one of ``choices``. A
        ``time`` and a ``duration`` are converted to minutes. Cells of ``windows`` are text such as
        8:00-12:00, which the reader takes apart.
    help
        A sentence for the manual and for messages.
    synonyms
        Its other headings. If a table has several of them, the earliest in this list is used.
    if_fitting
        Headings that often mean something else. They match only if the cells fit ``kind``.
    unit
        What its numbers measure, such as ``"distance"``. Columns that share this must not state
        different units in their headings. A ``load`` is neither a time nor money.
    default
        The value of a blank cell or an absent column. With None, a blank is an error, except in a
        ``remark``, a ``list``, a ``flag`` or ``windows``. That of a ``text`` is a string.
    choices
        The words that a ``choice`` allows, in lower case.
    instead_of
        The columns or tables that it is an alternative to, so that no example needs both.
        A grid's further columns go by the layout's ``others``.
    pattern
        A regular expression for further headings, which is tried before any column's synonyms. It
        must match all of a heading's `heading_words`, joined by spaces, with or else without those
        in brackets. The cells must fit ``kind``.
    repeats
        Whether a table can have several such columns, as one for each kind of load. The reader
        gets them from `Columns.each`.
    """

    __public__ = """
        name kind help synonyms if_fitting unit default choices instead_of pattern repeats __init__
        is_label
    """

    name: str
    kind: Kind
    help: str
    synonyms: Sequence[str] = ()
    _: dataclasses.KW_ONLY
    if_fitting: Sequence[str] = ()
    unit: str = ""
    default: float | str | None = None
    choices: Sequence[str] = ()
    instead_of: Sequence[str] = ()
    pattern: str = ""
    repeats: bool = False

    def __post_init__(self) -> None:
        kinds = get_args(Kind)
        if self.kind not in kinds:
            expected = f"a kind among {', '.join(kinds)}"
            raise ValueError(f"the column {self.name!r} must have {expected}, got {self.kind!r}")

    @property
    def is_label(self) -> bool:
        """Whether the column only describes its row, so that ignoring it drops no constraint."""
        return self.kind in ("name", "remark")

    @functools.cached_property
    def headings(self) -> list[str]:
        """The name and the synonyms as they are compared. A synonym can rank the name itself."""
        given = list(map(plain, self.synonyms))
        words = given if plain(self.name) in given else [plain(self.name), *given]
        units = _TIME_UNITS if self.kind in ("time", "duration") else ()
        return [word + unit for word in words for unit in ("", *units)]

    @functools.cached_property
    def all_headings(self) -> list[str]:
        return [*self.headings, *map(plain, self.if_fitting)]


@dataclasses.dataclass(frozen=True)
class Layout:
    """The declaration of one of a problem's tables, in one of the forms that it can take.

    Parameters
    ----------
    name
        The table's name, which is that of its sheet in a workbook or its file in a folder. All
        forms of one table have the same name.
    help
        A sentence that says what a row is.
    columns
        The columns with known headings.
    required
        Alternative sets of column names. A header must contain all of at least one set. A matrix
        has none.
    others
        For a grid, what each undeclared column stands for, such as ``"task"``.
    synonyms
        The table's other names.
    instead_of
        The columns or tables that it is an alternative to, so that no example needs both.
    """

    __public__ = "name help columns required others synonyms instead_of __init__"

    name: str
    help: str
    columns: Sequence[Column] = ()
    required: Sequence[Sequence[str]] = ()
    _: dataclasses.KW_ONLY
    others: str = ""
    synonyms: Sequence[str] = ()
    instead_of: Sequence[str] = ()

    @functools.cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    def is_met_by(self, found: dict[str, int]) -> bool:
        return any(found.keys() >= set(names) for names in self.required)

    def is_called(self, title: str) -> bool:
        return plain(title) in map(plain, (self.name, *self.synonyms))

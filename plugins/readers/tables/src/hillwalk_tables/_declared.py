"""How a problem declares a table and its columns."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Sequence
from typing import Literal, TypeAlias

from hillwalk_tables._vocabulary import plain

Kind: TypeAlias = Literal[
    "name", "remark", "text", "list", "choice", "flag",
    "number", "amount", "count", "time", "duration",
]  # fmt: skip
NUMERIC = ("number", "amount", "count", "time", "duration")
_TIME_UNITS = ("min", "mins", "minutes", "h", "hours", "s", "sec", "seconds")


@dataclasses.dataclass(frozen=True)
class Column:
    """One column of a declared table.

    Attributes
    ----------
    name
        Its usual heading, by which the reader asks for it.
    kind
        What its cells hold. A ``name`` tells a row from the others, and ``text`` can repeat. A
        ``remark`` is text that may go unread without a warning. An ``amount`` is a number that is
        not negative, and a ``count`` a whole one. A ``flag`` is yes or no, and a ``choice`` one of
        ``choices``.
    help
        A sentence for the manual and for messages.
    synonyms
        Its other headings. If a table has several of them, the earliest here wins.
    if_fitting
        Headings that often mean something else, and count only over cells of this kind.
    unit
        What its numbers measure. Columns that share this must not state different units. A
        ``load`` is neither a time nor money.
    default
        What a blank cell or a missing column stands for. With None, a blank is refused.
    choices
        The words that a ``choice`` allows, in lower case.
    """

    __public__ = "name kind help synonyms if_fitting unit default choices __init__ is_label"

    name: str
    kind: Kind
    help: str
    synonyms: Sequence[str] = ()
    _: dataclasses.KW_ONLY
    if_fitting: Sequence[str] = ()
    unit: str = ""
    default: float | None = None
    choices: Sequence[str] = ()

    @property
    def is_label(self) -> bool:
        """Whether the column only says what a row is, so that no rule is lost without it."""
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
    """One form of one of a problem's tables.

    Attributes
    ----------
    name
        The table's name, which is that of its sheet in a workbook or its file in a folder. The
        forms of one table share it.
    help
        A sentence that says what a row is.
    columns
        The columns with known headings.
    required
        Sets of columns, of which a header must have one whole. A matrix has none.
    others
        For a grid, what each further column stands for, such as ``"task"``.
    synonyms
        The table's other names.
    """

    __public__ = "name help columns required others synonyms __init__"

    name: str
    help: str
    columns: Sequence[Column] = ()
    required: Sequence[Sequence[str]] = ()
    _: dataclasses.KW_ONLY
    others: str = ""
    synonyms: Sequence[str] = ()

    @functools.cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    def is_met_by(self, found: dict[str, int]) -> bool:
        return any(found.keys() >= set(names) for names in self.required)

    def is_called(self, title: str) -> bool:
        return plain(title) in map(plain, (self.name, *self.synonyms))

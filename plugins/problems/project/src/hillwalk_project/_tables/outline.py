"""The items of a task list: which rows are one task, and which tasks are parts of others."""

from __future__ import annotations

import collections
import dataclasses
import re
from collections.abc import Iterator, Sequence
from typing import TypeVar

import numpy as np

from hillwalk import quote, suggest, warn
from hillwalk_project._tables.cells import error, expected, is_blank, place
from hillwalk_tables import Columns, folded, is_number, key_of, listed, read_column

Value = TypeVar("Value")

_CAPACITY = ("capacity", "capacities", "available", "availability", "max units", "limit")
_DEEPEST = 100


@dataclasses.dataclass(eq=False)
class Item:
    """A task with a row for each of its modes, or a summary of other items."""

    name: str
    rows: list[int]
    parent: Item | None = None
    children: list[Item] = dataclasses.field(default_factory=list)

    @property
    def row(self) -> int:
        return self.rows[0]

    def leaves(self) -> list[Item]:
        """List the tasks under a summary. A task is its own only leaf."""
        return [leaf for child in self.children for leaf in child.leaves()] or [self]

    def lineage(self) -> Iterator[Item]:
        """Yield the item and then its summaries, from the inside out."""
        item: Item | None = self
        while item:
            yield item
            item = item.parent


class Outline:
    """The items of the table of tasks, in its order, and what they are called.

    Attributes
    ----------
    tasks
        The items that are no summaries.
    capacity_row
        The row that gives the capacity of each resource's column, if there is one.
    """

    def __init__(self, columns: Columns) -> None:
        self.columns = columns
        self.items: list[Item] = []
        self.capacity_row: int | None = None
        self._ids = _ids(columns)
        self._named: dict[str, list[Item]] = {}
        self._by_row_number: set[str] = set()
        self._gather()
        self._index()
        self._nest()
        self._tell_names_apart()
        self.tasks = [item for item in self.items if not item.children]

    def find(self, text: str, row: int, columns: Columns | None = None) -> Item | None:
        """Return the item that a text in a row refers to, if any. Raises InputError."""
        columns = columns or self.columns
        key = _key(text)
        found = self._named.get(key, [])
        if len(found) > 1:
            lines = listed([str(self.columns.rows[item.row].line) for item in found])
            message = f"{quote(text)} could be the task on any of the lines {lines}; use its id"
            raise error(columns, row, message)
        if key in self._by_row_number:
            self._by_row_number.clear()
            self._tell_of_row_numbers()
        return found[0] if found else None

    def hint(self, text: str) -> str:
        nearest = suggest(text, [item.name for item in self.items[:2000]])
        return f"; {nearest}" if nearest.endswith("?") else ""

    def each(self, meaning: str, values: Sequence[Value | None]) -> dict[Item, Value]:
        """Return each item's value, given each row's. The rows of its modes must not differ."""
        result: dict[Item, Value] = {}
        for item in self.items:
            for row in item.rows:
                value = values[row]
                if value is not None and result.setdefault(item, value) != value:
                    raise expected(self.columns, row, meaning, "the same in all of a task's modes")
        return result

    def flagged(self, meaning: str, value: bool) -> set[Item]:
        """Return the items that have a yes, or else a no, in a column."""
        flags = zip(read_column(self.columns, meaning), self.columns.peek(meaning), strict=True)
        stated = self.each(meaning, [bool(flag) if cell else None for flag, cell in flags])
        return {item for item, flag in stated.items() if flag == value}

    def _gather(self) -> None:
        columns = self.columns
        names = [" ".join(cell.split()) for cell in columns.cells("task")]
        durations = columns.peek("duration")
        modes = columns.cells("mode")
        is_empty = self._without("duration", "predecessors", "successors", "resources", "start")
        by_key: dict[str, Item] = {}
        for row, (code, name) in enumerate(zip(self._ids, names, strict=True)):
            if folded(name or code).rstrip(":") in _CAPACITY and is_blank(durations[row]):
                self.capacity_row = row
            elif is_empty[row] and not name and (not code or "task" in columns):
                continue
            elif not (code or name):
                if not (modes[row] and self.items):
                    raise error(columns, row, "expected a task's name or id, got a blank cell")
                self.items[-1].rows.append(row)
            elif (item := by_key.get(_key(code or name))) and (code or modes[row]):
                self._add_mode(item, row, name, has_label=bool(modes[row]))
            else:
                if item and not is_empty[row]:
                    advice = 'if it is another way to do that, name both in a column "mode"'
                    message = f"{quote(name)} is read as a second task of that name; {advice}"
                    warn(message, *place(columns, row), calm=True)
                self.items.append(Item(name or code, [row]))
                by_key[_key(code or name)] = self.items[-1]
        if not self.items:
            raise error(columns, 0, "expected at least one task")

    def _without(self, *meanings: str) -> list[bool]:
        """Say for each row whether it is blank in all of some columns."""
        cells = zip(*map(self.columns.peek, meanings), strict=True)
        return [all(map(is_blank, own)) for own in cells]

    def _add_mode(self, item: Item, row: int, name: str, *, has_label: bool) -> None:
        again = f"appears again, after line {self.columns.rows[item.row].line}"
        if not has_label:
            if name and folded(name) != folded(item.name):
                raise error(self.columns, row, f"the id {quote(self._ids[row])} {again}")
            message = f"{quote(item.name)} {again}, and its rows are read as ways to do one task"
            warn(f'{message}; if so, name them in a column "mode"', *place(self.columns, row))
        item.rows.append(row)

    def _index(self) -> None:
        """An id comes before a name, and that before a WBS code or a row's number."""
        count = len(self.columns.rows)
        codes = self.columns.cells("wbs")
        numbers = [""] * count if any(self._ids) else list(map(str, range(1, count + 1)))
        lists = [x for y in ("predecessors", "successors") for x in self.columns.each(y)]
        cells = " ".join(cell for each in lists for x in each.index_of for cell in each.peek(x))
        if not set(codes).isdisjoint(re.findall(r"\d+(?:\.\d+)+", cells)):
            numbers = [""] * count
        names = self.columns.peek("task")
        for texts in (self._ids, names, numbers, codes):
            named = collections.defaultdict(list)
            for item in self.items:
                if texts[item.row] and (key := _key(texts[item.row])) not in self._named:
                    named[key].append(item)
            self._named |= named
            if texts is numbers:
                self._by_row_number = set(named)

    def _tell_of_row_numbers(self) -> None:
        rows = self.columns.rows
        has_gaps = rows[-1].line - self.columns.header.line != len(rows)
        message = "a number refers to the task in that row under the header"
        gaps = ', not counting blank rows; a column "id" would be safer' * has_gaps
        warn(message + gaps, self.columns.table.path, calm=not has_gaps)

    # Summaries.

    def _nest(self) -> None:
        columns = self.columns
        if any(columns.peek("outline level")):
            parents = self._parents_by_level()
        elif any(columns.peek("parent")):
            parents = self._parents_by_name()
        else:
            parents = self._parents_by_code() or self._parents_by_heading()
        for item, parent in parents.items():
            summaries = list(parent.lineage())
            if item in summaries or len(summaries) > _DEEPEST:
                raise error(columns, item.row, f"{quote(item.name)} is a part of itself")
            item.parent = parent
            parent.children.append(item)

    def _parents_by_level(self) -> dict[Item, Item]:
        levels = self.columns.optional("outline level", np.nan)
        parents = {}
        open_items: list[Item] = []
        for item in self.items:
            if np.isnan(levels[item.row]):
                raise expected(self.columns, item.row, "outline level", "a number")
            while open_items and levels[open_items[-1].row] >= levels[item.row]:
                open_items.pop()
            if open_items:
                parents[item] = open_items[-1]
            open_items.append(item)
        return parents

    def _parents_by_name(self) -> dict[Item, Item]:
        cells = [None if is_blank(cell) else cell for cell in self.columns.cells("parent")]
        parents = {}
        for item, text in self.each("parent", cells).items():
            parent = self.find(text, item.row)
            if parent is None:
                message = f"there is no task {quote(text)} to be its parent{self.hint(text)}"
                raise error(self.columns, item.row, message)
            parents[item] = parent
        return parents

    def _parents_by_code(self) -> dict[Item, Item]:
        """Nest by WBS codes. Ids such as 2 and 2.1 serve too."""
        has_codes = any(self.columns.peek("wbs"))
        codes = self.columns.cells("wbs") if has_codes else self._ids
        by_code = {codes[item.row].removesuffix(".0"): item for item in reversed(self.items)}
        parents = {}
        for item in self.items:
            code = codes[item.row].removesuffix(".0")
            while (code := code.rpartition(".")[0]) and code not in by_code:
                pass
            if code:
                parents[item] = by_code[code]
        durations = self.columns.peek("duration")
        doubtful = [each for each in parents.values() if not is_blank(durations[each.row])]
        if doubtful and not has_codes:
            message = f"{quote(doubtful[0].name)} is read as a summary, since other ids extend its"
            advice = 'if it is a task, add a column "outline level"'
            warn(f"{message} own; {advice}", *place(self.columns, doubtful[0].row))
        return parents

    def _parents_by_heading(self) -> dict[Item, Item]:
        """Take a row that has little but a name for the heading of those that follow."""
        is_bare = self._without("duration", "resources", "start", "predecessors")
        milestones = self.flagged("milestone", True)
        parents = {}
        heading = None
        for item in self.items:
            # A row with figures beside its id is a task whose duration was forgotten.
            figures = sum(map(is_number, self.columns.rows[item.row].cells))
            has_figures = figures > is_number(self._ids[item.row])
            if is_bare[item.row] and not has_figures and item not in milestones:
                heading = item
            elif heading:
                parents[item] = heading
        if headings := list(dict.fromkeys(parents.values())):
            names = listed([quote(each.name) for each in headings])
            message = f"rows without a duration are read as headings of the tasks below: {names}"
            warn(message, *place(self.columns, headings[0].row))
        return parents

    def _tell_names_apart(self) -> None:
        counts = collections.Counter(folded(item.name) for item in self.items)
        for item in self.items:
            if counts[folded(item.name)] > 1:
                item.name += f" ({self._ids[item.row] or item.row + 1})"


def _ids(columns: Columns) -> list[str]:
    """A heading such as # has no word by which a layout could find it."""
    if "id" not in columns and columns.header.cell(0) == "#":
        return columns.only(0, "id").cells("id")
    return columns.cells("id")


def _key(text: str) -> str:
    """A data frame with a blank in a column writes its whole numbers as in 3.0."""
    return key_of(re.sub(r"^(\d+)\.0$", r"\1", text.strip()))

"""The machines of a shop, and the groups that stand for several."""

from __future__ import annotations

import dataclasses
import math
import re
from collections.abc import Iterable

from hillwalk import quote
from hillwalk_schedules import Origin
from hillwalk_shop._tables.cells import (
    ANY,
    NONE,
    error_at,
    memoized,
    names_in,
    origins,
    texts,
    unknown,
)
from hillwalk_shop._tables.clock import Clock
from hillwalk_shop._tables.declared import MACHINES
from hillwalk_shop._tables.shifts import Shift, read_shifts
from hillwalk_tables import Columns, key_of, read_column

_MOST_ALIKE = 1000
_TOGETHER = re.compile(r"\s*(?:[+&]|\band\b)\s*")


@dataclasses.dataclass
class Stated:
    """What the rows of a machine say."""

    name: str
    origin: Origin | None = None
    shifts: list[Shift] = dataclasses.field(default_factory=list)
    family: str = ""
    operators: float | None = None


class Machines:
    """The machines in their table, or without one, those that the routing names.

    Attributes
    ----------
    known
        The machines that each name of a machine or a group stands for, by the name's key.
    """

    def __init__(self, columns: Columns | None, clock: Clock) -> None:
        self.columns = columns
        self.stated: list[Stated] = []
        self.known: dict[str, list[int]] = {}
        self._names: list[str] = []
        self.listed = memoized(self._listed)
        if columns:
            self._read(columns, clock)

    def _read(self, columns: Columns, clock: Clock) -> None:
        if "machine" not in columns:  # each work center is then a machine, or several alike
            index_of = {x.replace("group", "machine"): y for x, y in columns.index_of.items()}
            columns = dataclasses.replace(columns, index_of=index_of)
        counts = read_column(columns, "count")
        columns.require((counts >= 1) & (counts <= _MOST_ALIKE), "count", f"1 to {_MOST_ALIKE:,}")
        groups: list[tuple[str, int]] = []
        first_counts: dict[str, float] = {}
        for origin, name, count, cell, shift, family, operators in zip(
            origins(columns, MACHINES.name),
            columns.text("machine"),
            counts.tolist(),
            texts(columns, "group"),
            read_shifts(columns, clock),
            texts(columns, "family"),
            columns.optional("operators", math.nan).tolist(),
            strict=True,
        ):
            if first_counts.setdefault(key_of(name), count) != count:
                raise error_at(origin, f"{quote(name)} has another count on an earlier row")
            for number in range(1, int(count) + 1):
                index = self._add(name if count == 1 else f"{name} #{number}", origin)
                _add_row(self.stated[index], origin, shift, family, operators)
                groups += [(group, index) for group in names_in(cell) + [name] * (count > 1)]
        for group, index in groups:
            if index not in (members := self.known.setdefault(key_of(group), [])):
                members.append(index)
                self._names.append(group)

    def _add(self, name: str, origin: Origin | None) -> int:
        if key_of(name) not in self.known:
            self.known[key_of(name)] = [len(self.stated)]
            self.stated.append(Stated(name, origin))
            self._names.append(name)
        return self.known[key_of(name)][0]

    def learn(self, cells: Iterable[str]) -> None:
        """Take the machines from the routing's cells, if they have no table."""
        if self.columns:
            return
        names = dict.fromkeys(x for cell in dict.fromkeys(cells) for x in names_in(cell))
        keys = set(map(key_of, names))
        for name in names:
            # "Mill 1/Mill 2" is a list if one of them also stands alone, and "Wash/Dry" is not.
            parts = [part.strip() for part in name.split("/")]
            parts = parts if all(parts) and keys.intersection(map(key_of, parts)) else [name]
            for part in parts:
                words = [key_of(x) for x in part.split()]
                is_list = len(words) > 1 and keys.issuperset(words)
                if not (key_of(part) in ANY + NONE or is_list or _are_together(part, keys)):
                    self._add(part, None)

    def add_shifts(self, tables: Iterable[Columns], clock: Clock) -> None:
        """Give the machines the shifts in tables of their own."""
        common = []
        for columns in tables:
            cells = texts(columns, "machine")
            stated = zip(cells, read_shifts(columns, clock), origins(columns, ""), strict=True)
            for cell, shift, origin in stated:
                common += [] if cell else [shift]
                for machine in (self.stated[index] for index in self.listed(cell, origin)):
                    machine.shifts = [*(x for x in machine.shifts if x != Shift()), shift]
        for machine in self.stated if common else ():
            if {Shift()}.issuperset(machine.shifts):
                machine.shifts = common

    def _listed(self, cell: str, origin: Origin) -> list[int]:
        """Return the machines that a cell lists, each once."""
        found: list[int] = []
        for name in names_in(cell, self.known):
            if key_of(name) in self.known:
                found += self.known[key_of(name)]
            elif key_of(name) in ANY and self.stated:
                found += range(len(self.stated))
            elif _are_together(name, self.known):
                advice = 'part alternatives by semicolons, and name a second need under "tools"'
                raise error_at(origin, f"a step has one machine, got {quote(name)}; {advice}")
            else:
                raise unknown(origin, "a machine or a group", name, self._names)
        return list(dict.fromkeys(found))


def _are_together(name: str, keys: Iterable[str]) -> bool:
    parts = _TOGETHER.split(name)
    return len(parts) > 1 and not set(map(key_of, parts)).isdisjoint(keys)


def _add_row(machine: Stated, origin: Origin, shift: Shift, family: str, operators: float) -> None:
    if machine.shifts and Shift() in (shift, *machine.shifts) and {*machine.shifts} != {shift}:
        raise error_at(origin, f"{quote(machine.name)} has hours on one row and none on another")
    machine.shifts.append(shift)
    if family and machine.family not in ("", family):
        raise error_at(origin, f"{quote(machine.name)} has another family on an earlier row")
    machine.family = family or machine.family
    if not math.isnan(operators):
        if machine.operators not in (None, operators):
            raise error_at(origin, f"{quote(machine.name)} needs other operators on an earlier row")
        machine.operators = operators

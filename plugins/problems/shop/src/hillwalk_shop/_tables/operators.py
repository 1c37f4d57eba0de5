"""The operators: one pool, or people and crews with the machines that they can run."""

from __future__ import annotations

import collections
import dataclasses
import itertools
import math
import re
from collections.abc import Iterator, Sequence

from hillwalk import note_unread, quote
from hillwalk_schedules import ALWAYS, Calendar, Origin, Pool
from hillwalk_shop._tables.calendars import Calendars
from hillwalk_shop._tables.cells import (
    amounts_in,
    error_at,
    names_in,
    origins,
    scale_of,
    setting,
    texts,
    unknown,
)
from hillwalk_shop._tables.clock import Clock
from hillwalk_shop._tables.declared import OPERATORS
from hillwalk_shop._tables.machines import Machines
from hillwalk_shop._tables.rows import Record
from hillwalk_shop._tables.shifts import Shift, read_shifts
from hillwalk_shop._tables.sources import Sources
from hillwalk_tables import Columns, key_of, read_column

Way = tuple[tuple[tuple[int, int], ...], str]
"""One way to staff a step: the units that it takes of each pool, and their names."""

_MOST_WAYS = 200
_MOST_PEOPLE = 10**6
_ALL = "operators"


@dataclasses.dataclass(eq=False)
class _Crew:
    """A person or a crew. It can run all machines if ``machines`` is empty."""

    name: str
    origin: Origin | None = None
    shifts: list[tuple[int, Shift]] = dataclasses.field(default_factory=list)
    machines: set[int] = dataclasses.field(default_factory=set)


class Operators:
    """Says in which ways a step can be staffed.

    Operators who can all do everything are one pool, which leaves the search nothing to choose.
    Otherwise each person or crew is a pool, and each choice among them is a mode of its own.

    Attributes
    ----------
    known
        Who each name or skill stands for, by its key.
    """

    def __init__(
        self, sources: Sources, clock: Clock, machines: Machines, rows: Sequence[Record]
    ) -> None:
        self._machines = machines
        self._crews: list[_Crew] = []
        self._ways: dict[tuple[str, int | None], list[Way]] = {}
        self.known: dict[str, list[_Crew]] = {}
        self.columns = None
        count = sources.settings.operators
        if count:
            self._add(_ALL, None).shifts.append((count, Shift()))
            if table := sources.table(OPERATORS):
                note_unread("the table", table.path, why=f"{setting('operators')} is set")
        elif columns := sources.columns(OPERATORS):
            self.columns = columns
            self._read(columns, clock)
        cells = {x.cells["operators"]: x.origin for x in rows[::-1] if "operators" in x.cells}
        is_open = not self._crews
        self._needs = {
            cell: list(self._read_needs(cell, origin, is_open=is_open))
            for cell, origin in reversed(cells.items())
        }
        self._usual = 0 if is_open else 1
        amounts = [(x, cells[cell]) for cell, needs in self._needs.items() for x, _ in needs]
        amounts += [(x.operators, x.origin) for x in machines.stated if x.operators and x.origin]
        if not self._crews:
            for _, origin in [each for each in amounts if each[0]][:1]:
                why = "say how many there are in a table operators, or by --set problem.operators=N"
                note_unread("the need of operators", origin.path, origin.line, why=why)
        self._scale = scale_of(amounts)
        is_named = any(who for needs in self._needs.values() for _, who in needs)
        self._is_one_pool = not (is_named or any(crew.machines for crew in self._crews))

    def _add(self, name: str, origin: Origin | None) -> _Crew:
        if key_of(name) not in self.known:
            self._crews.append(_Crew(name, origin))
            self.known[key_of(name)] = [self._crews[-1]]
        return self.known[key_of(name)][0]

    def _read(self, columns: Columns, clock: Clock) -> None:
        counts = read_column(columns, "count")
        columns.require(counts <= _MOST_PEOPLE, "count", f"at most {_MOST_PEOPLE:,}")
        skills: list[tuple[str, _Crew]] = []
        for origin, name, count, shift, machines, cell in zip(
            origins(columns, OPERATORS.name),
            texts(columns, "operator"),
            counts.tolist(),
            read_shifts(columns, clock),
            texts(columns, "machines"),
            texts(columns, "skills"),
            strict=True,
        ):
            crew = self._add(name or _ALL, origin)
            is_person = name and "count" not in columns
            if is_person and any(_overlap(shift, other) for _, other in crew.shifts):
                if (1, shift) not in crew.shifts:
                    raise error_at(origin, f"{quote(name)} has these hours on an earlier row too")
            else:
                crew.shifts.append((int(count), shift))
            crew.machines.update(self._machines.listed(machines, origin))
            for skill in names_in(cell):
                crew.machines.update(self._machines.known.get(key_of(skill), ()))
                skills.append((skill, crew))
        for skill, crew in skills:
            if crew not in self.known.setdefault(key_of(skill), []):
                self.known[key_of(skill)].append(crew)

    def _read_needs(
        self, cell: str, origin: Origin, *, is_open: bool
    ) -> Iterator[tuple[float, list[_Crew]]]:
        """Give each amount that a cell needs, and of whom. Without a table, a name is a person."""
        counted = {"yes": "1", "no": "0", "none": "0"}.get(key_of(cell), cell)
        for text, amount in amounts_in(counted, self.known, origin):
            who: list[_Crew] = []
            names = [text] if key_of(text) in self.known else re.split(r" or |[|/]", text)
            for name in filter(None, map(str.strip, names)):
                keys = [key_of(name), key_of(name).removesuffix("s"), f"{key_of(name)}s"]
                if _ALL in keys:
                    continue
                if is_open and not any(key in self.known for key in keys):
                    self._add(name, None).shifts.append((1, Shift()))
                if not (crews := next(filter(None, map(self.known.get, keys)), None)):
                    raise unknown(origin, "an operator or a skill", name, self.known)
                who += crews
            yield 1.0 if math.isnan(amount) else amount, who

    def ways(self, row: Record, machine: int | None) -> list[Way]:
        """List the ways to staff a row on a machine. There is none if nobody can run that."""
        if not self._crews:
            return [((), "")]
        key = row.cells.get("operators", ""), machine
        if key not in self._ways:
            self._ways[key] = self._find_ways(*key, row.origin)
        return self._ways[key]

    def _find_ways(self, cell: str, machine: int | None, origin: Origin) -> list[Way]:
        usual = 0 if machine is None else self._machines.stated[machine].operators
        needs = self._needs.get(cell) or [(self._usual if usual is None else usual, [])]
        if self._is_one_pool:
            units = round(self._scale * sum(amount for amount, _ in needs))
            return [(((0, units),) if units else (), "")]
        able = [x for x in self._crews if machine is None or machine in (x.machines or {machine})]
        sizes = [self._scale * sum(count for count, _ in crew.shifts) for crew in self._crews]
        found: set[tuple[tuple[int, int], ...]] = {()}
        for amount, who in needs:
            pools = [self._crews.index(crew) for crew in able if not who or crew in who]
            for share in self._shares(amount, is_one=len(pools) == 1):
                grown = (_with(way, pool, share) for way in found for pool in pools)
                found = {way for way in grown if all(x <= sizes[pool] for pool, x in way)}
                if len(found) > _MOST_WAYS:
                    advice = "list people who can do the same as one crew, with a count"
                    raise error_at(
                        origin, f"there are over {_MOST_WAYS} ways to staff it; {advice}"
                    )
        return [(way, " + ".join(self._crews[x].name for x, _ in way)) for way in sorted(found)]

    def _shares(self, amount: float, *, is_one: bool) -> Iterator[int]:
        """Cut a need into whole people and a rest, each of which can come from another pool."""
        units = round(self._scale * amount)
        people, rest = (0, units) if is_one else divmod(units, self._scale)
        return itertools.chain(
            itertools.repeat(self._scale, min(people, _MOST_PEOPLE)), [rest] * bool(rest)
        )

    def has_hours(self) -> bool:
        return any(shift != Shift() for crew in self._crews for _, shift in crew.shifts)

    def pools(self, calendars: Calendars) -> list[Pool]:
        def staff(crews: Sequence[_Crew]) -> list[tuple[int, Calendar]]:
            counts: collections.Counter[Calendar] = collections.Counter()
            for crew in crews:
                for count, shift in crew.shifts:
                    # Without hours of their own, they are there whenever a machine is open.
                    is_plain = shift == Shift() and not calendars.names(crew)
                    counts[ALWAYS if is_plain else calendars.calendar(crew, [shift])] += count
            return [(self._scale * count, calendar) for calendar, count in counts.items()]

        if self._is_one_pool and self._crews:
            return [Pool(_ALL, staff(self._crews), self._scale, self._crews[0].origin)]
        return [Pool(x.name, staff([x]), self._scale, x.origin) for x in self._crews]


def _with(way: tuple[tuple[int, int], ...], pool: int, units: int) -> tuple[tuple[int, int], ...]:
    taken = dict(way)
    taken[pool] = taken.get(pool, 0) + units
    return tuple(sorted(taken.items()))


def _overlap(first: Shift, second: Shift) -> bool:
    if first.weekdays and second.weekdays and first.weekdays.isdisjoint(second.weekdays):
        return False
    pairs = itertools.product(first.hours, second.hours)
    return any(max(x[0], y[0]) < min(x[1], y[1]) for x, y in pairs)

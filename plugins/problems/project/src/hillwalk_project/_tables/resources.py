"""The resources: those that a table lists, and those that only tasks name."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from hillwalk import InputError, quote, suggest, warn
from hillwalk_project._tables.cells import amounts, error, expected, is_blank, origin
from hillwalk_project._tables.clock import Clock
from hillwalk_schedules import Origin
from hillwalk_tables import Columns, folded, read_column, weekdays_in

_CONSUMABLE = ("material", "materials", "consumable", "nonrenewable", "stock", "cost", "budget")
_PLURALS = (("s$", ""), ("es$", ""), ("men$", "man"))
_MOST_TOLD = 30


class Supply(NamedTuple):
    """Some units from one time to another, in minutes. An absence is one that is taken away.

    None stands for all units, for no end, and for all of the project's weekdays.
    """

    units: Fraction | None
    first: int = 0
    end: int | None = None
    weekdays: set[int] | None = None


@dataclasses.dataclass(eq=False)
class Resource:
    """A resource, and the file and line that first name it."""

    name: str
    where: tuple[Any, int]
    is_consumable: bool = False
    supplies: list[Supply] = dataclasses.field(default_factory=list)
    absences: list[Supply] = dataclasses.field(default_factory=list)
    source: Origin | None = None

    @property
    def is_limited(self) -> bool:
        return bool(self.supplies) and all(each.units is not None for each in self.supplies)


class Resources:
    """All resources by their names, of which a singular and its plural are one."""

    def __init__(self, table: Columns | None, clock: Clock) -> None:
        self._clock = clock
        self.by_key: dict[str, Resource] = {}
        self.has_table = table is not None
        if table:
            self._read_table(table)

    def find(self, name: str) -> Resource | None:
        key = folded(name)
        spellings = [key, f"{key}s", f"{key}es", re.sub("man$", "men", key)]
        spellings += [re.sub(ending, stem, key) for ending, stem in _PLURALS if len(key) > 3]
        return next((self.by_key[each] for each in spellings if each in self.by_key), None)

    def get(self, name: str, where: tuple[Any, int], *, is_material: bool = False) -> Resource:
        """Return the resource of a name, which is added if it is new."""
        new = Resource(" ".join(name.split()), where, is_material)
        return self.find(name) or self.by_key.setdefault(folded(name), new)

    def limit(self, resource: Resource, capacity: Fraction, where: tuple[Any, int]) -> None:
        """Give a resource the capacity that its column in the table of tasks states."""
        if resource.supplies and resource.supplies != [Supply(capacity)]:
            message = f"{quote(resource.name)} has another capacity in the table of resources"
            raise InputError(message, *where)
        resource.supplies = [Supply(capacity)]

    def _read_table(self, columns: Columns) -> None:
        names = columns.cells("resource")
        kinds = [re.sub(r"\W", "", cell.casefold()) for cell in columns.cells("type")]
        flags = read_column(columns, "consumable")
        supplies = self._stretches(columns, "capacity")
        for row, cell in enumerate(columns.cells("weekdays")):
            supply = supplies[row]
            if not names[row]:
                if supply != Supply(None):
                    raise expected(columns, row, "resource", "a name")
                continue
            is_consumable = bool(flags[row]) or kinds[row] in _CONSUMABLE
            source = origin("resources", columns, row)
            new = Resource(
                names[row], (source.path, source.line or 0), is_consumable, source=source
            )
            resource = self.by_key.setdefault(folded(names[row]), new)
            weekdays = self._weekdays(columns, row, cell)
            if is_consumable and (weekdays or supply.end is not None):
                raise error(columns, row, "a consumable can have no last day and no weekdays")
            if is_consumable != resource.is_consumable:
                raise error(columns, row, f"{quote(resource.name)} is consumable in only some rows")
            if supply.units is None and not is_consumable:
                supply = supply._replace(units=Fraction(1))
            if supply.units is None and supply.first:
                raise expected(columns, row, "capacity", "the amount that arrives")
            resource.supplies.append(supply._replace(weekdays=weekdays))
        if "capacity" not in columns:
            message = 'there is one of each resource, since the table has no column "capacity"'
            warn(message, columns.table.path, calm=True)

    def _weekdays(self, columns: Columns, row: int, cell: str) -> set[int] | None:
        weekdays = None if is_blank(cell) else weekdays_in(cell)
        if weekdays is None and not is_blank(cell):
            raise expected(columns, row, "weekdays", "weekdays such as Mon-Wed")
        usual = set(self._clock.weekdays)
        if weekdays and weekdays - usual:
            message = f"{quote(cell)} has days on which the project rests; see problem.weekdays"
            warn(message, columns.table.path, columns.rows[row].line)
        if weekdays is None or weekdays >= usual:
            return None
        if not self._clock.calendar:
            advice = "give the first day with --set problem.begins=2027-03-01"
            raise error(columns, row, f"a resource's weekdays need dates; {advice}")
        return weekdays

    def _stretches(self, columns: Columns, amount: str) -> list[Supply]:
        firsts = self._clock.moments(columns, "from")
        ends = self._clock.moments(columns, "to", is_end=True)
        for row, (first, end) in enumerate(zip(firsts, ends, strict=True)):
            if first is not None and end is not None and end < first:
                raise expected(columns, row, "to", "a time that is not before the first")
        triples = zip(amounts(columns, amount), firsts, ends, strict=True)
        return [
            Supply(units, max(first or 0, 0), end and max(end, 0)) for units, first, end in triples
        ]

    def read_absences(self, columns: Columns) -> None:
        """Read the rows that name a resource. The others are holidays, which need dates."""
        stretches = self._stretches(columns, "units")
        days_ends = self._clock.moments(columns, "from", is_end=True, whole_days=True)
        firsts = columns.peek("from")
        for row, name in enumerate(columns.cells("resource")):
            absence = stretches[row]
            if not name:
                if not self._clock.calendar:
                    raise expected(columns, row, "from", "a date such as 2027-03-01")
                if absence.units is not None:
                    raise expected(columns, row, "resource", "a name")
                continue
            resource = self.find(name)
            if resource is None or resource.is_consumable:
                names = [each.name for each in self.by_key.values() if not each.is_consumable]
                raise error(columns, row, f"{quote(name)} cannot be absent; {suggest(name, names)}")
            if is_blank(firsts[row]):
                raise expected(columns, row, "from", "a date")
            if absence.end is None:
                if firsts[row] not in self._clock.dates.known:
                    raise expected(columns, row, "to", "the time of its return")
                absence = absence._replace(end=max(days_ends[row] or 0, 0))
            resource.absences.append(absence)

    def assume_capacities(self, largest_needs: Mapping[Resource, Fraction], path: Any) -> None:
        """Give each resource that nothing lists the capacity 1, or what one task needs."""
        assumed = []
        listed_names = [each.name for each in self.by_key.values() if each.supplies]
        for resource in (each for each in self.by_key.values() if not each.supplies):
            capacity = max(Fraction(1), largest_needs.get(resource, Fraction()))
            amount = "enough" if resource.is_consumable else f"{float(capacity):g}"
            words = f"{amount} of {quote(resource.name)}"
            resource.supplies = [Supply(None if resource.is_consumable else capacity)]
            if self.has_table:
                nearest = suggest(resource.name, listed_names)
                hint = f"; {nearest}" * nearest.endswith("?")
                warn(f"assumed {words}, which the table of resources lacks{hint}", *resource.where)
            else:
                assumed.append(words)
        if assumed:
            advice = "a table of resources can give their capacities"
            warn(f"assumed {', '.join(assumed[:_MOST_TOLD])}{_rest(assumed)}; {advice}", path)


def _rest(assumed: list[str]) -> str:
    more = len(assumed) - _MOST_TOLD
    return f" and likewise for {more:,} more" if more > 0 else ""

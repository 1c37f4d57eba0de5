"""The table of rules, and the columns of staff and contracts that stand for rows of it."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import cast

import numpy as np

from hillwalk import Array, InputError, quote, suggest
from hillwalk_roster._instance import HARD, OFF, UNLIMITED, Instance, Kind
from hillwalk_roster._reading.fields import (
    ShiftNames,
    error_at,
    read_minutes,
    read_weights,
    split,
)
from hillwalk_roster._reading.layouts import LIMIT_COLUMNS
from hillwalk_roster._reading.precedence import EVERYONE, GROUP, PERSON, Stated
from hillwalk_roster._reading.vocabulary import COVER, RULES, WISHES, Side, rule_named
from hillwalk_tables import Columns, folded, is_number

_COMPANY = (Kind.APART, Kind.TOGETHER, Kind.ONLY_WITH)
_SQUARE = ("square", "squared", "quadratic")
_BLANKS = ("", "-")


def _amounts(columns: Columns, meaning: str, rule: str) -> Array:
    """Read limits in the unit of a rule, with NaN for a blank."""
    kind = RULES[rule].kind
    if kind and kind.is_time:
        amounts = read_minutes(columns, meaning, is_limit=True)
    else:
        amounts = columns.optional(meaning, math.nan)
        columns.require(~(np.floor(amounts) < amounts), meaning, "a whole number")
    columns.require(~(amounts >= UNLIMITED // 10), meaning, "a limit that a period can reach")
    return amounts


class RuleReader:
    """Collects what the tables state for each person, before any of it is overridden.

    Attributes
    ----------
    cover_weights
        The weight for the blanks in the table of cover, by side and shift.
    wish_factors
        What each person's wishes are multiplied by.
    """

    def __init__(self, instance: Instance, staff: Columns | None) -> None:
        self.stated: list[Stated] = []
        self.cover_weights: dict[tuple[str, int], float] = {}
        self.wish_factors = np.ones(len(instance.staff))
        self._instance = instance
        self._staff = staff
        self._referred_to: set[int] = set()
        self._wish_ranks = np.full(len(instance.staff), EVERYONE)

    def read_rules(self, columns: Columns) -> None:
        columns.text("rule")
        for index in range(len(columns.rows)):
            self._read_row(columns.where(np.arange(len(columns.rows)) == index))

    def read_staff_limits(self) -> None:
        """Read the columns of staff that stand for a rule, unless a rule has named them."""
        if staff := self._staff:
            unused = [x for x in LIMIT_COLUMNS if staff.index_of.get(x) not in self._referred_to]
            self._read_limits(staff, unused, [[x] for x in range(len(staff.rows))], PERSON)

    def read_contracts(self, columns: Columns) -> None:
        holders = {folded(name): x for name, x in self._instance.staff.contracts.items()}
        names = columns.text("contract", distinct=True)
        if self._staff:
            listed = set(map(folded, names))
            for name, people in self._instance.staff.contracts.items():
                if folded(name) not in listed:
                    message = f"there is no contract {quote(name)}; {suggest(name, names)}"
                    raise error_at(self._staff, people[0], message)
        if not holders:
            raise error_at(columns, 0, 'nobody has a contract; give the staff a column "contract"')
        owners = [holders.get(folded(name), ()) for name in names]
        self._read_limits(columns, [*LIMIT_COLUMNS], owners, GROUP)

    def _read_limits(
        self, columns: Columns, names: Sequence[str], owners: Sequence[Sequence[int]], rank: int
    ) -> None:
        advice = 'say what it limits, with a heading such as "most hours a week" or "target hours"'
        columns.pass_over("contract hours", why=advice)
        for name in (name for name in names if name in columns):
            side, rule = LIMIT_COLUMNS[name]
            for row, amount in enumerate(_amounts(columns, name, rule).tolist()):
                if math.isnan(amount):
                    continue
                options = self._usual_options(rule, columns, row)
                sides: list[Side] = [side] if side else ["least", "most"]
                weight = HARD if side else 1.0
                self.stated += [
                    Stated(rule, person, rank, options, (), each, int(amount), weight, not side)
                    for person in owners[row]
                    for each in sides
                ]

    def _usual_options(self, rule: str, columns: Columns, row: int) -> tuple[int, ...]:
        shifts = self._instance.shifts
        options = {"working": shifts.working, "nights": shifts.nights, "off": (OFF,)}
        if not options[RULES[rule].counts]:
            advice = 'give the shifts a column "night", or name the shifts in the rule'
            raise error_at(columns, row, f"no shift is a night; {advice}")
        return options[RULES[rule].counts]

    def _read_row(self, row: Columns) -> None:
        """Read a row of the rules, which is the only one of ``row``."""
        text = _cell(row, "rule")
        if not (named := rule_named(text)):
            raise error_at(row, 0, f"there is no rule {quote(text)}; {suggest(text, RULES)}")
        rule, side = named
        kind = RULES[rule].kind
        weight = float(read_weights(row, "weight")[0])
        weight = HARD if math.isnan(weight) else weight
        growth = folded(_cell(row, "growth"))
        row.require(np.array([growth in ("", "linear", *_SQUARE)]), "growth", "linear or square")
        is_squared = growth in _SQUARE and weight != HARD
        unused = {
            "then": kind is not Kind.SUCCESSION,
            "with": kind not in _COMPANY,
            "shifts": rule == WISHES or RULES[rule].counts == "off",
            "who": rule == COVER,
            "growth": kind is None and is_squared,
        }
        for name in (name for name, is_unused in unused.items() if is_unused and _cell(row, name)):
            raise _has_no_use(row, rule, name)
        ranks = self._people(row, "who") or dict.fromkeys(self._instance.staff.everyone, EVERYONE)
        options = self._options(row, "shifts") or self._usual_options(rule, row, 0)
        limits = self._limits(row, rule, side, is_needed=weight > 0)
        if rule == COVER:
            sides = {None: ("least", "most"), "least": ("least",), "most": ("most", "surplus")}
            self.cover_weights |= dict.fromkeys(itertools.product(sides[side], options), weight)
        elif rule == WISHES:
            for person in (x for x, rank in ranks.items() if rank >= self._wish_ranks[x]):
                self._wish_ranks[person] = ranks[person]
                self.wish_factors[person] = weight
        else:
            for person, rank, others in self._subjects(row, kind, ranks):
                self.stated += [
                    Stated(
                        rule, person, rank, options, others, x, int(y[person]), weight, is_squared
                    )
                    for x, y in limits.items()
                    if not math.isnan(y[person])
                ]

    def _limits(
        self, row: Columns, rule: str, side: Side | None, *, is_needed: bool
    ) -> dict[Side, Array]:
        """Give each person's limit on each side that a row states. A rule without any has 0."""
        wording = RULES[rule]
        takes = wording.takes
        own_side = side or (takes[0] if len(takes) == 1 else None)
        limits: dict[Side, Array] = {}
        for name in (name for name in ("least", "most", "value") if _cell(row, name)):
            given = own_side if name == "value" else cast("Side", name)
            if given is None and takes:
                raise error_at(row, 0, f'expected "least {rule}" or "most {rule}" beside a value')
            if given is None or given not in takes or given in limits:
                raise _has_no_use(row, rule, name)
            limits[given] = self._limit(row, name, rule)
        if limits and side in takes and side not in limits:
            raise error_at(row, 0, f"expected a {side} for the rule {quote(_cell(row, 'rule'))}")
        if len(limits) == 2 and (is_wrong := limits["least"] > limits["most"]).any():
            who = self._instance.staff.names[int(is_wrong.argmax())]
            message = "expected a least up to the most" + f", also for {who}" * (not is_wrong.all())
            raise error_at(row, 0, message)
        if limits:
            return limits
        if is_needed and takes and not wording.is_fair:
            raise error_at(row, 0, f"expected a {' or a '.join(takes)} for the rule {quote(rule)}")
        sides: Sequence[Side] = [side] if side in takes and side else takes or ["most"]
        return dict.fromkeys(sides, np.zeros(len(self._instance.staff)))

    def _limit(self, row: Columns, name: str, rule: str) -> Array:
        """Read a number for everybody, or the column of staff that the cell names."""
        cell = _cell(row, name)
        headings = [*self._staff.header.cells] if self._staff else []
        index = next((x for x, each in enumerate(headings) if folded(each) == folded(cell)), None)
        if self._staff and index is not None and not is_number(cell):
            self._referred_to.add(index)
            return _amounts(self._staff.only(index, name), name, rule)
        if cell[0].isalpha():
            wanted = f"a number or a column of staff for {quote(row.heading(name))}"
            raise error_at(
                row, 0, f"expected {wanted}, got {quote(cell)}; {suggest(cell, headings)}"
            )
        return np.repeat(_amounts(row, name, rule), len(self._instance.staff))

    def _options(self, row: Columns, name: str) -> tuple[int, ...]:
        shifts = self._instance.shifts
        names = ShiftNames(shifts, row.table)
        cell = _cell(row, name)
        if not names.find(cell) and folded(cell) in ("all", "any"):
            return shifts.working
        if name == "then" and folded(cell) == "off":
            return (OFF,)
        return names.listed(cell, row.rows[0].line)

    def _people(self, row: Columns, name: str) -> dict[int, int]:
        """Give the people that a cell names, each with how specifically it does."""
        staff = self._instance.staff
        known = dict.fromkeys(("everyone", "everybody", "all"), (staff.everyone, EVERYONE))
        for group, people in (*staff.skills.items(), *staff.contracts.items()):
            known[folded(group)] = (people, GROUP)
        known |= {folded(each): ((person,), PERSON) for person, each in enumerate(staff.names)}
        cell = _cell(row, name)
        ranks: dict[int, int] = {}
        for each in [cell] if folded(cell) in known else split(cell):
            if folded(each) not in known:
                advice = suggest(each, [*staff.names, *staff.contracts, *staff.skills])
                message = f"there is no person, contract or skill {quote(each)}; {advice}"
                raise error_at(row, 0, message)
            people, rank = known[folded(each)]
            ranks |= {person: max(rank, ranks.get(person, rank)) for person in people}
        return ranks

    def _subjects(
        self, row: Columns, kind: Kind | None, ranks: dict[int, int]
    ) -> Iterator[tuple[int, int, tuple[int, ...]]]:
        """Give each person that a row is for, its rank, and the other shifts or people."""
        if kind is Kind.REST and self._instance.shifts.starts is None:
            raise error_at(row, 0, "rest needs the shifts' clock times; state successions instead")
        if kind is Kind.SUCCESSION:
            following = self._options(row, "then")
            if not (following and _cell(row, "shifts")):
                wanted = 'the first shifts in "shifts", and in "then" those that must not follow'
                raise error_at(row, 0, f"expected {wanted}")
            yield from ((person, rank, following) for person, rank in ranks.items())
        elif kind in _COMPANY:
            yield from self._companies(row, kind, ranks)
        else:
            yield from ((person, rank, ()) for person, rank in ranks.items())

    def _companies(
        self, row: Columns, kind: Kind | None, ranks: dict[int, int]
    ) -> list[tuple[int, int, tuple[int, ...]]]:
        others = self._people(row, "with")
        if kind is Kind.ONLY_WITH:
            group = tuple(sorted(others))
            found = [(x, rank, group) for x, rank in ranks.items() if group and x not in group]
        else:
            partners = others or (ranks if _cell(row, "who") else {})
            pairs = {
                (min(one, other), max(one, other)): ranks[one] + partners[other]
                for one, other in itertools.product(ranks, partners)
                if one != other
            }
            found = [(one, rank, (other,)) for (one, other), rank in pairs.items()]
        if not found:
            raise error_at(row, 0, 'expected somebody in "who", and somebody else in "with"')
        return found


def _cell(row: Columns, name: str) -> str:
    cell = row.cells(name)[0]
    return "" if cell in _BLANKS else cell


def _has_no_use(row: Columns, rule: str, name: str) -> InputError:
    got = f"{quote(row.heading(name))}, got {quote(_cell(row, name))}"
    return error_at(row, 0, f"the rule {quote(rule)} has no use for {got}")

"""What a roster is made from, whichever file it came from.

A *cell* is one person's day. Its *options* are numbered: `OFF`, and then the shifts from 1. A shift
belongs to the day on which it starts. All times are whole minutes.
"""

from __future__ import annotations

import dataclasses
import enum
import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hillwalk import Array
from hillwalk_roster._calendar import MINUTES_A_DAY, Calendar

OFF = 0
OFF_LABEL = "off"
UNKNOWN = -1
"""The option of a cell about which nothing is known, as in a previous period that is not given."""

HARD = math.inf
"""The weight of a rule that must be kept."""

UNLIMITED = 10**7
"""The most that stands for no limit. It is whole, and above the minutes of the longest period."""

# The hard rules that bar options from cells.
LEAVE = "leave"
SICKNESS = "sickness"
MAY_WORK = "shifts that a person may work"
SHIFTS_RUN = "shifts that are run"
HARD_WISHES = "hard wishes"
PINS = "pins"
PAST = "past days"


class Kind(enum.Enum):
    """What a `Limit` measures."""

    SHIFTS = enum.auto()
    HOURS = enum.auto()
    WEEKLY_SHIFTS = enum.auto()
    WEEKLY_HOURS = enum.auto()
    WEEKENDS = enum.auto()
    WHOLE_WEEKENDS = enum.auto()
    RUN = enum.auto()
    REST = enum.auto()
    SUCCESSION = enum.auto()
    APART = enum.auto()
    TOGETHER = enum.auto()
    ONLY_WITH = enum.auto()

    @property
    def is_time(self) -> bool:
        """Whether its limits are minutes. Its weights are then for an hour."""
        return self in (Kind.HOURS, Kind.WEEKLY_HOURS, Kind.REST)

    @property
    def is_weekly(self) -> bool:
        return self in (Kind.WEEKLY_SHIFTS, Kind.WEEKLY_HOURS)


class Limit(NamedTuple):
    """A rule that holds for each of some people.

    Attributes
    ----------
    name
        The line of the score that it belongs to.
    options
        The options that it counts, or for rest and successions those that come first.
    others
        For a succession the options that must not follow, and for company the other people.
    """

    name: str
    kind: Kind
    people: tuple[int, ...]
    options: tuple[int, ...]
    least: int = 0
    most: int = UNLIMITED
    weight: float = HARD
    is_squared: bool = False
    others: tuple[int, ...] = ()


class Demand(NamedTuple):
    """The cover of one shift on one day.

    Attributes
    ----------
    skill
        The skill that these posts need. Without one, this is about everybody on the shift.
    under, over
        The weight of each person below the least, and above the most.
    """

    day: int
    shift: int
    skill: str
    least: int
    most: int = UNLIMITED
    under: float = HARD
    over: float = HARD


class Wish(NamedTuple):
    """A person's wish to have one of some options on a day, or with ``is_for`` false none."""

    person: int
    day: int
    options: tuple[int, ...]
    is_for: bool
    weight: float


@dataclasses.dataclass
class Shifts:
    """The options of a cell. Each array has an entry for `OFF` first.

    Attributes
    ----------
    minutes
        The time that counts as worked.
    starts, ends
        The clock times, if they are known. An end on the next day is above 24 hours.
    titles
        The option that each further name stands for.
    """

    labels: list[str]
    minutes: Array
    is_night: Array
    starts: Array | None = None
    ends: Array | None = None
    titles: dict[str, int] = dataclasses.field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.labels)

    @property
    def working(self) -> tuple[int, ...]:
        return tuple(range(1, len(self)))

    @property
    def nights(self) -> tuple[int, ...]:
        return tuple(np.flatnonzero(self.is_night).tolist())

    def mask(self, options: Iterable[int]) -> Array:
        mask = np.zeros(len(self), bool)
        mask[list(options)] = True
        return mask


@dataclasses.dataclass
class Staff:
    """The people.

    Attributes
    ----------
    shares
        Each person's part of a full-time post.
    skills, contracts
        For each of them by name, the people who have it.
    """

    names: list[str]
    shares: Array
    skills: dict[str, tuple[int, ...]] = dataclasses.field(default_factory=dict)
    contracts: dict[str, tuple[int, ...]] = dataclasses.field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.names)

    @property
    def everyone(self) -> tuple[int, ...]:
        return tuple(range(len(self)))


class Instance:
    """A rostering problem, which its readers fill in.

    Attributes
    ----------
    bars
        For each hard rule that is about single cells, whether it bars each option of each cell.
    is_away, is_sick
        Whether each cell is a day of leave or sickness, and whether it is one of sickness.
    credits
        For each cell of leave, the minutes that count as worked.
    previous
        The options in the last days before the period. A person's are all known, or all `UNKNOWN`.
    earlier
        When replanning, the roster to stay close to. A day that it lacks is `UNKNOWN`.
    past
        When replanning, the number of days that are over. Their cells have one option each.
    """

    def __init__(self, staff: Staff, shifts: Shifts, calendar: Calendar) -> None:
        self.staff = staff
        self.shifts = shifts
        self.calendar = calendar
        self.shape = (len(staff), calendar.days)
        self.demands: list[Demand] = []
        self.limits: list[Limit] = []
        self.wishes: list[Wish] = []
        self.bars: dict[str, Array] = {}
        self.is_away = np.zeros(self.shape, bool)
        self.is_sick = np.zeros(self.shape, bool)
        self.credits = np.zeros(self.shape, np.int64)
        self.previous = np.zeros((len(staff), 0), np.int64)
        self.earlier: Array | None = None
        self.past = 0

    def barred_by(self, rule: str) -> Array:
        """Give the array in which to mark what a rule bars."""
        if rule not in self.bars:
            self.bars[rule] = np.zeros((*self.shape, len(self.shifts)), bool)
        return self.bars[rule]

    def add_absence(self, rule: str, person: int, day: int) -> None:
        """Keep a day free for leave or sickness, also of a shift that starts on a day before."""
        if self.shifts.ends is not None:
            for gap in (gap for gap in (1, 2) if 0 <= day - gap < self.calendar.days):
                self.barred_by(rule)[person, day - gap] |= self.shifts.ends > gap * MINUTES_A_DAY
        if 0 <= day < self.calendar.days:
            self.barred_by(rule)[person, day, 1:] = True
            self.is_sick[person, day] |= rule == SICKNESS
            self.is_away[person, day] = True

    def allowed(self) -> Array:
        """Say whether each cell may have each option."""
        allowed = np.ones((*self.shape, len(self.shifts)), bool)
        for barred in self.bars.values():
            allowed &= ~barred
        return allowed

    def before(self, day: int) -> Array:
        """Give everybody's option on a day of the previous period, which may be `UNKNOWN`."""
        if -day > self.previous.shape[1]:
            return np.full(len(self.staff), UNKNOWN)
        return self.previous[:, day]

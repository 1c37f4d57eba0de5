"""The tables of the plant: its machines, its people, and their hours."""

from __future__ import annotations

import math

from hillwalk_shop._tables.declared.words import CREW, GROUP, MACHINE, QUANTITY, words
from hillwalk_tables import Column, Layout

_HOURS = [
    Column(
        "opens",
        "time",
        "When a shift begins.",
        words("open, shift start, start, starts, from, available from"),
        default=0,
    ),
    Column(
        "closes",
        "time",
        "When it ends, which can be on the next day.",
        words("close, shift end, end, ends, to, until, available to, available until"),
        default=24 * 60,
    ),
    Column(
        "shifts",
        "windows",
        'The hours as a list, such as "6:00-10:00; 10:30-14:00".',
        if_fitting=words("shift, hours, working hours, opening hours"),
        pattern=r"shifts?( \d)?|((working|opening|open) )?h",
        repeats=True,
        instead_of=["opens", "closes"],
    ),
    Column(
        "breaks",
        "windows",
        'The times within those hours in which nothing is done, such as "12:00-12:30".',
        pattern=r"(breaks?|lunch|lunch break)( \d)?",
        repeats=True,
    ),
    Column("shift name", "remark", "What the shift is called.", ["shift"]),
]
_WEEKDAYS = Column(
    "days",
    "list",
    "The weekdays on which these shifts begin, such as Mon-Fri.",
    words("weekdays, working days, workdays, weekday, day"),
)
_WHOSE = Column(
    "machine",
    "list",
    "The machines, groups or operators that it is for. A blank means the whole shop.",
    [*MACHINE, *GROUP, "operator"],
)
_DATE = Column("date", "time", "The day, or the first one.", words("from, first, start, day"))


def _count(sentence: str) -> Column:
    return Column(
        "count",
        "count",
        sentence,
        [*words("number, units, headcount"), *QUANTITY],
        if_fitting=words("capacity, available"),
        default=1,
    )


MACHINES = Layout(
    "machines",
    "A row for each machine, or for each of its shifts. One without hours is open all day.",
    [
        Column("machine", "text", "Its name.", [*MACHINE, "name", "id"]),
        Column(
            "group",
            "list",
            "The groups that it is in, which the routing can name in its place.",
            [*GROUP, "groups", "type"],
        ),
        _count("How many such machines there are. The name is then that of their group."),
        *_HOURS,
        _WEEKDAYS,
        Column(
            "family",
            "list",
            "The family that it is set up for at first.",
            words(
                "set up for, initial family, current family, initial setup, current setup, "
                "current material, last material"
            ),
        ),
        Column(
            "operators",
            "amount",
            "The operators that a step on it needs, where the routing does not say.",
            CREW,
            default=1,
        ),
    ],
    required=[("machine",), ("group",)],
    synonyms=words("resources, work centers, work centres"),
)

SHIFTS = Layout(
    "shifts",
    "A row for each shift, in place of the hours in the table of machines.",
    [
        Column(
            "machine",
            "list",
            "The machines or groups that work it. A blank means all that have no other hours.",
            MACHINE + GROUP,
        ),
        *_HOURS,
        _WEEKDAYS,
    ],
    required=[("opens", "closes"), ("shifts",)],
    synonyms=words("working hours, opening hours"),
    instead_of=["opens"],
)

_SETUP_TITLES = words("setup, setup times, setup matrix, changeovers, changeover times")
_SETUP_MACHINE = Column(
    "machine", "list", "The machines or groups that it is for. A blank means all.", MACHINE + GROUP
)
_FROM = Column(
    "from",
    "text",
    'The family before the change, or "any".',
    words("from family, from material, from product, from job, previous, from to"),
)

SETUP_ROWS = Layout(
    "setups",
    "A row for each change from one family to another. A change without a row takes no time.",
    [
        _FROM,
        Column(
            "to",
            "text",
            'The family after the change, or "any".',
            words("to family, to material, to product, to job, next"),
        ),
        Column(
            "duration",
            "duration",
            "The time of the change.",
            words("setup, setup time, changeover, changeover time, time, minutes, hours, min"),
        ),
        _SETUP_MACHINE,
    ],
    required=[("from", "to", "duration")],
    synonyms=_SETUP_TITLES,
)

SETUP_GRID = Layout(
    "setups",
    "A matrix with a row for the family before a change, and a column for the one after it. If it "
    "is for all machines, its corner can be blank.",
    [_FROM, _SETUP_MACHINE],
    required=[("from", "machine")],
    others="family",
    synonyms=_SETUP_TITLES,
)

DAYS = Layout(
    "days",
    "A row for each day. The days that it does not list follow the weekdays of those that it does.",
    [
        _DATE,
        Column(
            "working",
            "flag",
            "Whether the shifts that begin on it are worked.",
            words("working day, workday, is working, worked"),
            if_fitting=["open"],
            pattern="open",
            default=1,
        ),
        *_HOURS,
        _WHOSE,
    ],
    required=[("date", "working"), ("date", "opens"), ("date", "shifts")],
    synonyms=words("calendar, working days, shop calendar"),
)

HOLIDAYS = Layout(
    "holidays",
    "A row for each day or run of days on which no shift begins.",
    [
        _DATE,
        Column("to", "time", "The last day.", words("until, last, end"), default=math.inf),
        _WHOSE,
    ],
    required=[("date",)],
    synonyms=words("public holidays, closed days, closures"),
    instead_of=["days"],
)

DOWNTIME = Layout(
    "downtime",
    "A row for each time in which a machine is down, or an operator is away.",
    [
        _WHOSE,
        Column("from", "time", "When it begins.", words("start, begin, down from, date")),
        Column(
            "to",
            "time",
            "When it ends. A date alone means the end of that day.",
            words("end, until, down until, down to, finish"),
        ),
        Column(
            "duration",
            "duration",
            "How long it lasts.",
            words("length, hours, minutes"),
            instead_of=["to"],
        ),
    ],
    required=[("from", "to"), ("from", "duration")],
    synonyms=words("downtimes, maintenance, breakdowns, outages"),
)

OPERATORS = Layout(
    "operators",
    "A row for each person, or for each shift of a crew. A step needs one operator while it works, "
    "unless the routing or its machine says otherwise.",
    [
        Column(
            "operator",
            "list",
            "The name of the person or the crew.",
            words("name, person, employee, worker, crew, pool, team, role"),
        ),
        Column(
            "count",
            "count",
            "How many they are.",
            words("operators, number, headcount, people, workers, staff, size, capacity"),
            default=1,
        ),
        *_HOURS,
        _WEEKDAYS,
        Column(
            "machines",
            "list",
            "The machines or groups that they can run. A blank means all.",
            [*words("machine, can run, qualified for, work centers, work centres"), *GROUP],
        ),
        Column(
            "skills",
            "list",
            "What the routing can ask for in place of a name, and the machines that they can run.",
            words("skill, qualifications"),
        ),
    ],
    required=[("operator",), ("count",)],
    synonyms=words("staff, workers, crews, people, labor, labour"),
)

TOOLS = Layout(
    "tools",
    "A row for each kind of tool. Without this table there is one of each.",
    [
        Column("tool", "name", "Its name.", words("name, fixture, mold, mould, die, id")),
        _count("How many there are."),
    ],
    required=[("tool",)],
    synonyms=words("tooling, fixtures"),
)

STOCKS = Layout(
    "stocks",
    "A row for what is on hand of a material, and one for each delivery.",
    [
        Column("stock", "text", "The material's name.", words("material, item, part, name")),
        Column("amount", "amount", "How much it is.", [*QUANTITY, "on hand", "in stock"]),
        Column(
            "arrives",
            "time",
            "When it arrives. A blank means that it is there.",
            words("arrival, date, delivery, delivery date, available, available from, eta"),
            default=0,
        ),
    ],
    required=[("stock", "amount")],
    synonyms=words("stock, inventory, materials"),
)

"""The tables of a roster, as they are declared."""

from __future__ import annotations

import math
from dataclasses import replace

from hillwalk_roster._reading.vocabulary import RULES, SIDES, Side
from hillwalk_tables import Column, Layout

_PERSON = (
    "name",
    "who",
    "employee",
    "staff",
    "nurse",
    "worker",
    "operator",
    "agent",
    "staff member",
    "staff name",
    "id",
)
# Of two such columns, the date is read: the other has only its weekday.
_DAY = ("date", "day", "weekday", "days", "when")
_SHIFT = ("code", "kind", "type", "shift type", "shift code", "duty")
_SKILL = ("role", "qualification", "grade", "skills")
_WEIGHT = ("penalty", "cost", "priority", "importance")
_WHO = Column("person", "text", "A name from the staff.", _PERSON)
_HARD = Column(
    "hard",
    "text",
    'With "yes" the row is hard whatever its weight. With "no" a blank weight is 1.',
    ("is hard", "hard or soft", "hard/soft", "hardness", "mandatory"),
    instead_of=["weight"],
)
_START = Column("start", "time", "Its clock time.", ("begins", "begin", "starts", "from"))
_END = Column(
    "end",
    "time",
    "Its clock time. One that is not after the start is on the next day.",
    ("ends", "to", "until", "finish"),
)
_SHIFT_DETAILS = (
    Column(
        "hours",
        "duration",
        "The hours that count as worked; by default those from start to end, less the break.",
        ("paid hours", "paid", "length", "duration", "minutes"),
        default=math.nan,
    ),
    Column("break", "duration", "The unpaid minutes.", ("unpaid break", "pause"), default=0),
    Column(
        "night",
        "flag",
        "Whether it is a night; by default if it includes 3:00.",
        ("is night", "night shift"),
    ),
)


def _limit_column(side: Side, rule: str) -> Column:
    spellings = [*dict.fromkeys((rule, *RULES[rule].synonyms))][:3]
    synonyms = [f"{word} {x}" for word in SIDES[side][1:3] for x in spellings]
    text = f'A hard {side} for the rule "{rule}".'
    return Column(f"{side} {rule}", "amount", text, synonyms, default=math.nan)


_COMMON: tuple[tuple[Side, str], ...] = (
    ("least", "hours"),
    ("most", "hours"),
    ("least", "shifts"),
    ("most", "shifts"),
    ("least", "hours a week"),
    ("most", "hours a week"),
    ("least", "shifts a week"),
    ("most", "shifts a week"),
    ("most", "nights"),
    ("most", "weekends"),
    ("most", "days in a row"),
    ("most", "nights in a row"),
)
_TARGET = "to aim at in the period. Missing them costs the square of the difference."
LIMIT_COLUMNS: dict[str, tuple[Side | None, str]] = {
    **{f"{side} {rule}": (side, rule) for side, rule in _COMMON},
    "target shifts": (None, "shifts"),
    "target hours": (None, "hours"),
}
"""The columns of staff and of contracts that stand for a rule, with its side if it has just one."""

_LIMITS = (
    *(_limit_column(side, rule) for side, rule in _COMMON),
    Column("target shifts", "amount", f"The shifts {_TARGET}", ("target",), default=math.nan),
    Column("target hours", "amount", f"The hours {_TARGET}", default=math.nan),
    Column(
        "contract hours",
        "amount",
        "It could be a limit or a target, so it counts only if a rule names this column of staff.",
        ("hours", "contracted hours", "hours per week", "hours a week", "weekly hours"),
        default=math.nan,
        instead_of=["target hours"],
    ),
)

STAFF = Layout(
    "staff",
    "A row for each person.",
    [
        Column("person", "name", "The person's name.", _PERSON),
        Column("skills", "list", "The person's skills.", (*_SKILL, "roles", "qualifications")),
        Column("contract", "list", "The contract, which rules can name.", ("contract type",)),
        Column(
            "share",
            "amount",
            "The part of a full-time post, by which fair shares go.",
            ("fte", "wte", "percent", "percentage"),
            default=1,
        ),
        Column(
            "may work",
            "list",
            "The shifts that the person may work; by default all.",
            ("shifts", "allowed shifts", "can work"),
        ),
        Column(
            "nights",
            "flag",
            "Whether the person works nights.",
            ("works nights", "can work nights", "can do nights"),
            default=1,
        ),
        *_LIMITS,
    ],
    required=[("person",)],
    synonyms=("people", "employees", "nurses", "operators", "agents", "team", "personnel"),
)
CONTRACTS = Layout(
    "contracts",
    "A row for each contract, with limits for all who have it.",
    [Column("contract", "name", "The contract's name.", ("name", "contract type")), *_LIMITS],
    required=[("contract",)],
)
SHIFTS = Layout(
    "shifts",
    "A row for each kind of shift.",
    [
        Column("shift", "name", "What the roster shows for it.", (*_SHIFT, "id", "name")),
        Column("title", "remark", "Another name for it.", ("name", "description", "label")),
        _START,
        _END,
        *_SHIFT_DETAILS,
    ],
    required=[("shift", "start", "end"), ("shift", "hours")],
    synonyms=("shift types", "duties", "posts"),
)
POSTS = Layout(
    "shifts",
    "A row for each post on each date, which exactly one person fills. It is then the cover too.",
    [
        Column("date", "text", "The date on which it starts.", ("day",)),
        Column("shift", "text", "Its kind. The posts of a kind have the same times.", _SHIFT),
        _START,
        _END,
        Column("skill", "text", "The skill that it needs, if any.", _SKILL),
        Column("count", "count", "How many such posts there are.", ("need", "people"), default=1),
        *_SHIFT_DETAILS,
    ],
    required=[("date", "shift", "start", "end")],
    synonyms=SHIFTS.synonyms,
)

_DAYS = 'A date, a range such as 2027-03-01..2027-03-05, weekdays such as "Sat; Sun" or "Mon-Fri"'
_COVER_DAY = Column("day", "text", f"{_DAYS}, or blank for every day.", _DAY)
_COVER_SHIFT = Column("shift", "text", "A shift, or several.", _SHIFT)
_COVER_SKILL = Column(
    "skill", "text", "The skill of these posts. Without one, the row counts everybody.", _SKILL
)
_COVER_NAMES = ("demand", "coverage", "requirements", "needs", "staffing", "staffing levels")
COVER = Layout(
    "cover",
    "A row for the people that a shift needs. One for fewer days overrides one for more.",
    [
        _COVER_DAY,
        _COVER_SHIFT,
        _COVER_SKILL,
        Column(
            "need",
            "count",
            "The least people, where each one more costs 1.",
            ("needed", "required", "requirement", "demand", "count", "people", "staff"),
            default=math.nan,
            instead_of=["least"],
        ),
        Column("least", "count", "The least people.", SIDES["least"], default=math.nan),
        Column("most", "count", "The most people.", SIDES["most"], default=math.nan),
        Column(
            "weight",
            "text",
            'The cost of each person too few or too many, or "hard". A blank is hard by default.',
            _WEIGHT,
        ),
        _HARD,
        Column(
            "under weight",
            "text",
            "The weight for too few alone.",
            ("weight under", "weight for under", "under"),
        ),
        Column(
            "over weight",
            "text",
            "The weight for too many alone.",
            ("weight over", "weight for over", "over"),
        ),
    ],
    required=[("shift", "need"), ("shift", "least"), ("shift", "most")],
    synonyms=_COVER_NAMES,
)
COVER_BY_SHIFT = Layout(
    "cover",
    "A row for each day, with the need of each shift in a column of its own.",
    # "Day" can also be the name of a shift, so any other heading comes first.
    [replace(_COVER_DAY, synonyms=("date", "weekday", "when", "day", "days")), _COVER_SKILL],
    required=[("day",)],
    others="shift",
    synonyms=_COVER_NAMES,
)
COVER_BY_DAY = Layout(
    "cover",
    "A row for each shift, with the need of each date or weekday in a column of its own.",
    [_COVER_SHIFT, _COVER_SKILL],
    required=[("shift",)],
    others="day",
    synonyms=_COVER_NAMES,
)
_FIRST = ("from", "start", "first day", "start date", "begins")
_LAST = ("to", "until", "end", "last day", "end date", "ends")
PERIOD = Layout(
    "period",
    "One row with the days to plan. Without it, they run from the cover's first date to its last.",
    [
        Column("first", "text", "The first date.", _FIRST),
        Column("last", "text", "The last date.", _LAST),
    ],
    required=[("first", "last")],
    synonyms=("horizon", "dates"),
)
LEAVE = Layout(
    "leave",
    "A row for each absence. No shift may start on its days, or run into them.",
    [
        _WHO,
        Column("first", "text", "Its first day.", (*_FIRST, "date", "day")),
        Column("last", "text", "Its last day; by default the first.", _LAST),
        Column("kind", "remark", 'With "sick" in it, this is sickness.', ("type", "reason")),
        Column(
            "hours",
            "duration",
            "The hours that each of its days counts as worked.",
            ("hours a day", "hours per day", "paid hours"),
            default=0,
        ),
    ],
    required=[("person", "first")],
    synonyms=(
        "absences",
        "absence",
        "annual leave",
        "holidays",
        "vacation",
        "time off",
        "days off",
    ),
)
WISHES = Layout(
    "wishes",
    "A row for each wish to work or not to.",
    [
        _WHO,
        Column("day", "text", f"{_DAYS}. Each day counts as a wish.", _DAY),
        Column(
            "shift", "text", 'A shift, or several. A blank or "off" is the whole day.', _SHIFT[:1]
        ),
        Column(
            "wish",
            "text",
            '"on" or "off". By default it is on for a shift, and off for a whole day.',
            ("request", "on/off", "want", "wants", "preference", "type", "kind"),
        ),
        Column("weight", "text", 'What it costs if not granted, or "hard"; by default 1.', _WEIGHT),
        _HARD,
    ],
    required=[("person", "day")],
    synonyms=("requests", "preferences"),
)
RULE_ROWS = Layout(
    "rules",
    "A row for each rule. One for a person overrides one for a group, and that one for everyone.",
    [
        Column("rule", "text", f"One of: {', '.join(RULES)}.", ("constraint", "name")),
        Column(
            "who",
            "text",
            "People, contracts or skills; by default everyone.",
            ("applies to", "for", "person", "contract", "staff"),
        ),
        Column("shifts", "text", "The shifts that it is about; by default all.", ("shift",)),
        Column("least", "text", "A number, or the heading of a column of staff.", SIDES["least"]),
        Column("most", "text", "A number, or the heading of a column of staff.", SIDES["most"]),
        Column(
            "value",
            "text",
            'The limit of a rule whose name gives the side, such as "max hours".',
            ("limit",),
            instead_of=["least", "most"],
        ),
        Column(
            "weight",
            "text",
            "The cost of each day, shift or hour amiss. A blank is hard, and 0 lifts the rule.",
            _WEIGHT,
        ),
        _HARD,
        Column("growth", "text", 'How the cost grows: "linear" by default, or "square".'),
        Column("then", "text", "For successions, the shifts that must not follow.", ("next",)),
        Column("with", "text", "For rules on company, the other people.", ("other", "partner")),
    ],
    required=[("rule",)],
    synonyms=("constraints",),
)


def _cells(name: str, what: str, *synonyms: str) -> tuple[Layout, Layout]:
    """Declare a table of shifts by person and day, as a grid and as a list."""
    day = Column("day", "text", "The date.", _DAY)
    shift = Column("shift", "text", 'The shift, or "off".', _SHIFT)
    as_grid = f"{what}: a row for each person, and a column for each date."
    as_list = f"{what}: a row for each person's shift."
    return (
        Layout(name, as_grid, [_WHO], [("person",)], others="day", synonyms=synonyms),
        Layout(name, as_list, [_WHO, day, shift], [("person", "day", "shift")], synonyms=synonyms),
    )


PREVIOUS = _cells(
    "previous", "The end of the previous period", "history", "previous period", "last month"
)
PINS = _cells("pins", "The cells that are settled", "pinned", "fixed")
# These two are plans, which no instance has among its tables.
EARLIER = _cells("earlier", "A roster to change as little as possible")
PLAN = _cells("roster", "A roster")

LAYOUTS = (
    STAFF,
    SHIFTS,
    POSTS,
    COVER,
    COVER_BY_SHIFT,
    COVER_BY_DAY,
    PERIOD,
    RULE_ROWS,
    CONTRACTS,
    LEAVE,
    WISHES,
    *PREVIOUS,
    *PINS,
)

"""A scheduling problem as plain data. Every reader makes a `Statement`, and the rest reads it.

All times are whole numbers of *ticks*, counted from the `Timebase`'s origin. A stretch of time
includes its beginning and not its end. Tasks, machines, pools and stocks are referred to by their
index in the statement.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

import attrs

from hillwalk import Array
from hillwalk_schedules._timebase import Timebase

NEVER = 2**50
"""A time after all others, for a stretch that does not end."""

Stretch = tuple[int, int]
LinkKind = Literal["FS", "SS", "FF", "SF"]


def _pairs(pairs: Any) -> tuple[Stretch, ...]:
    return tuple((int(first), int(second)) for first, second in pairs)


class Origin(NamedTuple):
    """The row of a table that states something.

    Attributes
    ----------
    table, row
        The table's declared name, and the index among its rows of data.
    path, line
        The file and its line, for messages.
    """

    table: str
    row: int
    path: Any = None
    line: int | None = None


@attrs.frozen(cache_hash=True)
class Calendar:
    """The open hours of something: its shifts and extra stretches, less the closed stretches.

    Parameters
    ----------
    shifts
        The regular open stretches. By default there is one that never ends.
    period
        If above 0, the shifts repeat after this many ticks, in both directions. A shift begins
        within the first period, and may end in the second.
    extra
        Further open stretches, such as overtime.
    closed
        Holidays and downtime. These overrule the others.
    """

    __public__ = "__init__ shifts period extra closed"

    shifts: tuple[Stretch, ...] = attrs.field(default=((0, NEVER),), converter=_pairs)
    period: int = 0
    extra: tuple[Stretch, ...] = attrs.field(default=(), converter=_pairs)
    closed: tuple[Stretch, ...] = attrs.field(default=(), converter=_pairs)


ALWAYS = Calendar()


@attrs.frozen(eq=False)
class Machine:
    """A resource that does one task at a time.

    Parameters
    ----------
    name
        What users call it.
    calendar
        Its open hours.
    setups
        A square array of the ticks that it takes to change from one family (the row) to another.
        For setups by sequence, each task is a family of its own. Machines can share one array.
    family
        The family that it is set up for at first. Without one, its first task needs no change.
    source
        Its row, if it comes from a table.
    """

    __public__ = "__init__ name calendar setups family source"

    name: Any
    calendar: Calendar = ALWAYS
    setups: Array | None = None
    family: int | None = None
    source: Origin | None = attrs.field(default=None, eq=False, repr=False)


@attrs.frozen
class Pool:
    """A renewable resource, such as operators, of which a task takes some units while it works.

    Parameters
    ----------
    name
        What users call it.
    crews
        Pairs of a number of units and their calendar. The capacity at a moment is the sum over the
        crews whose calendar is open.
    scale
        The units that make one in the users' terms, as 100 does for percentages of a person.
    source
        Its row, if it comes from a table.
    """

    __public__ = "__init__ name crews scale source"

    name: Any
    crews: Sequence[tuple[int, Calendar]]
    scale: int = 1
    source: Origin | None = attrs.field(default=None, eq=False, repr=False)


@attrs.frozen
class Stock:
    """A consumable resource, of which a task takes some units for good when it starts.

    Parameters
    ----------
    name
        What users call it.
    deliveries
        Pairs of a time and the units that arrive then. What is there at first arrives at 0.
    scale
        The units that make one in the users' terms.
    source
        Its row, if it comes from a table.
    """

    __public__ = "__init__ name deliveries scale source"

    name: Any
    deliveries: Sequence[tuple[int, int]]
    scale: int = 1
    source: Origin | None = attrs.field(default=None, eq=False, repr=False)


@attrs.frozen
class Mode:
    """One way to do a task.

    The mode's *hours* are those in which its task's calendar and its machine's are open, and each
    of its pools has a capacity of at least its need. Its setup and its work lie in those hours,
    with no open time between them. The setup takes the machine alone, and need not wait for the
    task's release or its predecessors. A mode of no duration has no setup, needs neither hours nor
    pools, and does not occupy a machine on which anything has a setup.

    Parameters
    ----------
    duration
        The ticks of work.
    machine
        The machine that it occupies from the beginning of its setup to its end, if any.
    pools, stocks
        Pairs of a pool or a stock and the units that it needs. None is listed twice.
    setup
        Ticks of setup that it always needs, beside the machine's change of family.
    family
        Its row and column in the machine's ``setups``.
    cost
        What choosing it costs.
    label
        What tells it from the task's other modes on the same machine.
    source
        Its row, if it comes from a table.
    """

    __public__ = "__init__ duration machine pools stocks setup family cost label source"

    duration: int
    machine: int | None = None
    pools: tuple[tuple[int, int], ...] = attrs.field(default=(), converter=_pairs)
    stocks: tuple[tuple[int, int], ...] = attrs.field(default=(), converter=_pairs)
    setup: int = 0
    family: int = 0
    cost: float = 0
    label: str = ""
    source: Origin | None = attrs.field(default=None, eq=False, repr=False)


class Placement(NamedTuple):
    """How and when a task is done.

    Attributes
    ----------
    mode
        An index into the task's modes.
    start, end
        The first tick of its work, and the tick after the last.
    setup
        The ticks of its setup.
    """

    mode: int
    start: int
    end: int
    setup: int = 0


@attrs.frozen
class Task:
    """A piece of work.

    Parameters
    ----------
    name
        What users call it. No two tasks have one name.
    modes
        The ways to do it, of which one is chosen.
    release, deadline
        Its earliest start and its latest end.
    latest_start
        Its latest start.
    pauses
        Whether its setup and its work may stop over closed hours. It keeps its machine meanwhile,
        but not its pools. Otherwise the two must fit into one open stretch together.
    calendar
        The hours in which it may be worked on, whatever it uses.
    fixed
        Its place, if it has started or is pinned. The place is taken as it stands, whatever the
        calendars say, and other tasks keep clear of it. Its setup is the lesser of the given one
        and what the task before it calls for, which must not be more unless that is fixed too.
    label
        What it is called within its job, such as the number of a step.
    source
        Its row, if it comes from a table.
    """

    __public__ = """
        __init__ name modes release deadline latest_start pauses calendar fixed label source
    """

    name: Any
    modes: Sequence[Mode]
    release: int = 0
    deadline: int | None = None
    latest_start: int | None = None
    pauses: bool = False
    calendar: Calendar = ALWAYS
    fixed: Placement | None = None
    label: Any = None
    source: Origin | None = attrs.field(default=None, eq=False, repr=False)


@attrs.frozen
class Link:
    """A precedence between two tasks. It applies if both are done, and not if both are fixed.

    Parameters
    ----------
    before, after
        The two tasks. Links must not form a circle.
    kind
        Which of their times it joins, the first task's first: F is the finish, and S the start.
    lag, max_lag
        The least and the most ticks from the first time to the second, open or not. A lag can be
        negative. A ``max_lag`` of 0 means no waiting.
    blocks
        Whether the first task keeps its machine until the second starts, for want of a buffer. No
        third task's setup or work may use it until then. It needs the kind FS and no negative lag.
    source
        Its row, if it comes from a table.
    """

    __public__ = "__init__ before after kind lag max_lag blocks source"

    before: int
    after: int
    kind: LinkKind = "FS"
    lag: int = 0
    max_lag: int | None = None
    blocks: bool = False
    source: Origin | None = attrs.field(default=None, eq=False, repr=False)


@attrs.frozen
class Job:
    """Tasks that are judged together, by the end of the last. Being in a job links no tasks.

    A task can be in several jobs or in none. A job of which no task is done costs nothing.

    Parameters
    ----------
    name
        What users call it.
    tasks
        Its tasks, in the order in which users list them.
    due
        The time after which it is late, and before which it is early.
    weight
        What its tardiness, earliness, flow time and being late are multiplied by.
    release
        The time from which its flow time counts. It holds back no task.
    source
        Its row, if it comes from a table.
    """

    __public__ = "__init__ name tasks due weight release source"

    name: Any
    tasks: Sequence[int]
    due: int | None = None
    weight: float = 1
    release: int = 0
    source: Origin | None = attrs.field(default=None, eq=False, repr=False)


@attrs.frozen
class Choice:
    """Sets of tasks of which exactly one is done, such as two routings of a job.

    An optional task or job is a choice between its tasks and no task. A task that is in no choice
    is always done, and none is in two options. Only one option of a choice can be empty.

    Parameters
    ----------
    name
        What users call the thing that is decided.
    options
        Pairs of some tasks and the cost of choosing them.
    """

    __public__ = "__init__ name options"

    name: Any
    options: Sequence[tuple[Sequence[int], float]]


@attrs.frozen(kw_only=True, eq=False)
class Statement:
    """A whole instance.

    Parameters
    ----------
    tasks, machines, pools, stocks, links, jobs, choices
        Its parts.
    families
        The names of the families in the machines' setups, if they have any.
    objective
        The weight of each term, by its name. Times count in the timebase's unit, not in ticks. The
        costs of modes and of options always count.
    now
        The time before which no setup or work begins, but for fixed tasks.
    timebase
        What ticks mean to the users.
    source
        Whatever its reader wants to remember.
    """

    __public__ = """
        __init__ tasks machines pools stocks links jobs choices families objective now timebase
        source
    """

    tasks: Sequence[Task]
    machines: Sequence[Machine] = ()
    pools: Sequence[Pool] = ()
    stocks: Sequence[Stock] = ()
    links: Sequence[Link] = ()
    jobs: Sequence[Job] = ()
    choices: Sequence[Choice] = ()
    families: Sequence[Any] = ()
    objective: Mapping[str, float] = attrs.field(factory=lambda: {"makespan": 1})
    now: int = 0
    timebase: Timebase = attrs.field(factory=Timebase)
    source: Any = attrs.field(default=None, eq=False, repr=False)

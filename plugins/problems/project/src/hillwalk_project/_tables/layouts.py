"""The declared tables of a project."""

from __future__ import annotations

from hillwalk_tables import Column, Layout


def _text(name: str, help: str, synonyms: str = "") -> Column:  # noqa: A002
    """Declare a column in a notation of projects, with its other headings between commas."""
    return Column(name, "text", help, synonyms.split(", ") if synonyms else ())


TASKS = Layout(
    "tasks",
    "A row for each task, or for each of its modes. Times are dates, or count from 0.",
    [
        Column(
            "id",
            "remark",
            "What links call the task. Without it, they use names or row numbers.",
            (
                "task id",
                "activity id",
                "no",
                "nr",
                "number",
                "task no",
                "task number",
                "code",
                "row",
            ),
        ),
        Column(
            "task",
            "remark",
            "The task's name.",
            ("activity", "task name", "activity name", "name", "title", "job", "primary column"),
            if_fitting=("description", "task description", "activity description"),
        ),
        _text(
            "duration",
            "Its working time, such as 5, 5d, 2w or 4h. A number counts days, unless the heading "
            "has a unit. A milestone has 0.",
            "duration days, duration hours, duration weeks, original duration, planned duration, "
            "days, working days, work days, workdays, weeks, dur, time, length, hours",
        ),
        Column(
            "predecessors",
            "list",
            "What it waits for, such as 3, 3FS+2, 3SS-1 day or 4FF+50%.",
            (
                *(
                    "predecessor",
                    "immediate predecessors",
                    "immediate predecessor",
                    "pred",
                    "preds",
                ),
                *("depends on", "dependencies", "dependency", "after", "preceded by", "blocked by"),
            ),
            pattern=r"predecessors? (\d+|ids?)",
            repeats=True,
        ),
        Column(
            "successors",
            "list",
            "What waits for it, in the same notation.",
            ("successor", "immediate successors", "before", "followed by"),
            pattern=r"successors? (\d+|ids?)",
            repeats=True,
        ),
        _text("link type", "FS, SS, FF or SF, for predecessors without one.", "dependency type"),
        _text("lag", "The lag after predecessors without one.", "lag days, lag time"),
        Column(
            "resources",
            "list",
            "What it needs, such as Mason; Crane, 2 masons, Mason x2, Mason[50%] or Lift or Crane.",
            (
                *("resource", "resource names", "resource name", "needs", "assigned to"),
                *("assignee", "who", "trade", "crew", "team", "equipment"),
            ),
            pattern=r"resources? (\d+|needed|required)",
            repeats=True,
        ),
        _text("units", "How many of each of those, unless the cell says.", "crew size, headcount"),
        Column(
            "outline level",
            "count",
            "A task is a summary of the deeper ones that follow it.",
            ("level", "indent", "outline"),
        ),
        _text("wbs", "A code such as 2.1, which is part of 2.", "outline number, wbs code"),
        Column(
            "parent",
            "text",
            "The summary task that it is part of.",
            ("parent task", "parent id", "part of"),
            instead_of=["outline level"],
        ),
        _text(
            "earliest start",
            "It starts no sooner.",
            "not before, release, release date, start no earlier than, available from",
        ),
        _text(
            "due", "When it should end. Being late costs its weight.", "due date, due by, target"
        ),
        Column(
            "weight",
            "amount",
            "What a day late costs, in days of the project's length.",
            ("late cost", "late penalty"),
            default=1,
        ),
        _text(
            "deadline",
            "When it must end.",
            "hard deadline, must finish by, finish no later than, latest finish",
        ),
        _text("pinned start", "When it must start.", "must start on, fixed start"),
        _text(
            "constraint type",
            "Such as Start No Earlier Than or MFO, as in MS Project.",
            "constraint, primary constraint",
        ),
        _text("constraint date", "The date of that constraint.", "primary constraint date"),
        _text("actual start", "When it did start. It stays there.", "started, actual start date"),
        _text("actual finish", "When it did end.", "finished, actual end, actual finish date"),
        _text(
            "complete",
            "How much of it is done, such as 40%.",
            "percent complete, pct complete, progress, done",
        ),
        _text(
            "start",
            "Its start in the present plan, which is not kept unless the task has begun.",
            "start date, planned start, begin",
        ),
        _text(
            "finish",
            "Its end in the present plan. With the start, it can stand for the duration.",
            "finish date, end, end date, planned finish",
        ),
        Column("milestone", "flag", "Whether a blank duration means 0.", default=False),
        Column("active", "flag", "Whether it is part of the project at all.", default=True),
        Column("optional", "flag", "Whether it may be left out.", default=False),
        Column(
            "skip cost",
            "amount",
            "What leaving it out costs, in days. It makes the task optional.",
            ("cost if skipped", "skip penalty"),
        ),
        Column("pauses", "flag", "Whether it may stop during an absence.", default=True),
        Column("mode", "remark", "The name of one way to do it.", ("method", "option", "variant")),
        Column("mode cost", "amount", "What that way costs, in days.", ("extra cost",), default=0),
        Column("task mode", "remark", "MS Project's manual scheduling, which is not kept."),
        Column(
            "calendar", "remark", "A task's own calendar, which is not kept.", ("task calendar",)
        ),
    ],
    [("task", "duration"), ("id", "duration"), ("task", "start", "finish")],
    others="resource",
    synonyms=("task list", "activities", "task table", "project"),
)

RESOURCES = Layout(
    "resources",
    "A row for each resource. Several rows for one add up, as crews or deliveries do.",
    [
        _text("resource", "Its name.", "resource name, name, role, trade"),
        _text(
            "capacity",
            "How many there are, such as 3 or 300%. A blank is 1, or no limit for a consumable.",
            "max units, units, available, availability, count, quantity, amount, number, limit",
        ),
        Column("consumable", "flag", "Whether tasks use it up.", default=False),
        _text("type", "Material is consumable, and work is not.", "kind, resource type"),
        _text("from", "When it arrives.", "available from, start, arrives, delivery"),
        _text("to", "Its last day.", "available to, available until, until, end"),
        _text("weekdays", "The days on which it works, such as Mon-Wed.", "working days, days"),
    ],
    [("resource",)],
    synonyms=("resource sheet", "resource table", "resource list", "crews", "capacities"),
)

ASSIGNMENTS = Layout(
    "assignments",
    "A row for each resource that a task needs, as MS Project exports them.",
    [
        _text("task", "The task's id or name.", "task id, task name, activity"),
        _text("resource", "What it needs.", "resource name"),
        _text("units", "How many, such as 2 or 50%. A blank is 1.", "assignment units, amount"),
    ],
    [("task", "resource")],
    synonyms=("assignment table",),
    instead_of=["resources"],
)

_CLOSED = [
    _text("from", "The first day off.", "date, day, start, start date, first day"),
    _text(
        "to", "The last day off, if there are several.", "until, end, end date, finish, last day"
    ),
]
_ABSENT = _text("resource", "Who or what is away. A blank is everyone.", "resource name, who")

ABSENCES = Layout(
    "absences",
    "A row for each time that a resource is away.",
    [
        _text("resource", _ABSENT.help, "resource name, who, name, role"),
        *_CLOSED,
        _text("units", "How many are away. A blank is all.", "count, number, amount"),
    ],
    [("resource", "from")],
    synonyms=("leave", "vacations", "time off", "downtime"),
)

HOLIDAYS = Layout(
    "holidays",
    "A row for each time that nobody works.",
    [
        *_CLOSED,
        _ABSENT,
        Column(
            "working", "flag", "It must be no: a day off cannot be made a working day.", ("open",)
        ),
    ],
    [("from",)],
    synonyms=("public holidays", "days off", "non-working days", "closed", "calendar"),
)

LAYOUTS = (TASKS, RESOURCES, ASSIGNMENTS, ABSENCES, HOLIDAYS)

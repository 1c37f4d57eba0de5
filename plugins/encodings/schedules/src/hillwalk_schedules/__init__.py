"""The encoding of schedules, and the parts that work on any such problem."""

from hillwalk import Parts, hookimpl
from hillwalk_schedules._decoding.rule import ScheduleRule
from hillwalk_schedules._decoding.schedule import Schedule
from hillwalk_schedules._dispatching.parts import Dispatch, Redispatch
from hillwalk_schedules._graph import critical
from hillwalk_schedules._orders import batches, crossovers, holds, jobs, justify, tasks
from hillwalk_schedules._problem import Scheduling
from hillwalk_schedules._statement import (
    ALWAYS,
    NEVER,
    Calendar,
    Choice,
    Job,
    Link,
    Machine,
    Mode,
    Origin,
    Placement,
    Pool,
    Statement,
    Stock,
    Task,
)
from hillwalk_schedules._timebase import ClockTime, Timebase, WorkingDays

__all__ = [
    "ALWAYS",
    "NEVER",
    "Calendar",
    "Choice",
    "ClockTime",
    "Job",
    "Link",
    "Machine",
    "Mode",
    "Origin",
    "Placement",
    "Pool",
    "Schedule",
    "ScheduleRule",
    "Scheduling",
    "Statement",
    "Stock",
    "Task",
    "Timebase",
    "WorkingDays",
]


@hookimpl
def hillwalk_construction() -> Parts:
    return {"dispatch": Dispatch}


@hookimpl
def hillwalk_neighborhood() -> Parts:
    return {
        "shift-task": tasks.ShiftTask,
        "swap-tasks": tasks.SwapTasks,
        "shift-job": jobs.ShiftJob,
        "shift-batch": batches.ShiftBatch,
        "hold-task": holds.HoldTask,
        "change-option": jobs.ChangeOption,
        "sort-tasks": justify.SortTasks,
        "justify": justify.Justify,
        "redispatch": Redispatch,
        "critical-task": critical.CriticalTask,
    }


@hookimpl
def hillwalk_recombination() -> Parts:
    return {"time-window": crossovers.TimeWindow, "job-mix": crossovers.JobMix}

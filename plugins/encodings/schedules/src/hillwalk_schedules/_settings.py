"""The parameters that every scheduling problem has."""

from __future__ import annotations

from hillwalk import parameter, slot
from hillwalk_schedules._decoding.rule import ScheduleRule
from hillwalk_tables import ReadsTables


class Settings(ReadsTables):
    """The parameters. One that is set overrides the instance."""

    objective: str | None = parameter(
        None,
        "A weighted sum such as 'tardiness + 0.5 * setup time'. The terms are makespan, tardiness, "
        "max tardiness, late jobs, earliness, flow time and setup time.",
    )
    rules: list[ScheduleRule] = slot(
        "schedule-rule",
        "Further rules that the schedule keeps, or pays for.",
        default=None,
        many=True,
    )
    earlier: str | None = parameter(None, "The file of an earlier plan, which is to be revised.")
    now: str | float | None = parameter(
        None,
        "The time, such as 2027-03-02 11:00, before which nothing new can happen. What the earlier "
        "plan has started by then stays.",
    )
    change_cost: float | None = parameter(
        None,
        "The cost of each task that gets another machine than in the earlier plan.",
        at_least=0,
    )

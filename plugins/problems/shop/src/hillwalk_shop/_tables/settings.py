"""The parameters that add to a shop's tables."""

from __future__ import annotations

from hillwalk import parameter
from hillwalk_schedules import Scheduling


class Settings(Scheduling):
    """The parameters. They serve tables and Python data."""

    begins: str | None = parameter(
        None, "When the plan begins, such as 2027-03-01 06:00. The default is the first release."
    )
    operators: int | None = parameter(
        None,
        "How many operators there are at all hours. A step needs one, unless the tables say "
        "otherwise.",
        at_least=1,
        at_most=10**6,
    )
    pauses: bool = parameter(
        False, "Whether a step may stop over closed hours, where the routing does not say."
    )
    orders: str | None = parameter(
        None,
        "A routing file with further jobs. One with the name of a job in the instance takes its "
        "place.",
    )
    downtime: str | None = parameter(
        None,
        "Further downtime: a file, or text such as 'Mill 1: 2027-03-02 10:00..2027-03-02 16:00', "
        "with a semicolon between several.",
    )

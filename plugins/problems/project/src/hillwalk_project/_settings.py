"""The parameters of ``project``."""

from __future__ import annotations

from hillwalk import parameter
from hillwalk_schedules import Scheduling

FOR_TABLES = ("begins", "weekdays", "hours", "resources", "absences", "holidays")
"""The parameters that have no meaning for a published file."""


class Settings(Scheduling):
    """The parameters."""

    begins: str | None = parameter(
        None, "The project's first day, such as 2027-03-01. The plan then shows dates."
    )
    weekdays: str | None = parameter(None, "The working days of a week; Mon-Fri by default.")
    hours: float | None = parameter(
        None, "The working hours in a day; 8 by default.", at_least=1, at_most=24
    )
    resources: str | None = parameter(None, "The file of the table of resources.")
    absences: str | None = parameter(None, "The file of the table of absences.")
    holidays: str | None = parameter(None, "The file of the table of holidays.")

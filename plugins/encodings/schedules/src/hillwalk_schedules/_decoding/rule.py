"""The contract of schedule rules, by which a plugin adds a term or a constraint."""

from __future__ import annotations

from pathlib import Path
from typing import Any, ClassVar

from hillwalk import Part, compiled
from hillwalk_schedules._decoding.schedule import Schedule


class ScheduleRule(Part):
    """A rule that a schedule keeps, or pays for.

    `price` judges a whole schedule. A hard rule that waiting can always keep also defines
    `earliest`, so that no schedule breaks it. A rule holds data, and no state between calls.
    Costs and excesses are never negative. Times are in ticks.
    """

    __public__ = "name title has_cost example read price earliest explain"

    hook = "schedule-rule"

    name: str = ""
    """How plans and messages name the rule. The default is its class's name, in lower case."""

    has_cost: bool = True
    """Whether the rule is a term of the objective. If not, the plan lists it as a hard rule."""

    example: ClassVar[Path | None] = None
    """A small instance for ``check-plugin``, if the problem's own lack what the rule reads."""

    def read(self, problem: Any) -> None:
        """Take what the rule needs from the ``statement`` and `task_figures` of ``problem``."""

    @property
    def title(self) -> str:
        """The rule's ``name``, or else the words of its class's name."""
        words = (" " * letter.isupper() + letter.lower() for letter in type(self).__name__)
        return self.name or "".join(words).strip(" _")

    @compiled
    def price(self, schedule: Schedule) -> tuple[float, float]:
        """Return the cost of ``schedule``, and its excess, which is 0 if it keeps the rule."""
        return 0.0, 0.0

    @compiled
    def earliest(self, task: int, start: int, end: int, schedule: Schedule) -> int:
        """Return ``start`` if a task may work at some time, or else a later start to try.

        After 10,000 refusals the task is placed anyway, so `price` must measure the excess too.

        Parameters
        ----------
        task
            The task that is being placed.
        start, end
            The earliest place that the other rules leave it.
        schedule
            The tasks that have been placed so far, and this task's mode and machine.
        """
        return start

    def explain(self, schedule: Schedule) -> list[str]:
        """Say who or what breaks the rule or causes its cost in ``schedule``, a sentence each."""
        return []

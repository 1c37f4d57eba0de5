"""The problem ``project``."""

from __future__ import annotations

from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from hillwalk import Array, InputError, account_of, quote
from hillwalk_project._generator import random_project
from hillwalk_project._model import ProjectModel
from hillwalk_project._published.reading import looks_published, read_published
from hillwalk_project._published.solutions import PublishedSolutions
from hillwalk_project._settings import FOR_TABLES, Settings
from hillwalk_project._tables.layouts import LAYOUTS, TASKS
from hillwalk_project._tables.reading import Reading
from hillwalk_project._tables.sources import Sources, sources_at, sources_in
from hillwalk_schedules import Statement
from hillwalk_tables import OwnColumns, peek_text

_EXAMPLES = Path(__file__).with_name("examples")


class Project(Settings, PublishedSolutions):
    """Projects, with precedences, limited resources and working days.

    It reads a task list as people keep it, or a file of PSPLIB or in Patterson's layout. It looks
    for the earliest end, and for the least tardiness if tasks have due dates.
    """

    example = _EXAMPLES / "shed.csv"
    full_example = _EXAMPLES / "fit-out"
    layouts = LAYOUTS

    # The columns are there only while the rules read.
    _own_columns: ClassVar[OwnColumns | None] = None

    def read(self, path: Path) -> None:
        text = peek_text(path)
        if looks_published(text):
            self.refuse_unused(*FOR_TABLES, because="the instance is a published file")
            self.take(read_published(text, path), path)
        else:
            own = self._open_account()
            self._take_tables(sources_at(self, path), own, path)

    def load(self, data: Any) -> None:
        if isinstance(data, Statement):
            self.refuse_unused(*FOR_TABLES, because="the instance is a statement")
            self.take(data)
        else:
            own = self._open_account()
            tables = data.tables if isinstance(data, ProjectModel) else data
            self._take_tables(sources_in(self, tables), own, None)

    def _open_account(self) -> OwnColumns:
        return account_of(
            (TASKS.name, id(self)), lambda: OwnColumns(TASKS.name, shown=("id", "wbs"))
        )

    def _take_tables(self, sources: Sources, own: OwnColumns, path: Path | None) -> None:
        own.tables[:] = [sources.tables[TASKS.name]]
        counts_flow_time = "flow" in (self.objective or "").casefold()
        statement = Reading(sources).statement(counts_flow_time=counts_flow_time)
        vars(self)["_own_columns"] = own
        try:
            self.take(statement, path)
        finally:
            del vars(self)["_own_columns"]

    def task_figures(self, name: str) -> Array:
        if self._own_columns is None:
            return super().task_figures(name)
        figures = self._own_columns.figures(name)
        if figures is None:
            path = self._own_columns.tables[0].table.path
            raise InputError(f"a rule needs the column {quote(name)}, which the tasks lack", path)
        return figures[[task.source.row for task in self.statement.tasks if task.source]]

    def generate(self, size: int, rng: np.random.Generator, *, resources: int = 4) -> str:
        """Draw ``size`` tasks that compete for some scarce ``resources``, as one CSV file."""
        return random_project(size, resources, rng)

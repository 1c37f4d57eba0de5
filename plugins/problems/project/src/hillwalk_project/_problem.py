"""The problem ``project``."""

from __future__ import annotations

from pathlib import Path

from hillwalk_project._published.reading import read_published
from hillwalk_project._published.solutions import PublishedSolutions
from hillwalk_tables import peek_text


class Project(PublishedSolutions):
    """Projects, with precedences, limited resources and working days."""

    def read(self, path: Path) -> None:
        self.take(read_published(peek_text(path), path), path)

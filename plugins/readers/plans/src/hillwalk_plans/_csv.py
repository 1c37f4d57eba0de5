"""A plan's editable table as a CSV file."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from hillwalk import Format, Verdict
from hillwalk_plans._finding import Rows, rows_under
from hillwalk_tables import format_table, peek_text, read_table

_HEAD = 2000


class Csv(Format):
    def write(self, verdict: Verdict) -> str:
        return format_table(next(table for table in verdict.description.tables if table.editable))

    def read(self, path: Path, headings: Sequence[str]) -> Rows | None:
        # Most files that come here have a problem's own format, and need not parse as CSV.
        head = peek_text(path)[:_HEAD].casefold()
        is_json = head.lstrip().startswith(("{", "["))  # A result's keys include such headings.
        if is_json or not all(heading in head for heading in headings):
            return None
        return rows_under(read_table(path), headings, within=5)

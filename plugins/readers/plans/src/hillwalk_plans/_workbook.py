"""A plan as an xlsx workbook: a summary, and a sheet for each table."""

from __future__ import annotations

import io
import itertools
from collections.abc import Sequence
from pathlib import Path

from hillwalk import Format, Verdict, read_bytes
from hillwalk_plans._finding import Rows, rows_under
from hillwalk_tables import PLAN_NAME, SUMMARY, read_plan

_ZIP = b"PK\x03\x04"


class Workbook(Format):
    def write(self, verdict: Verdict) -> bytes:
        import xlsxwriter

        from hillwalk_plans._sheets import Styles, titles_of, write_table
        from hillwalk_plans._summary import write_summary

        content = io.BytesIO()
        description = verdict.description
        titles = titles_of([table.name for table in description.tables], taken=[SUMMARY])
        with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
            styles = Styles(book)
            summary = book.add_worksheet(SUMMARY)
            for table, title in zip(description.tables, titles, strict=True):
                write_table(book.add_worksheet(title), table, styles)
                if table.editable:
                    reference = title.replace("'", "''")
                    book.define_name(PLAN_NAME, f"='{reference}'!$A:$XFD")
            write_summary(summary, verdict, titles, styles)
        return content.getvalue()

    def read(self, path: Path, headings: Sequence[str]) -> Rows | None:
        if not read_bytes(path).startswith(_ZIP):
            return None
        plan, *summary = read_plan(path)
        if rows := rows_under(plan, headings, within=5):
            return rows
        rows = next((rows_under(sheet, headings) for sheet in summary), None) or []
        # On the summary, a blank row ends each table.
        lines = itertools.count(rows[0][0] if rows else 0)
        return list(itertools.takewhile(lambda row: row[0] == next(lines), rows)) or None

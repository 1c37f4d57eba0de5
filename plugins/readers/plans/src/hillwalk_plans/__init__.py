"""Plans that a person can hand over: a workbook, a page and a CSV file for any problem."""

from hillwalk import Format, hookimpl
from hillwalk_plans._page.page import Html, Page
from hillwalk_plans._page.picture import render_figure

__all__ = ["Page", "render_figure"]


@hookimpl
def hillwalk_formats() -> dict[str, Format]:
    from hillwalk_plans._csv import Csv
    from hillwalk_plans._workbook import Workbook

    return {".xlsx": Workbook(), ".csv": Csv(), ".html": Html(), ".htm": Html()}

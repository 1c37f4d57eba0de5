"""Reports: a page for a run or a study, and a result's display in a notebook."""

from typing import Any

from hillwalk import Verdict, hookimpl


@hookimpl
def hillwalk_commands() -> list[Any]:
    from hillwalk_report._command import report

    return [report]


@hookimpl
def hillwalk_html(result: Verdict) -> str:
    from hillwalk_report._run import for_notebook

    return for_notebook(result)

"""The installed formats of plans, and the choice between them and a problem's own."""

from __future__ import annotations

import csv
import io
from collections.abc import Sequence
from pathlib import Path

from hillwalk._contracts.formats import Format, Rows
from hillwalk._contracts.multi_objective import MultiObjective
from hillwalk._contracts.problem import Problem
from hillwalk._contracts.result import Verdict
from hillwalk._errors import InputError
from hillwalk._registry import registry
from hillwalk._values.score import Array

PLUGIN_FOR = {
    **dict.fromkeys((".xlsx", ".html", ".htm", ".csv"), "plans"),
    **dict.fromkeys((".geojson", ".gpx"), "places"),
}
"""The plugin of ours that writes each suffix, to be named if it is not installed."""


def installed_formats() -> dict[str, Format]:
    """Return the format of each suffix. Of several plugins, the first by name has it."""
    formats: dict[str, Format] = {}
    for plugin in registry().plugins:
        if "hillwalk_formats" in plugin.implemented and not plugin.error:
            try:
                for offered in plugin.hooks.hillwalk_formats():
                    formats = {**offered, **formats}
            except Exception as error:  # a broken plugin breaks only itself
                plugin.error = f"{type(error).__name__}: {error}"
    return formats


def require_format(suffix: str) -> Format:
    """Return the format of a suffix in `PLUGIN_FOR`, or say how to install it."""
    if found := installed_formats().get(suffix):
        return found
    try:
        registry().plugin(PLUGIN_FOR[suffix])
    except InputError as error:
        raise InputError(f"{suffix} cannot be written, since {error.message}") from None
    raise InputError(f"no installed plugin writes {suffix}")


def find_table(path: Path, headings: Sequence[str]) -> Rows | None:
    """Return a table of a plan's file, from the first format that finds one."""
    found = (each.read(path, headings) for each in installed_formats().values())
    return next(filter(None, found), None)


def front_of(verdict: Verdict) -> list[tuple[Array, list[float]]]:
    """Return each member's values with its objectives, as a problem's methods take a front."""
    objectives = (entry["objective"] for entry in verdict.front or ())
    return list(zip(verdict._members, objectives, strict=True))


def own_text(verdict: Verdict, suffix: str) -> str:
    """Return the solution in the problem's own format, which may depend on the suffix."""
    problem = verdict._model
    if verdict.front and isinstance(problem, MultiObjective):
        return problem.format_front(front_of(verdict), suffix)
    return problem.format_solution(verdict._members[0], suffix)


def overrides(problem: Problem, method: str) -> bool:
    """Say whether a problem has a method of its own, and not the core's default."""
    return not getattr(type(problem), method).__module__.startswith("hillwalk.")


def own_csv(verdict: Verdict) -> str | None:
    """Return the problem's own CSV, if it has one.

    A problem has one if its text for ``.csv`` is a table, or differs from its text for ``.txt``.
    """
    if not overrides(verdict._model, "format_front" if verdict.front else "format_solution"):
        return None
    try:
        text = own_text(verdict, ".csv")
    except InputError:
        return None
    if csv_rows(text):
        return text
    try:
        return text if text != own_text(verdict, ".txt") else None
    except InputError:
        return text


def csv_rows(text: str) -> list[list[str]]:
    """Split a text into rows of at least two cells each, or return no rows if it is no table."""
    for delimiter in ",;\t" * (not text.lstrip().startswith(("{", "["))):
        try:
            lines = io.StringIO(text.removeprefix("\ufeff"))
            rows = list(filter(None, csv.reader(lines, delimiter=delimiter)))
        except csv.Error:
            continue
        if rows and len(rows[0]) > 1 and all(len(row) == len(rows[0]) for row in rows):
            return rows
    return []

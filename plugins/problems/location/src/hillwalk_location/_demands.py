"""Which columns of a table hold the clients' demands."""

from __future__ import annotations

import re

from hillwalk import InputError, quote, warn
from hillwalk_tables import Columns, folded, grid_columns, tell_of_grid


def demand_columns_by_kind(columns: Columns, sites: Columns) -> list[int]:
    """Take the columns of numbers that are headed "demand", or else all that sites leave blank."""
    numeric = set(columns.series())
    grid = [index for index in grid_columns(columns) if index in numeric]
    headed = _headed(columns, grid)
    series = columns.series(headed or grid)
    if not series:
        return _no_columns(columns, [])
    for index in (index for index in grid if index not in series):
        if re.search(r"\d$", columns.header.cell(index)):
            why = 'only the columns with the word "demand" are periods'
            columns.only(index, "period").pass_over("period", why=why)
    for index in series:
        column = sites.only(index, "demand")
        column.require(
            column.optional("demand", 0) == 0, "demand", "a blank, as a site has no demand,"
        )
    if len(headed) != 1:
        tell_of_grid(columns, series, unit="")
    return series


def demand_columns(clients: Columns) -> list[int]:
    """Take the columns that are headed "demand", or else the one with a synonym of that."""
    declared = [clients.index_of["demand"]] if "demand" in clients else []
    numeric = sorted({*clients.series(), *declared})
    series = clients.series(_headed(clients, numeric))
    if len(series) > 1:
        series = [index for index in series if not _is_total(clients, index)]
        tell_of_grid(clients, series, unit="")
    for index in series:  # Marked as read, they are not offered as the cause of a later error.
        clients.only(index, "demand").cells("demand")
    if series and declared and declared[0] not in series:
        clients.pass_over("demand")
    if series or declared:
        return series or declared
    return _no_columns(clients, numeric)


def _is_total(columns: Columns, index: int) -> bool:
    return bool(re.search(r"\b(total|sum)\b", folded(columns.header.cell(index)).replace("_", " ")))


def _headed(columns: Columns, indices: list[int]) -> list[int]:
    return [index for index in indices if "demand" in columns.header.cell(index).casefold()]


def _no_columns(columns: Columns, numeric: list[int]) -> list[int]:
    """Say that every demand is 1, loudly if some columns of numbers may have been meant."""
    path = columns.table.path
    header = columns.header
    for index in _headed(columns, columns.others()):
        message = f"expected a column of demands, but {quote(header.cell(index))} has no numbers"
        raise InputError(message, path, header.line)
    message = "has no column of demands, so each customer counts as 1"
    if numeric:
        message += f'; if {quote(header.cell(numeric[0]))} is one, add "demand" to its heading'
    warn(message, path, header.line, calm=not numeric)
    return []

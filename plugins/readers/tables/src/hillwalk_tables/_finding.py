"""Find a table's header, and give the columns under it."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping, Sequence

from hillwalk import InputError, account_of, quote, warn
from hillwalk_tables._body import body_of
from hillwalk_tables._cells import Uncalculated
from hillwalk_tables._columns import Columns
from hillwalk_tables._declared import Column, Layout
from hillwalk_tables._headings import (
    WIDEST_HEADER,
    Match,
    claim_of,
    has_pattern,
    match,
    match_exactly,
    misspelled,
    suits,
)
from hillwalk_tables._numbers import is_number
from hillwalk_tables._rows import TITLE_ROWS, Row, Table
from hillwalk_tables._usage import Usage
from hillwalk_tables._vocabulary import heading_words, plain, rule_in, unit_of, words_of
from hillwalk_tables._wording import named

Headings = Layout | Mapping[str, Sequence[str]] | Sequence[str]


def find_columns(
    table: Table, headings: Headings, *required: Sequence[str], may_be_empty: bool = False
) -> Columns | None:
    """Find a table's header and return the columns under it, or None if there is no such header.

    Once the instance is read, any data that no method of the `Columns` has read is reported.

    Parameters
    ----------
    table
        The table to search.
    headings
        A `Layout`. For a solution's file, a mapping from each column's name to its headings is
        enough, or a list of columns with one heading each; these match only the exact words. Case,
        spaces, punctuation and a unit in brackets are always ignored.
    required
        Alternative sets of columns, of which the header must contain one completely. The default is
        the layout's own sets, or else all the columns.
    may_be_empty
        Whether the header may have no rows under it. If not, that raises InputError.
    """
    layout = _layout_of(headings, required)
    is_declared = isinstance(headings, Layout)
    table = _as_lone_column(table, layout) or table
    found = locate(table, layout) if is_declared else _locate_exactly(table, layout)
    if found is None:
        return None
    position, matched = found
    columns = _columns_at(table, position, may_be_empty)
    _refuse_doubles(columns, layout, matched)
    usage = columns.usage
    assert usage is not None
    usage.layout = dataclasses.replace(layout, columns=[*usage.layout.columns, *layout.columns])
    usage.index_of |= matched.index_of
    if is_declared:
        _check_units(columns, layout, matched)
        _tell_of_guesses(columns, layout, matched)
    else:  # such a reader may go to the rows' cells by itself
        for index in matched.index_of.values():
            usage.take(index, columns.rows)
    repeated = {x: y for x, y in matched.recognized.items() if layout.by_name[x].repeats}
    return dataclasses.replace(
        columns, index_of=matched.index_of, is_declared=is_declared, repeated=repeated
    )


def require_columns(
    table: Table,
    headings: Headings,
    *required: Sequence[str],
    may_be_empty: bool = False,
    otherwise: str = "",
) -> Columns:
    """Return the columns under a table's header, and raise InputError if it has no such header.

    Parameters
    ----------
    table, headings, required, may_be_empty
        As for `find_columns`.
    otherwise
        The other formats that the file could have had, for the message.
    """
    if columns := find_columns(table, headings, *required, may_be_empty=may_be_empty):
        return columns
    layout = _layout_of(headings, required)
    wanted = ", or ".join(named("column", names) for names in layout.required)
    raise no_header(table, f"{otherwise}{', or ' * bool(otherwise)}a table with {wanted}", layout)


def no_header(table: Table, expected: str, *layouts: Layout) -> InputError:
    """Return the InputError for a table that fits no layout, with a hint from the nearest match.

    Parameters
    ----------
    table
        The table.
    expected
        The words that follow "expected" in the message.
    layouts
        The layouts that were tried.
    """
    options = [
        (row, layout, matched, [name for name in names if name not in matched.index_of])
        for position, row in enumerate(table.rows[:TITLE_ROWS])
        for layout in layouts
        for matched in [match(layout, row, table.rows[position + 1 :])]
        for names in layout.required
        if matched.rivals or not matched.index_of.keys().isdisjoint(names) or len(layouts) == 1
    ]
    options = [each for each in options if each[3] and (each[2].index_of or each[2].rivals)]
    if not options:
        first = table.rows[0]
        got = f"; the first row has {', '.join(map(quote, first.cells[:12]))}"
        return InputError(f"expected {expected}{got}", table.path, first.line)
    row, layout, matched, missing = min(options, key=lambda x: (-len(x[2].index_of), len(x[3])))
    others = [
        x
        for index, x in enumerate(row.cells[:WIDEST_HEADER])
        if x and index not in matched.index_of.values()
    ]
    hint = f"; the header lacks {named('column', missing)}"
    for column in (layout.by_name[name] for name in missing):
        close = [x for x in others if claim_of(words_of(x), column) or misspelled(x, [column])]
        if 0 < len(close) <= 2:  # more of them are the columns of a grid
            hint = f"; if {' or '.join(map(quote, close))} is {quote(column.name)}, head it so"
            break
    else:
        hint += f", and has {', '.join(map(quote, others[:12]))}" * bool(others)
    return InputError(f"expected {expected}{hint}", table.path, row.line)


def named_columns(table: Table) -> Columns:
    """Return the columns of a ``table`` whose headings the user chose freely.

    The columns have no meanings yet; assign those with `Columns.renamed`. The header is the first
    row that is about as wide as the table, so a title above it may have several cells. There may be
    no rows under it.
    """
    top = table.rows[:TITLE_ROWS]
    width = max(len(row.cells) for row in top)
    filled = {index for row in top for index, cell in enumerate(row.cells) if cell}

    def is_header(row: Row) -> bool:
        headings = list(filter(None, row.cells))
        is_wide = len(row.cells) == width or not table.delimiter
        return is_wide and 2 * len(headings) > len(filled) and not is_number(headings[0])

    widest = max(top, key=lambda row: len(row.cells) > 1)
    position = next((x for x, row in enumerate(top) if is_header(row)), top.index(widest))
    return dataclasses.replace(_columns_at(table, position, True), is_declared=True)


def read_names(table: Table, headings: Sequence[str]) -> list[str]:
    """Return the cells of one column of names. The list may be empty. Raises InputError.

    Parameters
    ----------
    table
        The table.
    headings
        The headings that the column may have, in order of preference.
    """
    return require_columns(table, {headings[0]: headings}, may_be_empty=True).text(headings[0])


def locate(table: Table, layout: Layout) -> tuple[int, Match] | None:
    """Give the position of the row that heads the most columns, and which those are.

    The search ends at the first exact header, or at the second row of a header with two.
    """
    best: tuple[int, Match] | None = None
    is_below_header = False
    for position, row in enumerate(table.rows[:TITLE_ROWS]):
        matched = match(layout, row, table.rows[position + 1 :])
        if not layout.is_met_by(matched.index_of):
            is_below_header |= len(match_exactly(layout, row).index_of) > 1
            continue
        # Below a header that lacks a column, one cell that reads like its heading is only data.
        if is_below_header and len(matched.index_of) == 1:
            continue
        if best is None or len(matched.index_of) > len(best[1].index_of):
            best = position, matched
        # A lone cell may be a title that happens to be a heading too.
        is_wide = sum(map(bool, row.cells)) > 1
        if is_wide and layout.is_met_by(match_exactly(layout, row).index_of):
            for lower in table.rows[position + 1 : position + 2]:
                # A heading that is merged over both rows stands in both.
                again = match(layout, lower, table.rows[position + 2 :])
                shared = again.index_of.items() & matched.index_of.items()
                is_header = layout.is_met_by(again.index_of) and lower.cells != row.cells
                # Names can look like headings, as "Node 1" and "Node 2" do under "from" and "to".
                may_be_data = all(
                    layout.by_name[name].kind in ("name", "text")
                    and lower.cell(index) != row.cell(index)
                    for name, index in shared
                )
                is_header = is_header and not may_be_data
                if is_header and len(again.index_of) >= len(matched.index_of) and len(shared) > 1:
                    return position + 1, again
            break
    return best


def _as_lone_column(table: Table, layout: Layout) -> Table | None:
    """Undo the split at spaces of a file whose whole first line is the one heading needed."""
    if table.delimiter != " " or layout.others or not table.rows:
        return None
    rows = (Row(row.line, [" ".join(row.cells)]) for row in table.rows)
    header = next(rows)
    found = match_exactly(layout, header).index_of
    is_names = all(layout.by_name[name].kind == "name" for name in found)
    # A title can be that word too, above the real header.
    is_title = (
        len(table.rows) > 1 and match_exactly(layout, table.rows[1]).index_of.keys() > found.keys()
    )
    if is_title or not (is_names and layout.is_met_by(found)):
        return None
    return table._replace(rows=[header, *rows], delimiter=",")


def _locate_exactly(table: Table, layout: Layout) -> tuple[int, Match] | None:
    matches = enumerate(match_exactly(layout, row) for row in table.rows[:TITLE_ROWS])
    return next((each for each in matches if layout.is_met_by(each[1].index_of)), None)


def _layout_of(headings: Headings, required: Sequence[Sequence[str]]) -> Layout:
    if isinstance(headings, Layout):
        return dataclasses.replace(headings, required=required) if required else headings
    words = headings if isinstance(headings, Mapping) else {each: [each] for each in headings}
    columns = [_Undeclared(name, "name", "", synonyms) for name, synonyms in words.items()]
    return Layout("", "", columns, required or [list(words)])


class _Undeclared(Column):
    """A column whose name need not be one of its headings."""

    @property
    def headings(self) -> list[str]:
        return list(map(plain, self.synonyms))


def _columns_at(table: Table, position: int, may_be_empty: bool) -> Columns:
    header = table.rows[position]
    for cell in (cell for cell in header.cells if isinstance(cell, Uncalculated)):
        raise InputError(cell.complaint(), table.path, header.line)

    def open_account() -> Usage:
        body = body_of(table, header, table.rows[position + 1 :])
        return Usage(table, header, body, table.rows[:position])

    # The account holds on to the header, so no other row can come to have its id.
    usage = account_of(("table", id(header), len(table.rows)), open_account)
    if not (usage.body.rows or may_be_empty):
        raise InputError("the table is empty under this header", table.path, header.line)
    return Columns(table, header, usage.body.rows, {}, usage)


def _refuse_doubles(columns: Columns, layout: Layout, matched: Match) -> None:
    header = columns.header
    words = list(map(plain, columns.header.cells))
    # A pattern can tell apart two headings that differ only in their brackets.
    for index in (x for name, x in matched.index_of.items() if name not in matched.recognized):
        if words.count(words[index]) > 1:
            message = f"two columns are headed {quote(words[index])}"
            raise InputError(message, columns.table.path, header.line)
    for name, indices in matched.rivals.items():
        rivals = named("column", [header.cell(index) for index in indices])
        message = f"{rivals} could each be {quote(name)}; head the right one so"
        if not layout.others:
            raise InputError(message, columns.table.path, header.line)


def _check_units(columns: Columns, layout: Layout, matched: Match) -> None:
    """Times are converted. Other columns that are compared must state one unit, or none."""
    first: dict[str, str] = {}
    for name, index in matched.index_of.items():
        column = layout.by_name[name]
        heading = columns.header.cell(index)
        is_compared = column.unit and column.kind in ("number", "amount") and not column.repeats
        if is_compared and unit_of(heading):
            other = first.setdefault(column.unit, heading)
            if unit_of(other) != unit_of(heading):
                message = f"{named('column', [other, heading])} state different units; use one"
                raise InputError(message, columns.table.path, columns.header.line)


def _tell_of_guesses(columns: Columns, layout: Layout, matched: Match) -> None:
    path = columns.table.path
    header = columns.header
    guesses = [f"{quote(header.cell(matched.index_of[x]))} as {quote(x)}" for x in matched.guessed]
    if guesses:
        warn(f"read {', '.join(guesses)}", path, header.line, calm=True)
    for name, index in matched.index_of.items():
        heading = header.cell(index)
        if has_pattern(layout.by_name[name], " ".join(heading_words(heading))):
            continue
        if not suits(heading, layout.by_name[name]):
            warn(f"read {quote(heading)} as {quote(name)}, despite its unit", path, header.line)
        outside = {*words_of(heading), *layout.by_name[name].headings}
        inside = [word for word in words_of(heading, brackets=True) if word not in outside]
        if (rule := rule_in(inside)) and not unit_of(heading):
            warn(f"read {quote(heading)} as {quote(name)}, not as {rule}", path, header.line)

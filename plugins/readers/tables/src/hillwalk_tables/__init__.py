"""Tables as people save them: CSV in any dialect, and xlsx."""

from hillwalk_tables._book import NOT_READ_BACK, PLAN_NAME, SUMMARY
from hillwalk_tables._clock import as_clock, format_clock, read_durations, read_moments, read_times
from hillwalk_tables._columns import Columns, as_column
from hillwalk_tables._common import COORDINATES, NAME, POINT
from hillwalk_tables._days import in_figures, weekdays_in
from hillwalk_tables._declared import Column, Layout
from hillwalk_tables._earth import great_circle
from hillwalk_tables._finding import (
    find_columns,
    named_columns,
    no_header,
    read_names,
    require_columns,
)
from hillwalk_tables._grids import grid_columns, tell_of_grid
from hillwalk_tables._kinds import read_column
from hillwalk_tables._matrix import is_named_matrix, matrix_unit, read_grid, read_matrix
from hillwalk_tables._numbers import decimal_unit, is_missing, is_number, starts_with_number
from hillwalk_tables._own import OwnColumns
from hillwalk_tables._repeats import refuse_repeats
from hillwalk_tables._rows import Row, Table
from hillwalk_tables._sequence import in_sequence
from hillwalk_tables._table import ReadsTables, peek_text, read_plan, read_table, table_of
from hillwalk_tables._vocabulary import folded, heading_words, key_of, unit_of
from hillwalk_tables._wording import listed
from hillwalk_tables._writing import format_csv, format_table, tidy

__all__ = [
    "COORDINATES",
    "NAME",
    "NOT_READ_BACK",
    "PLAN_NAME",
    "POINT",
    "SUMMARY",
    "Column",
    "Columns",
    "Layout",
    "OwnColumns",
    "ReadsTables",
    "Row",
    "Table",
    "as_clock",
    "as_column",
    "decimal_unit",
    "find_columns",
    "folded",
    "format_clock",
    "format_csv",
    "format_table",
    "great_circle",
    "grid_columns",
    "heading_words",
    "in_figures",
    "in_sequence",
    "is_missing",
    "is_named_matrix",
    "is_number",
    "key_of",
    "listed",
    "matrix_unit",
    "named_columns",
    "no_header",
    "peek_text",
    "read_column",
    "read_durations",
    "read_grid",
    "read_matrix",
    "read_moments",
    "read_names",
    "read_plan",
    "read_table",
    "read_times",
    "refuse_repeats",
    "require_columns",
    "starts_with_number",
    "table_of",
    "tell_of_grid",
    "tidy",
    "unit_of",
    "weekdays_in",
]

"""Tables as people save them: CSV in any dialect, and xlsx."""

from hillwalk_tables._clock import format_clock, read_durations, read_moments, read_times
from hillwalk_tables._columns import (
    COORDINATES,
    NAME,
    Columns,
    find_columns,
    read_names,
    require_columns,
)
from hillwalk_tables._earth import great_circle
from hillwalk_tables._matrix import is_named_matrix, read_matrix
from hillwalk_tables._numbers import decimal_unit, is_number, starts_with_number
from hillwalk_tables._table import ReadsTables, Row, Table, peek_text, read_table, table_of
from hillwalk_tables._writing import format_csv, tidy

__all__ = [
    "COORDINATES",
    "NAME",
    "Columns",
    "ReadsTables",
    "Row",
    "Table",
    "decimal_unit",
    "find_columns",
    "format_clock",
    "format_csv",
    "great_circle",
    "is_named_matrix",
    "is_number",
    "peek_text",
    "read_durations",
    "read_matrix",
    "read_moments",
    "read_names",
    "read_table",
    "read_times",
    "require_columns",
    "starts_with_number",
    "table_of",
    "tidy",
]

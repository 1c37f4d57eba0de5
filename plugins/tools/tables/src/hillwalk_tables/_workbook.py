"""The cells of one sheet of an xlsx file."""

from __future__ import annotations

import io
import math
import warnings
import zipfile
from pathlib import Path
from typing import Any

from hillwalk import HillwalkWarning, InputError, quote, suggest
from hillwalk_tables._numbers import Stored

_LARGEST_UNPACKED = 2**30


def read_sheet(content: bytes, path: Path, name: str | None) -> list[tuple[int, list[str]]]:
    """Give the number and the cells' text of each row. Raises InputError."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > _LARGEST_UNPACKED:
                raise InputError("unpacks to more than the limit of 1 GiB", path)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl's, about styles and extensions
            sheets = _read(content, formulas=False)
            formulas = _read(content, formulas=True)
    except InputError:
        raise
    except Exception:  # zipfile, the XML parser and openpyxl raise a dozen kinds between them
        raise InputError("is not an xlsx file, or is damaged or cut short", path) from None
    chosen = _choose(sheets, path, name)
    lines = []
    for line, (values, sources) in enumerate(
        zip(sheets[chosen], formulas[chosen], strict=False), 1
    ):
        for value, source in zip(values, sources, strict=False):
            if value is None and source is not None:
                advice = "open the file in a spreadsheet program and save it"
                raise InputError(
                    f"the formula {quote(source)} has no stored value; {advice}", path, line
                )
        lines.append((line, list(map(_text, values))))
    return lines


def _read(content: bytes, *, formulas: bool) -> dict[str, list[tuple[Any, ...]]]:
    import openpyxl

    workbook = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=not formulas)
    sheets = {}
    for sheet in workbook.worksheets:
        sheet.reset_dimensions()  # many programs record them wrongly
        if sheet.sheet_state == "visible":
            sheets[sheet.title] = list(sheet.iter_rows(values_only=True))
    return sheets


def _choose(sheets: dict[str, list[tuple[Any, ...]]], path: Path, name: str | None) -> str:
    if name is not None:
        if name not in sheets:
            raise InputError(f"has no sheet {quote(name)}; {suggest(name, sheets)}", path)
        return name
    filled = [
        title
        for title, rows in sheets.items()
        if any(cell is not None for row in rows for cell in row)
    ]
    if not filled:
        raise InputError("expected a table, but every sheet is empty", path)
    if len(filled) > 1:
        message = (
            f"{path}: read the sheet {quote(filled[0])}; name another with --set problem.sheet=NAME"
        )
        warnings.warn(message, HillwalkWarning, stacklevel=2)
    return filled[0]


def _text(value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
        return Stored(int(value) if value == int(value) and abs(value) < 2**53 else value)
    return "" if value is None else str(value).strip()

"""Tools, which a step holds while it works, and stocks, which it uses up."""

from __future__ import annotations

import collections
import math
from collections.abc import Mapping, Sequence

import numpy as np

from hillwalk import note_unread
from hillwalk_schedules import ALWAYS, Origin, Pool, Stock
from hillwalk_shop._tables.cells import amounts_in, memoized, origins, scale_of, unknown
from hillwalk_shop._tables.clock import Clock
from hillwalk_shop._tables.declared import STOCKS, TOOLS
from hillwalk_shop._tables.rows import Record
from hillwalk_tables import Columns, key_of, read_column


class _Supplies:
    """Some things by name, what arrives of each, and what each row of the routing needs."""

    def __init__(self, meaning: str, noun: str) -> None:
        self._meaning = meaning
        self._noun = noun
        self._index_of: dict[str, int] = {}
        self._things: list[tuple[str, Origin | None]] = []
        self._amounts: list[list[tuple[float, Origin]]] = []
        self._needs: dict[int, Mapping[int, float]] = {}
        self._scales: list[int] = []

    def _add(self, name: str, origin: Origin | None) -> int:
        if key_of(name) not in self._index_of:
            self._index_of[key_of(name)] = len(self._things)
            self._things.append((name, origin))
            self._amounts.append([])
        return self._index_of[key_of(name)]

    def _read_needs(self, rows: Sequence[Record], *, is_open: bool) -> None:
        """Read the rows' cells. If the list of things is open, a new name adds one."""

        def items(cell: str, origin: Origin) -> list[tuple[int, float]]:
            found = []
            for name, amount in amounts_in(cell, self._index_of, origin):
                if is_open and not name:  # a number alone is then the name
                    found.append((self._add(f"{amount:.15g}", None), 1.0))
                    continue
                keys = key_of(name), key_of(name).removesuffix("s")
                index = next((self._index_of[x] for x in keys if x in self._index_of), None)
                if index is None and not is_open:
                    raise unknown(origin, self._noun, name or cell, (x for x, _ in self._things))
                found.append((self._add(name, None) if index is None else index, amount))
            return found

        read = memoized(items)
        for row in (row for row in rows if self._meaning in row.cells):
            usual = row.cells.get("amount", 1) if self._meaning == "consumes" else 1
            needs: dict[int, float] = collections.defaultdict(float)
            for index, amount in read(row.cells[self._meaning], row.origin):
                needs[index] += usual if math.isnan(amount) else amount
                self._amounts[index].append((needs[index], row.origin))
            self._needs[row.origin.row] = needs
        self._scales = list(map(scale_of, self._amounts))

    def needs(self, row: Record, first: int = 0) -> tuple[tuple[int, int], ...]:
        """Return the units that a row needs of each thing. They are numbered from ``first``."""
        needs = self._needs.get(row.origin.row, {})
        return tuple((first + x, round(y * self._scales[x])) for x, y in needs.items() if y)

    def _tell_if_unused(self, columns: Columns) -> None:
        if not self._needs:
            why = f'no row of the routing names one under "{self._meaning}"'
            note_unread("the table", columns.table.path, why=why)


class Tools(_Supplies):
    def __init__(self, columns: Columns | None, rows: Sequence[Record]) -> None:
        super().__init__("tools", "a tool")
        self._counts: collections.Counter[int] = collections.Counter()
        if columns:
            names = read_column(columns, "tool")
            counts = read_column(columns, "count").tolist()
            for origin, name, count in zip(
                origins(columns, TOOLS.name), names, counts, strict=True
            ):
                index = self._add(name, origin)
                self._counts[index] += int(count)
                self._amounts[index].append((count, origin))
        self._read_needs(rows, is_open=columns is None)
        if columns:
            self._tell_if_unused(columns)

    def pools(self) -> list[Pool]:
        things = enumerate(zip(self._things, self._scales, strict=True))
        return [
            Pool(name, [(scale * self._counts.get(index, 1), ALWAYS)], scale, origin)
            for index, ((name, origin), scale) in things
            if self._needs
        ]


class Stocks(_Supplies):
    def __init__(self, columns: Columns | None, rows: Sequence[Record], clock: Clock) -> None:
        super().__init__("consumes", "a stock")
        self._deliveries: dict[int, list[tuple[float, float]]] = collections.defaultdict(list)
        for row in rows:
            if ("consumes" in row.cells and not columns) or (
                "amount" in row.cells and "consumes" not in row.cells and row.cells["amount"]
            ):
                why = 'it needs a name under "consumes", and a table of stocks'
                note_unread("the amount consumed", row.origin.path, row.origin.line, why=why)
                break
        if not columns:
            return
        for origin, name, amount, arrives in zip(
            origins(columns, STOCKS.name),
            columns.text("stock"),
            read_column(columns, "amount").tolist(),
            np.nan_to_num(clock.moments(columns, "arrives")).tolist(),
            strict=True,
        ):
            index = self._add(name, origin)
            self._deliveries[index].append((arrives, amount))
            self._amounts[index].append((amount, origin))
        self._read_needs(rows, is_open=False)
        self._tell_if_unused(columns)

    def stocks(self, clock: Clock) -> list[Stock]:
        stocks = []
        for index, (name, origin) in enumerate(self._things if self._needs else ()):
            scale = self._scales[index]
            deliveries = sorted(self._deliveries[index])
            units = [(max(0, clock.tick(x)), round(scale * amount)) for x, amount in deliveries]
            stocks.append(Stock(name, units, scale, origin))
        return stocks

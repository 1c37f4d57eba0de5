"""The bids of an instance, from the dissertation's format, a table of bids, or a network."""

from __future__ import annotations

import collections
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hillwalk import Array, InputError, Numbers, as_numbers, quote
from hillwalk_tables import (
    Column,
    Columns,
    Layout,
    Table,
    find_columns,
    folded,
    grid_columns,
    no_header,
    tell_of_grid,
)

MOST_TASKS = 10_000
MOST_WORKERS = 10**6
HIGHWAY = Layout(
    "bids",
    "A row for each bid, with its cost in each slot. There are as many slots as tasks.",
    [
        Column("task", "text", "The task.", ("segment", "job")),
        Column("worker", "text", "Who bids for it.", ("company", "bidder", "contractor")),
    ],
    [("task", "worker")],
    others="slot",
)
RECEIVERS = Layout(
    "bids",
    "A row for each node of a network, with the cost of a receiver there in each slot.",
    [
        Column("node", "name", "The node.", ("name", "site", "id")),
        Column("links", "list", "The nodes that it sends to.", ("links to", "sends to", "to")),
    ],
    [("node", "links")],
    others="slot",
)
TASK, WORKER = ({column.name: column.headings} for column in HIGHWAY.columns)


class Origin(NamedTuple):
    """What only a table of bids says: its slots' headings, their unit, and each bid's row."""

    slot_names: Sequence[str] = ()
    unit: str = ""
    rows: Sequence[int] = ()


class Bids(NamedTuple):
    """A row of costs by slot for each worker, and the task that each worker bids for."""

    tasks: list[Any]
    workers: list[Any]
    task_of: Array
    costs: Array
    origin: Origin = Origin()


def from_numbers(path: Path) -> Bids:
    numbers = Numbers.from_file(path)
    workers = numbers.integer("the number of workers", 1, MOST_WORKERS)
    tasks = numbers.integer("the number of tasks", 1, min(workers, MOST_TASKS))
    task_of = np.full(workers, -1)
    for task in range(tasks):
        count, first, last = numbers.integers(
            3, f"the workers of task {task + 1}", 1, workers
        ).tolist()
        if last - first + 1 != count or (task_of[first - 1 : last] >= 0).any():
            message = (
                "expected a count, then the first and last of that many workers with no other task"
            )
            raise numbers.error(f"{message}, got {count} {first} {last}")
        task_of[first - 1 : last] = task
    if (task_of < 0).any():
        raise numbers.error(f"worker {np.argmin(task_of) + 1} is in no task's range")
    costs = numbers.array(workers * tasks, f"the costs of {workers} workers in {tasks} slots")
    numbers.finish()
    return Bids(
        list(range(1, tasks + 1)),
        list(range(1, workers + 1)),
        task_of,
        costs.reshape(workers, tasks),
    )


def from_memory(data: Any) -> Bids:
    try:
        blocks = [
            as_numbers(block, f"the bids for task {task}", 2) for task, block in enumerate(data, 1)
        ]
    except TypeError:
        raise InputError("expected a list with a matrix for each task: workers by slots") from None
    for task, block in enumerate(blocks, 1):
        if block.shape[1] != len(blocks) or not len(block):
            raise InputError(
                f"expected bids with {len(blocks)} slots for task {task}, got shape {block.shape}"
            )
    task_of = np.repeat(np.arange(len(blocks)), list(map(len, blocks)))
    costs = np.concatenate(blocks) if blocks else np.zeros((0, 0))
    return Bids(list(range(1, len(blocks) + 1)), list(range(1, len(costs) + 1)), task_of, costs)


def from_table(table: Table) -> Bids:
    if columns := find_columns(table, HIGHWAY):
        return _highway(columns)
    if columns := find_columns(table, RECEIVERS):
        return _receivers(columns)
    wanted = 'a header with "task" and "worker", or "node" and "links", then a column per slot'
    raise no_header(table, wanted, HIGHWAY, RECEIVERS)


def _highway(columns: Columns) -> Bids:
    tasks = columns.text("task")
    workers = columns.text("worker")
    index_of = {task: index for index, task in enumerate(dict.fromkeys(tasks))}
    lines: dict[tuple[str, str], int] = {}
    for bid, row in zip(zip(tasks, workers, strict=True), columns.rows, strict=True):
        if lines.setdefault(bid, row.line) != row.line:
            message = f"{quote(bid[1])} bids for {quote(bid[0])} again, after line {lines[bid]}"
            raise InputError(message, columns.table.path, row.line)
    slots = columns.series(grid_columns(columns))
    if len(slots) != len(index_of):
        counts = f"expected {len(index_of)} columns of costs, got {len(slots)}"
        last = ", ".join(quote(columns.header.cell(index)) for index in sorted(slots)[-12:])
        message = f"{counts}; there are as many slots as tasks" + f", and these are {last}" * bool(
            last
        )
        raise InputError(message, columns.table.path, columns.header.line)
    task_of = np.array([index_of[task] for task in tasks], np.int64)
    origin = _origin(columns, slots, columns.positions())
    return Bids(list(index_of), workers, task_of, columns.numbers(slots), origin)


def _origin(columns: Columns, slots: list[int], rows: Array) -> Origin:
    """A word in brackets that all headings end with, as in "May (EUR)", is the unit."""
    headings = [str(columns.header.cell(index)) for index in slots]
    parts = [re.fullmatch(r"(.+?) ?[(\[]([^\d()\[\]]{1,12})[)\]]", each) for each in headings]
    units = {found and found[2] for found in parts}
    unit = (units.pop() if len(units) == 1 else None) or ""
    names = [found[1] for found in parts if found] if unit else headings
    is_numbered = names == [str(slot + 1) for slot in range(len(names))]
    return Origin(() if is_numbered else names, unit, rows.tolist())


def _receivers(columns: Columns) -> Bids:
    """Make a task of each strong component that no link enters; the signal reaches all the rest."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    nodes = columns.text("node", distinct=True)
    starts, ends = _links(columns, nodes)
    network = coo_array((np.ones(len(starts)), (starts, ends)), shape=(len(nodes), len(nodes)))
    _, component = connected_components(network.tocsr(), connection="strong")
    entered = component[ends][component[starts] != component[ends]]
    chosen = np.flatnonzero(~np.isin(component, entered))
    task_of = {each: task for task, each in enumerate(dict.fromkeys(component[chosen].tolist()))}
    months = columns.series(grid_columns(columns))[: len(task_of)]
    if len(months) < len(task_of):
        message = f"it needs {len(task_of)} receivers, one a month, but has {len(months)} months"
        raise InputError(message, columns.table.path, columns.header.line)
    tasks = np.array([task_of[each] for each in component[chosen].tolist()], np.int64)
    tell_of_grid(columns, months, unit="")
    costs = columns.numbers(months)[chosen]
    origin = _origin(columns, months, columns.positions()[chosen])
    workers = [nodes[node] for node in chosen]
    return Bids(list(range(1, len(task_of) + 1)), workers, tasks, costs, origin)


def _links(columns: Columns, nodes: list[str]) -> tuple[Array, Array]:
    known = set(nodes)
    links = []
    for start, cell in enumerate(columns.cells("links")):
        # Names with spaces in them need a comma, a semicolon or a bar between them.
        mark = r"[,;|]" if re.search(r"[,;|]", cell) else r"\s"
        names = [cell] if cell in known else map(str.strip, re.split(mark, cell))
        links += [(start, name) for name in names if name]
    index_of = {node: index for index, node in enumerate(nodes)}
    spellings = collections.Counter(map(folded, nodes))
    by_spelling = {folded(x): index for x, index in index_of.items() if spellings[folded(x)] == 1}
    ends = [index_of.get(name, by_spelling.get(folded(name), -1)) for _, name in links]
    if -1 in ends:
        start, name = links[ends.index(-1)]
        message = f"the link to {quote(name)} leads to no node"
        raise InputError(message, columns.table.path, columns.rows[start].line)
    return np.array([start for start, _ in links], np.int64), np.array(ends, np.int64)

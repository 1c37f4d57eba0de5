"""The table of awards, read back after the client may have edited it."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, note_breach, quote, warn
from hillwalk_bidding._bids import TASK, WORKER
from hillwalk_bidding._description import BIDDERS, EVERY_TASK, ONE_AT_A_TIME
from hillwalk_bidding._view import BiddingView
from hillwalk_tables import Columns, Table, require_columns, tidy

_FREE = -1
_HEADINGS = TASK | WORKER | {"slot": ("slot", "month", "period"), "when": ("when",)}


def read_awards(problem: BiddingView, table: Table) -> tuple[Array, Array]:
    """Give each task's worker and slot. What breaks a rule is noted, and mended at least cost."""
    columns = require_columns(table, _HEADINGS, ("task", "worker", "slot"), may_be_empty=True)
    tasks = columns.find("task", problem.tasks, "a task")
    is_first = np.isin(np.arange(len(tasks)), np.unique(tasks, return_index=True)[1])
    columns.require(is_first, "task", "a task that has no earlier row")
    wanted = np.full(problem.task_count, _FREE)
    wanted[tasks] = _slots_in(columns, problem)
    slots = _distinct_slots(problem, wanted)
    return _workers(problem, columns, tasks, slots, wanted), slots


def _slots_in(columns: Columns, problem: BiddingView) -> Array:
    """Read each row's slot, by its number or its heading in the bids. A blank gives none."""
    count = problem.task_count
    names = problem.origin.slot_names
    known = {name: slot for slot, name in enumerate(names)}
    known |= {str(slot + 1): slot for slot in range(count)} | {"": _FREE}
    cells = columns.cells("slot")
    columns.require(np.array([x in known for x in cells], bool), "slot", f"1 to {count:,}")
    slots = np.array([known[cell] for cell in cells], np.int64)
    for row, slot, when in zip(columns.rows, slots, columns.cells("when"), strict=True):
        if names and when and slot != _FREE and when != names[slot]:
            message = f'"slot" decides, so this row is in {quote(names[slot])}, not {quote(when)}'
            warn(message, columns.table.path, row.line, calm=True)
            break
    return slots


def _distinct_slots(problem: BiddingView, wanted: Array) -> Array:
    """Leave each slot to one task, and give the tasks that are left the slots that are."""
    from scipy.optimize import linear_sum_assignment

    slots = wanted.copy()
    holders: dict[int, int] = {}
    for task, slot in enumerate(wanted.tolist()):
        if slot != _FREE and holders.setdefault(slot, task) != task:
            slots[task] = _FREE
    left = np.flatnonzero(slots == _FREE)
    free = np.setdiff1d(np.arange(problem.task_count), slots)
    slots[left] = free[linear_sum_assignment(problem.cheapest[np.ix_(left, free)])[1]]
    for task in left.tolist():
        name = quote(problem.tasks[task])
        outcome = f"it is scored in slot {slots[task] + 1}"
        if wanted[task] == _FREE:
            note_breach(EVERY_TASK, f"task {name} has no slot; {outcome}")
        else:
            other = quote(problem.tasks[holders[wanted[task]]])
            clash = f"task {name} shares slot {wanted[task] + 1} with task {other}"
            note_breach(ONE_AT_A_TIME, f"{clash}; {outcome}")
    return slots


def _workers(
    problem: BiddingView, columns: Columns, tasks: Array, slots: Array, wanted: Array
) -> Array:
    """Give each task its row's worker if the rules allow, or else the lowest bidder in its slot."""
    workers: Array = problem.cheapest_worker[np.arange(problem.task_count), slots]
    is_filled = np.array([bool(cell) for cell in columns.peek("worker")], bool)
    names = list(dict.fromkeys(problem.workers))
    chosen = columns.where(is_filled).find("worker", names, "a worker")
    bids = zip(problem.task_of.tolist(), problem.workers, strict=True)
    index_of = {bid: index for index, bid in enumerate(bids)}
    for task, name in zip(tasks[is_filled].tolist(), (names[x] for x in chosen), strict=True):
        worker = index_of.get((task, name))
        about = f"task {quote(problem.tasks[task])}"
        outcome = f"it is scored with worker {quote(problem.workers[workers[task]])}"
        if worker is None:
            note_breach(BIDDERS, f"worker {quote(name)} has no bid for {about}; {outcome}")
            continue
        slot = slots[task]
        surplus = (problem.costs[worker, slot] - problem.cheapest[task, slot]).item()
        if not (problem.awards_lowest_bids and surplus):
            workers[task] = worker
        elif slot == wanted[task]:  # in another slot, the row has been noted already
            excess = f"{tidy(surplus)} more than the lowest bid for {about} in slot {slot + 1}"
            advice = "bidding-codes keeps the workers"
            warn(f"worker {quote(name)} asks {excess}; {outcome} ({advice})", columns.table.path)
    return workers

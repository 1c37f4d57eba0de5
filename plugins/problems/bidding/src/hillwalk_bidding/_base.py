"""What both formulations share: the bids, the transformation, and plans in files."""

from __future__ import annotations

import abc
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from hillwalk import Array, Description, InputError, quote
from hillwalk_bidding import _awards, _bids, _description
from hillwalk_tables import ReadsTables, format_table, peek_text

_FREE = -1


class BiddingBase(ReadsTables):
    """A plan gives each task a worker and a slot of its own.

    Attributes
    ----------
    cheapest, cheapest_worker
        The transformation: the lowest bid for each task and slot, and the first worker to make it.
    """

    trial_evaluations = 150
    example = Path(__file__).with_name("examples") / "worked-example.txt"
    full_example = example.with_name("resurfacing.csv")
    python_only = frozenset({"origin"})
    __stored_as__: ClassVar = {"origin": None}

    awards_lowest_bids: ClassVar[bool] = False
    """Whether a task can go only to its lowest bidder in its slot."""

    @abc.abstractmethod
    def to_plan(self, values: Array) -> tuple[Array, Array]:
        """Give each task's worker and slot."""

    @abc.abstractmethod
    def from_plan(self, workers: Array, slots: Array) -> Array:
        """Undo `to_plan`."""

    layouts = (_bids.HIGHWAY, _bids.RECEIVERS)

    def read(self, path: Path) -> None:
        if re.match(r"\s*\d+[^\S\n]+\d+[^\S\n]*(\n|$)", peek_text(path)):
            self.take(_bids.from_numbers(path))
        else:
            self.take(_bids.from_table(self.read_table(path)))

    def load(self, data: Any) -> None:
        self.take(_bids.from_memory(data))

    def take(self, bids: _bids.Bids) -> None:
        """Keep the bids, and reduce them to a cost for each task and slot."""
        self.tasks, self.workers, self.task_of, self.costs, self.origin = bids
        self.task_count = count = len(self.tasks)
        if not count:
            raise InputError("the instance is empty: it has no tasks")
        if not np.abs(self.costs.astype(float)).max() * (count + 4) < 2**62:
            raise InputError(
                "the costs are so large that their sum could overflow; scale them down"
            )
        self.costs = np.ascontiguousarray(self.costs)
        self.bidders = np.argsort(self.task_of, kind="stable")
        self.first_bidder = np.searchsorted(self.task_of[self.bidders], np.arange(count + 1))
        groups = np.split(self.bidders, self.first_bidder[1:-1])
        self.cheapest_worker = np.array(
            [group[self.costs[group].argmin(axis=0)] for group in groups]
        )
        self.cheapest = np.take_along_axis(self.costs, self.cheapest_worker, axis=0)

    def generate(self, size: int, rng: np.random.Generator) -> str:
        if size > _bids.MOST_TASKS:
            raise InputError(f"size must be at most {_bids.MOST_TASKS:,}, got {size:,}")
        counts = rng.integers(2, 6, size, endpoint=True)
        ranges = np.column_stack([counts, counts.cumsum() - counts + 1, counts.cumsum()])
        costs = rng.integers(10, 99, (counts.sum(), size), endpoint=True)
        blocks = (
            "\n".join(" ".join(map(str, row)) for row in each.tolist()) for each in (ranges, costs)
        )
        return "\n\n".join([f"{len(costs)} {size}", *blocks]) + "\n"

    def export(self, values: Array) -> Any:
        return self._entries(*self.to_plan(values))

    def _entries(self, workers: Array, slots: Array) -> list[dict[str, Any]]:
        return [
            {
                "task": task,
                "worker": self.workers[worker],
                "slot": slot + 1,
                "cost": self.costs[worker, slot].item(),
            }
            for task, worker, slot in zip(self.tasks, workers.tolist(), slots.tolist(), strict=True)
        ]

    def parse(self, solution: Any, partial: bool = False) -> Array:
        workers, slots = np.full((2, self.task_count), _FREE)
        task_named = {str(task): index for index, task in enumerate(self.tasks)}
        bid_named = {
            (task, str(name)): index
            for index, (task, name) in enumerate(
                zip(self.task_of.tolist(), self.workers, strict=True)
            )
        }
        slot_named = {str(slot + 1): slot for slot in range(self.task_count)}
        for entry in solution if isinstance(solution, list) else [None]:
            if not (isinstance(entry, Mapping) and {"task", "worker", "slot"} <= entry.keys()):
                raise InputError(
                    'expected a list of entries, each with "task", "worker" and "slot"'
                )
            task = _look_up(
                task_named,
                str(entry["task"]),
                f"task {quote(entry['task'])} is not in the instance",
            )
            slot = _look_up(
                slot_named,
                str(entry["slot"]),
                f"slot {quote(entry['slot'])} is not in the instance",
            )
            if slots[task] != _FREE or slot in slots:
                twice = "task" if slots[task] != _FREE else "slot"
                raise InputError(f"{twice} {quote(entry[twice])} appears twice")
            no_bid = f"worker {quote(entry['worker'])} has no bid for task {quote(entry['task'])}"
            workers[task] = _look_up(bid_named, (task, str(entry["worker"])), no_bid)
            slots[task] = slot
        missing = np.flatnonzero(slots == _FREE)
        if len(missing) and not partial:
            raise InputError(f"task {quote(self.tasks[missing[0]])} is missing")
        slots[missing] = np.setdiff1d(np.arange(self.task_count), slots)
        workers[missing] = self.cheapest_worker[missing, slots[missing]]
        return self.from_plan(workers, slots)

    def describe_solution(self, values: Array) -> Description:
        return _description.describe(self, *self.to_plan(values))

    def format_solution(self, values: Array, suffix: str) -> str:
        return format_table(_description.awards_table(self, *self.to_plan(values)))

    def read_solution(self, path: Path) -> Any:
        return self._entries(*_awards.read_awards(self, self.read_table(path)))

    def plot(self, values: Array, axes: Any) -> None:
        _description.draw(self, *self.to_plan(values), axes)


def _look_up(known: Mapping[Any, int], key: Any, complaint: str) -> int:
    if key not in known:
        raise InputError(complaint)
    return known[key]

"""A plan as the client wants it: who is awarded each task, when, and at what cost."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from hillwalk import Array, Cell, Description, KeyFigure, PlanTable, Rule
from hillwalk_bidding._bids import HIGHWAY
from hillwalk_bidding._view import BiddingView
from hillwalk_pictures import ALERT, belongs_to, legend, name_cells, name_ticks
from hillwalk_tables import tidy

EVERY_TASK = "a slot for each task"
ONE_AT_A_TIME = "one task in each slot"
BIDDERS = "only bidders"

_MOST_FRAMED = 30  # tasks whose cells have room for a frame
_MOST_LABELED = 15
_MOST_CELLS = 1000  # along an edge of the picture, which has no more pixels


def describe(problem: BiddingView, workers: Array, slots: Array) -> Description:
    costs = problem.costs[workers, slots]
    unit = problem.origin.unit
    by_worker = _workers_table(problem, workers, costs)
    premium = (costs - problem.cheapest.min(axis=1)).sum()
    hard_rules = [EVERY_TASK, ONE_AT_A_TIME, BIDDERS]
    return Description(
        key_figures=[
            KeyFigure("objective", tidy(costs.sum().item(), 15), unit),
            KeyFigure("tasks", problem.task_count),
            KeyFigure("bids", len(problem.workers)),
            KeyFigure("workers with a task", len(by_worker.rows)),
            KeyFigure("dearest task", tidy(costs.max().item()), unit),
            KeyFigure("cost above the lowest bids", tidy(premium.item()), unit),
        ],
        tables=[awards_table(problem, workers, slots), by_worker],
        rules=[Rule("bids", costs.sum()), *map(Rule, hard_rules)],
    )


def awards_table(problem: BiddingView, workers: Array, slots: Array) -> PlanTable:
    origin = problem.origin
    tasks = np.argsort(slots)
    winners = workers[tasks].tolist()
    columns: dict[str, Sequence[Cell]] = {
        "slot": range(1, problem.task_count + 1),
        "task": [problem.tasks[task] for task in tasks],
        "worker": [problem.workers[worker] for worker in winners],
        "cost": problem.costs[workers, slots][tasks].tolist(),
    }
    if origin.slot_names:
        columns["when"] = origin.slot_names
    columns["best other bid"] = [
        _best_other_bid(problem, worker, slot) for slot, worker in enumerate(winners)
    ]
    columns["lowest bid in any slot"] = problem.cheapest.min(axis=1)[tasks].tolist()
    amounts = "cost", "best other bid", "lowest bid in any slot"
    return PlanTable(
        "awards",
        list(columns),
        list(zip(*columns.values(), strict=True)),
        units=dict.fromkeys(amounts, origin.unit) if origin.unit else {},
        by=["worker"],
        sources={HIGHWAY.name: [origin.rows[x] for x in winners]} if origin.rows else {},
        editable=True,
    )


def _best_other_bid(problem: BiddingView, worker: int, slot: int) -> float | None:
    task = problem.task_of[worker]
    bidders = problem.bidders[problem.first_bidder[task] : problem.first_bidder[task + 1]]
    return min(problem.costs[bidders[bidders != worker], slot].tolist(), default=None)


def _workers_table(problem: BiddingView, workers: Array, costs: Array) -> PlanTable:
    """One worker, such as a company, can have a bid for each of several tasks."""
    won: dict[Cell, list[float]] = {}
    for worker, cost in zip(workers.tolist(), costs.tolist(), strict=True):
        won.setdefault(problem.workers[worker], []).append(cost)
    rows = [(name, len(amounts), tidy(sum(amounts))) for name, amounts in won.items()]
    units = {"cost": problem.origin.unit} if problem.origin.unit else {}
    return PlanTable("workers", ("worker", "tasks", "cost"), rows, units=units, by=["worker"])


def draw(problem: BiddingView, workers: Array, slots: Array, axes: Any) -> None:
    """Show how dear each slot is for each task, and mark the awards."""
    from matplotlib.patches import Rectangle

    count = problem.task_count
    step = -(-count // _MOST_CELLS)
    edge = count - 0.5
    # Marks need a quiet background where the cells are small.
    image = axes.imshow(
        problem.cheapest[::step, ::step] - problem.cheapest[::step].min(axis=1, keepdims=True),
        cmap="Blues",
        alpha=1 if count <= _MOST_FRAMED else 0.5,
        extent=(-0.5, edge, edge, -0.5),
    )
    if count <= _MOST_FRAMED:
        for task, slot in enumerate(slots.tolist()):
            frame = Rectangle((slot - 0.5, task - 0.5), 1, 1, fill=False, color=ALERT, linewidth=2)
            mark = axes.add_patch(frame)
            frame.set(clip_on=False, zorder=3)
            belongs_to(frame, "worker", problem.workers[workers[task]])
    else:
        mark = axes.scatter(slots, range(count), np.clip(1200 / count, 2, 24), ALERT, linewidths=0)
    if count <= _MOST_LABELED:
        texts = [[f"{tidy(cost, 6):,}" for cost in row] for row in problem.cheapest.tolist()]
        for task, (worker, slot) in enumerate(zip(workers, slots, strict=True)):
            cost = tidy(problem.costs[worker, slot].item(), 6)
            name = f"worker {problem.workers[worker]}"
            texts[task][slot] = (
                f"{problem.workers[worker] if problem.origin.rows else name}\n{cost:,}"
            )
        name_cells(axes, texts)
    name_ticks(axes.xaxis, problem.origin.slot_names or range(1, count + 1))
    name_ticks(axes.yaxis, problem.tasks)
    axes.set(xlabel="slot", ylabel="task")
    legend(axes, {"awarded": mark})
    unit = f" ({problem.origin.unit})" if problem.origin.unit else ""
    axes.figure.colorbar(
        image,
        cax=axes.inset_axes((1.03, 0, 0.04, 0.85)),
        label=f"above the task's lowest bid{unit}",
    )

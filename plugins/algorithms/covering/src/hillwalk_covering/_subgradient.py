"""Multipliers by subgradient steps, and from a cover by a linear program."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array, compiled, copy_values
from hillwalk_covering._relaxation import Relaxation
from hillwalk_linear import LinearProgram

WINDOW = 20


@compiled
def take_window(relaxation: Relaxation, target: float, factor: float, trial: Array) -> float:
    """Take steps from ``trial`` toward a target, and keep the best multipliers in the relaxation.

    Gives how far the core's bounds spread, as a share of the highest.
    """
    lowest = math.inf
    highest = -math.inf
    for _ in range(WINDOW):
        value = relaxation.core.price(trial, relaxation.prices)
        if value > highest:
            copy_values(trial, relaxation.multipliers)
        lowest, highest = min(lowest, value), max(highest, value)
        length = factor * max(target - value, 0.0) / max(_find_slack(relaxation, trial), 1.0)
        for row in range(len(trial)):
            trial[row] = max(0.0, trial[row] + length * relaxation.counts[row])
    return (highest - lowest) / max(abs(highest), 1e-12)


@compiled
def _find_slack(relaxation: Relaxation, trial: Array) -> float:
    """Put the subgradient in ``counts``, and give its squared length."""
    core = relaxation.core
    slack = relaxation.counts
    norm = 0.0
    for row in range(len(slack)):
        slack[row] = int(relaxation.open_rows[row])
    for column in range(core.width):
        if relaxation.prices[column] < 0.0:
            for row in core.column(column):
                slack[row] -= 1
    for row in range(len(slack)):
        if trial[row] > 0.0 or slack[row] > 0:
            norm += slack[row] * slack[row]
    return norm


def from_cover(relaxation: Relaxation, cover: Array) -> Array:
    """Give multipliers under which a cover looks as good as it can (p2d).

    Only open rows that it covers once get any, and no column of the core or the cover may cost less
    than its rows. Its columns of negative reduced cost must cost just that, if they all can.
    All multipliers are 0 if the run ends first.
    """
    from scipy import sparse

    whole = relaxation.whole
    columns = np.union1d(relaxation.core_columns(), cover)
    columns = columns[np.isfinite(whole.costs[columns])]
    once = np.bincount(whole.entries(cover)[0], minlength=whole.height) == 1
    wanted = np.flatnonzero(once & relaxation.open_rows)
    multipliers = np.zeros(whole.height)
    if not (len(wanted) and len(columns)):
        return multipliers
    rows, owners = whole.entries(columns)
    shape = (len(columns), whole.height)
    matrix = sparse.csr_array((np.ones(len(rows)), (owners, rows)), shape)[:, wanted]
    tight = np.isin(columns, cover) & (relaxation.reduced[columns] < 0)
    costs = whole.costs[columns]
    for least in (np.where(tight, costs, -np.inf), -np.inf):
        program = LinearProgram(least, costs, presolve="on")
        program.add_columns(-np.ones(len(wanted)), matrix)
        if optimum := program.attempt():
            multipliers[wanted] = np.maximum(optimum.values, 0)
        if program.status != "infeasible":
            break
    return multipliers

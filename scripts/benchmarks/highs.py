"""HiGHS as a peer. OR-Tools bundles another copy of it, so this one runs in a new process."""

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from hillwalk import Array


class Answer(NamedTuple):
    """The best objective, or inf; the bound; and the time without building the model."""

    objective: float
    bound: float
    seconds: float

    @property
    def is_proved(self) -> bool:
        return self.objective - self.bound <= 1e-6 * abs(self.objective)


def minimize(costs: Array, matrix: Any, lower: Array, upper: Array, seconds: float) -> Answer:
    """Choose zeros and ones for the columns, on one thread, with each row between its limits."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_solve, costs, sparse.csc_array(matrix), lower, upper, seconds).result()


def _solve(costs: Array, matrix: Any, lower: Array, upper: Array, seconds: float) -> Answer:
    import highspy

    solver, model = highspy.Highs(), highspy.HighsLp()
    options = {"output_flag": False, "threads": 1, "time_limit": float(seconds), "mip_rel_gap": 0.0}
    for name, value in options.items():
        solver.setOptionValue(name, value)
    model.num_row_, model.num_col_ = matrix.shape
    model.col_cost_, model.row_lower_, model.row_upper_ = costs, lower, upper
    model.col_lower_, model.col_upper_ = np.zeros(len(costs)), np.ones(len(costs))
    model.a_matrix_.start_, model.a_matrix_.index_ = matrix.indptr, matrix.indices
    model.a_matrix_.value_ = matrix.data
    model.integrality_ = [highspy.HighsVarType.kInteger] * len(costs)
    solver.passModel(model)
    began = time.perf_counter()
    solver.run()
    info = solver.getInfo()
    return Answer(info.objective_function_value, info.mip_dual_bound, time.perf_counter() - began)

"""A linear program that HiGHS solves again from its last basis after each change."""

from __future__ import annotations

import math
import warnings
import weakref
from collections.abc import Callable
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from hillwalk import Array, HillwalkError, HillwalkWarning, quote, time_left
from hillwalk_linear._thread import run_apart

Status: TypeAlias = Literal["unsolved", "optimal", "infeasible", "unbounded", "stopped", "failed"]

_PRIMAL = 4
_DUAL = 1
# HiGHS's model statuses that answer the question. Any other is a failure.
_STATUSES: dict[str, Status] = {
    "kOptimal": "optimal",
    "kInfeasible": "infeasible",
    "kUnbounded": "unbounded",
    "kInterrupt": "stopped",
    "kTimeLimit": "stopped",
    "kIterationLimit": "stopped",
    "kObjectiveBound": "stopped",
    "kObjectiveTarget": "stopped",
}


class SolverError(HillwalkError):
    """HiGHS failed, so nothing is known about the program's optimum."""


class Optimum(NamedTuple):
    """The least cost, each column's value, and what raising each row's limit adds to the cost."""

    cost: float
    values: Array
    duals: Array


class LinearProgram:
    """Minimize the columns' cost, with each row between two limits.

    Limits are arrays or single numbers, and may be infinite. A checkpoint does not hold the basis,
    so a part resumes exactly only if its optimum is unique, or if it makes a new program each time.

    Parameters
    ----------
    options
        HiGHS's options, by name.

    Attributes
    ----------
    status
        How the last solve ended: "optimal", "infeasible", "unbounded", "stopped" before it had an
        answer, or "failed". It is "unsolved" at first.
    """

    __public__ = "status __init__ add_columns give_up_when solve attempt"

    def __init__(self, lower: Any, upper: Any, **options: Any) -> None:
        import highspy

        self.status: Status = "unsolved"
        self._solver = highspy.Highs()
        # The solver refers to itself, so its memory would wait for the garbage collector.
        weakref.finalize(self, self._solver.clearModel).atexit = False
        self._give_up: Callable[[], bool] | None = None
        self._refused: str | None = None
        defaults = {"output_flag": False, "threads": 1, "presolve": "off"}
        for name, value in (defaults | options).items():
            if _is_error(self._solver.setOptionValue(name, value)):
                message = f"HiGHS ignores the option {name} = {quote(value)}"
                warnings.warn(message, HillwalkWarning, stacklevel=2)
        count = np.broadcast(lower, upper).size
        none = np.zeros(0, np.int32)
        limits = _spread(lower, count), _spread(upper, count)
        entries = np.zeros(count, np.int32), none, np.zeros(0)
        self._note(self._solver.addRows(count, *limits, 0, *entries), "the rows' limits")

    def add_columns(self, costs: Any, matrix: Any, upper: Any = np.inf) -> None:
        """Add columns that go from 0 to ``upper``.

        ``matrix`` is an array with a row for each row, or the triple (entries, rows, columns).
        """
        from scipy import sparse

        if isinstance(matrix, tuple):
            entries, rows, columns = matrix
            matrix = sparse.coo_array(
                (entries, (rows, columns)), (self._solver.getNumRow(), len(costs))
            )
        packed = sparse.csc_array(matrix, dtype=float)
        count = packed.shape[1]
        limits = np.zeros(count), _spread(upper, count)
        entries = packed.indptr[:-1].astype(np.int32), packed.indices.astype(np.int32), packed.data
        answer = self._solver.addCols(count, _spread(costs, count), *limits, packed.nnz, *entries)
        self._note(answer, "some columns")

    def set_costs(self, columns: Array, costs: Any) -> None:
        count = len(columns)
        answer = self._solver.changeColsCost(count, columns.astype(np.int32), _spread(costs, count))
        self._note(answer, "a change of costs")

    def set_upper(self, columns: Array, upper: Any) -> None:
        count = len(columns)
        limits = np.zeros(count), _spread(upper, count)
        answer = self._solver.changeColsBounds(count, columns.astype(np.int32), *limits)
        self._note(answer, "a change of the columns' limits")

    def set_limits(self, row: int, lower: float, upper: float) -> None:
        self._note(self._solver.changeRowBounds(row, lower, upper), "a change of a row's limits")

    def give_up_when(self, condition: Callable[[], bool]) -> None:
        """Also stop any solve in which a condition comes true. HiGHS asks it now and then."""
        self._give_up = condition

    def solve(self, *, primal: bool = False, share: float = 1.0) -> Optimum | None:
        """Give the optimum, or None if there is none or the solve was stopped; see ``status``.

        Inside a run, a solve stops when the run's time is up or the run is interrupted.

        Parameters
        ----------
        primal
            Whether to use the primal simplex method, which is faster after new columns.
        share
            The most that the solve may take of the time that the run has left, from 0 to 1.

        Raises
        ------
        SolverError
            If HiGHS refused a part of the program, or failed to solve it.
        """
        self.status = "stopped"  # which stands if Ctrl-C raises an exception below
        if self._refused:
            self.status = "failed"
            raise SolverError(
                f"HiGHS refused {self._refused}: a number is too large, or an index is out of range"
            )
        left = time_left()
        reserve = (1.0 - share) * left if math.isfinite(left) else 0.0
        self._solver.setOptionValue("simplex_strategy", _PRIMAL if primal else _DUAL)
        status = self._run(reserve)
        if status == "failed":  # numerical trouble often comes from the last basis
            self._solver.clearSolver()
            status = self._run(reserve)
        self.status = status
        if status == "failed":
            words = self._solver.modelStatusToString(self._solver.getModelStatus())
            raise SolverError(f"HiGHS failed on a linear program, with the status {quote(words)}")
        if status != "optimal":
            return None
        if not self._solver.getNumCol():
            return Optimum(0.0, np.zeros(0), np.zeros(self._solver.getNumRow()))
        found = self._solver.getSolution()
        cost = self._solver.getObjectiveValue()
        return Optimum(cost, np.array(found.col_value), np.array(found.row_dual))

    def attempt(self, *, primal: bool = False, share: float = 1.0) -> Optimum | None:
        """Solve for a search that can go on without the optimum: a failure is only a warning."""
        try:
            return self.solve(primal=primal, share=share)
        except SolverError as error:
            warnings.warn(f"{error}; the run goes on without it", HillwalkWarning, stacklevel=2)
            return None

    def _run(self, reserve: float) -> Status:
        """Run HiGHS, and stop it once the run has no more than ``reserve`` seconds left."""
        if not self._solver.getNumCol():  # HiGHS would only say that the program is empty
            rows = self._solver.getLp()
            holds = max(rows.row_lower_, default=0) <= 0 <= min(rows.row_upper_, default=0)
            return "optimal" if holds else "infeasible"
        answer = run_apart(self._solver, lambda: time_left() <= reserve, self._give_up)
        status = _STATUSES.get(self._solver.getModelStatus().name, "failed")
        is_nan = status == "optimal" and math.isnan(self._solver.getObjectiveValue())
        return "failed" if _is_error(answer) or is_nan else status

    def _note(self, answer: Any, change: str) -> None:
        """Remember a change that HiGHS refused: what it holds is then not the caller's program."""
        if _is_error(answer):
            self._refused = self._refused or change


def _is_error(answer: Any) -> bool:
    return bool(answer.name == "kError")


def _spread(numbers: Any, count: int) -> Array:
    return np.array(np.broadcast_to(numbers, count), float)

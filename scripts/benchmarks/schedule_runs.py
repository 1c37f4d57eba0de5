"""Runs of `shop`, `project` and CP-SAT, each in its own process and rescored by the checker."""

import functools
import logging
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import hillwalk
from benchmarks import schedule_files, schedule_peer, table
from benchmarks.process import FAILED, GRACE_SECONDS, Outcome, run_alone
from benchmarks.schedule_checks import Checker, Score
from hillwalk_schedules import Statement

PEER = "CP-SAT"

_WARMING_SECONDS = 0.5


class Case(NamedTuple):
    """A file, what the checker has read in it, and the settings that Hillwalk needs for it."""

    name: str
    path: Path
    statement: Statement
    settings: dict[str, Any]


class Run(NamedTuple):
    """An outcome with the checker's score. ``fault`` says how the two disagree, if they do."""

    outcome: Outcome
    score: Score | None
    fault: str = ""

    @property
    def cost(self) -> float | None:
        return self.score.cost if self.score and not self.score.broken else None

    @property
    def is_faulty(self) -> bool:
        return bool(self.fault) or self.outcome.note == FAILED


def header() -> None:
    titles = "Solver", "Budget", "Seed", "Objective", "Search (s)", "Process (s)", "Peak MB", "Note"
    table.header("Instance", *titles)


def warm(case: Case, problem: str) -> None:
    """Fill the cache of compiled code, whose making takes time and memory."""
    settings = {key: x for key, x in case.settings.items() if key != "termination.target"}
    job = functools.partial(_solve, problem, case.path, settings, _WARMING_SECONDS, 0)
    run_alone(job, GRACE_SECONDS)


def runs_of(case: Case, solver: str, seconds: float, seeds: Sequence[int]) -> list[Run]:
    """Print a row for each run. The peer runs once, and 0 seconds ask for the first schedule."""
    runs = []
    for seed in seeds[:1] if solver == PEER else seeds:
        if solver == PEER:
            job = functools.partial(schedule_peer.solve, case.statement, seconds, seed)
        else:
            job = functools.partial(_solve, solver, case.path, case.settings, seconds, seed)
        outcome = run_alone(job, seconds + GRACE_SECONDS)
        runs.append(run := checked(case.statement, outcome, solver))
        table.row(
            case.name,
            solver,
            f"{seconds:g} s" if seconds else "first",
            seed,
            "none" if run.cost is None else f"{run.cost:,.10g}",
            f"{outcome.search_seconds:.1f}",
            f"{outcome.seconds:.1f}",
            f"{outcome.peak_bytes / 1e6:.0f}",
            ", ".join(filter(None, [outcome.note, run.fault])),
        )
    return runs


def _solve(
    problem: str, path: Path, settings: dict[str, Any], seconds: float, seed: int
) -> Outcome:
    logging.getLogger("hillwalk").setLevel(logging.ERROR)  # its notes would come between the rows
    budget: dict[str, Any] = {"time": seconds} if seconds else {"iterations": 0}
    result = hillwalk.solve(problem, path, seed=seed, settings=settings, **budget)
    note = result.stopped_by * (result.stopped_by not in ("time", "iterations"))
    figures = result.solution, result.objective, result.feasible, note
    return Outcome(*figures, search_seconds=result.seconds)


def checked(statement: Statement, outcome: Outcome, solver: str) -> Run:
    if outcome.solution is None:
        return Run(outcome, None)
    places = outcome.solution
    if solver != PEER:
        places = schedule_files.places_in(statement, places)
    checker = Checker(statement)
    score = checker.score(checker.completed(places))
    fault = ""
    if outcome.feasible and score.broken:
        fault = f"FAULT: claimed feasible, but breaks {score.broken[0]}"
    elif not (outcome.feasible or score.broken):
        fault = "FAULT: claimed infeasible"
    elif outcome.feasible and not math.isclose(outcome.objective, score.cost):
        fault = f"FAULT: claimed {outcome.objective}"
    return Run(outcome, score, fault)

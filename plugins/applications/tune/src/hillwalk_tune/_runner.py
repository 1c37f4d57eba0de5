"""Run a tuning's trials on workers that stay alive from one batch to the next."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from importlib import metadata
from typing import Any

import hillwalk
from hillwalk import HillwalkWarning, Recipe
from hillwalk_study import solve_job
from hillwalk_tune._spec import Spec, on
from hillwalk_tune._state import FAILED, Cost, State, Trial


def cost_of(job: Any) -> Cost:
    result, _ = solve_job(job)
    return result["violation"], -result["objective"] if result["maximize"] else result["objective"]


class Runner:
    """Fills in a state's costs. Close it to end the workers."""

    def __init__(self, spec: Spec, state: State, workers: int | None, cluster: str | None) -> None:
        self.state = state
        self.instances = spec.training + spec.held_out
        # A cluster's machines need not have the files.
        self.contents = [
            hillwalk.read_bytes(each.path) if cluster and each.path else b""
            for each in self.instances
        ]
        first = self.instances[0]
        needs = hillwalk.requirements(on(spec.recipe, first), first.path)
        needs["hillwalk-tune"] = metadata.version("hillwalk-tune")
        self._jobs: list[Any] = []
        self._ending: Any = hillwalk.executor(workers, cluster).map(cost_of, self._jobs, needs)

    def close(self) -> None:
        self._ending.close()

    def missing(self, trials: list[Trial]) -> list[Trial]:
        return [each for each in dict.fromkeys(trials) if each not in self.state.costs]

    def run(self, trials: list[Trial]) -> Iterator[None]:
        """Run those that the state lacks, and yield as each ends.

        One that fails runs again. It is the candidate's fault only if the recipe as given still
        runs; if not, the workers are at fault, and that error is raised.
        """
        failed = []
        for trial, outcome in self._outcomes(self.missing(trials)):
            if isinstance(outcome, Exception):
                failed.append(trial)
            else:
                self.state.costs[trial] = outcome
                yield
        for trial, outcome in list(self._outcomes(failed)):
            if isinstance(outcome, Exception):
                self._blame(trial, outcome)
            self.state.costs[trial] = FAILED if isinstance(outcome, Exception) else outcome
            yield

    def _blame(self, trial: Trial, error: Exception) -> None:
        control = next(self._outcomes([trial._replace(candidate=0)]))[1]
        if trial.candidate == 0 or isinstance(control, Exception):
            raise error
        message = f"candidate {trial.candidate} failed, and ranks last: {error}"
        warnings.warn(message, HillwalkWarning, stacklevel=1)

    def _outcomes(self, trials: list[Trial]) -> Iterator[tuple[Trial, Any]]:
        first = len(self._jobs)
        self._jobs += map(self._job, trials)
        for _ in trials:
            index, outcome = next(self._ending)
            self._jobs[index] = None
            yield trials[index - first], outcome

    def _job(self, trial: Trial) -> Any:
        located = self.instances[trial.instance]
        recipe = Recipe(self.state.candidates[trial.candidate].recipe | {"trace": False})
        return on(recipe, located), located.path, self.contents[trial.instance], trial.seed

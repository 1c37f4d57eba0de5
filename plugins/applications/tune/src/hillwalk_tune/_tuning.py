"""Rounds of proposing and racing, and then the winner's test on the instances kept out."""

from __future__ import annotations

import itertools
import math
import statistics
import time
from collections.abc import Iterator
from typing import Any

import numpy as np

from hillwalk_study import ENOUGH_INSTANCES, wilcoxon
from hillwalk_tune._proposals import Proposer, candidate_of
from hillwalk_tune._race import race
from hillwalk_tune._runner import Runner
from hillwalk_tune._space import Space
from hillwalk_tune._state import FIRST_RACING_SEED, Cost, State, Trial

_ELITES = 3
_CASES = 16
_FRESH_CASES = 2


class Tuning:
    """A case is an instance and a seed. Each round races on some fresh ones, and then the latest.

    Every step follows from the state, so an interrupted round is replayed from its stored costs.
    """

    def __init__(self, space: Space, state: State, runner: Runner) -> None:
        self.space = space
        self.spec = space.spec
        self.state = state
        self.runner = runner
        if not state.candidates:
            state.candidates.append(candidate_of(space.recall({}), self.spec.recipe))
        self.leader = state.elites[0]
        self._order = np.random.default_rng(self.spec.seed).permutation(len(self.spec.training))
        self._began = time.monotonic() - state.seconds

    @property
    def runs(self) -> int:
        return sum(trial.seed >= FIRST_RACING_SEED for trial in self.state.costs)

    def rounds(self) -> Iterator[None]:
        """Yield after each round, until the budget is spent or nothing is left to try."""
        state = self.state
        while state.newcomers or self._propose():
            oldest = _FRESH_CASES * state.rounds
            cases = range(oldest, oldest + _CASES)[::-1]
            ranking, is_whole = race(state.elites, state.newcomers, cases, self._measure)
            if not is_whole:  # a few cases outweigh nothing, but not a whole round
                self.leader = self.leader if state.rounds else ranking[0]
                return
            state.elites = ranking[:_ELITES]
            state.newcomers = []
            state.rounds += 1
            self.leader = ranking[0]
            yield

    def _propose(self) -> bool:
        before = len(self.state.candidates)
        try:
            self.state.newcomers = Proposer(self.space, self.state).propose(self.spec.proposals)
        finally:  # an interruption leaves none half proposed
            del self.state.candidates[before + len(self.state.newcomers) :]
        return bool(self.state.newcomers)

    def _measure(self, candidates: list[int], case: int) -> dict[int, Cost] | None:
        instance = int(self._order[case % len(self._order)])
        state = self.state
        seed = FIRST_RACING_SEED + case
        trials = [Trial(each, instance, seed) for each in candidates]
        if missing := len(self.runner.missing(trials)):
            if state.seconds >= self.spec.seconds or self.runs + missing > self.spec.runs:
                return None
            for _ in self.runner.run(trials):
                state.seconds = time.monotonic() - self._began
                state.save(unless_recent=True)
        return {trial.candidate: state.costs[trial] for trial in trials}

    def held_out(self) -> dict[str, Any]:
        """Run the given recipe and the leader on the instances kept out, with the same seeds."""
        first = len(self.spec.training)
        seeds = range(1, self.spec.seeds + 1)
        instances = range(first, first + len(self.spec.held_out))
        pairs = [
            (Trial(0, instance, seed), Trial(self.leader, instance, seed))
            for instance, seed in itertools.product(instances, seeds)
        ]
        for _ in self.runner.run([trial for pair in pairs for trial in pair]):
            self.state.save(unless_recent=True)
        costs = [(self.state.costs[given], self.state.costs[tuned]) for given, tuned in pairs]
        return compared(costs, len(instances))


def compared(costs: list[tuple[Cost, Cost]], instances: int) -> dict[str, Any]:
    """Sum up pairs of a given and a tuned run, which are in order of their instances."""
    gains = np.array([_gain(*pair) for pair in costs]).reshape(instances, -1)
    finite = [gain for gain in gains.ravel().tolist() if math.isfinite(gain)]
    # A difference in feasibility outweighs any in the objective.
    units = np.clip(gains, -1e30, 1e30)
    units = units.mean(axis=1) if instances >= ENOUGH_INSTANCES else units.ravel()
    return {
        "instances": instances,
        "runs": len(costs),
        "gain": statistics.fmean(finite) if finite else None,
        "compared": "instances" if instances >= ENOUGH_INSTANCES else "runs",
        "wins": int((units > 0).sum()),
        "ties": int((units == 0).sum()),
        "losses": int((units < 0).sum()),
        "p": wilcoxon(units),
        "feasible_before": sum(not given[0] for given, _ in costs),
        "feasible_after": sum(not tuned[0] for _, tuned in costs),
    }


def _gain(given: Cost, tuned: Cost) -> float:
    """Give the percent by which the tuned run is better, or an infinity if violations differ."""
    if given[0] != tuned[0]:
        return math.copysign(math.inf, given[0] - tuned[0])
    return 100 * (given[1] - tuned[1]) / (abs(given[1]) or abs(tuned[1]) or 1)

"""The newcomers of a round.

Other parts take seconds to compile and other numbers none, so few newcomers have untried parts.
"""

from __future__ import annotations

import bisect
import functools
import statistics
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import optuna
from optuna import distributions

from hillwalk_tune._space import Decisions, Dimension, Space
from hillwalk_tune._state import FAILED, FIRST_RACING_SEED, Candidate, State

_SHARE_UNTRIED = 0.3
_ATTEMPTS = 5


def candidate_of(decisions: Decisions, recipe: Any) -> Candidate:
    values = {dimension.name: value for dimension, value in decisions}
    return Candidate(dict(recipe.table), values, _parts(decisions))


def _parts(decisions: Decisions) -> dict[str, str]:
    return {dimension.name: value for dimension, value in decisions if dimension.is_slot}


class Proposer:
    """Adds candidates to a state. It is made anew for each round, from the state alone."""

    def __init__(self, space: Space, state: State) -> None:
        self.space = space
        self.state = state
        self.rng = np.random.default_rng([space.spec.seed, state.rounds])
        self.standings = standings(state)

    def propose(self, count: int) -> list[int]:
        first = len(self.state.candidates)
        untried = max(1, round(_SHARE_UNTRIED * count))
        changes = self._changes_of_one_part()
        while untried and (decisions := next(changes, None)):
            untried -= self._add(decisions)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)
            study = self._study()
            for attempt in range(_ATTEMPTS * count):
                if len(self.state.candidates) - first == count:
                    break
                # Every other one keeps an elite's parts, so that its numbers get their due.
                known = self._known_parts(of_elites=attempt % 2 == 0)
                is_free = untried > 0 and attempt % 2 == 1
                choose = functools.partial(_chosen, study.ask(), [] if is_free else known[:])
                decisions = self.space.walk(choose)
                untried -= self._add(decisions) and _parts(decisions) not in known
        return list(range(first, len(self.state.candidates)))

    def _add(self, decisions: Decisions) -> bool:
        recipe = self.space.recipe(decisions)
        candidates = self.state.candidates
        if recipe is None or any(each.recipe == recipe.table for each in candidates):
            return False
        candidates.append(candidate_of(decisions, recipe))
        return True

    def _changes_of_one_part(self) -> Iterator[Decisions]:
        """Give the leader with another part in one slot, the outermost slots first."""
        leader = self.state.candidates[self.state.elites[0]]
        changes = [
            (dimension.key.count("."), self.rng.random(), dimension.name, label)
            for dimension, _ in self.space.recall(leader.values)
            for label in (dimension.options if dimension.is_slot else ())
        ]
        for *_, name, label in sorted(changes):
            decisions = self.space.recall(leader.values | {name: label})
            if all(each.parts != _parts(decisions) for each in self.state.candidates):
                yield decisions

    def _known_parts(self, *, of_elites: bool) -> list[dict[str, str]]:
        """List the sets of parts that have run well enough to try again, the best first."""
        ranked = sorted(self.standings, key=self.standings.__getitem__)
        chosen = self.state.elites + ([] if of_elites else ranked)
        return [self.state.candidates[each].parts for each in chosen]

    def _study(self) -> optuna.Study:
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        seed = int(self.rng.integers(2**32))
        sampler = optuna.samplers.TPESampler(seed=seed, multivariate=True, group=True)
        study = optuna.create_study(sampler=sampler)
        for index, standing in self.standings.items():
            decisions = self.space.recall(self.state.candidates[index].values)
            trial = optuna.trial.create_trial(
                params={dimension.name: value for dimension, value in decisions},
                distributions={
                    dimension.name: _distribution(dimension) for dimension, _ in decisions
                },
                value=standing,
            )
            study.add_trial(trial)
        return study


def standings(state: State) -> dict[int, float]:
    """Give for each candidate the mean share of the runs on its instances that beat its own."""
    by_instance: dict[int, list[Any]] = {}
    for trial, cost in sorted(state.costs.items()):
        if cost != FAILED and trial.seed >= FIRST_RACING_SEED:
            by_instance.setdefault(trial.instance, []).append((cost, trial.candidate))
    shares: dict[int, list[float]] = {}
    for runs in by_instance.values():
        costs = sorted(cost for cost, _ in runs)
        for cost, candidate in runs:
            middle = (bisect.bisect_left(costs, cost) + bisect.bisect_right(costs, cost)) / 2
            shares.setdefault(candidate, []).append(middle / len(costs))
    return {candidate: statistics.fmean(shares[candidate]) for candidate in sorted(shares)}


def _distribution(dimension: Dimension) -> distributions.BaseDistribution:
    if (span := dimension.range) is None:
        return distributions.CategoricalDistribution(list(dimension.options))
    kind = distributions.IntDistribution if span.kind is int else distributions.FloatDistribution
    return kind(span.low, span.high, log=span.is_logarithmic)


def _chosen(trial: optuna.Trial, known: list[dict[str, str]], dimension: Dimension) -> Any:
    """Ask Optuna. ``known`` narrows to the sets of parts that agree with the choices so far."""
    name = dimension.name
    span = dimension.range
    if span is not None:
        suggest = trial.suggest_int if span.kind is int else trial.suggest_float
        return span.nearest(suggest(name, span.low, span.high, log=span.is_logarithmic))
    label = trial.suggest_categorical(name, list(dimension.options))
    if dimension.is_slot and known:
        label = label if any(each.get(name) == label for each in known) else known[0].get(name, "")
        known[:] = [each for each in known if each.get(name) == label]
    return dimension.nearest(label)

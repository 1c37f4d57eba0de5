"""The Metropolis rule and its cooling."""

from __future__ import annotations

import math
from typing import Any

from hillwalk import InputError, Score, compiled, parameter
from hillwalk_anneal._schedule import Scheduled

_HOPELESS = 20.0  # a change of this many temperatures passes once in 500 million draws
_COLDEST = 1e-200
_LEAST_GAIN = 0.001  # a smaller fall of the best cost in a stage counts as none


@compiled
def _as_floats(score: Score) -> Score:
    return Score(score.violation, float(score.cost))


class Metropolis(Scheduled):
    """Accept a worsening change d with probability exp(-d / temperature): simulated annealing.

    The temperature falls geometrically over the budget. Those not given are found from the first
    2% of the search or less, which accepts nothing worse. With ``cooling`` it falls in stages
    instead, whatever the budget. Kirkpatrick, Gelatt and Vecchi (1983).
    """

    start_temperature: float | None = parameter(None, "The first temperature.", above=0)
    end_temperature: float | None = parameter(None, "The last temperature.", above=0)
    start_acceptance: float = parameter(
        0.05,
        "The share of worsening changes that a found first temperature accepts.",
        above=0,
        below=1,
        tune=(1e-3, 0.8),
    )
    end_acceptance: float = parameter(
        1e-5,
        "The share that a found last temperature accepts.",
        above=0,
        below=1,
        tune=(1e-6, 0.05),
    )
    sweeps: float = parameter(
        0.0,
        "With a budget of fewer iterations per item, start_acceptance falls by the root of the "
        "shortfall.",
        at_least=0,
    )
    cooling: float | None = parameter(
        None, "The factor applied after each stage.", above=0, at_most=1
    )
    stage_length: int = parameter(1, "The iterations in a stage.", at_least=1)
    per_item: bool = parameter(
        False, "Whether stage_length is multiplied by the problem's size.", tune=False
    )
    extend_stage: bool = parameter(False, "Whether a new best starts the stage's count again.")
    patience: int = parameter(
        0, "End the search after this many stages in a row without gain; 0 never does.", at_least=0
    )

    def check(self) -> None:
        if (self.end_temperature or 0) > (self.start_temperature or math.inf):
            raise InputError("end_temperature must not be above start_temperature")
        if self.end_acceptance > self.start_acceptance:
            raise InputError("end_acceptance must not be above start_acceptance")
        if self.cooling is None and (self.stage_length > 1 or self.extend_stage or self.patience):
            raise InputError("stages need a cooling factor, such as cooling = 0.95")

    def lacks_scale(self) -> bool:
        return not (self.start_temperature and (self.end_temperature or self.cooling))

    def setup(self) -> None:
        super().setup()
        self.given_start = self.start_temperature or 0.0
        self.given_end = self.end_temperature or 0.0
        self.factor = self.cooling or 0.0
        self.cycles = not self.cooling  # stages take no notice of the budget
        self.temperature = self.hottest = self.given_start
        self.coldest = self.given_end or _COLDEST
        self.stage = min(self.stage_length * (self.problem.size if self.per_item else 1), 2**62)
        self.stage_start = 0
        self.staging = False
        self.stage_best = Score(0.0, 0.0)
        self.idle_stages = 0
        self.drawn = -1.0  # in temperatures, the worsening that `ceiling` promised to allow

    def gauges(self) -> dict[str, float]:
        return {"temperature": 0.0 if self.surveying else self.temperature}

    @compiled
    def calibrate(self) -> None:
        if self.given_start == 0.0:
            share = self.start_acceptance * self._affordable()
            self.hottest = max(self.survey.temperature(share), self.given_end)
        if self.given_end == 0.0 and self.factor == 0.0:
            self.coldest = min(self.survey.temperature(self.end_acceptance), self.hottest)

    @compiled
    def _affordable(self) -> float:
        """A large solution that is melted needs more iterations to set than the budget may have."""
        wanted = self.sweeps * self.problem.size * (self.share - self.first_share)
        return math.sqrt(self.survey.count / wanted) if wanted > self.survey.count else 1.0

    @compiled
    def follow(self, progress: float, current: float, search: Any) -> None:
        if self.factor == 0.0:
            self.temperature = self.hottest * (self.coldest / self.hottest) ** progress
            return
        if self.staging:
            stages = (search.iterations - self.stage_start) // self.stage
            self.temperature = max(self.temperature * self.factor ** float(stages), self.coldest)
            self.stage_start += stages * self.stage
            if stages > 0 and self.patience > 0:
                self._end_stage(search)
        else:
            self.temperature = self.hottest
            self.stage_start = search.iterations
            self.staging = True
            self.stage_best = _as_floats(search.best_score)
            self.idle_stages = 0
        self.next_update = self.stage_start + self.stage

    @compiled
    def _end_stage(self, search: Any) -> None:
        before = self.stage_best
        self.stage_best = _as_floats(search.best_score)
        gained = before.cost - self.stage_best.cost >= _LEAST_GAIN
        gained = gained or self.stage_best.violation < before.violation
        self.idle_stages = 0 if gained else self.idle_stages + 1
        if self.idle_stages >= self.patience:
            search.converged = True

    @compiled
    def start(self, search: Any) -> None:
        self.rewind()
        self.staging = False

    @compiled
    def allows(self, current: float, change: float) -> bool:
        if self.drawn >= 0.0:
            drawn = self.drawn
            self.drawn = -1.0
            return change < drawn * self.temperature
        if change > _HOPELESS * self.temperature:
            return False
        return self.rng.uniform() < math.exp(-change / self.temperature)

    @compiled
    def ceiling(self) -> float:
        if self.surveying or self.next_update == 0:
            return math.inf
        self.drawn = -math.log(1.0 - self.rng.uniform())
        return self.drawn * self.temperature

    @compiled
    def tolerance(self, search: Any) -> float:
        self.accept(0.0, 0.0, search)  # keeps the schedule up
        return 0.0 if self.surveying else -self.temperature * math.log(1.0 - self.rng.uniform())

    @compiled
    def hear_best(self, search: Any) -> None:
        if self.extend_stage:
            self.stage_start = search.iterations + 1

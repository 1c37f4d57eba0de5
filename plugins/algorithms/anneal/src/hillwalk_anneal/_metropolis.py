"""The Metropolis rule with geometric cooling."""

from __future__ import annotations

import math
from typing import Any

from hillwalk import InputError, Score, compiled, parameter
from hillwalk_anneal._schedule import Scheduled

# A worsening above this many temperatures is rejected without a random draw. It would pass only
# once in 500 million draws.
_CUTOFF = 20.0
_COLDEST = 1e-200
_COOLED = 0.9  # the share of the schedule after which a new start is a reheating
_LEAST_GAIN = 0.001  # a stage that lowers the best cost by less counts as no improvement


@compiled
def _as_floats(score: Score) -> Score:
    return Score(score.violation, float(score.cost))


class Metropolis(Scheduled):
    """Accept a worsening d with probability exp(-d / temperature): simulated annealing.

    The temperature falls geometrically from ``start_temperature`` to ``end_temperature`` over the
    budget. If one is not given, the search begins with a descent, usually for 2% of the budget or
    less, and estimates it from the worsening moves that the descent rejects.

    With ``cooling``, the temperature is instead multiplied by that factor after each stage,
    whatever the budget, and stops falling at ``end_temperature`` if there is one. Kirkpatrick,
    Gelatt and Vecchi (1983).
    """

    start_temperature: float | None = parameter(
        None, "The first temperature; by default it is estimated.", above=0
    )
    end_temperature: float | None = parameter(
        None, "The last temperature; by default it is estimated, unless cooling is given.", above=0
    )
    start_acceptance: float = parameter(
        0.05,
        "The share of worsening moves that an estimated first temperature should accept.",
        above=0,
        below=1,
        tune=(1e-3, 0.8),
    )
    end_acceptance: float = parameter(
        1e-5,
        "The share of worsening moves that an estimated last temperature should accept.",
        above=0,
        below=1,
        tune=(1e-6, 0.05),
    )
    sweeps: float = parameter(
        0.0,
        "Start cooler if the budget allows fewer iterations per item than this: start_acceptance "
        "is multiplied by sqrt(iterations per item / sweeps).",
        at_least=0,
    )
    reheat: float = parameter(
        1.0,
        "The share of the schedule, from its cold end, that is repeated when a search starts the "
        "rule again after it has cooled.",
        above=0,
        at_most=1,
        tune=False,
    )
    cooling: float | None = parameter(
        None,
        "If given, the temperature is multiplied by this after each stage.",
        above=0,
        at_most=1,
    )
    stage_length: int = parameter(
        1, "The iterations at each temperature; it needs cooling.", at_least=1
    )
    per_item: bool = parameter(
        False, "Whether stage_length is multiplied by the problem's size.", tune=False
    )
    extend_stage: bool = parameter(False, "Whether a new best solution restarts the current stage.")
    patience: int = parameter(
        0,
        "End the search after this many stages in a row that improve the best cost by less than "
        "0.001; 0 never does.",
        at_least=0,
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
        # Compiled code cannot hold None, so in these three 0 stands for a parameter that is not
        # given.
        self.given_start = self.start_temperature or 0.0
        self.given_end = self.end_temperature or 0.0
        self.factor = self.cooling or 0.0
        self.cycles = not self.cooling  # cooling in stages ignores the budget
        self.temperature = self.hottest = self.given_start
        self.coldest = self.given_end or _COLDEST
        # The iterations in a stage.
        self.stage = min(self.stage_length * (self.problem.size if self.per_item else 1), 2**62)
        self.stage_start = 0  # the iteration at which this stage began
        self.staging = False  # whether the first stage has begun
        self.stage_best = Score(0.0, 0.0)  # the best score when this stage began
        self.idle_stages = 0  # the stages in a row without improvement
        # `ceiling` makes the next candidate's random draw in advance, and `allows` must use the
        # same one. This is that draw, as the largest worsening in temperatures, or -1 if there is
        # none.
        self.drawn = -1.0
        self.has_cooled = False  # whether a schedule has come near its end
        self.skipped = 0.0  # the share of the schedule that this start leaves out

    def gauges(self) -> dict[str, float]:
        return {"temperature": 0.0 if self.surveying else self.temperature}

    @compiled
    def calibrate(self) -> None:
        if self.given_start == 0.0:
            share = self.start_acceptance * self._budget_factor()
            self.hottest = max(self.survey.temperature(share), self.given_end)
        if self.given_end == 0.0 and self.factor == 0.0:
            self.coldest = min(self.survey.temperature(self.end_acceptance), self.hottest)

    @compiled
    def _budget_factor(self) -> float:
        """Return the factor by which ``sweeps`` lowers the first acceptance rate, at most 1.

        A large solution that is randomized by a hot start can need more iterations to recover than
        the budget has. The survey's count of candidates, over the share of the budget that it took,
        estimates how many the whole budget allows.
        """
        wanted = self.sweeps * self.problem.size * (self.share - self.first_share)
        return math.sqrt(self.survey.count / wanted) if wanted > self.survey.count else 1.0

    @compiled
    def follow(self, progress: float, current: float, search: Any) -> None:
        if self.factor == 0.0:
            progress += self.skipped * (1.0 - progress)
            self.has_cooled |= progress > _COOLED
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
        """Count the stages without improvement, and end the search after ``patience`` of them."""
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
        self.skipped = 1.0 - self.reheat if self.has_cooled else 0.0
        self.staging = False

    @compiled
    def allows(self, current: float, change: float) -> bool:
        if self.drawn >= 0.0:
            drawn = self.drawn
            self.drawn = -1.0
            return change < drawn * self.temperature
        if change > _CUTOFF * self.temperature:
            return False
        return self.rng.uniform() < math.exp(-change / self.temperature)

    @compiled
    def ceiling(self) -> float:
        if self.surveying or self.next_update == 0:
            return math.inf
        # Accepting d with probability exp(-d / T) is the same as accepting d < -T ln(u).
        self.drawn = -math.log(1.0 - self.rng.uniform())
        return self.drawn * self.temperature

    @compiled
    def tolerance(self, search: Any) -> float:
        self.accept(0.0, 0.0, search)  # a neutral candidate, only to advance the schedule
        return 0.0 if self.surveying else -self.temperature * math.log(1.0 - self.rng.uniform())

    @compiled
    def hear_best(self, search: Any) -> None:
        if self.extend_stage:
            self.stage_start = search.iterations + 1

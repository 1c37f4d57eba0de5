"""Trying a schedule rule on random schedules, for ``check-plugin``."""

from __future__ import annotations

import math
from collections import Counter
from numbers import Integral
from typing import Any

import numpy as np

from hillwalk import Array, PluginError, uncompiled
from hillwalk_schedules import _placing
from hillwalk_schedules._decoding.decoder import Decoder
from hillwalk_schedules._decoding.instance import Instance
from hillwalk_schedules._decoding.rule import ScheduleRule
from hillwalk_schedules._decoding.schedule import Schedule

_TASKS_TO_PLACE = 1500
_LEAST_SCHEDULES = 4
_MOST_REFUSALS = 50_000


def check_rule(rule: ScheduleRule, instance: Instance) -> list[float]:
    """Try a rule as plain Python. Raises PluginError.

    Returns the schedules' starts and prices, which come from machine code unless the caller has
    turned that off.
    """
    rng = np.random.default_rng(0)
    decoder = Decoder(instance, [rule])
    with uncompiled():
        trial = _Trial(rule, instance)
    answers: list[float] = []
    for _ in range(max(_LEAST_SCHEDULES, _TASKS_TO_PLACE // (instance.size + 20))):
        values = random_values(instance, rng)
        with uncompiled():
            trial.check(values)
        decoder.decode(values)
        answers += [*decoder.schedule.start.tolist(), *map(float, rule.price(decoder.schedule))]
    return answers


def random_values(instance: Instance, rng: np.random.Generator) -> Array:
    """Draw a solution, in which some tasks are held for up to the time that all take together."""
    values = _placing.first_values(instance)
    units = instance.units
    values[: units.count] = units.in_order(rng.permutation(units.count).tolist())
    span = int(instance.now + instance.duration[_placing.shortest_modes(instance)].sum()) + 1
    share_held = rng.choice([0, 0.2, 1])
    for task in range(instance.size):
        if usable := instance.usable.row(task):
            values[instance.modes_at + task] = rng.choice(usable)
            values[instance.holds_at + task] = rng.integers(span) * (rng.random() < share_held)
    for choice in range(instance.length - instance.options_at):
        values[instance.options_at + choice] = rng.choice(instance.possible.row(choice))
    return values


def _require(holds: object, complaint: str) -> None:
    if not holds:
        raise PluginError(complaint)


def _starts(schedule: Schedule) -> dict[int, int]:
    return {task: start for task, start in enumerate(schedule.start.tolist()) if start >= 0}


class _Trial:
    """One rule on one instance. It stands in for the rule in a decoder, to see every answer."""

    def __init__(self, rule: ScheduleRule, instance: Instance) -> None:
        self.rule = rule
        self.instance = instance
        self.delays = type(rule).earliest is not ScheduleRule.earliest
        self.refusals: Counter[int] = Counter()
        self.free = Decoder(instance, [])
        stand_in: Any = self
        self.ruled = Decoder(instance, [stand_in])

    def check(self, values: Array) -> None:
        self.free.decode(values)
        price = self._price(self.free.schedule)
        is_same = np.allclose(price, self._price(self.free.schedule), rtol=1e-9, atol=1e-9)
        _require(is_same, "a second call gave another price, so the rule keeps some state")
        if self.delays:
            self._check_delays(values, price[1])

    def _price(self, schedule: Schedule) -> tuple[float, float]:
        rule = self.rule
        given = schedule.state.copy()
        price = rule.price(schedule)
        _require(np.array_equal(given, schedule.state), "price wrote to the schedule")
        is_pair = isinstance(price, tuple) and len(price) == 2
        _require(is_pair, f"price must return a cost and an excess, got {price!r}")
        cost, excess = price = float(price[0]), float(price[1])
        is_valid = 0 <= cost < math.inf and 0 <= excess < math.inf
        _require(is_valid, f"a cost and an excess must be finite and not negative, got {price}")
        _require(rule.has_cost or not cost, f"has_cost is false, but the cost is {cost}")
        said = rule.explain(schedule)
        are_sentences = isinstance(said, list) and all(isinstance(each, str) for each in said)
        _require(are_sentences, f"explain must return a list of sentences, got {said!r}")
        return price

    def _check_delays(self, values: Array, excess_without: float) -> None:
        self.refusals.clear()
        self.ruled.decode(values)
        schedule = self.ruled.schedule
        excess = self._price(schedule)[1]
        # Fixed tasks can break the rule, and beyond the horizon it is not asked.
        is_excused = len(self.instance.fixed) or schedule.end.max() >= self.instance.horizon
        _require(
            is_excused or not excess,
            f"earliest allowed the starts {_starts(schedule)}, but price finds an excess of "
            f"{excess} in them",
        )
        starts = self.free.schedule.start
        is_needless = not (excess_without or np.array_equal(starts, schedule.start))
        # Tied tasks are tried in places that they do not keep.
        _require(
            self.instance.has_ties or not is_needless,
            f"earliest refused one of the starts {_starts(self.free.schedule)}, but price finds "
            "no excess in them",
        )

    def earliest(self, task: int, start: int, end: int, schedule: Schedule) -> int:
        given = schedule.state.copy()
        answer = self.rule.earliest(task, start, end, schedule)
        asked = f"for task {task} from {start} to {end}"
        _require(np.array_equal(given, schedule.state), f"earliest wrote to the schedule {asked}")
        _require(
            isinstance(answer, Integral) and answer >= start,
            f"earliest must return the start or a later tick, got {answer!r} {asked}",
        )
        again = self.rule.earliest(task, start, end, schedule)
        _require(again == answer, f"a second call of earliest gave another start {asked}")
        self.refusals[task] += answer > start
        _require(
            self.refusals[task] < _MOST_REFUSALS,
            f"earliest put task {task} off {_MOST_REFUSALS:,} times, and still allows no start",
        )
        return answer

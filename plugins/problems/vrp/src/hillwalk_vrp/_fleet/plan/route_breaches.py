"""The hard rules that one route breaks, in sentences that say who, where and by how much."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable, Iterable, Iterator

from hillwalk import quote
from hillwalk_vrp._fleet.plan.runs import Run, Runner
from hillwalk_vrp._fleet.plan.words import figure, listed
from hillwalk_vrp._fleet.rules.loads import capacity_title

DONE = "what is done"
_WINDOWS = "time windows"
_BREAKS = "breaks"
_DURATION = "most duration"
# Each of these rules includes those before it.
_STAGES = (_WINDOWS, _BREAKS, _DURATION)

Breach = tuple[str, str]
"""A rule's title, and a sentence."""


def route_breaches(runner: Runner, run: Run) -> list[Breach]:
    """Return what a route breaks. The rules decide whether it does, and the run shows where."""
    if not run.prices[:, 1].any():
        return []
    day = runner.day
    excesses = day.blamer.prices(run.number, run.route)[:, 1].tolist()
    broken = {
        x.title: excess for x, excess in zip(day.named_rules, excesses, strict=True) if excess
    }
    if not broken:  # the route is within rounding error of a limit
        pairs = zip(day.network.rules, run.prices[:, 1].tolist(), strict=True)
        broken = {rule.title: excess for rule, excess in pairs if excess}
    return list(_Inspection(runner, run).breaches(broken))


class _Inspection:
    """Looks at a run for the places at which it breaks a rule. Each finding is a predicate."""

    def __init__(self, runner: Runner, run: Run) -> None:
        self.runner = runner
        self.words = runner.words
        self.run = run
        self.vehicle = run.vehicle
        orders = ((stop, self.words.order_of(stop)) for stop in run.route)
        self.orders = [(stop, order) for stop, order in orders if order]

    def breaches(self, broken: dict[str, float]) -> Iterator[Breach]:
        who = self.words.vehicle(self.run.number)
        stages = [each for each in _STAGES if each in broken]
        found = list(self._times(stages[0])) if stages else []
        if self.run.is_missing.any() and self.run.length <= self.vehicle.max_length:
            broken.pop("most distance", None)  # only the length that stands for no road exceeds it
        for title, excess in broken.items():
            if title in stages[1:] or any(title == rule for rule, _ in found):
                continue
            unexplained = f"breaks the rule {quote(title)} by {figure(excess)}"
            found += [(title, each) for each in list(self._finder(title)()) or [unexplained]]
        return ((title, f"{who} {finding}") for title, finding in found)

    def _finder(self, title: str) -> Callable[[], Iterable[str]]:
        finders: dict[str, Callable[[], Iterable[str]]] = {
            "skills": self._skills,
            "allowed vehicles": self._allowed_vehicles,
            "reloading": self._reloading,
            "roads": self._roads,
            "deliveries before pickups": self._backhauls,
            DONE: self._done,
        }
        if title.startswith("capacity"):
            return functools.partial(self._capacity, title)
        return finders.get(title, functools.partial(self._limit, title))

    # Who serves what.

    def _skills(self) -> Iterator[str]:
        for stop, order in self.orders:
            if lacking := sorted(map(quote, order.skills - self.vehicle.skills)):
                skills = f"skill{'s' * (len(lacking) > 1)} {listed(lacking)}"
                yield f"lacks the {skills}, which {self.words.stop(stop)} needs"

    def _allowed_vehicles(self) -> Iterator[str]:
        for stop, order in self.orders:
            if order.vehicles is None or self.run.number in order.vehicles:
                continue
            others = self.words.vehicles(sorted(order.vehicles))
            if not order.vehicles:
                why = "no vehicle may serve"
            elif self.runner.is_on_board(stop):
                why = f"is on board {others}"
            else:
                why = f"only {others} may serve"
            yield f"serves {self.words.stop(stop)}, which {why}"

    def _reloading(self) -> Iterator[str]:
        for depot, reloads in self.runner.layout.reloads.items():
            if depot not in self.vehicle.reload_depots:
                for stop in (each for each in self.run.route if each in reloads):
                    yield f"reloads at {self.words.stop(stop)}, where it may not"

    # Loads and limits.

    def _capacity(self, title: str) -> Iterator[str]:
        run = self.run
        loads = self.runner.statement.loads
        for kind, capacity in enumerate(self.vehicle.capacity):
            if title != capacity_title(loads, kind):
                continue
            unit = self.words.loads[kind].unit
            for trip in run.trips:
                row = trip[run.on_board[trip, kind].argmax()]
                load = run.on_board[row, kind]
                if load > capacity:
                    where = (
                        f"after {self.words.stop(run.route[row - 1])}" if row else "at its start"
                    )
                    has, above, most = (figure(x, unit) for x in (load, load - capacity, capacity))
                    yield f"carries {has} {where}, {above} above its capacity of {most}"

    def _limit(self, title: str) -> Iterator[str]:
        run = self.run
        vehicle = self.vehicle
        words = self.words
        work = run.driving + self.runner.day.network.work[list(run.route)].sum()
        limits: dict[str, tuple[str, float, float, Callable[[float], str]]] = {
            "most stops": ("makes {} stops", run.stops, vehicle.max_stops, figure),
            "most reloads": ("reloads {} times", len(run.trips) - 1, vehicle.max_reloads, figure),
            "most distance": ("drives {}", run.length, vehicle.max_length, words.length),
            "most driving": ("drives for {}", run.driving, vehicle.max_driving, words.span),
            "most work": ("drives and serves for {}", work, vehicle.max_work, words.span),
            _DURATION: ("is at work for {}", run.duration, vehicle.max_duration, words.span),
        }
        does, amount, most, show = limits.get(title, ("", 0.0, 0.0, figure))
        if amount > most + self.runner.slack:
            above = f"{show(amount - most)} above its limit of {show(most)}"
            yield f"{does.format(show(amount))}, {above}"

    def _roads(self) -> Iterator[str]:
        names = ["its start", *map(self.words.stop, self.run.route), "its end"]
        for start, end in itertools.compress(itertools.pairwise(names), self.run.is_missing):
            yield f"has no road from {start} to {end}"

    # The order of the stops.

    def _backhauls(self) -> Iterator[str]:
        words = self.words
        is_strict = self.runner.statement.backhauls == "strict"

        def picks_up(stop: int) -> bool:
            order = words.order_of(stop)
            return bool(order and any(order.pickup) and not any(order.delivery))

        for trip in self.run.trips:
            stops = [self.run.route[row - 1] for row in trip[1:]]
            if is_strict and stops and picks_up(stops[0]):
                yield f"begins a trip with the pickup of {words.order(stops[0])}"
            for before, stop in itertools.pairwise(stops):
                if picks_up(before) and not picks_up(stop):
                    yield f"serves {words.stop(stop)} after the pickup of {words.order(before)}"

    def _done(self) -> Iterator[str]:
        words = self.words
        route = self.run.route
        vehicle = self.vehicle
        fixed = self.runner.fixed(self.run.number)
        for owner, stops in enumerate(self.runner.layout.fixed):
            for stop in (x for x in stops if owner != self.run.number and x in route):
                yield f"serves {words.stop(stop)}, which {words.vehicle(owner)} has done or begun"
        for position, (done, stop) in enumerate(zip(fixed, route, strict=False), 1):
            if stop != done:
                instead = f"as its stop {position}, not {words.stop(stop)}"
                yield f"has done or begun {words.stop(done)} {instead}"
                return
        later = route[len(fixed) :]
        if later and vehicle.is_finished:
            yield f"can take no more stops, and is given {listed(map(words.stop, later))}"
            return
        if later and vehicle.is_returning and words.order_of(later[0]):
            yield f"has set off for its depot, and must reload there before {words.stop(later[0])}"
        has_left = vehicle.has_left
        for stop in later:
            order = words.order_of(stop)
            has_left &= order is not None
            if order and has_left and any(order.delivery) and not order.is_on_board:
                yield f"has left without the goods of {words.stop(stop)}"
            elif order and not has_left and order.is_on_board:
                yield f"serves {words.stop(stop)} on another trip than it was loaded for"

    # Times.

    def _times(self, stage: str) -> Iterator[Breach]:
        """Yield what the timetable misses. ``stage`` is the first rule of time that is broken."""
        because = {_BREAKS: " if it takes its breaks", _DURATION: " if it keeps its most duration"}
        for finding in self._windows():
            yield stage, finding + because.get(stage, "")
        for rest in self.run.schedule.rests:
            if late := self._late(rest.start, rest.window.due, "its latest start"):
                yield (
                    max(stage, _BREAKS, key=_STAGES.index),
                    f"begins {quote(rest.stated.name)} {late}",
                )
        for finding in self._limit(_DURATION):
            yield _DURATION, finding

    def _windows(self) -> Iterator[str]:
        layout = self.runner.layout
        schedule = self.run.schedule
        if late := self._late(
            schedule.start, layout.latest_start_of(self.vehicle), "its latest start"
        ):
            yield f"starts {late}"
        for call in schedule.calls:
            late = self._late(call.start, call.window.due, "the due time")
            if late and layout.stops[call.stop].late_cost is None:
                yield f"gets to {self.words.stop(call.stop)} {late}"
        ends = max([schedule.end, *(x.start + x.stated.duration for x in schedule.rests)])
        if late := self._late(ends, layout.shift_of(self.vehicle).due, "its latest end"):
            yield f"ends {late}"

    def _late(self, time: float, due: float, what: str) -> str:
        """Say by how much a time is late, or nothing if it is not."""
        words = self.words
        if time <= due + self.runner.slack:
            return ""
        return f"at {words.time(time)}, {words.span(time - due)} after {what} of {words.time(due)}"

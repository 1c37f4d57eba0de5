"""The observer that looks at a search, applies the rules and keeps frames for the report."""

from __future__ import annotations

from typing import Any, ClassVar

from hillwalk import InputError, Observer, Random, Run, parameter, quote, slot
from hillwalk_radar._rule import Rule
from hillwalk_radar._screen import Anchor, Screen

_MOST_FRAMES = 256
_LOOKS = 1000
_WAIT_PER_LOOK = 100  # by the clock, looking takes at most 1% of the run
_SEED_MASK = 0x7261646172  # sets the rules' random numbers apart from the search's


class Radar(Observer):
    """Follow the distances from the current solution to the best and the latest local optima.

    This is Halim and Lau's Distance Radar. It observes the search at regular intervals, and each
    observation is a look. By default the interval is a thousandth of the iteration limit. Without
    such a limit, it looks at every iteration if there are rules, and otherwise by the clock.
    Without rules it does not affect the search.
    """

    __stored_as__: ClassVar = {"rule_rng": "dice"}

    every: int | None = parameter(None, "The iterations between looks.", at_least=1)
    best: int = parameter(
        10, "How many of the best local optima to keep (Radar A).", at_least=1, at_most=100
    )
    recent: int = parameter(
        10, "How many of the latest local optima to keep (Radar B).", at_least=1, at_most=100
    )
    rules: list[Rule] | None = slot(
        "rule",
        "Rules that change the search in response to what is observed.",
        default=None,
        many=True,
    )

    def check(self) -> None:
        names = [name for name, _ in self._named()]
        for name in (name for name in names if names.count(name) > 1):
            raise InputError(f"two rules are called {quote(name)}")

    def _named(self) -> list[tuple[str, Rule]]:
        return [(rule.name or f"rule {x}", rule) for x, rule in enumerate(self.rules or (), 1)]

    def setup(self) -> None:
        self.frames: list[dict[str, Any]] = []
        self.acted: list[str] = []
        self.stride = 1
        self.interval = 0
        self.due = 0
        self.due_seconds = 0.0
        self.screen = Screen(self.problem, self.best, self.recent)
        self.rule_rng = Random(0)

    def __call__(self, event: str, run: Run) -> None:
        if event == "start":
            self._start(run)
        elif event == "change":
            self.screen.clear()
        if event not in ("start", "slice"):
            return
        if self.interval:
            if run.iterations >= self.due:
                self.due = run.iterations + self.interval
                self._look(run)
            run.pause_at(self.due)
        elif run.seconds >= self.due_seconds:
            self._glance(run)

    def _start(self, run: Run) -> None:
        limit = run.search.termination.iteration_limit()
        usual = int(bool(self.rules)) if limit is None else max(1, limit // _LOOKS)
        self.interval = self.every or usual
        if self.screen.look < 0:
            self.rule_rng.state = Random(run.seed ^ _SEED_MASK).state
        for _, rule in self._named():
            rule.action.start(run)

    def _glance(self, run: Run) -> None:
        """Look in the middle of an iteration, when the solution may be half built."""
        spent = run.seconds
        try:
            run.problem.validate(run.search.solution.values)
        except (InputError, IndexError):
            return
        self._look(run)
        self.due_seconds = spent + _WAIT_PER_LOOK * (run.seconds - spent)

    def _look(self, run: Run) -> None:
        screen = self.screen
        solution = run.search.solution
        screen.see(solution.values, solution.score)
        for name, rule in self._named():
            if rule.follow(screen, self.rule_rng):
                rule.action.act(run)
                screen.values = solution.values.copy()
                screen.score = solution.score
                self.acted += [name] * (name not in self.acted)
            rule.settle(screen)
        if screen.look % self.stride == 0:
            self._keep_frame(run)

    def _keep_frame(self, run: Run) -> None:
        screen = self.screen
        self.frames.append(
            {
                "seconds": round(run.seconds, 4),
                "iterations": run.iterations,
                "objective": _short(run.problem.signed(screen.score.cost)),
                "feasible": not screen.score.violation,
                "best": self._rows(screen.best),
                "recent": self._rows(screen.recent),
                "acted": self.acted,
            }
        )
        self.acted = []
        if len(self.frames) > _MOST_FRAMES:  # an odd number, so the latest stays
            for dropped, kept in zip(self.frames[1::2], self.frames[2::2], strict=True):
                kept["acted"] = sorted({*dropped["acted"], *kept["acted"]})
            self.frames = self.frames[::2]
            self.stride = 2 * self.stride

    def _rows(self, anchors: list[Anchor]) -> list[list[float]]:
        """Give each anchor's distance, objective, age in looks, and violation."""
        screen = self.screen
        return [
            [
                _short(distance),
                _short(screen.problem.signed(score.cost)),
                screen.look - look,
                _short(score.violation),
            ]
            for distance, (score, look, _) in zip(screen.distances(anchors), anchors, strict=True)
        ]

    def measures(self) -> dict[str, float]:
        return {
            f"{name} {title}": scores["score"]
            for name, rule in self._named()
            for title, scores in zip(("score", "control"), rule.scores().values(), strict=True)
            if scores["executions"]
        }

    def trace(self) -> dict[str, Any]:
        rules = [{"name": name} | rule.scores() for name, rule in self._named()]
        return {"radar": {"every": self.interval or None, "frames": self.frames, "rules": rules}}


def _short(number: float) -> float:
    return int(number) if number == int(number) else float(f"{number:.7g}")

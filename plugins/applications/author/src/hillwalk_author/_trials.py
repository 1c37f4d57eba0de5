"""Single checks, each of one recipe on one instance. They raise PluginError if a contract fails."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

import hillwalk
from hillwalk import InputError, PluginError, Recipe, Result, Search

_SEED = 1


def run(recipe: Recipe, instance: Any, **options: Any) -> Result:
    """Run as plain Python, where a wrong index is an error and not a crash."""
    with hillwalk.uncompiled():
        return _whole(hillwalk.solve(recipe, instance, seed=_SEED, **options))


def _whole(result: Result) -> Result:
    if result.stopped_by == "interrupt":
        raise KeyboardInterrupt
    return result


def _ending(result: Result) -> tuple[Any, ...]:
    return (
        result.objective,
        result.iterations,
        result.evaluations,
        result.solution,
        result.front,
        result.measures,
    )


def _require_same(one: Result, other: Result, complaint: str, same_walk: bool = True) -> None:
    if _ending(one) != _ending(other) or not same_walk:
        endings = (
            f"{each.objective} after {each.evaluations} evaluations" for each in (one, other)
        )
        raise PluginError(f"{complaint}: " + " against ".join(endings))


def repeats_and_resumes(recipe: Recipe, instance: Any) -> None:
    """Prices hold in a real search, a seed repeats, and two interruptions change nothing."""
    ends: list[Any] = []
    note_end = _noting(ends)
    unbroken = run(recipe, instance, check=True, observers=[note_end])
    early, late = (_stop_at(unbroken.evaluations * thirds // 3) for thirds in (1, 2))
    with TemporaryDirectory() as folder, hillwalk.uncompiled():
        checkpoint = Path(folder) / "checkpoint"
        hillwalk.solve(recipe, instance, seed=_SEED, checkpoint=checkpoint, observers=[early])
        hillwalk.resume(checkpoint, instance, recipe=recipe, observers=[late])
        resumed = _whole(hillwalk.resume(checkpoint, instance, recipe=recipe, observers=[note_end]))
    if _ending(unbroken) != _ending(resumed) or ends[0] != ends[1]:
        again = run(recipe, instance, observers=[note_end])  # to tell which of the two failed
        _require_same(unbroken, again, "the same seed gave another result", ends[0] == ends[2])
        cause = "a resumed run ended differently, so some state is not in the fields of records"
        _require_same(unbroken, resumed, cause, same_walk=False)


def _noting(ends: list[Any]) -> Callable[[str, hillwalk.Run], None]:
    """On a small instance different walks find the same best, so where they end is noted too."""

    def observe(event: str, running: hillwalk.Run) -> None:
        if event == "end":
            search = running.search
            digest = getattr(search, "digest", None)
            ends.append((search.solution.values.tolist(), search.rng.state, digest))

    return observe


def _stop_at(evaluations: int) -> Callable[[str, hillwalk.Run], None]:
    """Make an observer that interrupts a plain run at a count, and not at the timer's whim."""

    def observe(event: str, running: hillwalk.Run) -> None:
        if event == "start":
            vars(running.search.clock)["paused"] = lambda: running.evaluations >= evaluations
        elif event == "slice":
            running.stop()

    return observe


def compiled_agrees(recipe: Recipe, instance: Any) -> None:
    """Machine code takes the same steps as the plain source."""
    ends: list[Any] = []
    plain = run(recipe, instance, observers=[_noting(ends)])
    fast = _whole(hillwalk.solve(recipe, instance, seed=_SEED, observers=[_noting(ends)]))
    is_exact = np.asarray(plain.objective).dtype.kind != "f"
    same_walk = ends[0] == ends[1] or ends[0][-1] is None  # only a drill has nothing else to show
    if is_exact or (_ending(plain) == _ending(fast) and same_walk):
        _require_same(plain, fast, "plain and compiled runs differ", same_walk)
        return
    # Rounding can part two runs on fractional costs, so each must then be right by itself.
    hillwalk.solve(recipe, instance, seed=_SEED, check=True)
    rescored = hillwalk.verify(recipe, instance, fast).objective
    if not np.allclose(rescored, fast.objective, rtol=1e-9, atol=1e-12):
        raise PluginError(
            f"compiled code scores a solution {fast.objective}, and plain code {rescored}"
        )


def answers(recipe: Recipe, instance: Any, slot: str, *, is_compiled: bool = False) -> list[float]:
    """Have the problem check the part in one of its slots, and give the part's answers.

    That happens before a solution is built, which a faulty part could keep from ever ending.
    """
    # A run may set up a second copy of its parts, so each copy keeps its own answers.
    by_search: dict[Search, list[float]] = {}
    found: list[float] = []

    class Asking(Search):
        def setup(self) -> None:
            host: Any = self.problem
            parts = getattr(host, slot)
            part = parts[0] if isinstance(parts, list | tuple) else parts
            by_search[self] = host.check_hosted(part)

        def step(self) -> None:
            self.iterations += 1

    def observe(event: str, running: hillwalk.Run) -> None:
        if event == "start":
            found.extend(by_search[running.search])

    asking = recipe.with_options(settings={"search": {"use": Asking}}, iterations=0)
    with contextlib.nullcontext() if is_compiled else hillwalk.uncompiled():
        _whole(hillwalk.solve(asking, instance, seed=_SEED, observers=[observe]))
    return found


def compiled_answers_agree(recipe: Recipe, instance: Any, slot: str) -> None:
    """Machine code gives the same answers as the plain source."""
    plain, fast = (answers(recipe, instance, slot, is_compiled=each) for each in (False, True))
    for index in np.flatnonzero(~np.isclose(plain, fast, rtol=1e-9, atol=1e-9)):
        raise PluginError(f"compiled code answers {fast[index]}, and plain code {plain[index]}")


def files_round_trip(recipe: Recipe, instance: Any) -> None:
    """A written solution reads back at the same score: as JSON, a plan, and in its own format."""
    result = run(recipe, instance)
    with TemporaryDirectory() as folder:
        for suffix in (".json", ".txt", ".csv", ".xlsx"):
            path = Path(folder) / f"solution{suffix}"
            try:
                result.write(path)
            except InputError:  # the problem has no such format
                continue
            verdict = hillwalk.verify(recipe, instance, path)
            same = np.allclose(verdict.objective, result.objective, rtol=1e-12, atol=0)
            same = same and len(verdict.front or ()) == len(result.front or ())
            if not same or verdict.feasible != result.feasible:
                raise PluginError(
                    f"a {suffix} file with {result.objective} read back as {verdict.objective}"
                )


def describes_harmlessly(recipe: Recipe, instance: Any) -> None:
    """Describing a solution, as the command line does before a search, leaves the search alone."""

    def describe(event: str, running: hillwalk.Run) -> None:
        if event == "start":
            running.verdict().to_dict()

    ends: list[Any] = []
    unobserved = run(recipe, instance, observers=[_noting(ends)])
    observed = run(recipe, instance, observers=[describe, _noting(ends)])
    _require_same(unobserved, observed, "describing a solution changed the run", ends[0] == ends[1])


def draws(recipe: Recipe, instance: Any) -> None:
    """The plot takes any solution, unless the problem says why it cannot be drawn."""
    result = run(recipe, instance)
    with contextlib.suppress(InputError):
        result.figure()


def generator_repeats(problem: str) -> None:
    """A seed gives one instance."""
    if hillwalk.generate(problem, 9, seed=1) != hillwalk.generate(problem, 9, seed=1):
        raise PluginError("the same seed gave two different instances")

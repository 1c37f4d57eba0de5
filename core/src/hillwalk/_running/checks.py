"""What a run checks of its parts, before, during and after the search."""

from __future__ import annotations

import warnings

from hillwalk._contracts.problem import Problem
from hillwalk._errors import HillwalkWarning, InputError, PluginError
from hillwalk._link.kernel import uncompiled
from hillwalk._recipes.checked import Checked
from hillwalk._recipes.compose import Composer
from hillwalk._slips.blame import drift, wrong_price
from hillwalk._slips.clashes import clashes_in
from hillwalk._slips.trial import try_if_new
from hillwalk._values.random import Random
from hillwalk._values.score import Array, Score


class Checks:
    """Looks for an author's mistakes in one run's parts, and turns them into warnings or errors."""

    def __init__(self, composer: Composer) -> None:
        self._composer = composer
        self._held_findings: list[str] = []

    def try_new_code(self, problem: Problem, seed: int) -> None:
        """Give an author's code its trial, unless it has passed one before."""
        try:
            findings = try_if_new(self._composer, problem)
        except KeyboardInterrupt:
            problem.rng = Random(seed)
            with uncompiled():  # the result will need a solution scored
                problem.setup()
            raise
        # With --check, the run raises at the first wrong price, which says more than these.
        if self._composer.check:
            self._held_findings = findings
        else:
            _warn(findings)

    def warn_of_held_findings(self) -> None:
        """Warn of what the trial found, if a run with ``--check`` has ended without meeting it."""
        _warn(self._held_findings)

    def warn_of_clashes(self) -> None:
        """Warn of an author's names that hide Hillwalk's. The parts must have been set up."""
        _warn([clash.message for clash in clashes_in(self._composer.parts)])

    def warn_of_drift(self, problem: Problem, tracked: Score, exact: Score, first: Score) -> None:
        """Warn if the score that was kept up move by move, from ``first``, is not the exact one."""
        _warn(drift(problem, tracked, exact, first))

    def mismatch(self, problem: Problem, seed: int) -> PluginError:
        """Explain the wrong price that has ended a run with ``--check``."""
        entries = {part: entry for part, (_, entry) in self._composer.parts.items()}
        failed = next(
            part for part in entries if isinstance(part, Checked) and part.move.first >= 0
        )
        names = f"{entries[failed].full_name} on {entries[problem].full_name}"
        fault = f"{failed.mismatch(entries[failed].name)}; {wrong_price(failed)}"
        return PluginError(f"check failed for {names} with seed {seed}: {fault}")


def require_valid(problem: Problem, values: Array, maker: str) -> None:
    """Raise PluginError, blaming ``maker``, if a vector is not a solution."""
    try:
        problem.validate(values)
    except (InputError, IndexError) as error:
        raise PluginError(f"{maker} made an invalid solution: {error}") from None


def only_valid(problem: Problem, candidates: list[Array]) -> list[Array]:
    """Leave out the vectors that are not whole solutions."""
    return [values for values in candidates if _is_valid(problem, values)]


def _is_valid(problem: Problem, values: Array) -> bool:
    try:
        require_valid(problem, values, "")
    except PluginError:
        return False
    return True


def _warn(messages: list[str]) -> None:
    for message in messages:
        warnings.warn(message, HillwalkWarning, stacklevel=2)

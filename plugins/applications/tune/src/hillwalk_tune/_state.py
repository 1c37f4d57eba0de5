"""All that a tuning has found out, and the file that keeps it."""

from __future__ import annotations

import dataclasses
import json
import math
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import hillwalk
from hillwalk import InputError, quote
from hillwalk_tune._spec import FORMAT

Cost = tuple[float, float]
"""A run's violation and its objective, signed so that lower is better."""

FAILED: Cost = (math.inf, math.inf)
FIRST_RACING_SEED = 10_000  # the runs on the instances kept out have the seeds from 1
_SAVING_INTERVAL = 2.0


class Candidate(NamedTuple):
    """A recipe's table, the values that made it by name, and those of them that chose parts."""

    recipe: dict[str, Any]
    values: dict[str, Any]
    parts: dict[str, str]


class Trial(NamedTuple):
    """One run. The instances that are kept out are numbered after the others."""

    candidate: int
    instance: int
    seed: int


@dataclasses.dataclass
class State:
    """Candidate 0 is the recipe as given.

    ``elites`` won the last round, the best first; ``newcomers`` race them in this one.
    """

    path: Path
    identity: str
    candidates: list[Candidate] = dataclasses.field(default_factory=list)
    costs: dict[Trial, Cost] = dataclasses.field(default_factory=dict)
    elites: list[int] = dataclasses.field(default_factory=lambda: [0])
    newcomers: list[int] = dataclasses.field(default_factory=list)
    rounds: int = 0
    seconds: float = 0.0
    _saved_at: float = -math.inf

    @classmethod
    def open(cls, path: Path, identities: Iterator[str]) -> State:
        """Go on from a file, if there is one. Raises InputError if it is another tuning's."""
        state = cls(path, next(identities))
        if not path.exists():
            return state
        stored = hillwalk.parse_json(hillwalk.read_text(path), path)
        advice = "remove it to start again, or name another folder with --state"
        try:
            if stored["format"] != FORMAT:
                raise InputError(
                    f"this Hillwalk reads format {FORMAT}, got {quote(stored['format'])}", path
                )
            if stored["identity"] != state.identity and stored["identity"] not in identities:
                raise InputError(f"is of another recipe, space, seed or instances; {advice}", path)
            state._take(stored)
        except InputError:
            raise
        except (LookupError, TypeError, ValueError):
            raise InputError(f"is damaged; {advice}", path) from None
        return state

    def _take(self, stored: dict[str, Any]) -> None:
        self.candidates = [Candidate(*map(dict, each)) for each in stored["candidates"]]
        known = range(len(self.candidates))
        for candidate, instance, seed, cost in stored["runs"]:
            trial = Trial(known[candidate], int(instance), int(seed))
            self.costs[trial] = (cost[0] + 0, cost[1] + 0) if cost else FAILED
        self.elites = [known[each] for each in stored["elites"]] or [0]
        self.newcomers = [known[each] for each in stored["newcomers"]]
        self.rounds = int(stored["rounds"])
        self.seconds = float(stored["seconds"])

    def save(self, *, unless_recent: bool = False) -> None:
        if unless_recent and time.monotonic() < self._saved_at + _SAVING_INTERVAL:
            return
        names = ("identity", "candidates", "elites", "newcomers", "rounds", "seconds")
        runs = [[*trial, None if cost == FAILED else cost] for trial, cost in self.costs.items()]
        stored = {"format": FORMAT, **{name: getattr(self, name) for name in names}, "runs": runs}
        hillwalk.write_file(self.path, json.dumps(stored) + "\n")
        self._saved_at = time.monotonic()

"""What rules do."""

from __future__ import annotations

import contextlib

from hillwalk import REQUIRED, InputError, Neighborhood, Run, parameter, slot
from hillwalk_radar._rule import Action

_DRAWS_PER_MOVE = 20


class Scale(Action):
    """Multiply a real-valued parameter of the search by a factor."""

    key: str = parameter(REQUIRED, "The parameter, as in search.tenure.")
    factor: float = parameter(REQUIRED, "What to multiply it by.", above=0)
    limit: float = parameter(
        5.0, "The parameter stays within this factor of the recipe's value.", at_least=1
    )

    def setup(self) -> None:
        self.first: float | None = None

    def start(self, run: Run) -> None:
        self.first = run.get(self.key) if self.first is None else self.first

    def act(self, run: Run) -> None:
        value = run.get(self.key) * self.factor
        first = abs(self.first or 0)
        if first / self.limit <= abs(value) <= first * self.limit:
            with contextlib.suppress(InputError):  # it has reached its declared bound
                run.set(self.key, value)


class Restart(Action):
    """Go back to the best solution, and make some random moves."""

    perturbation: Neighborhood = slot("neighborhood", "The neighborhood of the random moves.")
    strength: int = parameter(3, "The number of random moves.", at_least=0, at_most=10_000)

    def act(self, run: Run) -> None:
        search = run.search
        wanted = self.strength
        search.move_to(run.best(), search.best_score)
        for _ in range(wanted * _DRAWS_PER_MOVE):
            move = self.perturbation.sample()
            if move.first >= 0:
                self.perturbation.wake(move)
                search.perform(self.perturbation, move)
                wanted -= 1
            if wanted == 0:
                break
        search.record()

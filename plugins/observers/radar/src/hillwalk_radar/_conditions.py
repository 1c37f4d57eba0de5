"""Causes and outcomes. The paper gives no thresholds, so the defaults are ours."""

from __future__ import annotations

from hillwalk import parameter
from hillwalk_radar._rule import Condition
from hillwalk_radar._screen import Screen


class Cycling(Condition):
    """The search is near a recent local optimum that it has had time to leave."""

    near: float = parameter(2.0, "The largest distance that counts as near.", at_least=0)
    age: int = parameter(
        3, "Ignore local optima that are fewer than this many looks old.", at_least=1
    )

    def holds(self, screen: Screen, since: int) -> bool:
        left = [anchor for anchor in screen.recent if screen.look - anchor[1] >= self.age]
        return any(distance <= self.near for distance in screen.distances(left))


class Far(Condition):
    """The search is near none of the recent local optima."""

    near: float = parameter(2.0, "The largest distance that counts as near.", at_least=0)

    def holds(self, screen: Screen, since: int) -> bool:
        return all(distance > self.near for distance in screen.distances(screen.recent))


class Passive(Condition):
    """No new local optimum has been found for some time."""

    looks: int = parameter(10, "The number of looks without a new local optimum.", at_least=1)

    def holds(self, screen: Screen, since: int) -> bool:
        return screen.look - max(screen.found_at, since) >= self.looks


class Aggressive(Condition):
    """A new local optimum has been found."""

    def holds(self, screen: Screen, since: int) -> bool:
        return screen.found_at > since


class NoProgress(Condition):
    """No local optimum has entered the list of the best for some time."""

    looks: int = parameter(50, "The number of looks without a new entry in that list.", at_least=1)

    def holds(self, screen: Screen, since: int) -> bool:
        return screen.look - max(screen.entered_at, since) >= self.looks


class NearBest(Condition):
    """The current solution is nearly as good as the best local optimum."""

    within: float = parameter(
        0.05, "The largest gap, as a share of that optimum's objective.", at_least=0
    )

    def holds(self, screen: Screen, since: int) -> bool:
        if not screen.best:
            return False
        violation, cost = screen.best[0][0]
        return bool(screen.score <= (violation, cost + self.within * abs(cost)))

"""Responses: what a population does when the instance changes."""

from __future__ import annotations

from typing import Any

from hillwalk import InputError, Operator, compiled, parameter


class Response(Operator):
    """Keep the population when the instance changes.

    This is also the base class of responses. Under every response, the members are first repaired
    and evaluated again.
    """

    __public__ = "hear_change adjust"

    hook = "response"

    def hear_change(self, search: Any) -> None:
        """React to a change of the instance. ``search`` is the genetic search."""

    @compiled
    def adjust(self, search: Any) -> None:
        """Adjust the genetic ``search`` at the end of each generation."""


class Restart(Response):
    """Build a new population when the instance changes."""

    def hear_change(self, search: Any) -> None:
        search.renew()


class Immigrants(Response):
    """Replace random members by newly built solutions when the instance changes."""

    share: float = parameter(
        0.2, "The share of the population that is replaced.", above=0, at_most=1
    )

    def hear_change(self, search: Any) -> None:
        places = list(range(search.filled))
        for _ in range(round(self.share * len(places))):
            search.builder.build(self.solution.values)
            self.solution.evaluate()
            search.record()
            member = places.pop(self.rng.below(len(places)))
            search.scheme.members.put(member, self.solution.values, self.solution.score)


class _Controller(Response):
    """The base of responses that raise the mutation rate as they lower the selection pressure.

    Both are linear in ``level``. At 0, the search's ``gene_rate`` is ``low_rate`` and the pressure
    is 1. At 1, they are ``high_rate`` and ``low_pressure``. A change of the instance sets the level
    to 1.
    """

    low_rate: float = parameter(
        0.0025, "The lowest mutation probability per gene.", above=0, at_most=1
    )
    high_rate: float = parameter(
        0.025,
        "The highest mutation probability per gene, which is used just after a change.",
        above=0,
        at_most=1,
    )
    low_pressure: float = parameter(
        0.55,
        "The lowest selection pressure, which is used just after a change. The highest is 1.",
        at_least=0.5,
        at_most=1,
    )

    def check(self) -> None:
        if self.low_rate > self.high_rate:
            raise InputError("low_rate must not be above high_rate")

    def setup(self) -> None:
        self.level = 0.0

    def hear_change(self, search: Any) -> None:
        self.move_to(1.0, search)

    @compiled
    def move_to(self, level: float, search: Any) -> None:
        self.level = level
        search.gene_rate = self.low_rate + level * (self.high_rate - self.low_rate)
        search.selection.steer(1.0 - level * (1.0 - self.low_pressure))


class Linear(_Controller):
    """After a change, raise mutation and weaken selection, then restore both linearly (LM).

    A change sets the search's ``gene_rate`` to ``high_rate`` and the tournament's pressure to
    ``low_pressure``. They return to ``low_rate`` and 1 in equal steps, one in each generation.
    """

    generations: int = parameter(10, "The generations that the return takes.", at_least=1)

    @compiled
    def adjust(self, search: Any) -> None:
        self.move_to(max(0.0, self.level - 1.0 / self.generations), search)


class Diversity(_Controller):
    """Steer mutation and selection to keep the population's diversity between two limits (ADM).

    Diversity is the members' mean distance from the fittest, as a share of the problem's size. A
    change sets the search's ``gene_rate`` to ``high_rate`` and the tournament's pressure to
    ``low_pressure``. After each generation, they move toward those values if diversity is too low,
    and toward ``low_rate`` and 1 if it is too high.
    """

    low_diversity: float = parameter(
        0.05, "Below this diversity, mutation rises and selection pressure falls.", at_least=0
    )
    high_diversity: float = parameter(
        0.25, "Above this diversity, mutation falls and selection pressure rises.", above=0
    )

    def check(self) -> None:
        super().check()
        if self.low_diversity >= self.high_diversity:
            raise InputError("low_diversity must be below high_diversity")

    @compiled
    def adjust(self, search: Any) -> None:
        members = search.scheme.members
        total = 0.0
        fittest = members.values[members.extreme(True)]
        for member in range(members.count):
            total += self.problem.distance(members.values[member], fittest)
        self.move_to(self.level_for(total / members.count / self.problem.size), search)

    @compiled
    def level_for(self, diversity: float) -> float:
        """Return the next level: nearer to 1 if diversity is too low, and to 0 if too high.

        The share of the way that it moves is diversity's distance from the band between the limits,
        divided by the band's width.
        """
        band = self.high_diversity - self.low_diversity
        if diversity < self.low_diversity:
            shortfall = min((self.low_diversity - diversity) / band, 1.0)
            return self.level + shortfall * (1.0 - self.level)
        return self.level * (1.0 - min(max(0.0, diversity - self.high_diversity) / band, 1.0))

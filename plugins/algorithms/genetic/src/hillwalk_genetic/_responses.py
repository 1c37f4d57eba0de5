"""Responses: what a population does when the instance changes."""

from __future__ import annotations

from typing import Any

from hillwalk import InputError, Operator, compiled, parameter


class Response(Operator):
    """Go on as before. Under every response, the members are repaired and scored anew."""

    __public__ = "hear_change adjust"

    hook = "response"

    def hear_change(self, search: Any) -> None:
        """Act on a change."""

    @compiled
    def adjust(self, search: Any) -> None:
        """Act at the end of each generation."""


class Restart(Response):
    """Build a new population."""

    def hear_change(self, search: Any) -> None:
        search.renew()


class Immigrants(Response):
    """Replace some members, chosen at random, by new solutions."""

    share: float = parameter(0.2, "The share of the population.", above=0, at_most=1)

    def hear_change(self, search: Any) -> None:
        places = list(range(search.filled))
        for _ in range(round(self.share * len(places))):
            search.builder.build(self.solution.values)
            self.solution.evaluate()
            search.record()
            member = places.pop(self.rng.below(len(places)))
            search.scheme.members.put(member, self.solution.values, self.solution.score)


class _Controller(Response):
    """Moves the gene rate between two bounds, and the selection pressure the opposite way.

    ``level`` is where they stand: 0 is the calm end, and 1 the exploring end, to which a change
    sends them.
    """

    low_rate: float = parameter(0.0025, "The lowest gene rate.", above=0, at_most=1)
    high_rate: float = parameter(0.025, "The highest gene rate.", above=0, at_most=1)
    low_pressure: float = parameter(0.55, "The lowest selection pressure.", at_least=0.5, at_most=1)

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
    """After a change, mutate much and select weakly, then return at an even pace (LM)."""

    generations: int = parameter(10, "How long the return takes.", at_least=1)

    @compiled
    def adjust(self, search: Any) -> None:
        self.move_to(max(0.0, self.level - 1.0 / self.generations), search)


class Diversity(_Controller):
    """Steer mutation and selection to keep the population's diversity between two limits (ADM).

    Diversity is the members' mean distance from the fittest, as a share of the problem's size.
    """

    low_diversity: float = parameter(0.05, "Below this, explore more.", at_least=0)
    high_diversity: float = parameter(0.25, "Above this, explore less.", above=0)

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
        """Go toward an end by the share of the band by which diversity lies outside it."""
        band = self.high_diversity - self.low_diversity
        if diversity < self.low_diversity:
            return self.level + min((self.low_diversity - diversity) / band, 1.0) * (
                1.0 - self.level
            )
        return self.level * (1.0 - min(max(0.0, diversity - self.high_diversity) / band, 1.0))

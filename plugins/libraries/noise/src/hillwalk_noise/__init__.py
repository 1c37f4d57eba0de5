"""Comparisons: parts that select the best of several solutions by sampling a noisy objective."""

from hillwalk import Part, hookimpl
from hillwalk_noise import _allocation, _duels, _race
from hillwalk_noise._pool import Comparing, Comparison, Pool

__all__ = ["Comparing", "Comparison", "Pool"]


@hookimpl
def hillwalk_parts() -> list[tuple[str, type[Part]]]:
    return [
        ("resample", _allocation.Resample),
        ("ocba", _allocation.Ocba),
        ("duel", _duels.Duel),
        ("sequential-duel", _duels.SequentialDuel),
        ("race", _race.Race),
    ]

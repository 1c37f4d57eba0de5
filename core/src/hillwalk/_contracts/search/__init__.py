"""The contract of the search hook: a small base, and a module for each further ability.

A first search needs ``base``, and ``moves`` if it makes any.
"""

from __future__ import annotations

from hillwalk._contracts.search.budget import Budget
from hillwalk._contracts.search.change import Change
from hillwalk._contracts.search.migration import Migration
from hillwalk._contracts.search.moves import Moves
from hillwalk._contracts.search.noise import Noise


class Search(Moves, Budget, Change, Noise, Migration):
    """A loop that drives other parts, written as a `step` that is called again and again.

    A subclass writes `step`, and `start` if it has state to reset. The other methods are grouped
    by the ability that they provide.
    """

    hook = "search"

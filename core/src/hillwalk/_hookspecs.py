"""The hooks that a plugin can implement.

Those for parts and recipes are called once, when plugins are discovered, and every plugin's answer
is kept. They return classes by the names that recipes use; each base class states its contract.
"""

# mypy: disable-error-code="empty-body"

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import pluggy

from hillwalk._contracts.cooperation import Cooperation
from hillwalk._contracts.executor import Executor
from hillwalk._contracts.formats import Format
from hillwalk._contracts.observer import Observer
from hillwalk._contracts.operators import (
    Acceptance,
    Construction,
    Neighborhood,
    Recombination,
)
from hillwalk._contracts.part import Part
from hillwalk._contracts.problem import Problem
from hillwalk._contracts.search import Search
from hillwalk._contracts.termination import Termination

hookspec = pluggy.HookspecMarker("hillwalk")
hookimpl = pluggy.HookimplMarker("hillwalk")
"""The decorator that marks a plugin's function as the implementation of a hook."""

Parts: TypeAlias = Mapping[str, type[Part]]
"""What a hook for parts returns: their classes, by the names that recipes use."""

CONTRACTS: dict[str, type[Part]] = {
    contract.hook: contract
    for contract in (
        Problem,
        Construction,
        Neighborhood,
        Acceptance,
        Recombination,
        Termination,
        Search,
        Observer,
        Executor,
        Cooperation,
    )
}


@hookspec
def hillwalk_encoding() -> Parts:
    """Return `Problem` classes: each reads an instance, evaluates a solution and writes it."""


@hookspec
def hillwalk_construction() -> Parts:
    """Return `Construction` classes: each builds a solution, or completes a partial one."""


@hookspec
def hillwalk_neighborhood() -> Parts:
    """Return `Neighborhood` classes: each draws or scans moves, prices them and applies them."""


@hookspec
def hillwalk_acceptance() -> Parts:
    """Return `Acceptance` classes: each says whether a candidate replaces the current solution."""


@hookspec
def hillwalk_recombination() -> Parts:
    """Return `Recombination` classes: each makes a child from two or more parents."""


@hookspec
def hillwalk_termination() -> Parts:
    """Return `Termination` classes: each says when to stop, and what share is spent."""


@hookspec
def hillwalk_search() -> Parts:
    """Return `Search` classes: the loops that drive the parts above."""


@hookspec
def hillwalk_observer() -> Parts:
    """Return `Observer` classes, which watch and steer a run between its slices."""


@hookspec
def hillwalk_executor() -> Parts:
    """Return `Executor` classes, which start workers."""


@hookspec
def hillwalk_cooperation() -> Parts:
    """Return `Cooperation` classes, which say what the workers of one search share."""


@hookspec
def hillwalk_recipes() -> Path:
    """Return a folder of recipes. ``tsp/anneal.toml`` in it gets the name ``tsp/anneal``."""


@hookspec
def hillwalk_commands() -> Sequence[Any]:
    """Return click commands to add to the command line. Only the command line calls this."""


@hookspec
def hillwalk_parts() -> Sequence[tuple[str, type[Part]]]:
    """Return (name, class) for parts of a plugin's own kinds, whose base class sets ``hook``."""


@hookspec
def hillwalk_formats() -> Mapping[str, Format]:
    """Return a `Format` for each suffix, such as ``.xlsx``. The first plugin by name wins."""


@hookspec
def hillwalk_html(result: Any) -> str:
    """Return a `Verdict` or a `Result` as HTML, for a notebook. The first plugin by name wins."""

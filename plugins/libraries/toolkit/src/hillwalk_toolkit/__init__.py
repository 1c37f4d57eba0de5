"""Base classes and records that several algorithms and problems build on."""

from hillwalk import Part, Parts, hookimpl
from hillwalk_toolkit._builder import Builder
from hillwalk_toolkit._default import overrides, search_by_moves
from hillwalk_toolkit._guide import Guide, memory_slots
from hillwalk_toolkit._journal import Journal
from hillwalk_toolkit._leap import Leap
from hillwalk_toolkit._listed import Listed
from hillwalk_toolkit._population import Population
from hillwalk_toolkit._sampled import Sampled
from hillwalk_toolkit._scanner import Scanner
from hillwalk_toolkit._stepwise import Stepwise
from hillwalk_toolkit._switch import Switch

__all__ = [
    "Builder",
    "Guide",
    "Journal",
    "Leap",
    "Listed",
    "Population",
    "Scanner",
    "Stepwise",
    "memory_slots",
    "overrides",
    "search_by_moves",
]


@hookimpl
def hillwalk_neighborhood() -> Parts:
    return {"sampled": Sampled}


@hookimpl
def hillwalk_observer() -> Parts:
    return {"switch": Switch}


@hookimpl
def hillwalk_parts() -> list[tuple[str, type[Part]]]:
    return [("unguided", Guide)]

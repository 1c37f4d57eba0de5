"""Hillwalk: metaheuristics composed from plugins and run at compiled speed.

This module lists the whole public interface. Plugins import nothing else from the core.
"""

from hillwalk._api import generate, resume, solve, verify
from hillwalk._contracts.operators import Acceptance, Construction, Neighborhood, Recombination
from hillwalk._contracts.part import Part
from hillwalk._contracts.problem import Problem
from hillwalk._contracts.scanner import Scanner
from hillwalk._contracts.search import Search
from hillwalk._contracts.services import Executor, Observer
from hillwalk._contracts.termination import Termination
from hillwalk._errors import HillwalkError, HillwalkWarning, InputError, PluginError, quote, suggest
from hillwalk._hookspecs import Parts, hookimpl
from hillwalk._link.kernel import compiled, uncompiled
from hillwalk._link.record import Record
from hillwalk._parameters import parameter, slot
from hillwalk._random import Random
from hillwalk._recipe import Recipe
from hillwalk._result import Result, Verdict
from hillwalk._run import Run
from hillwalk._score import (
    NO_MOVE,
    Array,
    Move,
    Score,
    after,
    better,
    copy_values,
    difference,
    new_move,
)
from hillwalk._text import Numbers, as_numbers, read_bytes, read_text

__all__ = [
    "NO_MOVE",
    "Acceptance",
    "Array",
    "Construction",
    "Executor",
    "HillwalkError",
    "HillwalkWarning",
    "InputError",
    "Move",
    "Neighborhood",
    "Numbers",
    "Observer",
    "Part",
    "Parts",
    "PluginError",
    "Problem",
    "Random",
    "Recipe",
    "Recombination",
    "Record",
    "Result",
    "Run",
    "Scanner",
    "Score",
    "Search",
    "Termination",
    "Verdict",
    "after",
    "as_numbers",
    "better",
    "compiled",
    "copy_values",
    "difference",
    "generate",
    "hookimpl",
    "new_move",
    "parameter",
    "quote",
    "read_bytes",
    "read_text",
    "resume",
    "slot",
    "solve",
    "suggest",
    "uncompiled",
    "verify",
]

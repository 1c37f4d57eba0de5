"""Hillwalk: metaheuristics composed from plugins and run at compiled speed.

This module lists the whole public interface. Plugins import nothing else from the core.
"""

from hillwalk._api import (
    executor,
    generate,
    installed,
    requirements,
    resolve,
    resume,
    solve,
    verify,
)
from hillwalk._contracts.cells import Cell, show_cell, show_figure
from hillwalk._contracts.cooperation import Cooperation, Offer
from hillwalk._contracts.description import Description, KeyFigure, PlanTable, Rule
from hillwalk._contracts.executor import Executor
from hillwalk._contracts.formats import Format
from hillwalk._contracts.multi_objective import MultiObjective
from hillwalk._contracts.observer import Observer
from hillwalk._contracts.operators import (
    Acceptance,
    Construction,
    Neighborhood,
    Operator,
    Recombination,
)
from hillwalk._contracts.part import Part
from hillwalk._contracts.problem import Problem
from hillwalk._contracts.result import Result, Verdict
from hillwalk._contracts.run import Event, Run
from hillwalk._contracts.search import Search
from hillwalk._contracts.solution import Solution
from hillwalk._contracts.termination import Termination
from hillwalk._contracts.wrapper import Wrapper
from hillwalk._errors import HillwalkError, HillwalkWarning, InputError, PluginError, quote, suggest
from hillwalk._hookspecs import Parts, hookimpl
from hillwalk._io.files import check_writable, write_file, writing
from hillwalk._io.inputs import account_of, keep_columns, note_breach, note_unread, warn
from hillwalk._io.numbers import Numbers, as_numbers
from hillwalk._io.pictures import check_picture, write_picture
from hillwalk._io.text import parse_json, read_bytes, read_text
from hillwalk._io.toml import TomlFile
from hillwalk._link.kernel import compiled, uncompiled
from hillwalk._link.record import Record
from hillwalk._parameters import REQUIRED, Parameter, checked, parameter, slot
from hillwalk._recipes.recipe import Recipe, parse_setting
from hillwalk._registry import Entry
from hillwalk._timer import time_left
from hillwalk._values.archive import no_worse
from hillwalk._values.clock import Clock
from hillwalk._values.random import Random
from hillwalk._values.score import (
    NO_MOVE,
    Array,
    Move,
    Score,
    after,
    better,
    copy_values,
    difference,
    new_move,
    nonnegative,
    tuple_at,
)

__all__ = [
    "NO_MOVE",
    "REQUIRED",
    "Acceptance",
    "Array",
    "Cell",
    "Clock",
    "Construction",
    "Cooperation",
    "Description",
    "Entry",
    "Event",
    "Executor",
    "Format",
    "HillwalkError",
    "HillwalkWarning",
    "InputError",
    "KeyFigure",
    "Move",
    "MultiObjective",
    "Neighborhood",
    "Numbers",
    "Observer",
    "Offer",
    "Operator",
    "Parameter",
    "Part",
    "Parts",
    "PlanTable",
    "PluginError",
    "Problem",
    "Random",
    "Recipe",
    "Recombination",
    "Record",
    "Result",
    "Rule",
    "Run",
    "Score",
    "Search",
    "Solution",
    "Termination",
    "TomlFile",
    "Verdict",
    "Wrapper",
    "account_of",
    "after",
    "as_numbers",
    "better",
    "check_picture",
    "check_writable",
    "checked",
    "compiled",
    "copy_values",
    "difference",
    "executor",
    "generate",
    "hookimpl",
    "installed",
    "keep_columns",
    "new_move",
    "no_worse",
    "nonnegative",
    "note_breach",
    "note_unread",
    "parameter",
    "parse_json",
    "parse_setting",
    "quote",
    "read_bytes",
    "read_text",
    "requirements",
    "resolve",
    "resume",
    "show_cell",
    "show_figure",
    "slot",
    "solve",
    "suggest",
    "time_left",
    "tuple_at",
    "uncompiled",
    "verify",
    "warn",
    "write_file",
    "write_picture",
    "writing",
]

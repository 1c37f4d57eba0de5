"""The core's own parts and commands, which it registers through the hooks like any plugin."""

from __future__ import annotations

from typing import Any

from hillwalk._builtin import idle, mix, processes, terminations, trace
from hillwalk._contracts.cooperation import Cooperation
from hillwalk._hookspecs import Parts, hookimpl


@hookimpl
def hillwalk_neighborhood() -> Parts:
    return {"mix": mix.Mix}


@hookimpl
def hillwalk_termination() -> Parts:
    return {"limits": terminations.Limits, "any": terminations.AnyOf, "all": terminations.AllOf}


@hookimpl
def hillwalk_search() -> Parts:
    return {"none": idle.Idle}


@hookimpl
def hillwalk_observer() -> Parts:
    return {"trace": trace.TraceFile}


@hookimpl
def hillwalk_executor() -> Parts:
    return {"processes": processes.Processes}


@hookimpl
def hillwalk_cooperation() -> Parts:
    return {"independent": Cooperation}


@hookimpl
def hillwalk_commands() -> list[Any]:
    from hillwalk._cli import compiling, describe, example, generate, listing, solve, verify

    return [
        solve.solve,
        solve.resume,
        verify.verify,
        listing.plugins,
        listing.recipes,
        describe.describe,
        example.example,
        generate.generate,
        compiling.compile_recipes,
    ]

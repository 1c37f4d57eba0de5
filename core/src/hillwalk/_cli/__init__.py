"""The ``hillwalk`` command: it gathers the plugins' commands, and turns errors into messages."""

from __future__ import annotations

import atexit
import functools
import gc
import os
import sys
import traceback
import warnings
from typing import Any, NoReturn

import click

from hillwalk._cli.streams import outlive_readers, showing_notes
from hillwalk._collector import without_collection
from hillwalk._errors import HillwalkError, HillwalkWarning, InputError
from hillwalk._registry import registry

# Exit statuses.
FAULT = 1
BAD_INPUT = 2
INFEASIBLE = 3
INTERRUPTED = 130


@functools.cache
def _commands() -> dict[str, dict[str, click.Command]]:
    """Map each command's name to the plugins that define it, and each of those to its command."""
    commands: dict[str, dict[str, click.Command]] = {}
    for plugin in registry().plugins:
        if "hillwalk_commands" not in plugin.implemented:
            continue
        try:
            for offered in plugin.hooks.hillwalk_commands():
                for command in offered:
                    commands.setdefault(command.name, {})[plugin.name] = command
        except Exception as error:  # a broken plugin breaks only itself
            plugin.error = f"{type(error).__name__}: {error}"
    return commands


class _Commands(click.Group):
    """The group of all plugins' commands. A name that two plugins use must be PLUGIN:NAME."""

    owns_process = False  # set by `launch`, which allows changing the garbage collector

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(
            name if len(offers) == 1 else f"{plugin}:{name}"
            for name, offers in _commands().items()
            for plugin in offers
        )

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        owner, _, name = cmd_name.rpartition(":")
        offers = _commands().get(name, {})
        if owner or len(offers) <= 1:
            return offers.get(owner or next(iter(offers), ""))
        spellings = " or ".join(f"{plugin}:{name}" for plugin in offers)
        raise InputError(f"several plugins have a command {name}; write {spellings}")

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        if self.owns_process:
            # Plugins stay loaded until exit, so exempt their objects from garbage collection.
            with without_collection():
                _commands()
                gc.freeze()
        if not (args[0].startswith("-") or ctx.resilient_parsing or self.get_command(ctx, args[0])):
            raise registry().unknown("command", args[0], choices=self.list_commands(ctx))
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings(), showing_notes():
                warnings.simplefilter("default", HillwalkWarning)
                warnings.showwarning = functools.partial(_show_warning, warnings.showwarning)
                return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, click.Abort, BrokenPipeError):
            raise
        except KeyboardInterrupt:
            _fail("Interrupted.", INTERRUPTED)
        except Exception as error:
            if os.environ.get("HILLWALK_DEBUG"):
                raise
            _fail(
                f"Error: {_message(error)}", BAD_INPUT if isinstance(error, InputError) else FAULT
            )


def _message(error: Exception) -> str:
    if isinstance(error, HillwalkError):
        return str(error)
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return (
        f"{type(error).__name__} in {frame.name} ({frame.filename}, line {frame.lineno}): {error}\n"
        "This is a fault in Hillwalk or a plugin. Set HILLWALK_DEBUG=1 for the traceback."
    )


def _fail(message: str, status: int) -> NoReturn:
    click.echo(message, err=True)
    sys.exit(status)


def _show_warning(usual: Any, message: Warning, category: type[Warning], *place: Any) -> None:
    if issubclass(category, HillwalkWarning):
        click.echo(f"Warning: {message}", err=True)
    else:
        usual(message, category, *place)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="hillwalk-core", prog_name="hillwalk")
def main() -> None:
    """Solve hard optimization problems with metaheuristics composed from plugins."""
    # A character that the terminal cannot encode must not lose the result of a long search.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")


def launch() -> None:
    """Run the command line as the main program of a process, with process-wide settings."""
    # Loading numba and reading a large file make many objects and little garbage. Collecting less
    # often, and not at all on the way out, saves a fifth of a second.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    outlive_readers()
    _Commands.owns_process = True
    main(prog_name="hillwalk")

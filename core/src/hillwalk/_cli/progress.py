"""Live progress on standard error."""

from __future__ import annotations

import sys
from typing import Any

import click

from hillwalk._contracts.cells import show
from hillwalk._contracts.operators import is_directed
from hillwalk._contracts.run import Event, Run
from hillwalk._link.record import plain_method

_BAR_WIDTH = 20


class Progress:
    """An observer that shows a run's progress.

    On a terminal it updates one line. Otherwise it prints lines at growing intervals.
    """

    def __init__(self) -> None:
        self._live: Any = None
        self._due = 0.0
        self._seen_events: set[Event] = set()

    def __call__(self, event: Event, run: Run) -> None:
        if event == "compile":
            click.echo("Compiling this recipe. That happens once, outside the budget.", err=True)
        elif event == "start":
            self._start(run)
        elif event == "slice" and run.seconds >= self._due:
            self._show(run)
        self._seen_events.add(event)
        # Show the initial solution now, since the first slice must wait for the compiler.
        if event in ("compile", "start") and {"compile", "start"} <= self._seen_events:
            self._show(run)
            self._due = 0.0

    def close(self) -> None:
        """Stop the live display and restore the terminal."""
        if self._live:
            self._live.stop()

    def _start(self, run: Run) -> None:
        if (method := plain_method(run.search)) and not is_directed(run.search):
            click.echo(f"{method} is not @compiled, so the search runs as plain Python.", err=True)
        if sys.stderr.isatty():
            from rich.console import Console
            from rich.live import Live

            self._live = Live(console=Console(stderr=True), auto_refresh=False, transient=True)
            self._live.start()

    def _show(self, run: Run) -> None:
        violation = f" (violation {run.violation:g})" if run.violation else ""
        best = f"best {show(run.objective)}{violation}"
        if run.front_size > 1:
            best = f"best {run.front_size:,} on the front"
        line = f"{run.seconds:6.1f} s  {best}  {run.iterations:,} iterations"
        if self._live:
            filled = round((run.spent or 0) * _BAR_WIDTH)
            bar = f"[green]{'━' * filled}[/][dim]{'─' * (_BAR_WIDTH - filled)}[/]"
            self._live.update(line if run.spent is None else bar + line, refresh=True)
            self._due = run.seconds + 0.1
        else:
            click.echo(line, err=True)
            self._due = run.seconds + min(60.0, max(1.0, run.seconds / 4))

"""Automatic configuration: Optuna proposes recipes, and races drop the losers early."""

from typing import Any

from hillwalk import hookimpl


@hookimpl
def hillwalk_commands() -> list[Any]:
    from hillwalk_tune._command import tune

    return [tune]

"""Tools for the authors of plugins and recipes: three commands, and `check_plugin` for pytest."""

from typing import Any

from hillwalk import hookimpl
from hillwalk_author._checks import check_plugin

__all__ = ["check_plugin"]


@hookimpl
def hillwalk_commands() -> list[Any]:
    from hillwalk_author import _commands

    return [_commands.new_plugin, _commands.check_plugin, _commands.schema]

"""Studies: recipes times parameter grids times instances times seeds."""

from typing import Any

from hillwalk import hookimpl


@hookimpl
def hillwalk_commands() -> list[Any]:
    from hillwalk_study._command import study

    return [study]

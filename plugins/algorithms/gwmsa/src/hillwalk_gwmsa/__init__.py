"""GWMSA and its ablations: recipes for any problem that scores components."""

from pathlib import Path

from hillwalk import hookimpl


@hookimpl
def hillwalk_recipes() -> Path:
    return Path(__file__).with_name("recipes")

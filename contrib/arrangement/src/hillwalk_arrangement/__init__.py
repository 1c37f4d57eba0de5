"""Minimum linear arrangement, written three ways on the public interface alone."""

from pathlib import Path

from hillwalk import Parts, hookimpl
from hillwalk_arrangement.compiled import CompiledArrangement
from hillwalk_arrangement.delta import DeltaArrangement
from hillwalk_arrangement.plain import Arrangement


@hookimpl
def hillwalk_encoding() -> Parts:
    return {
        "arrangement-plain": Arrangement,
        "arrangement-compiled": CompiledArrangement,
        "arrangement": DeltaArrangement,
    }


@hookimpl
def hillwalk_recipes() -> Path:
    return Path(__file__).with_name("recipes")

"""Projects, with precedences, limited resources and working days."""

from pathlib import Path

from hillwalk import Parts, hookimpl
from hillwalk_project._model import ProjectModel
from hillwalk_project._problem import Project

__all__ = ["Project", "ProjectModel"]


@hookimpl
def hillwalk_encoding() -> Parts:
    return {"project": Project}


@hookimpl
def hillwalk_recipes() -> Path:
    return Path(__file__).with_name("recipes")

"""The meta-package's dependencies, which name its sibling folders while nothing is on PyPI.

Built from a source tree, each dependency is a direct reference to a folder, with all the siblings
that it needs in turn. Built from an sdist, or by ``scripts/build``, each is a pinned name.
"""

import os
import re
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from hatchling.metadata.plugin.interface import MetadataHookInterface


class Siblings(MetadataHookInterface):
    def update(self, metadata: dict[str, Any]) -> None:
        root = Path(self.root)
        files = [root / "core/pyproject.toml", *sorted(root.glob("plugins/*/*/pyproject.toml"))]
        files += sorted(root.glob("contrib/*/pyproject.toml"))
        projects = [
            (tomllib.loads(file.read_text("utf-8"))["project"], file.parent) for file in files
        ]
        self.projects = {project["name"]: (project, folder) for project, folder in projects}
        self.pinned = (root / "PKG-INFO").exists() or "HILLWALK_PINNED" in os.environ
        metadata["dependencies"] = self.requirements(self.config["starter"])
        extras = {name.removeprefix("hillwalk-"): [name] for name in self.projects}
        extras["all"] = [x["name"] for x, folder in projects if folder.parent != root / "contrib"]
        del extras["core"]
        metadata["optional-dependencies"] = {
            extra: self.requirements(names) for extra, names in extras.items()
        }

    def requirements(self, names: Iterable[str]) -> list[str]:
        needed = list(names)
        for name in needed:  # the list grows as it is read
            for requirement in self.projects[name][0]["dependencies"]:
                sibling = re.split(r"[^\w-]", requirement)[0]
                if sibling in self.projects and sibling not in needed:
                    needed.append(sibling)
        return [self.requirement(name) for name in sorted(needed)]

    def requirement(self, name: str) -> str:
        project, folder = self.projects[name]
        return f"{name}=={project['version']}" if self.pinned else f"{name} @ {folder.as_uri()}"

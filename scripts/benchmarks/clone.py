"""What a newcomer waits for: the README's first command, in a fresh clone of the last commit."""

import os
import re
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from environment import ROOT

from benchmarks import table

_REPEATS = 3
_CACHES = ("HILLWALK_CACHE", "UV_CACHE_DIR", "PIP_CACHE_DIR", "MPLCONFIGDIR")


def first_command(_data: Path) -> None:
    """Time the command with no ``.venv`` and empty caches, and then once more."""
    table.header("Clone", "First command", "Of that, setting up", "The same command again")
    for number in range(1, _REPEATS + 1):
        with TemporaryDirectory() as folder:
            table.row(number, *(f"{seconds:.1f} s" for seconds in _measure(Path(folder))))


def _measure(folder: Path) -> tuple[float, float, float]:
    clone = folder / "hillwalk"
    subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
    command = re.findall("^scripts/.*", (clone / "README.md").read_text("utf-8"), re.MULTILINE)[0]
    variables = os.environ | {name: str(folder / name.lower()) for name in _CACHES}
    variables.pop("PYTHONPATH", None)  # it names this checkout's scripts
    began = time.time()
    first = _run(command, clone, variables)
    setup = (clone / ".venv/ready").stat().st_mtime - began  # the setup's last act writes it
    return first, setup, _run(command, clone, variables)


def _run(command: str, clone: Path, variables: dict[str, str]) -> float:
    began = time.perf_counter()
    done = subprocess.run(
        ["sh", "-c", command], cwd=clone, env=variables, capture_output=True, text=True, check=False
    )
    if done.returncode:
        raise RuntimeError(f"{command} failed:\n{done.stderr}")
    return time.perf_counter() - began

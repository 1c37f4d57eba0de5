"""Rewrite the core's catalog of our own plugins: .venv/bin/python scripts/catalog.py.

The core reads it only to name the package to install when a recipe uses something that is missing.
"""

import json
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CATALOG = ROOT / "core/src/hillwalk/catalog.toml"


def text() -> str:
    ours = {f"hillwalk-{folder.name}" for folder in ROOT.glob("plugins/*/*")}
    listing = subprocess.run(
        [sys.executable, "-m", "hillwalk", "plugins", "--json"], capture_output=True, check=True
    )
    tables = [
        f"[{plugin['package']}]\n"
        + "".join(f"{hook} = {json.dumps(names)}\n" for hook, names in plugin["parts"].items())
        for plugin in json.loads(listing.stdout)["plugins"]
        if plugin["package"] in ours and plugin["parts"]
    ]
    return "\n".join(["# Which package has which name. Written by scripts/catalog.py.\n", *tables])


if __name__ == "__main__":
    CATALOG.write_text(text(), "utf-8")

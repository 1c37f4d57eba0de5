import pytest
from support import ROOT, slow_if

from hillwalk_author import check_plugin

PLUGINS = sorted(
    folder.name
    for pattern in ("plugins/*/*", "contrib/*")
    for folder in ROOT.glob(pattern)
    if folder.is_dir()
)
# Most checks take many seconds. These are quick, and their plugins have few tests of their own.
FAST = {"ants", "baselines", "gwmsa", "penalties", "ruin", "strategy", "swarm", "tabu"}


@pytest.mark.parametrize("name", [slow_if(name not in FAST, name) for name in ("core", *PLUGINS)])
def test_the_plugin_keeps_the_contracts(name):
    """For a problem, this runs every installed algorithm and part that fits it."""
    assert check_plugin(name) is None

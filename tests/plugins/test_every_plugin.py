import pytest
from support import ROOT

from hillwalk_author import check_plugin

PLUGINS = sorted(
    folder.name
    for pattern in ("plugins/*/*", "contrib/*")
    for folder in ROOT.glob(pattern)
    if folder.is_dir()
)


@pytest.mark.parametrize("name", ["core", *PLUGINS])
def test_the_plugin_keeps_the_contracts(name):
    """For a problem, this runs every installed algorithm and part that fits it."""
    assert check_plugin(name) is None

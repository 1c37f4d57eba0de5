import gc
import os
import signal
from pathlib import Path

import pytest
from hypothesis import settings

# Set before the workers and any subprocess start, so that all share one cache inside the checkout.
os.environ.setdefault("HILLWALK_CACHE", str(Path(__file__).parents[1] / ".pytest_cache/kernels"))
# Each core has a worker already, so more threads would only wait for each other.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
# The compiler leaves millions of live objects, which each collection would walk through again.
gc.set_threshold(100_000)
# A shell starts a background job with Ctrl-C ignored, and the tests that send it would never end.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--fast", action="store_true", help="leave out the tests marked slow")


def pytest_collection_modifyitems(config, items):
    if config.getoption("--fast"):
        config.hook.pytest_deselected(items=[x for x in items if x.get_closest_marker("slow")])
        items[:] = [x for x in items if not x.get_closest_marker("slow")]
    # The longest tests go first, so that no worker is left with one at the end.
    items.sort(key=lambda item: item.path.name != "test_every_plugin.py")


@pytest.fixture
def plain():
    """Run kernels as Python: the same steps, with nothing to compile and every index checked."""
    import hillwalk

    with hillwalk.uncompiled():
        yield


@pytest.fixture
def write(tmp_path):
    """Write a file in the test's folder, and give its path."""

    def write_file(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write_file

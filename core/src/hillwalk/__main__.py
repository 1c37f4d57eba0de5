"""``python -m hillwalk`` is the ``hillwalk`` command."""

from hillwalk._cli import launch

if __name__ == "__main__":
    launch()

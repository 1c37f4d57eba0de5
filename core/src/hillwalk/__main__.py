"""``python -m hillwalk`` is the ``hillwalk`` command."""

from hillwalk._cli import main

if __name__ == "__main__":
    main(prog_name="hillwalk")

"""The base class of each kind of part. Their docstrings are the contracts."""

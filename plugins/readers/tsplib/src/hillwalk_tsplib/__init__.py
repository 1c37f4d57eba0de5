"""TSPLIB's file format and its distances, for every problem whose files follow it."""

from hillwalk_tsplib._distances import Distances, Metric
from hillwalk_tsplib._document import Document, looks_like_tsplib
from hillwalk_tsplib._instances import MOST_NODES, Nodes, read_nodes
from hillwalk_tsplib._tours import format_tour, read_tour

__all__ = [
    "MOST_NODES",
    "Distances",
    "Document",
    "Metric",
    "Nodes",
    "format_tour",
    "looks_like_tsplib",
    "read_nodes",
    "read_tour",
]

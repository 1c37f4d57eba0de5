"""Colors, legends, labels, time axes and Gantt charts for problems' pictures."""

from hillwalk_pictures._axes import TimeScale, name_ticks, time_axis
from hillwalk_pictures._colors import ALERT, INK, MAIN, MUTED, colors
from hillwalk_pictures._gantt import Bar, gantt
from hillwalk_pictures._labels import label_points, name_cells
from hillwalk_pictures._legend import legend
from hillwalk_pictures._owners import belongs_to, owner_of
from hillwalk_pictures._text import plain

__all__ = [
    "ALERT",
    "INK",
    "MAIN",
    "MUTED",
    "Bar",
    "TimeScale",
    "belongs_to",
    "colors",
    "gantt",
    "label_points",
    "legend",
    "name_cells",
    "name_ticks",
    "owner_of",
    "plain",
    "time_axis",
]

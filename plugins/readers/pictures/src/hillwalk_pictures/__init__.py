"""Colors, legends, labels, time axes and Gantt charts for problems' pictures."""

"""The parts of a logger's file: its table, its clock and its probes."""

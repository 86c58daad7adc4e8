"""The rule `calibrate`: k and n against q, for each machine and disc position."""

__all__: list[str] = []

"""What each rule works out, in memory: bin, fit, calibrate, invert, compare."""

__all__: list[str] = []

"""The rule `invert`: each run's predicted yield, sheared median and relative yield."""

__all__: list[str] = []

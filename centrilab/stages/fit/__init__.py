"""The rule `fit`: each run's yield, grade efficiency and curve."""

__all__: list[str] = []

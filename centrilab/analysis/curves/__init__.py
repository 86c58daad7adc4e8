"""The grade efficiency T, the curves that describe it, and their estimators."""

__all__: list[str] = []

"""Size distributions, their grids, and counts merged into intervals."""

__all__: list[str] = []

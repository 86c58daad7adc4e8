"""A sheet as people save it, read into rows of named cells."""

__all__: list[str] = []

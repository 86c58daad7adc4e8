"""One reader per format; all return `Sample`."""

__all__: list[str] = []

"""Cells to samples: layouts/ finds tables by their shape, tables/ reads them, vendors/ has native files."""

__all__: list[str] = []

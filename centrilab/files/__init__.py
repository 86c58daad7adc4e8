"""Bytes to text, cells and numbers, however a file was saved."""

__all__: list[str] = []

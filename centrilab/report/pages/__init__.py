"""The HTML pages."""

__all__: list[str] = []

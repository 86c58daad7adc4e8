"""The catalogue of problems: every code, with its severity, message and advice."""

__all__: list[str] = []

"""Formulas: SI numbers in, SI numbers out."""

__all__: list[str] = []

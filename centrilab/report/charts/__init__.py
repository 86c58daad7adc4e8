"""Figures: what each shows, and how any is drawn."""

__all__: list[str] = []

"""Turbidity, tracer and photosedimentometer signals."""

__all__: list[str] = []

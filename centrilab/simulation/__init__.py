"""Campaigns made from a stated truth. The counts are drawn here without the analysis's own code."""

__all__: list[str] = []

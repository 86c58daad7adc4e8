"""From counts to curves, calibrations and comparisons. Sizes are in µm; no paths, configs or figures."""

__all__: list[str] = []

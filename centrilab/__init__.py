"""Centrifuge trial data: yield, grade efficiency, calibration and feed-zone breakup."""

__version__ = "0.1.0"
__all__ = ["__version__"]

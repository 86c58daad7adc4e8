"""Centrifuge trial data: yield, grade efficiency, calibration and feed-zone breakup.

The public API is what `__all__` names here and in `centrilab.physics`. Everything else is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from centrilab.errors import InputError, RangeWarning, UndeterminedError

if TYPE_CHECKING:
    from centrilab.analysis.distribution import Distribution, lognormal
    from centrilab.analysis.photosedimentometer import Photosedimentometer
    from centrilab.analysis.tracer import ResidenceTimes, residence_times

__version__ = "0.1.0"
__all__ = [
    "Distribution",
    "InputError",
    "Photosedimentometer",
    "RangeWarning",
    "ResidenceTimes",
    "UndeterminedError",
    "__version__",
    "lognormal",
    "residence_times",
]

# Imported when first asked for, so that the command line starts quickly.
_HOMES = {
    "Distribution": "analysis.distribution",
    "lognormal": "analysis.distribution",
    "Photosedimentometer": "analysis.photosedimentometer",
    "ResidenceTimes": "analysis.tracer",
    "residence_times": "analysis.tracer",
}


def __getattr__(name: str) -> Any:
    if name == "physics":
        return import_module("centrilab.physics")
    if name not in _HOMES:
        raise AttributeError(f"module 'centrilab' has no attribute '{name}'")
    return getattr(import_module(f"centrilab.{_HOMES[name]}"), name)

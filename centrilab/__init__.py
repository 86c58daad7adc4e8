"""Centrifuge trial data: yield, grade efficiency, calibration and feed-zone breakup.

The public API is what `__all__` names here and in `centrilab.physics`, as docs/api.md describes it.
Everything else is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from centrilab.errors import InputError, RangeWarning, UndeterminedError

if TYPE_CHECKING:
    from centrilab import physics
    from centrilab.analysis.curves.rrsb import Curve
    from centrilab.analysis.signals.photosedimentometer import Photosedimentometer
    from centrilab.analysis.signals.residence import ResidenceTimes, residence_times
    from centrilab.analysis.sizes.distribution import Distribution, lognormal
    from centrilab.api.campaigns import Prediction, Predictor, run_campaign
    from centrilab.api.changes import Differences, diff_results, what_if
    from centrilab.api.single_run import RunResult, analyse_run, predicted_yield, read_sizes, sheared_median

__version__ = "0.3.0"
__all__ = [
    "Curve",
    "Differences",
    "Distribution",
    "InputError",
    "Photosedimentometer",
    "Prediction",
    "Predictor",
    "RangeWarning",
    "ResidenceTimes",
    "RunResult",
    "UndeterminedError",
    "__version__",
    "analyse_run",
    "diff_results",
    "lognormal",
    "physics",
    "predicted_yield",
    "read_sizes",
    "residence_times",
    "run_campaign",
    "sheared_median",
    "what_if",
]

# Each is imported when it is first asked for, so that the command line starts quickly.
_HOMES = {
    "analysis.curves.rrsb": ("Curve",),
    "analysis.sizes.distribution": ("Distribution", "lognormal"),
    "analysis.signals.photosedimentometer": ("Photosedimentometer",),
    "analysis.signals.residence": ("ResidenceTimes", "residence_times"),
    "api.campaigns": ("Prediction", "Predictor", "run_campaign"),
    "api.changes": ("Differences", "diff_results", "what_if"),
    "api.single_run": ("RunResult", "analyse_run", "predicted_yield", "read_sizes", "sheared_median"),
}


def __getattr__(name: str) -> Any:
    if name == "physics":
        return import_module("centrilab.physics")
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"centrilab.{home}"), name)
    raise AttributeError(f"module 'centrilab' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__

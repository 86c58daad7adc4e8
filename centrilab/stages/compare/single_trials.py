"""Which conclusions hang on one trial."""

from collections.abc import Mapping, Sequence

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.breakup.left_out import LeftOut
from centrilab.analysis.breakup.ranking import FitOverTrials

_ALIKE = 2  # beside the signs of a difference, and 0 where the data cannot tell


def _findings(means: Array, half_widths: Array, margins: Array) -> Array:
    """As `conclude`, for arrays. A difference counts by its sign, however clearly it is shown."""
    is_alike = np.abs(means) + half_widths <= margins
    return np.asarray(np.where(np.abs(means) > half_widths, np.sign(means), _ALIKE * is_alike))


def deciding_trials(
    fit: FitOverTrials, names: Sequence[frozenset[str]], margins: Mapping[tuple[str, str], float]
) -> dict[tuple[str, str], list[str]]:
    """For each two designs in `margins`, the trials without any one of which the conclusion is another.

    `names` has those of each of the fit's trials: several, where a label joins them.
    """
    pairs = list(margins)
    deciding: dict[tuple[str, str], list[str]] = {pair: [] for pair in pairs}
    if not pairs:
        return deciding
    places: dict[str, list[int]] = {}
    for place, joined in enumerate(names):
        for name in sorted(joined):
            places.setdefault(name, []).append(place)
    cells = tuple(np.array([[fit.pooled.designs.index(design) for design in pair] for pair in pairs]).T)
    limits = np.array(list(margins.values()))
    whole = [fit.difference(*pair) for pair in pairs]
    with_all = _findings(np.array([d.mean for d in whole]), np.array([d.half_width for d in whole]), limits)
    left_out = LeftOut(fit)
    for name, its_places in places.items():
        means, half_widths = left_out.differences(its_places)
        for index in np.flatnonzero(_findings(means[cells], half_widths[cells], limits) != with_all):
            deciding[pairs[index]].append(name)
    return deciding

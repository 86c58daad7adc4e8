"""The differences between designs with some trials left out, by taking their sums off those of all."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from centrilab.analysis.arrays import Array
from centrilab.analysis.breakup.ranking import ENOUGH_TRIALS, FitOverTrials, MatchedSet, within_sets


@dataclass(frozen=True)
class _Sums:
    """All that the fit of value = set + design needs of its sets."""

    products: Array  # of the designs' columns and, last, the values
    free: int  # runs less sets

    @classmethod
    def of(cls, sets: Sequence[MatchedSet], designs: Sequence[str]) -> "_Sums":
        columns = np.column_stack(within_sets(sets, designs))
        return cls(columns.T @ columns, len(columns) - len(sets))

    def without(self, part: "_Sums") -> tuple[Array, Array, int]:
        """Each design less each other, the half-widths, and their degrees of freedom."""
        products = self.products - part.products
        roots, vectors = np.linalg.eigh(products[:-1, :-1])
        is_fixed = roots > 1e-8
        inverse = vectors[:, is_fixed] / roots[is_fixed] @ vectors[:, is_fixed].T
        is_linked = _of_differences(vectors[:, ~is_fixed] @ vectors[:, ~is_fixed].T) < 1e-8
        levels = inverse @ products[:-1, -1]
        dof = self.free - part.free - int(is_fixed.sum())
        squares = products[-1, -1] - levels @ products[:-1, -1]
        variance = squares / dof if dof > 0 and squares > 1e-13 * self.products[-1, -1] else np.nan
        half_widths = stdtrit(max(dof, 1), 0.975) * np.sqrt(variance * _of_differences(inverse))
        return np.where(is_linked, np.subtract.outer(levels, levels), np.nan), half_widths, dof


def _of_differences(covariance: Array) -> Array:
    """The variance of each level less each other."""
    variances = np.diag(covariance)
    return np.asarray(np.abs(np.add.outer(variances, variances) - 2 * covariance))


class LeftOut:
    """What `FitOverTrials` would give without some of its trials, at a cost that the others do not add to."""

    def __init__(self, fit: FitOverTrials) -> None:
        self._fit = fit
        self._all = self._sums(range(len(fit.trials)))

    def _sums(self, trials: Collection[int]) -> tuple[_Sums, _Sums, Array]:
        """Those of the sets, those of the trials' means, and the moments of the trials' own differences."""
        designs = self._fit.pooled.designs
        groups = [levels for trial in trials for levels in self._fit.levels_by_trial[trial]]
        moments = np.zeros((3, len(designs), len(designs)))
        for levels in groups:
            row = np.array([levels.get(design, np.nan) for design in designs])
            gaps = np.subtract.outer(row, row)
            moments += np.where(np.isnan(gaps), 0.0, [np.ones_like(gaps), gaps, gaps**2])
        return (
            _Sums.of([matched for trial in trials for matched in self._fit.trials[trial]], designs),
            _Sums.of([{design: [level] for design, level in levels.items()} for levels in groups], designs),
            moments,
        )

    def differences(self, trials: Collection[int]) -> tuple[Array, Array]:
        """Each design less each other without these trials, and the half-widths. NaN where there is none."""
        (sets, means, moments), (its_sets, its_means, its_moments) = self._all, self._sums(trials)
        differences, half_widths, _ = sets.without(its_sets)
        _, of_means, dof = means.without(its_means)
        if len(self._fit.trials) - len(trials) < ENOUGH_TRIALS or dof < ENOUGH_TRIALS - 1:
            return differences, half_widths
        count, total, squares = moments - its_moments
        enough = np.maximum(count, ENOUGH_TRIALS)
        variance = np.abs(squares - total**2 / enough) / (enough - 1)
        own = stdtrit(enough - 1, 0.975) * np.sqrt(variance / enough)
        between = np.where(count < ENOUGH_TRIALS, of_means, own)
        return differences, np.where(between > half_widths, between, half_widths)

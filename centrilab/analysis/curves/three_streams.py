"""The split and grade efficiency from the sizes of feed, sediment and supernatant.

In every size class f = E c + (1 − E) e, where f, c and e are the three streams' shares and E is the split.
Measured shares never balance exactly, so each is adjusted, by its variance, until they do.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.linalg import block_diag
from scipy.special import fdtrc

from centrilab.analysis.arrays import Array
from centrilab.analysis.estimate import UNKNOWN, Estimate
from centrilab.errors import UndeterminedError

_TELLING_SHARE = 0.002  # a class of which no stream holds this much says nothing of the split
_LEAST_CLASSES = 4
_UPDATES = 15
_AS_GOOD_AS_FREE = 1e4  # the variance of a free shift, over that with which the balance can find it


@dataclass(frozen=True)
class Weights:
    """A law for the variance of a share. Its scale is taken from the residuals."""

    name: str
    variance: Callable[[Array], Array]


@dataclass(frozen=True)
class Balance:
    """Three streams, reconciled. The rows of `measured` and `adjusted` are feed, sediment and supernatant."""

    measured: Array
    adjusted: Array
    split: Estimate
    weights: str
    dof: float
    efficiency: Array  # T of the adjusted shares
    efficiency_covariance: Array
    shifts: Array = field(
        default_factory=lambda: np.zeros(0)
    )  # how far the shares were off, in each free way
    shifts_p_value: float = math.nan  # of the F test, that they balance no better with these than without

    @property
    def residual(self) -> Array:
        """For each class, the feed's measured share less what the other two streams add up to."""
        return _residual(self.measured, self.split.value)

    @property
    def misplaced(self) -> float:
        """The share of the feed that would have to move to another class for the streams to balance."""
        return float(np.abs(self.residual).sum() / 2)


def _residual(shares: Array, split: float) -> Array:
    feed, sediment, supernatant = shares
    residual: Array = feed - split * sediment - (1 - split) * supernatant
    return residual


def unweighted_split(shares: Array) -> Estimate:
    """E = Σ (f − e)(c − e) / Σ (c − e)², with the error that its residuals give."""
    feed, sediment, supernatant = shares[:, shares.max(axis=0) > 0]
    contrast = sediment - supernatant
    if contrast @ contrast < 1e-8:
        raise UndeterminedError("the sediment and the supernatant have the same sizes")
    split = float((feed - supernatant) @ contrast / (contrast @ contrast))
    residual = feed - supernatant - split * contrast
    variance = residual @ residual / max(len(residual) - 2, 1)
    return Estimate(split, math.sqrt(variance / (contrast @ contrast)))


def _laws(channels: Array, particle_share: Array | None) -> Iterator[Weights]:
    """The ways in which instruments err, for classes that each hold this many of their channels."""

    def with_power(power: int, rounding: float) -> Callable[[Array], Array]:
        return lambda shares: channels * (shares / channels + rounding) ** power

    yield Weights("equal", with_power(0, 0.0))
    for rounding in (1e-3, 1e-5):
        yield Weights("variance as the share", with_power(1, rounding))
    for rounding in (1e-2, 1e-3, 1e-5):
        yield Weights("error as the share", with_power(2, rounding))
    if particle_share is not None:
        yield Weights("counting", lambda shares: (shares + particle_share) * particle_share)


def _covariance(shares: Array, weights: Weights) -> Array:
    """Of all three streams' shares. Each stream's add up to one, so an error in one moves the others."""
    shares = np.maximum(shares, 0.0)
    blocks = []
    for of_stream, variance in zip(shares, weights.variance(shares), strict=True):
        closure = np.eye(len(of_stream)) - of_stream[:, None] / of_stream.sum()
        blocks.append(closure * variance @ closure.T)
    covariance: Array = block_diag(*blocks)
    return covariance


@dataclass(frozen=True)
class _Solution:
    weights: Weights
    split: float
    adjusted: Array
    chi2: float
    deviance: float  # −2 ln of the restricted likelihood, at the best scale
    covariance: Array  # of the adjusted shares and, last, the split
    shifts: Array


def _solve(
    measured: Array,
    classes: Array,
    start: float,
    weights: Weights,
    scale: float,
    known: Estimate,
    free: Array,
) -> _Solution:
    """Gauss and Helmert's adjustment, over these classes. A `known` split counts as one more measurement.

    Each column of `free` is a way in which the shares may be off by any amount.
    """
    size = measured.shape[1]
    pick = np.eye(size)[classes]
    known_weight = 1 / known.se**2 if known.known else 0.0
    known_split = known.value if known.known else 0.0
    split = start
    adjusted = measured
    for _ in range(_UPDATES):
        covariance = scale * _covariance(adjusted, weights)
        balance = np.hstack([pick, -split * pick, -(1 - split) * pick])  # the residuals, from the shares
        of_free = balance @ free
        precision = np.diag(of_free.T @ np.linalg.solve(balance @ covariance @ balance.T, of_free)) + 1e-12
        covariance = covariance + free * (_AS_GOOD_AS_FREE / precision) @ free.T
        of_residuals = balance @ covariance @ balance.T
        inverse = np.linalg.inv(of_residuals)
        contrast = (adjusted[1] - adjusted[2])[classes]
        information = contrast @ inverse @ contrast + known_weight
        pull = contrast @ inverse @ _residual(measured, split)[classes] + known_weight * (known_split - split)
        split = float(np.clip(split + pull / information, -1, 2))
        residual = _residual(measured, split)[classes]
        gain = covariance @ balance.T @ inverse
        previous = adjusted
        adjusted = measured - (gain @ residual).reshape(3, size)
        if np.abs(adjusted - previous).max() < 1e-6 and abs(pull / information) < 1e-6:
            break

    # How the split and the adjusted shares move with each measured share and, last, with the known split.
    of_split = np.append(contrast @ inverse @ balance, known_weight) / information
    of_shares = np.hstack([np.eye(3 * size) - gain @ balance, np.zeros((3 * size, 1))])
    moves = np.vstack([of_shares + np.outer(gain @ contrast, of_split), of_split])
    chi2 = float(residual @ inverse @ residual)
    deviance = (
        (len(classes) - 1 - len(precision)) * math.log(max(chi2, 1e-30))
        + np.linalg.slogdet(of_residuals)[1]
        + math.log(information)
        + np.log(precision).sum()
    )
    of_inputs = block_diag(covariance, known.se_or_zero**2)
    shifts = _AS_GOOD_AS_FREE / precision * (of_free.T @ inverse @ residual)
    return _Solution(weights, split, adjusted, chi2, deviance, moves @ of_inputs @ moves.T, shifts)


def _as_balance(measured: Array, solution: _Solution, dof: int) -> Balance:
    """With T = E c / (E c + (1 − E) e), and its covariance."""
    split = solution.split
    _, sediment, supernatant = solution.adjusted
    feed = split * sediment + (1 - split) * supernatant
    feed = np.where(feed > 1e-12, feed, np.nan)
    both = split * (1 - split) / feed**2
    gradient = np.nan_to_num(
        np.column_stack(
            [
                np.zeros((len(feed), len(feed))),
                np.diag(both * supernatant),
                np.diag(-both * sediment),
                sediment * supernatant / feed**2,
            ]
        )
    )
    return Balance(
        measured,
        solution.adjusted,
        Estimate(split, math.sqrt(max(solution.covariance[-1, -1], 0.0))),
        solution.weights.name,
        dof,
        split * sediment / feed,
        gradient @ solution.covariance @ gradient.T,
        solution.shifts,
    )


def _telling_classes(measured: Array) -> Array:
    """Those that hold enough to count, less the least of them, which follows from the others."""
    largest = measured.max(axis=0)
    telling = np.flatnonzero(largest >= _TELLING_SHARE)
    if len(telling) < _LEAST_CLASSES:
        raise UndeterminedError(f"only {len(telling)} size classes hold particles, and a balance needs four")
    return np.delete(telling, largest[telling].argmin())


def _averaged_over_laws(solutions: Sequence[_Solution], deviances: Array) -> _Solution:
    """The likeliest solution. Its errors allow for the others, each by how likely it is."""
    best = solutions[int(deviances.argmin())]
    covariances = []
    for solution in solutions:
        shift = np.append(solution.adjusted - best.adjusted, solution.split - best.split)
        covariances.append(solution.covariance + np.outer(shift, shift))
    likelihood = np.exp((deviances.min() - deviances) / 2)
    return replace(best, covariance=np.average(covariances, axis=0, weights=likelihood))


def reconcile(
    measured: Array,
    channels: Array,
    particle_share: Array | None = None,
    known: Estimate = UNKNOWN,
    free: Array | None = None,
) -> Balance:
    """The balance of three streams' shares, under the law of errors that their residuals make likeliest.

    `channels` is how many of the instrument's each class holds, and `particle_share` the share that one
    counted particle makes, by stream and class. A `known` split, which needs an error, joins the balance.
    Each column of `free` is a way in which all the shares, stream after stream, may be off by any amount.
    Raises UndeterminedError if the shares do not fix a split.
    """
    classes = _telling_classes(measured)
    start = float(np.clip(unweighted_split(measured).value, -1, 2))
    fixed = np.zeros((measured.size, 0))
    free = fixed if free is None else free
    laws = _laws(channels, particle_share)
    solutions = [_solve(measured, classes, start, law, 1.0, UNKNOWN, free) for law in laws]
    deviances = np.array([solution.deviance for solution in solutions])
    dof = len(classes) - 1 - free.shape[1]
    p_value = math.nan
    if free.size:
        best = solutions[int(deviances.argmin())]
        without = _solve(measured, classes, start, best.weights, 1.0, UNKNOWN, fixed)
        ratio = (without.chi2 / max(best.chi2, 1e-30) - 1) * dof / free.shape[1]
        p_value = float(fdtrc(free.shape[1], dof, max(ratio, 0.0)))

    def scale_of(solution: _Solution) -> float:
        """A scale from few residuals is unsure. Over two degrees fewer, it gives Student's variance."""
        return max(solution.chi2 / max(dof - 2, 1), 1e-20)

    if known.known:
        solutions = [
            _solve(measured, classes, alone.split, alone.weights, scale_of(alone), known, free)
            for alone in solutions
        ]
    else:
        solutions = [
            replace(solution, covariance=solution.covariance * scale_of(solution)) for solution in solutions
        ]
    balance = _as_balance(measured, _averaged_over_laws(solutions, deviances), dof)
    return replace(balance, shifts_p_value=p_value)

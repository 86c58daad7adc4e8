"""Which terms a calibration should have, and which other models its runs cannot reject."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.calibration.lines import LN_FLOW, LN_Q, Point, usable_terms
from centrilab.analysis.calibration.validation import left_out_curves, p_value_of_last_term

CANDIDATE_TERMS = (LN_FLOW, "ln discs", "ln speed_rpm")  # what `regressors: auto` chooses from
_WORTHWHILE = 0.95  # a further term must bring the error below this share of what it was
_SIGNIFICANT = 0.05 / len(CANDIDATE_TERMS)  # so that chance brings in any of them at most 5 times in 100


@dataclass(frozen=True)
class YieldCheck:
    """A run's measured yield, and its feed as reduced sizes with their shares."""

    measured: float
    reduced_sizes: Array
    shares: Array


@dataclass(frozen=True)
class LeftOut:
    """How far each run's yield is missed when the other runs predict it; NaN where they cannot."""

    misses: Array

    @property
    def runs(self) -> int:
        """How many runs could be predicted."""
        return int(np.isfinite(self.misses).sum())

    @property
    def rms(self) -> float:
        """The leave-one-out error; NaN without runs."""
        return math.sqrt(np.nanmean(self.misses**2)) if self.runs else math.nan

    def gain_over(self, other: "LeftOut") -> float:
        """How much smaller the squared misses are than another model's, in standard errors of that gain."""
        gains = other.misses**2 - self.misses**2
        gains = gains[np.isfinite(gains)]
        if len(gains) < 4 or not gains.std() > 0:
            return 0.0
        return float(gains.mean() / gains.std(ddof=1) * math.sqrt(len(gains)))


def left_out(points: Sequence[Point], checks: Sequence[YieldCheck | None], terms: Sequence[str]) -> LeftOut:
    """The leave-one-out misses of the model with these terms."""
    misses = np.full(len(points), np.nan)
    if len(points) >= len(terms) + 3:
        for index, (curve, check) in enumerate(zip(left_out_curves(points, terms), checks, strict=True)):
            if curve and check:
                misses[index] = check.shares @ curve(check.reduced_sizes) - check.measured
    return LeftOut(misses)


def supported_terms(
    points: Sequence[Point], checks: Sequence[YieldCheck | None], kept: Sequence[str]
) -> list[str]:
    """ln q and the terms that are `kept`, with each candidate that the runs support.

    The best candidate is added while it cuts the leave-one-out error by 5 % and by more than one standard
    error, and its effect on k and n is significant. Of those that do about as well, the first is taken.
    """
    terms = usable_terms(points, kept)
    while True:
        current = left_out(points, checks, terms)
        errors = {}
        for term in CANDIDATE_TERMS:
            wider = usable_terms(points, [*terms, term])
            if len(wider) > len(terms):
                tried = left_out(points, checks, wider)
                is_complete = tried.runs == current.runs  # not if one run alone fixes the term
                predicts_better = tried.rms < _WORTHWHILE * current.rms and tried.gain_over(current) > 1
                if is_complete and predicts_better and p_value_of_last_term(points, wider) < _SIGNIFICANT:
                    errors[term] = tried.rms
        if not errors:
            return terms
        least_error = min(errors.values())
        about_as_good = [term for term, error in errors.items() if error * _WORTHWHILE <= least_error]
        terms.append(about_as_good[0])


def rival_terms(points: Sequence[Point], used: Sequence[str]) -> list[list[str]]:
    """The terms of the other models that agree on these runs, and part beyond them.

    They are ln q, and ln q with ln Q. Where the runs cannot tell q from Q, as when all have one Σ, the second
    gives way to ln Q alone.
    """
    by_q = usable_terms(points, [])
    by_both = usable_terms(points, [LN_FLOW])
    by_flow = by_both if LN_FLOW in by_both or LN_Q not in by_q else [LN_FLOW]
    rivals = dict.fromkeys(tuple(terms) for terms in (by_q, by_flow))
    return [list(terms) for terms in rivals if list(terms) != list(used)]

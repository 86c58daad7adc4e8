"""Whether a calibration can be trusted: its rivals' errors, its outliers, and the feed zone's effect."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from centrilab.analysis.calibration.lines import LN_FLOW, LN_Q, Point, usable_terms
from centrilab.analysis.calibration.model_choice import left_out
from centrilab.analysis.calibration.validation import Shift, group_shift, outliers
from centrilab.analysis.conclusions import Conclusion
from centrilab.analysis.curves.rrsb import Curve
from centrilab.analysis.estimate import Estimate, t95
from centrilab.problems.log import Log, Problem
from centrilab.problems.of_calibration import Outlier, RegressorUnused, SingleThroughput, ZoneChangesCurve
from centrilab.problems.warning import DataWarning
from centrilab.stages.calibrate.terms import CalibrationRun
from centrilab.stages.results.campaign_results import ModelScore, ZoneEffect


def model_scores(runs: Sequence[CalibrationRun], used: list[str], others: Sequence[str]) -> list[ModelScore]:
    """The model in use, beside simpler ones and those with one of the other terms."""
    points = [run.point for run in runs]
    checks = [run.check for run in runs]
    tried = [
        [],
        usable_terms(points, []),
        *(usable_terms(points, [term]) for term in (LN_FLOW, *others)),
        used,
    ]
    scores = []
    for terms in dict.fromkeys(map(tuple, tried)):
        misses = left_out(points, checks, terms)
        scores.append(
            ModelScore(" + ".join(terms) or "constant", misses.rms, misses.runs, list(terms) == used)
        )
    return scores


def _cut_size_shift(points: Sequence[Point], shift: Shift) -> float:
    """By what fraction a shift in k and n moves the cut size of these runs' mean curve."""
    k, n = np.mean([[point.curve.k, point.curve.n] for point in points], axis=0)
    return Curve(k + shift.shift[0], max(n + shift.shift[1], 0.1)).x50 / Curve(k, n).x50 - 1


def _conclusion(points: Sequence[Point], shift: Shift, zones: int, resolve: float) -> Conclusion:
    """What the test says, as one of `zones`. Alike needs the intervals of both k and n within `resolve`.

    With p times the number of zones, they differ below 0.01, and that is barely shown below 0.05.
    """
    if shift.p_value < 0.05 / zones:
        return Conclusion.DIFFER if shift.p_value < 0.01 / zones else Conclusion.BARELY_SHOWN
    k_and_n = np.mean([[point.curve.k, point.curve.n] for point in points], axis=0)
    reach = np.abs(shift.shift) + t95(shift.dof) * shift.errors
    return Conclusion.ALIKE if np.all(reach <= resolve * k_and_n) else Conclusion.CANNOT_TELL


def zone_effects(
    runs: Sequence[CalibrationRun], terms: Sequence[str], reference: str, resolve: float, setup: str, log: Log
) -> list[ZoneEffect]:
    """Each feed zone, tested against the reference design, or else against the commonest."""
    names = {run.feed_zone.casefold(): run.feed_zone for run in runs if run.feed_zone}
    points = {zone: [run.point for run in runs if run.feed_zone.casefold() == zone] for zone in names}
    if len(names) < 2:
        return []
    base = reference.casefold()
    if base not in names:
        base = max(names, key=lambda zone: len(points[zone]))
    effects = []
    for zone in sorted(names.keys() - {base}):
        shift = group_shift(points[base], points[zone], [term for term in terms if term != LN_Q])
        if shift is None or math.isnan(shift.p_value):
            effects.append(ZoneEffect(names[zone], names[base], len(points[zone]), "too few runs"))
            continue
        conclusion = _conclusion(points[base], shift, len(names) - 1, resolve)
        differs = conclusion.is_difference
        k_shift, n_shift = map(Estimate, shift.shift, shift.errors)
        verdict = "differs" if differs else "no difference shown"
        effects.append(
            ZoneEffect(
                names[zone],
                names[base],
                len(points[zone]),
                verdict,
                k_shift,
                n_shift,
                shift.p_value,
                conclusion,
            )
        )
        if differs:
            moved = _cut_size_shift(points[base], shift)
            log.add(
                ZoneChangesCurve(
                    setup,
                    names[zone],
                    names[base],
                    k_shift.value,
                    n_shift.value,
                    shift.p_value,
                    moved,
                    conclusion is Conclusion.BARELY_SHOWN,
                )
            )
    return effects


def outlier_problems(runs: Sequence[CalibrationRun], terms: Sequence[str]) -> list[Problem]:
    """A warning, for its own trial, about each run that lies off the line."""
    problems = []
    for index, expected in sorted(outliers([run.point for run in runs], terms).items()):
        run = runs[index]
        log = Log(run.point.trial)
        log.add(Outlier(run.point.curve.k, run.point.curve.n, expected.k, expected.n), run.name)
        problems += log.problems
    return problems


def term_warnings(
    runs: Sequence[CalibrationRun], used: Sequence[str], wanted: Sequence[str], setup: str
) -> Iterator[DataWarning]:
    """A warning for each term that the calibration should have, and lacks."""
    if LN_Q not in used:
        yield SingleThroughput(setup)
    for term in wanted:
        if term not in used:
            yield RegressorUnused(setup, term, sum(term not in run.point.terms for run in runs))

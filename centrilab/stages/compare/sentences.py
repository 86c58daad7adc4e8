"""A comparison of designs, in words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from centrilab.analysis.conclusions import Conclusion
from centrilab.campaign.labels import marked
from centrilab.problems.warning import counted, listed
from centrilab.stages.results.campaign_results import Contrast


@dataclass(frozen=True)
class Support:
    """What a contrast's sentences say beyond its row of the table."""

    dof: int  # of the pooled error
    is_small: bool  # all of the interval lies within what is to be resolved
    by_trials: bool  # the interval is from the trials' means
    deciding: Sequence[str]  # the trials without any one of which the conclusion is another


def order_sentence(order: Sequence[str], contrasts: Sequence[Contrast], best: str, resolve: float) -> str:
    """The designs in order from the `best`, and how much of that the data support."""
    found = {contrast.conclusion for contrast in contrasts}
    if found == {Conclusion.ALIKE}:
        caveat = f", but they are alike within {_percent(resolve)}"
    elif not any(conclusion.is_difference for conclusion in found):
        caveat = ", but none of it is established"
    elif not all(conclusion.is_difference for conclusion in found):
        caveat = ", but only part of it is established"
    elif Conclusion.BARELY_SHOWN in found:
        caveat = f", but {'part of it' if Conclusion.DIFFER in found else 'that'} is barely shown"
    else:
        caveat = ""
    return f"With the {best} first, the order is {', '.join(map(marked, order))}{caveat}."


def control_sentence(contrasts: Sequence[Contrast], resolve: float) -> str:
    """What takes the place of an order where the material does not break."""
    found = {contrast.conclusion for contrast in contrasts}
    if Conclusion.DIFFER in found:
        outcome = "yet they differ, for some other reason than breakup"
    elif Conclusion.BARELY_SHOWN in found:
        outcome = "yet a difference is barely shown"
    elif found == {Conclusion.ALIKE}:
        outcome = f"and they are alike within {_percent(resolve)}"
    else:
        outcome = "and the data cannot tell whether they do"
    return f"This material does not break, so it is a control: the designs should give one yield, {outcome}."


def _percent(fraction: float) -> str:
    return f"{fraction * 100:g} %"


def _conclusion(contrast: Contrast, is_small: bool, resolve: float) -> str:
    small = f", and it is less than {_percent(resolve)}" if is_small else ""
    return {
        Conclusion.DIFFER: "they differ" + (f", but by less than {_percent(resolve)}" if is_small else ""),
        Conclusion.BARELY_SHOWN: f"a difference is barely shown{small}",
        Conclusion.ALIKE: f"they are alike within {_percent(resolve)}",
        Conclusion.CANNOT_TELL: "the data cannot tell whether they differ",
    }[contrast.conclusion]


def _hanging(contrast: Contrast, deciding: Sequence[str]) -> str:
    if not deciding:
        return ""
    trials = listed([marked(trial) for trial in deciding], 3)
    which = f"trial {trials}" if len(deciding) == 1 else f"any one of trials {trials}"
    outcome = "the data could tell" if contrast.conclusion is Conclusion.CANNOT_TELL else "it does not stand"
    return f" That hangs on one trial: without {which}, {outcome}."


def _more_sets(contrast: Contrast, by_trials: bool, resolve: float) -> str:
    needed = contrast.sets_needed
    if needed is None or not contrast.conclusion.is_open:
        return ""
    aim = f"To find a difference of {_percent(resolve)} four times in five takes"
    if by_trials:
        return (
            f" {aim} at least {needed:,} matched sets in all, and likely more, as the trials disagree more "
            "than their sets do. Further trials should alternate which design runs first."
        )
    if needed <= contrast.pairs:
        return (
            f" {aim} {needed:,} matched sets, which there are; a smaller difference takes more. "
            "Any further sets should alternate which design runs first."
        )
    return (
        f" {aim} {needed:,} matched sets in all, which is {needed - contrast.pairs:,} more. "
        "They should alternate which design runs first."
    )


def _digits(ends: Sequence[float], null: float, fewest: int) -> int:
    """Enough decimals that no end of an interval reads as `null`."""
    return next((digits for digits in range(fewest, 5) if all(round(end, digits) != null for end in ends)), 5)


def contrast_sentence(contrast: Contrast, measure: str, support: Support, resolve: float) -> str:
    """One design against another: the interval, what it says, and what would settle it."""
    gap = contrast.lysis_difference
    if gap:
        digits = _digits([gap.low * 100, gap.high * 100], 0, 2)
        size = f"{abs(gap.value) * 100:.2f} percentage points {'below' if gap.value < 0 else 'above'}"
        interval = f"{gap.low * 100:.{digits}f} to {gap.high * 100:.{digits}f}".replace("-", "−")
    else:
        ratio = contrast.ratio
        digits = _digits([ratio.low, ratio.high], 1, 3 if math.log(ratio.high / ratio.value) < 0.01 else 2)
        size = f"{ratio.value:.{digits}f} times"
        interval = f"{ratio.low:.{digits}f} to {ratio.high:.{digits}f}"
    head = f"The {measure} with {marked(contrast.design)} is {size} that with {marked(contrast.against)}"
    basis = counted(contrast.pairs, "pair") if contrast.pairs else "other designs, as the two never met"
    if math.isnan((gap or contrast.ratio).low):
        lack = "the runs show no scatter" if support.dof else "too few runs to judge"
        return f"{head}, but that rests on {basis}: {lack}, so the data cannot tell."
    return (
        f"{head} (95 %: {interval}, from {basis}): {_conclusion(contrast, support.is_small, resolve)}."
        f"{_hanging(contrast, support.deciding)}{_more_sets(contrast, support.by_trials, resolve)}"
    )


def turbidity_sentence(turbidity_runs: int, runs: int) -> str:
    """What yields from turbidity mean for a comparison."""
    return (
        f"The yield is from turbidity in {turbidity_runs} of the {runs} runs. Turbidity depends on size, and "
        "a bias from that is not in these intervals."
    )

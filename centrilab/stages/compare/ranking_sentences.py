"""A ranking, in words."""

import math
from collections.abc import Sequence

from centrilab.analysis.breakup.ranking import DesignFit
from centrilab.problems.doubt import counted, listed
from centrilab.stages.compare.matched_sets import RunSet
from centrilab.stages.results.campaign_results import Contrast
from centrilab.stages.results.named_columns import column_key

SUPPORTED = "supported"


def order_sentence(order: Sequence[str], contrasts: Sequence[Contrast], best: str) -> str:
    """The designs in order from the `best`, and whether the data support any of it."""
    is_established = any(contrast.verdict == SUPPORTED for contrast in contrasts)
    caveat = "" if is_established else ", but none of it is established"
    return f"With the {best} first, the order is {', '.join(order)}{caveat}."


def contrast_sentence(contrast: Contrast, measure: str, freedom: int) -> str:
    """One design against another. `freedom` is that of the pooled error."""
    gap = contrast.lysis_difference
    if gap:
        size = f"{abs(gap.value) * 100:.2f} percentage points {'below' if gap.value < 0 else 'above'}"
        interval = f"{gap.low * 100:.2f} to {gap.high * 100:.2f}".replace("-", "−")
    else:
        ratio = contrast.ratio
        digits = 3 if math.log(ratio.high / ratio.value) < 0.01 else 2
        size = f"{ratio.value:.{digits}f} times"
        interval = f"{ratio.low:.{digits}f} to {ratio.high:.{digits}f}"
    head = f"The {measure} with {contrast.design} is {size} that with {contrast.against}"
    basis = counted(contrast.pairs, "pair") if contrast.pairs else "other designs, as the two never met"
    if math.isnan((gap or contrast.ratio).low):
        lack = "the runs show no scatter" if freedom else "too few runs to judge"
        return f"{head}, but that rests on {basis}: {lack}."
    verdict = "support this difference" if contrast.verdict == SUPPORTED else "show no difference"
    return f"{head} (95 %: {interval}, from {basis}): the data {verdict}."


def caveats(
    sets: Sequence[RunSet],
    fit: DesignFit,
    unlinked: Sequence[str],
    column: str,
    has_ratios: bool,
    widened: Sequence[str],
) -> list[str]:
    """What the comparisons assume, and what they leave untested.

    `widened` names the comparisons whose interval is from the trials' means.
    """
    sentences = []
    if not has_ratios:
        sentences.append("A value is zero or below, so differences are given in place of ratios.")
    if math.isfinite(fit.covariance[0, 0]):
        sentences.append(
            f"The error is pooled over all matched sets (degrees of freedom: {fit.freedom}), "
            "which assumes that the designs scatter alike."
        )
    if widened:
        sentences.append(
            f"The trials' own means give a wider interval, which is the one given, for {listed(widened, 3)}."
        )
    spanning = sum(len(matched.trials) > 1 for matched in sets)
    if spanning:
        sentences.append(
            f"In {spanning} of the {len(sets)} sets a pair label joins different trials. "
            "Those are unlike batches of feed, whose difference counts as the design's."
        )
    if unlinked:
        sentences.append(f"No matched runs link these, so their order is untested: {listed(unlinked, 3)}.")
    mixed_zones = any(len({run.run.feed_zone.casefold() for run in matched.runs}) > 1 for matched in sets)
    if mixed_zones and column_key(column) != "feed_zone":
        sentences.append("The feed zone differs within pairs as well.")
    return sentences

"""Predictions."""

import math
from dataclasses import dataclass
from typing import Literal

from centrilab.problems.warning import DataWarning, listed

_LABELS = {
    "q": ("q", " L/(h m²)"),
    "flow": ("the flow", " L/h"),
    "discs": ("the number of discs", ""),
    "speed": ("the speed", " rpm"),
    "temperature": ("the temperature", " °C"),
    "viscosity": ("the viscosity", " mPa s"),
    "size": ("the median over d_c", ""),
    "rib_velocity": ("the rib velocity", ""),
    "feed_zone": ("the feed zone", ""),
    "machine": ("the machine", ""),
}


def _figure(value: float) -> str:
    return f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}"


@dataclass(frozen=True)
class Departure:
    """A condition of a plan that lies outside the runs, with their range if it has one."""

    name: str
    value: float = math.nan
    lowest: float = math.nan
    highest: float = math.nan

    def __str__(self) -> str:
        label, unit = _LABELS.get(self.name, (self.name, ""))
        if math.isnan(self.value):
            return label
        ends = " to ".join(dict.fromkeys((_figure(self.lowest), _figure(self.highest))))
        return f"{label} ({_figure(self.value)}{unit}, against {ends})"


class OutsideTheRuns(DataWarning):
    """A condition of the plan lies outside those of the runs behind the answer."""

    code = "extrapolated"
    departures: list[Departure]
    stand_in: str

    def message(self) -> str:
        text = f"This is extrapolated. Outside the runs: {'; '.join(map(str, self.departures))}."
        if any(departure.name == "machine" for departure in self.departures):
            text += (
                f"The runs on {self.stand_in} are used instead, and the range does not include any "
                "difference between the two machines."
            )
        return text


class CurveHeld(DataWarning):
    """q is over a factor of 1.25 beyond the calibrated range."""

    code = "curve_held"

    def message(self) -> str:
        return (
            "q is far outside the calibrated range, so k and n are held constant and the yield follows "
            "plain Σ theory. Add a calibration run near this q."
        )


class YieldLimited(DataWarning):
    """The curve would beat the ideal machine, or capture more than at a lower flow."""

    code = "yield_limited"
    limit: str

    def message(self) -> str:
        limit = "of an ideal machine" if self.limit == "ideal machine" else "at a lower flow"
        return (
            f"The curve would give more than the yield {limit}, which is physically impossible. That yield "
            "is given instead. Check the curve at this flow."
        )


class CurveGiven(DataWarning):
    """k and n were given, in place of a calibration."""

    code = "curve_given"

    def message(self) -> str:
        return (
            "The curve was given and not calibrated, so there is no range for the yield, and no check that "
            "the curve holds at these conditions."
        )


class NoRange(DataWarning):
    """The runs are too few to give a range, or all had one q or flow and the plan has another."""

    code = "no_range"
    cause: Literal["no errors", "no slope", "two yields"]
    setup: str = ""

    def message(self) -> str:
        causes = {
            "no errors": f"the calibration of {self.setup} has no errors, since its runs are too few",
            "no slope": f"the runs of {self.setup} do not show how the curve changes with q and flow",
            "two yields": "a line through two yields shows no scatter",
        }
        return f"There is no range: {causes[self.cause]}. Add runs at other flows."


class MedianFromOtherValues(DataWarning):
    """A curve, density or viscosity is given for a material that breaks."""

    code = "median_from_other_values"

    def message(self) -> str:
        return (
            "The sheared median was inferred with the campaign's own curve, densities and viscosity. If the "
            "values given here are corrections, make them in the campaign, because otherwise this yield is "
            "biased."
        )


class BreakupAtOtherFlows(DataWarning):
    """The flow is far from those at which the breakup was measured."""

    code = "breakup_at_other_flows"
    lowest_L_h: float
    highest_L_h: float

    def message(self) -> str:
        return (
            f"The breakup was measured at {self.lowest_L_h:.4g} to {self.highest_L_h:.4g} L/h, and is "
            "assumed not to depend on the flow. A run near the planned flow would test that."
        )


class RangesUnknown(DataWarning):
    """The calibration is of format 1, or its runs lack some conditions."""

    code = "ranges_unknown"
    setup: str
    conditions: list[str]

    def message(self) -> str:
        return (
            f"The calibration of {self.setup} leaves these ranges unknown: {', '.join(self.conditions)}. The "
            "plan may lie outside them, and then the yield's range is too narrow. Add those conditions to "
            "the calibration's runs, and run its campaign again."
        )


class PastStokes(DataWarning):
    """A particle of the critical size has a Reynolds number above 1."""

    code = "past_stokes"
    reynolds: float

    def message(self) -> str:
        return (
            f"At the critical size, the particle Reynolds number Re is {self.reynolds:.2g}. Above 1, Stokes' "
            "law overstates settling, so the yield may be too high."
        )


class RestsOnSimulation(DataWarning):
    """Simulated runs lie behind the answer."""

    code = "simulated"

    def message(self) -> str:
        return "This prediction is based on simulated data. Do not use it for a real machine."


class NoBreakupAllowed(DataWarning):
    """The material breaks, but the plan allows for no breakup."""

    code = "no_breakup"
    material: str

    def message(self) -> str:
        return (
            f"{self.material} is shear-sensitive, but no breakup is allowed for in this prediction. Expect a "
            "lower yield."
        )


class FeedTooFineToBreak(DataWarning):
    """The feed is finer than what the feed zone would leave."""

    code = "feed_unbroken"

    def message(self) -> str:
        return (
            "The feed is already finer than what the feed zone leaves, so it is assumed not to break. The "
            "range allows for a batch that breaks further."
        )


class FeedSizesUnused(DataWarning):
    """A feed was given for a material that breaks."""

    code = "feed_unused"

    def message(self) -> str:
        return (
            "The feed's own sizes play no part, since the feed zone is expected to break it down to the "
            "sizes found in the campaign's runs."
        )


class RestsOnGrownMedians(DataWarning):
    """Some runs behind the breakup have a sheared median above their feed's."""

    code = "medians_grew"
    runs: int

    def message(self) -> str:
        return (
            f"In {self.runs} of the runs behind this prediction, the sheared median is above the feed's, "
            "which breakup cannot cause. Check the runs that are flagged `median_grew`."
        )


class FasterBreaksLess(DataWarning):
    """The rib-velocity law has a positive exponent."""

    code = "law_reversed"

    def message(self) -> str:
        return (
            "By the rib-velocity law, a faster bowl breaks the particles less, which is implausible. Check "
            "the runs that the law was fitted to."
        )


class TooFewBatches(DataWarning):
    """Fewer than three trials lie behind the breakup."""

    code = "few_batches"

    def message(self) -> str:
        return (
            "The range leaves out how breakup varies between batches: the trials are too few to show it. "
            "Run at least three batches, each as its own trial."
        )


class NoPeak(DataWarning):
    """Two materials part better and better, up to the highest or lowest flow that is possible."""

    code = "no_peak"

    def message(self) -> str:
        return (
            "The best flow lies at the limit of what the machine can do, so it is no true peak: the "
            "separation is still improving there."
        )


class BestFlowOutside(DataWarning):
    """The best flow for two materials is extrapolated, and another flow was asked for."""

    code = "best_flow_extrapolated"

    def message(self) -> str:
        return (
            "The best flow lies outside the runs for at least one of the two materials, so it is "
            "extrapolated. Confirm it with a run at that flow."
        )


class UnlikeLiquids(DataWarning):
    """Two materials that are to be parted have different liquids in the config."""

    code = "unlike_liquids"

    def message(self) -> str:
        return (
            "config.yaml gives the two materials different liquids, although they would be in the same one. "
            "Check their liquid densities and viscosities."
        )


class YieldsLeftOut(DataWarning):
    """A prediction from yields alone leaves out runs with a sized feed, or a yield of 0, 1 or beyond."""

    code = "yields_left_out"
    runs: list[str]
    reason: str

    def message(self) -> str:
        return f"The line through the yields leaves out {listed(self.runs)}: {self.reason}."


class YieldsShowNoTrend(DataWarning):
    """The slope of a line through yields alone lies within its own 95 % range of zero."""

    code = "slope_unsure"

    def message(self) -> str:
        return (
            "The yields scatter too much to show that they fall with q. Add runs at higher and lower flows."
        )


class YieldSourcesDiffer(DataWarning):
    """By another of the runs' yields, the same yield needs a flow that differs by over a factor of 1.5."""

    code = "yield_sources_differ"
    meant: str
    meant_span: list[float]
    other: str
    other_span: list[float]

    def message(self) -> str:
        meant, other = (f"{low:.3f} to {high:.3f}" for low, high in (self.meant_span, self.other_span))
        return (
            f"This answer means the yield {self.meant}, which was {meant} in the runs. The yield "
            f"{self.other} was {other}, and would give a very different answer. Choose the one that matters "
            "with `yield_from`, for this answer or for the material."
        )


class YieldSourcesMixed(DataWarning):
    """The runs behind a line have their yields from different sources."""

    code = "yield_sources_mixed"
    sources: list[str]

    def message(self) -> str:
        return (
            f"The line goes through yields from different sources ({', '.join(self.sources)}), which need "
            "not agree. Choose one with `yield_from`, for this answer or for the material."
        )


class YieldSourceUnused(DataWarning):
    """The material has `yield_from`, but the plan brings sizes or a curve."""

    code = "yield_from_unused"
    source: str

    def message(self) -> str:
        return (
            f"The material's `yield_from: {self.source}` plays no part, since this answer is from sizes and "
            "a curve. For a line through the runs' yields, give neither."
        )


class BetweenSpeeds(DataWarning):
    """The speed lies between two tested speeds that have their own lines, or their own lysis."""

    code = "between_speeds"
    speed_rpm: float
    tested: list[float]

    def message(self) -> str:
        return (
            f"{self.speed_rpm:.0f} rpm was not tested, and is interpolated between {self.tested[0]:.0f} and "
            f"{self.tested[1]:.0f} rpm. Damage can set in at any speed between them, so the range covers "
            "both. Confirm it with a run."
        )


class LysisOfAnotherSpeed(DataWarning):
    """A limit on lysis is asked for beyond the speeds at which lysis was measured."""

    code = "lysis_of_another_speed"

    def message(self) -> str:
        return (
            "Beyond the tested speeds, the lysis is taken to be that of the nearest. A faster bowl is likely "
            "to lyse more. Measure it at that speed."
        )


class FeedTurbidityDiffers(DataWarning):
    """The feed behind a limit on turbidity is unlike the runs', by over a factor of 1.25."""

    code = "feed_turbidity_differs"
    feed: float
    lowest: float
    highest: float

    def message(self) -> str:
        ends = " to ".join(dict.fromkeys((_figure(self.lowest), _figure(self.highest))))
        return (
            f"The answer is for a feed's turbidity of {_figure(self.feed)}, and the runs had {ends}. The "
            "same share of it is assumed to pass. Give the turbidity of the feed to come, "
            "and confirm the answer with a run on that feed."
        )

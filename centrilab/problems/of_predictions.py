"""Predictions."""

import math
from dataclasses import dataclass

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
            text += f" {self.stand_in} stands in, and the range cannot show how two machines differ."
        return text


class CurveHeld(DataWarning):
    """q is over a factor of 1.25 beyond the calibrated range."""

    code = "curve_held"

    def message(self) -> str:
        return "So far from the calibrated q, k and n are held, and the yield follows plain Σ theory."


class YieldLimited(DataWarning):
    """The curve would beat the ideal machine, or capture more than at a lower flow."""

    code = "yield_limited"
    limit: str

    def message(self) -> str:
        limit = "of an ideal machine" if self.limit == "ideal machine" else "at a lower flow"
        return (
            f"The curve would give more than the yield {limit}, which cannot be. That yield is given instead."
        )


class CurveGiven(DataWarning):
    """k and n were given, in place of a calibration."""

    code = "curve_given"

    def message(self) -> str:
        return "The curve was given, so there is no range, and no check of where it holds."


class NoRange(DataWarning):
    """The calibration has too few runs to have errors."""

    code = "no_range"
    setup: str

    def message(self) -> str:
        return f"There is no range: the calibration of {self.setup} has no errors."


class NoSlope(DataWarning):
    """The plan has another q or flow than a calibration whose runs all had one."""

    code = "no_range"
    setup: str

    def message(self) -> str:
        return (
            f"There is no range: the runs of {self.setup} do not show how the curve changes with q and flow."
        )


class MedianFromOtherValues(DataWarning):
    """A curve, density or viscosity is given for a material that breaks."""

    code = "median_from_other_values"

    def message(self) -> str:
        return (
            "The sheared median was inferred with the campaign's own curve, densities and viscosity. If the "
            "values given here are corrections, make them in the campaign, or this yield is biased."
        )


class BreakupAtOtherFlows(DataWarning):
    """The flow is far from those at which the breakup was measured."""

    code = "breakup_at_other_flows"
    lowest_L_h: float
    highest_L_h: float

    def message(self) -> str:
        return (
            f"The breakup was measured at {self.lowest_L_h:.4g} to {self.highest_L_h:.4g} L/h, "
            "and is taken not to depend on the flow."
        )


class RangesUnknown(DataWarning):
    """The calibration is of format 1, or its runs lack some conditions."""

    code = "ranges_unknown"
    setup: str
    conditions: list[str]

    def message(self) -> str:
        return (
            f"The calibration of {self.setup} leaves these ranges unknown: {', '.join(self.conditions)}. "
            "The plan may lie outside them, and then the yield's range is too narrow. Work out the campaign "
            "behind it again, with those conditions in its runs."
        )


class PastStokes(DataWarning):
    """A particle of the critical size has a Reynolds number above 1."""

    code = "past_stokes"
    reynolds: float

    def message(self) -> str:
        return f"At the critical size Re is {self.reynolds:.2g}. Above 1, Stokes' law overstates settling."


class RestsOnSimulation(DataWarning):
    """Simulated runs lie behind the answer."""

    code = "simulated"

    def message(self) -> str:
        return "This rests on simulated data."


class NoBreakupAllowed(DataWarning):
    """The material breaks, but the plan allows for no breakup."""

    code = "no_breakup"
    material: str

    def message(self) -> str:
        return f"{self.material} breaks, but no breakup is allowed for here: expect a lower yield."


class FeedTooFineToBreak(DataWarning):
    """The feed is finer than what the feed zone would leave."""

    code = "feed_unbroken"

    def message(self) -> str:
        return (
            "The feed is already finer than what the feed zone leaves, so it is taken not to break. "
            "The range allows for a batch that breaks further."
        )


class FeedSizesUnused(DataWarning):
    """A feed was given for a material that breaks."""

    code = "feed_unused"

    def message(self) -> str:
        return (
            "The feed's own sizes play no part, since the feed zone breaks it to those of the "
            "campaign's runs."
        )


class RestsOnGrownMedians(DataWarning):
    """Some runs behind the breakup have a sheared median above their feed's."""

    code = "medians_grew"
    runs: int

    def message(self) -> str:
        return (
            f"In {self.runs} of the runs behind this, the sheared median is above the feed's. "
            "Check them first."
        )


class FasterBreaksLess(DataWarning):
    """The rib-velocity law has a positive exponent."""

    code = "law_reversed"

    def message(self) -> str:
        return "By the rib-velocity law, a faster bowl breaks less. Check the runs behind that law."


class TooFewBatches(DataWarning):
    """Fewer than three trials lie behind the breakup."""

    code = "few_batches"

    def message(self) -> str:
        return "The range leaves out how breakup varies between batches: the trials are too few to show it."


class NoPeak(DataWarning):
    """Two materials part better and better, up to the highest or lowest flow that is possible."""

    code = "no_peak"

    def message(self) -> str:
        return "The best flow lies at the end of what the machine can do, and is no true peak."


class BestFlowOutside(DataWarning):
    """The best flow for two materials is extrapolated, and another flow was asked for."""

    code = "best_flow_extrapolated"

    def message(self) -> str:
        return "The best flow lies outside the runs, for one of the two materials at least."


class UnlikeLiquids(DataWarning):
    """Two materials that are to be parted have different liquids in the config."""

    code = "unlike_liquids"

    def message(self) -> str:
        return "The config gives the two materials unlike liquids, though they would share one."


class TooFewYields(DataWarning):
    """A prediction from yields alone rests on two runs."""

    code = "no_range"

    def message(self) -> str:
        return "There is no range: a line through two yields shows no scatter. A third run would give one."


class YieldsLeftOut(DataWarning):
    """A prediction from yields alone leaves out runs with a sized feed, or a yield of 0, 1 or beyond."""

    code = "yields_left_out"
    runs: list[str]
    reason: str

    def message(self) -> str:
        return f"The line leaves out {listed(self.runs)}: {self.reason}."


class YieldsShowNoTrend(DataWarning):
    """The slope of a line through yields alone lies within its own 95 % range of zero."""

    code = "slope_unsure"

    def message(self) -> str:
        return (
            "The yields scatter too much to show that they fall with q. Add runs at higher and lower flows."
        )

"""The supernatant's turbidity at any flow, from the share of the feed's that passed in the runs."""

from dataclasses import dataclass, replace
from statistics import fmean

from centrilab.analysis.estimate import Estimate
from centrilab.errors import InputError
from centrilab.prediction.from_yields import ProbitModel, runs_with_yields
from centrilab.prediction.plan import CampaignModels, Plan
from centrilab.problems.of_predictions import FeedTurbidityDiffers
from centrilab.stages.results.run_results import RunSummary

_LIKE_FEED = 1.25  # a feed within this factor of a run's is like it


@dataclass(frozen=True)
class Turbidity:
    """A turbidity, with its scale if that is said: NTU or OD."""

    value: float
    scale: str = ""


def _by_concentration(run: RunSummary) -> RunSummary:
    """The run with 1 − supernatant/feed as its turbidity yield, however its liquid was split."""
    readings = run.turbidity
    if not readings.mass_yield.known:
        return run
    removed = Estimate(1 - readings.supernatant_od.value / readings.feed_od.value)
    return replace(run, turbidity=replace(readings, mass_yield=removed))


class TurbidityModel:
    """What a limit on the supernatant's turbidity asks of one plan. Raises InputError if that is unknown."""

    def __init__(self, models: CampaignModels, plan: Plan, limit: Turbidity, feed: Turbidity | None) -> None:
        models = replace(models, runs_with_yields=[_by_concentration(run) for run in models.runs_with_yields])
        plan = replace(plan, yield_from="turbidity")
        self.model = ProbitModel(models, plan, runs_with_yields(plan, models), compare_sources=False)
        feeds = [run.turbidity.feed_od.value for run in self.model.runs]
        read = {run.turbidity.scale for run in self.model.runs} - {""}
        typed = {limit.scale, feed.scale if feed else ""} - {""}
        if len(read) > 1:
            raise InputError(
                "some runs' turbidity is in NTU and others' is an OD, so no one limit fits them."
            )
        if len(read | typed) > 1:
            raise InputError(
                "NTU and OD are no multiples of each other. Give each turbidity on the scale of the runs' "
                f"readings{''.join(f', {scale}' for scale in read)}."
            )
        self.unit = "".join(f" {scale}" for scale in read)
        self.feed = feed.value if feed else fmean(feeds)
        if limit.value >= self.feed:
            raise InputError(
                f"the limit on turbidity, {limit.value:g}, is not below the feed's "
                f"{self.feed:.4g}{self.unit}. Check that both are on the scale of the runs' readings."
            )
        self.target = 1 - limit.value / self.feed
        origin = "as given" if feed else "the mean of the runs"
        self.note = (
            f"A supernatant of {limit.value:g}{self.unit} from a feed of {self.feed:.4g}{self.unit} "
            f"({origin}) is a turbidity yield of {self.target:.4f}."
        )
        if not read:
            self.note += " The runs do not name their scale, so the limit is taken to be on the same one."
        lowest, highest = min(feeds), max(feeds)
        if feed:
            differs = not lowest / _LIKE_FEED <= self.feed <= highest * _LIKE_FEED
        else:
            differs = highest > self.feed * _LIKE_FEED
        self.warnings = [FeedTurbidityDiffers(self.feed, lowest, highest).message()] if differs else []

    def value(self, flow: float) -> float:
        """The supernatant's turbidity at a flow in L/h."""
        return self.feed * (1 - self.model.mass_yield(flow))

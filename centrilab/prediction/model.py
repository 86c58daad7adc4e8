"""A prediction, and what the two ways of making one have in common."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from centrilab.analysis.curves.rrsb import Curve
from centrilab.analysis.estimate import Estimate
from centrilab.analysis.sizes.distribution import Distribution
from centrilab.campaign.run import Operation, Run
from centrilab.prediction.plan import CampaignModels, Plan, checked
from centrilab.problems.of_predictions import Departure, YieldSourceUnused
from centrilab.problems.warning import DataWarning
from centrilab.stages.conditions import L_H, run_conditions
from centrilab.stages.results.run_results import RunSummary, SizesResult

# How far past an end of its range each condition may lie, as a share or in its own unit: rounding.
# Viscosity is in d_c already, so it counts only when it is quite unlike the runs'.
_RELATIVE_SLACK = {"q": 0.01, "flow": 0.01, "speed": 0.01, "size": 0.02, "viscosity": 0.5}
_ABSOLUTE_SLACK = {"temperature": 0.5}


def _is_within(name: str, value: float, ends: tuple[float, float]) -> bool:
    slack = abs(value) * _RELATIVE_SLACK.get(name, 0.0) + _ABSOLUTE_SLACK.get(name, 0.0)
    return ends[0] - slack <= value <= ends[1] + slack


def beyond_ranges(ranges: Mapping[str, tuple[float, float]], planned: Mapping[str, float]) -> list[Departure]:
    """Each planned condition that lies outside its range by more than rounding."""
    return [
        Departure(name, planned[name], *ends)
        for name, ends in ranges.items()
        if name in planned and not _is_within(name, planned[name], ends)
    ]


@dataclass(frozen=True)
class Prediction:
    """What a `Predictor` expects of a new run.

    It is made by the predictor's methods, and may gain fields.

    Attributes
    ----------
    flow : float, in m³/s
        The flow of feed.
    mass_yield : float
        The share of the feed's solids that is captured.
    yield_low : float
        The low end of the yield's 95 % range; NaN where the calibration has no errors.
    yield_high : float
        The high end of that range.
    extrapolated : bool
        Whether the plan lies outside the runs behind the answer.
    outside : tuple of str
        The conditions that none of those runs had.
    next_run : str
        The one run that would best settle an extrapolated answer.
    supernatant : Distribution or None
        The sizes that pass, by volume and in shares of the feed; None from yields alone.
    solids : Distribution or None
        The sizes that are captured, likewise.
    warnings : tuple of str
        A message for each doubt about the answer.
    notes : tuple of str
        What the range rests on, such as the number of days.
    yield_from : str or None
        Which of the runs' yields is meant: "counts", "recorded", "solids", "turbidity" or "mixed". It is
        None for a prediction from sizes.
    """

    flow: float
    mass_yield: float
    yield_low: float
    yield_high: float
    extrapolated: bool
    supernatant: Distribution | None
    solids: Distribution | None
    warnings: tuple[str, ...]
    outside: tuple[str, ...] = ()
    next_run: str = ""
    notes: tuple[str, ...] = ()
    curve: Curve | None = None  # at this flow; None from yields alone
    flow_L_h: float = field(default=math.nan, repr=False)  # as the commands print it, free of rounding
    yield_from: str | None = None


class YieldModel(ABC):
    """One plan's yield at any flow in L/h. Raises InputError where the plan cannot be followed."""

    median_um = math.nan  # of what reaches the discs, where that is known
    yield_from: str | None = None  # which of the runs' yields it means; None from sizes

    def __init__(self, models: CampaignModels, plan: Plan) -> None:
        self.models = models
        self.plan = checked(plan, models)
        self.machine = models.config.machines[self.plan.machine]
        self.material = models.config.materials[self.plan.material]

    @property
    @abstractmethod
    def simulated(self) -> bool:
        """Whether the answer rests on simulated runs."""

    @property
    @abstractmethod
    def notes(self) -> tuple[str, ...]:
        """What the range rests on, where that is no cause for a warning."""

    @property
    @abstractmethod
    def _q_range(self) -> tuple[float, float]:
        """The lowest and the highest q of the runs behind the model."""

    @abstractmethod
    def mass_yield(self, flow: float) -> float:
        """The yield at a flow."""

    @abstractmethod
    def yield_range(self, flow: float) -> tuple[float, float]:
        """The 95 % range of a new run at a flow."""

    @abstractmethod
    def at(self, flow: float) -> Prediction:
        """The prediction at a flow."""

    @cached_property
    def sigma_m2(self) -> float:
        """The machine's Σ at the plan's speed and discs."""
        return self.machine.sigma({**self.plan.numbers, "flow_L_h": 1e-9})

    @property
    def calibrated_flows(self) -> tuple[float, float]:
        """The flows at which this plan has the lowest and the highest q of the runs."""
        low, high = self._q_range
        most = self.machine.fastest_flow(self.plan.numbers) / 2
        return min(low * self.sigma_m2, most), min(high * self.sigma_m2, most)

    @property
    def middle_flow(self) -> float:
        """The flow in the middle of the calibrated range."""
        return math.sqrt(math.prod(self.calibrated_flows))

    def run_at(self, flow: float) -> RunSummary:
        """The planned run's conditions at a flow."""
        plan = self.plan
        operation = Operation.from_columns({**plan.numbers, "flow_L_h": flow})
        return RunSummary(
            Run(
                "",
                plan.machine,
                plan.material,
                operation,
                feed_zone=plan.feed_zone,
                extra_numbers=dict(plan.numbers),
            ),
            run_conditions(operation, self.machine, self.material, plan.feed_zone),
            breaks=self.material.shear_sensitive,
            sizes=SizesResult(feed_median_um=Estimate(self.median_um)),
        )

    def _prediction(
        self,
        run: RunSummary,
        mass_yield: float,
        outside: Sequence[Departure],
        next_run: str,
        warnings: Iterable[DataWarning],
    ) -> Prediction:
        """The prediction of a planned run, with no curve and no sizes."""
        low, high = self.yield_range(run.flow_L_h)
        if self.yield_from is None and self.material.yield_from not in (None, "counts"):
            warnings = [*warnings, YieldSourceUnused(str(self.material.yield_from))]
        return Prediction(
            flow=run.flow_L_h * L_H,
            mass_yield=mass_yield,
            yield_low=low,
            yield_high=high,
            extrapolated=bool(outside),
            supernatant=None,
            solids=None,
            warnings=tuple(warning.message() for warning in warnings),
            outside=tuple(departure.name for departure in outside),
            next_run=next_run,
            notes=self.notes,
            flow_L_h=run.flow_L_h,
            yield_from=self.yield_from,
        )

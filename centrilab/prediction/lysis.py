"""Lysis at any speed and flow: the mean of each speed's runs, or a line in ln Q where its slope is shown."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, linear_regression, stdev

from centrilab.analysis.estimate import t95
from centrilab.prediction.model import beyond_ranges
from centrilab.prediction.speed_lines import LEAST_SPAN
from centrilab.prediction.speeds import nearest, tested_speeds, weights
from centrilab.problems.of_predictions import Departure
from centrilab.stages.calibrate.terms import ranged_conditions
from centrilab.stages.results.run_results import RunSummary


@dataclass(frozen=True)
class _AtOneSpeed:
    """lysis = mean + slope (ln Q − centre)."""

    flows: Sequence[float]
    mean: float
    margin: float  # Student's t for 95 %, times the scatter; NaN with one run
    slope: float = 0.0
    centre: float = 0.0
    spread: float = math.inf  # of ln Q, as the sum of squares about the centre

    @classmethod
    def through(cls, runs: Sequence[RunSummary]) -> "_AtOneSpeed":
        flows, lysed = [run.flow_L_h for run in runs], [run.assays.lysis.value for run in runs]
        count, mean = len(runs), fmean(lysed)
        if count > 2 and max(flows) >= LEAST_SPAN * min(flows):
            centre = fmean(map(math.log, flows))
            offsets = [math.log(flow) - centre for flow in flows]
            slope, spread = linear_regression(offsets, lysed).slope, sum(x**2 for x in offsets)
            squares = sum((y - mean - slope * x) ** 2 for x, y in zip(offsets, lysed, strict=True))
            margin = t95(count - 2) * math.sqrt(squares / (count - 2))
            if abs(slope) > max(margin / math.sqrt(spread), 1e-9):
                return cls(flows, mean, margin, slope, centre, spread)
        return cls(flows, mean, t95(count - 1) * stdev(lysed) if count > 1 else math.nan)

    def value(self, flow: float) -> float:
        return self.mean + self.slope * (math.log(flow) - self.centre)

    def high(self, flow: float) -> float:
        leverage = 1 / len(self.flows) + (math.log(flow) - self.centre) ** 2 / self.spread
        return self.value(flow) + self.margin * math.sqrt(1 + leverage)


class LysisModel:
    """The lysis at one speed. Between tested speeds it is interpolated; beyond them, it is the nearest's."""

    def __init__(self, runs: Sequence[RunSummary], speed_rpm: float) -> None:
        self.runs, self.speed_rpm = runs, speed_rpm
        speeds = tested_speeds(run.speed_rpm for run in runs)
        self._parts = [
            (share, _AtOneSpeed.through([run for run in runs if nearest(speeds, run.speed_rpm) == index]))
            for index, share in weights(speeds, speed_rpm).items()
        ]
        self.between = [speeds[index] for index in weights(speeds, speed_rpm)] if self._parts[1:] else []
        self.slope = sum(share * part.slope for share, part in self._parts)
        flows = [flow for _, part in self._parts for flow in part.flows]
        self.tested_flows = min(flows), max(flows)

    def value(self, flow: float) -> float:
        """The share of the cells that are lysed, at a flow in L/h."""
        return sum(share * part.value(flow) for share, part in self._parts)

    def high(self, flow: float) -> float:
        """The top of a new run's 95 % range; between two speeds, the higher of theirs. NaN from one run."""
        highs = [part.high(flow) for _, part in self._parts]
        return math.nan if any(map(math.isnan, highs)) else max(highs)

    def flow_at(self, lysis: float) -> float:
        """The flow at which the line has this value. It needs a slope."""
        return math.exp(max(min((lysis - self.value(1.0)) / self.slope, 50), -50))

    def departures(self, flow: float | None, numbers: dict[str, float]) -> list[Departure]:
        """What lies outside the runs, of this flow and the plan's other columns of runs.csv."""
        planned = {
            "speed": self.speed_rpm,
            "flow": flow,
            "discs": numbers.get("discs"),
            "temperature": numbers.get("temperature_C"),
        }
        ranges = {"flow": self.tested_flows}
        for name in ("speed", "discs", "temperature"):
            tried = [known[name] for known in map(ranged_conditions, self.runs) if name in known]
            if tried:
                ranges[name] = min(tried), max(tried)
        return beyond_ranges(ranges, {name: value for name, value in planned.items() if value is not None})

"""The results of one trial."""

import math
from dataclasses import dataclass, field
from typing import Any

from centrilab.analysis.signals.residence import ResidenceTimes
from centrilab.campaign.account import Entry
from centrilab.problems.log import Log
from centrilab.stages.results.measurement_results import CountResult
from centrilab.stages.results.run_results import RunRecord, RunSummary
from centrilab.stages.results.storing import Stored


@dataclass(frozen=True)
class TracerTest:
    """The response to a pulse of tracer."""

    file: str
    signal: str  # its column's heading
    times: ResidenceTimes
    injection_s: float
    flow_L_h: float = math.nan
    simulated: bool = False
    source: str = ""  # the tab, lines and columns that were used
    unused: list[str] = field(default_factory=list)  # the rest, each with why

    @property
    def holdup_L(self) -> float:
        """The flow times the mean residence time."""
        return self.flow_L_h * self.times.mean / 3600

    @property
    def v99_L(self) -> float:
        """The volume that has passed when 99 % of the tracer has left."""
        return self.flow_L_h * self.times.t99 / 3600


@dataclass(frozen=True)
class TimesSummary:
    """`ResidenceTimes`, without its arrays."""

    mean: float
    t99: float


@dataclass(frozen=True)
class TracerSummary:
    """A stored `TracerTest`, read without its arrays."""

    times: TimesSummary
    flow_L_h: float = math.nan
    simulated: bool = False


@dataclass(frozen=True)
class TrialHead(Stored):
    """What any view of a trial has."""

    id: str  # its folder among the results
    name: str
    log: Log
    title: str = ""
    zone_styles: dict[str, int] = field(default_factory=dict)  # each feed zone's place in the campaign
    counts: list[CountResult] = field(default_factory=list)  # each listed size file, once


@dataclass(frozen=True)
class TrialSummary(TrialHead):
    """A stored trial, read without its arrays, so that a thousand fit in memory."""

    runs: list[RunSummary] = field(default_factory=list)
    tracer: TracerSummary | None = None

    @property
    def simulated(self) -> bool:
        """Whether any of its runs is."""
        return any(run.simulated for run in self.runs)


@dataclass(frozen=True)
class TrialRecord(TrialHead):
    """A whole trial."""

    notes: str = ""
    runs: list[RunRecord] = field(default_factory=list)
    tracer: TracerTest | None = None
    inputs: list[Entry] = field(default_factory=list)  # what was used, and what was not
    checksums: dict[str, str] = field(default_factory=dict)
    reference_feed_zone: str = ""
    settings: dict[str, Any] = field(default_factory=dict)  # those behind its results, to be shown
    material_words: list[str] = field(default_factory=list)  # a material of another name cannot affect it

"""The results that rest on several trials: calibrations, and comparisons of designs."""

import math
from dataclasses import dataclass, field

from centrilab.analysis.breakup.power_laws import BreakupLaw, PowerLaw
from centrilab.analysis.calibration.lines import Calibration
from centrilab.analysis.conclusions import Conclusion
from centrilab.analysis.estimate import UNKNOWN, Estimate
from centrilab.campaign.labels import marked, unmarked
from centrilab.problems.log import Problem
from centrilab.stages.results.run_results import RunSummary
from centrilab.stages.results.storing import Stored


def setup_name(machine: str, disc_position: str) -> str:
    """A machine and disc position, in words."""
    return f"{machine}, disc position {disc_position}" if disc_position else machine


@dataclass(frozen=True)
class ModelScore:
    """How well one model predicts the yield of a run that it has not seen."""

    model: str
    left_out_error: float
    runs: int
    used: bool


@dataclass(frozen=True)
class ZoneEffect:
    """How a feed zone shifts k and n against another, where nothing breaks."""

    feed_zone: str
    against: str
    runs: int
    verdict: str
    k_shift: Estimate = UNKNOWN
    n_shift: Estimate = UNKNOWN
    p_value: float = math.nan
    conclusion: Conclusion = Conclusion.CANNOT_TELL


@dataclass(frozen=True)
class MachineCalibration:
    """The calibration of one machine and disc position."""

    machine: str
    disc_position: str
    calibration: Calibration
    simulated: bool = False
    materials: list[str] = field(default_factory=list)  # of its runs
    scale_se: float = 0.0  # the relative error of k that all its runs share, from their density
    left_out_error: float = math.nan  # rms, of the yield
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)  # of its runs' conditions
    rivals: list[Calibration] = field(default_factory=list)  # other models that its runs cannot reject
    models: list[ModelScore] = field(default_factory=list)
    zone_effects: list[ZoneEffect] = field(default_factory=list)
    source: str = ""  # the file that it was taken from, if another campaign made it
    made_on: str = ""  # the name that its machine had there

    @property
    def setup(self) -> str:
        """Its machine and disc position, in words."""
        return setup_name(self.machine, self.disc_position)

    @property
    def marked_setup(self) -> str:
        """The same, for a text that takes labels."""
        return setup_name(marked(self.machine), self.disc_position)

    @property
    def marked_days_note(self) -> str:
        """The trials that it rests on, and the scatter between days, in words."""
        line = self.calibration
        run_scatter = None if line.unseen_days else line.run_scatter
        return line.days.note(f"The calibration of {self.marked_setup}", run_scatter)

    @property
    def days_note(self) -> str:
        """The same, with its machine's id."""
        return unmarked(self.marked_days_note)

    @property
    def unknown_ranges(self) -> list[str]:
        """The conditions of which it is not known what its runs had."""
        names = [name for name in ("flow", "speed", "temperature", "size") if name not in self.ranges]
        if "flow" in names:
            names.insert(1, "discs")
        return ["q", *names] if math.isnan(self.calibration.q_range[0]) else names


@dataclass(frozen=True)
class Calibrations(Stored):
    """All that one trial needs to know of the others."""

    fitted: list[MachineCalibration] = field(default_factory=list)
    stand_ins: dict[str, str] = field(default_factory=dict)  # `calibration_from`, by machine
    problems: list[Problem] = field(default_factory=list)
    zones: list[str] = field(default_factory=list)  # every feed zone, folded; its place picks its colour
    joined: list[list[RunSummary]] = field(default_factory=list)  # the sets that a label makes across trials

    def of_machine(self, machine: str) -> list[MachineCalibration]:
        """A machine's calibrations, one for each disc position; without any, those of its stand-in."""
        for name in (machine, self.stand_ins.get(machine)):
            calibrations = [entry for entry in self.fitted if entry.machine == name]
            if calibrations:
                return calibrations
        return []

    def find(self, machine: str, disc_position: str) -> MachineCalibration | None:
        """The calibration of a machine and disc position.

        A stand-in's only one serves where no position is named.
        """
        candidates = self.of_machine(machine)
        if len(candidates) == 1 and candidates[0].machine != machine and not disc_position:
            return candidates[0]
        wanted = disc_position.casefold()
        return next((entry for entry in candidates if entry.disc_position.casefold() == wanted), None)


@dataclass(frozen=True)
class ZoneMean:
    """The means over the runs of one machine, material, speed and feed zone."""

    machine: str
    material: str
    feed_zone: str
    speed_rpm: float
    runs: int
    inverted_runs: int
    pairs: int
    sheared_median_um: Estimate
    feed_median_um: Estimate
    relative_yield: Estimate
    rib_velocity_m_s: float
    simulated: bool
    turbidity_runs: int = 0  # whose yield is from turbidity


@dataclass(frozen=True)
class Rank:
    """A design's place in the order, and its ratio to the design that all are set against."""

    rank: int
    design: str
    against: str
    ratio: float
    pairs: int
    lysis_difference: float = math.nan  # in place of the ratio, where a lysis is zero or below
    turbidity_runs: int = 0  # whose yield is from turbidity


@dataclass(frozen=True)
class Ratio:
    """A ratio, or a difference, with its 95 % interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Contrast:
    """One design over one that stands before it in the order."""

    design: str
    against: str
    pairs: int
    ratio: Ratio
    yield_ratio: Ratio
    verdict: str
    lysis_difference: Ratio | None = None  # in place of the ratio, where a lysis is zero or below
    conclusion: Conclusion = Conclusion.CANNOT_TELL
    sets_needed: int | None = None  # in all, to find a difference of `analysis.resolve`
    hangs_on: str = ""  # the trials without any one of which the conclusion is another
    turbidity_runs: int = 0  # of the two designs, whose yield is from turbidity


@dataclass(frozen=True)
class Ranking:
    """The comparison for one machine, material and speed. The one that is compared is empty."""

    machine: str
    material: str
    speed_rpm: float
    compared: str  # the column of runs.csv that tells the designs apart
    measure: str  # what the ratios are of
    breaks: bool
    simulated: bool
    ranks: list[Rank]
    contrasts: list[Contrast]
    marked_sentences: list[str]  # see `Labels`
    is_control: bool = False  # nothing breaks, so the designs should not differ

    @property
    def needs_more_runs(self) -> bool:
        """Whether any two designs are yet to be told apart, or shown to be alike."""
        return not self.is_control and any(contrast.conclusion.is_open for contrast in self.contrasts)

    @property
    def sentences(self) -> list[str]:
        """The order of the designs, and then each contrast and caveat."""
        return [unmarked(sentence) for sentence in self.marked_sentences]

    @property
    def marked_title(self) -> str:
        """What it is for, in words."""
        parts = [marked(self.material)]
        if self.machine:
            parts.append(f"on {marked(self.machine)}")
        if math.isfinite(self.speed_rpm):
            parts.append(f"at {self.speed_rpm:g} rpm")
        return " ".join(parts).strip()

    def marked_answer(self, remark: str = "") -> str:
        """Its first sentence, after what it is for and any remark on that."""
        order = self.marked_sentences[0]
        return f"For {self.marked_title}{remark}: {order[0].lower()}{order[1:]}"

    @property
    def title(self) -> str:
        """What it is for, with its ids."""
        return unmarked(self.marked_title)


@dataclass(frozen=True)
class MaterialLaw:
    """The rib-velocity law of one material on one machine."""

    machine: str
    material: str
    law: BreakupLaw
    simulated: bool
    turbidity_runs: int = 0  # whose yield is from turbidity


@dataclass(frozen=True)
class ShearLaw:
    """The measured median of one material on one machine, against a stated driver."""

    machine: str
    material: str
    driver: str  # its column of runs.csv
    runs: int  # in which particles broke
    unbroken_runs: int  # left out
    simulated: bool
    law: PowerLaw | None = None
    lowest: float = math.nan  # of the driver, among the fitted runs
    highest: float = math.nan
    verdict: str = ""  # why there is no law, or what it leaves unchecked

    @property
    def marked_subject(self) -> str:
        """Its material and machine, in words."""
        return f"{marked(self.material)} on {marked(self.machine)}"

    @property
    def subject(self) -> str:
        """The same, with their ids."""
        return unmarked(self.marked_subject)


@dataclass(frozen=True)
class Comparison(Stored):
    """The feed zones, across trials."""

    feed_zones: list[ZoneMean] = field(default_factory=list)
    rankings: list[Ranking] = field(default_factory=list)
    laws: list[MaterialLaw] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    shear_laws: list[ShearLaw] = field(default_factory=list)

"""What the stages hand on. Each is stored as JSON between the rules."""

import math
from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from centrilab.analysis.breakup.other_estimates import Direct
from centrilab.analysis.calibration.lines import Calibration
from centrilab.analysis.curves.alternatives import Candidate
from centrilab.analysis.curves.efficiency import Efficiency
from centrilab.analysis.curves.fitting import Fit
from centrilab.analysis.curves.rrsb import Curve
from centrilab.analysis.curves.separation import Settling
from centrilab.analysis.signals.residence import ResidenceTimes
from centrilab.analysis.signals.turbidity import Reading
from centrilab.analysis.sizes.binning import Binned
from centrilab.analysis.sizes.distribution import Distribution
from centrilab.analysis.sizes.stream_sizes import Sizing
from centrilab.campaign.account import Entry
from centrilab.campaign.runs import Run
from centrilab.problems.log import Log, Problem

Row = dict[str, str | int | float | bool]  # of a table, under the names of report/quantities.py


class Record(BaseModel):
    model_config = ConfigDict(ser_json_inf_nan="constants")


class RunSummary(Record):
    """A run's results, under the names of report/quantities.py. What is unknown is absent."""

    run: Run
    settling: Settling
    breaks: bool  # its material is shear sensitive
    refused: bool = False  # one of its inputs was refused, so it has no results
    values: dict[str, float] = Field(default_factory=dict)
    words: dict[str, str] = Field(default_factory=dict)
    reasons: dict[str, str] = Field(default_factory=dict)  # why a value is absent
    # An error as it counts in a mean over runs: the part that falls with their number, and the part that
    # stays.
    mean_errors: dict[str, tuple[float, float]] = Field(default_factory=dict)

    def __getitem__(self, name: str) -> float:
        """A result, or else a condition of the run; NaN if it is unknown."""
        if name in self.values:
            return self.values[name]
        return math.nan if name in RECORDED else self.run.numbers.get(name, math.nan)

    def put(self, name: str, value: float, se: float = math.nan) -> None:
        """Store a value and its standard error, where they are known. An error of zero is not known."""
        if math.isfinite(value):
            self.values[name] = float(value)
            if 1e-9 * abs(value) < se < math.inf and se > 1e-12:
                self.values[se_name(name)] = float(se)

    def typed(self, column: str) -> str | float | None:
        """A column of runs.csv, in any letter case, or a condition that follows from them."""
        texts = {
            name: getattr(self.run, name) for name in ("machine", "material", "feed_zone", "disc_position")
        }
        conditions = {
            name: value for name, value in (self.run.numbers | self.values).items() if name in CONDITIONS
        }
        known = texts | conditions | self.run.extra | self.run.extra_numbers
        wanted = column_key(column)
        return next((value for name, value in known.items() if column_key(name) == wanted), None)

    def se(self, name: str) -> float:
        return self[se_name(name)]

    @property
    def has_duty(self) -> bool:
        """False for a run that has only k and n, with no q or d_c."""
        return "q_L_h_m2" in self.values

    @property
    def counts_in_comparisons(self) -> bool:
        return not (self.run.exclude or self.refused)


# Columns of runs.csv that are results. They count only once a stage has adopted them.
RECORDED = {
    "yield",
    "yield_se",
    "feed_median_um",
    "feed_gsd",
    "k",
    "n",
    "od_feed",
    "od_supernatant",
    "curve_k",
    "curve_n",
}


# What is known of a run before it is made, and so can explain its results.
CONDITIONS = {
    "flow_L_h",
    "supernatant_flow_L_h",
    "speed_rpm",
    "discs",
    "temperature_C",
    "sigma_m2",
    "q_L_h_m2",
    "dc_um",
    "density_kg_m3",
    "liquid_density_kg_m3",
    "viscosity_mPa_s",
    "flow_per_gap_L_h",
    "feed_median_um",
    "solids_fraction",
    "spin_time_s",
    "gap_number",
    "rib_velocity_m_s",
    "power_kW_m3",
    "velocity_gradient_1_s",
    "kolmogorov_um",
}


def column_key(column: str) -> str:
    """A column's name for matching, whatever its letter case and spaces."""
    return column.casefold().replace(" ", "_")


def se_name(name: str) -> str:
    """Where the standard error of a quantity is kept: before the unit, as in d50_se_um."""
    return f"{name[:-3]}_se_um" if name.endswith("_um") else f"{name}_se"


class RunRecord(RunSummary):
    """A run with all its arrays."""

    readings: dict[str, list[Reading]] = Field(default_factory=dict)
    feed: Sizing | None = None
    supernatant: Sizing | None = None
    binned: Binned | None = None
    efficiency: Efficiency | None = None
    fit: Fit | None = None
    candidates: list[Candidate] = Field(default_factory=list)  # RRSB and the other curves, best first
    direct: Direct | None = None
    own_curve: Curve | None = None  # fitted or recorded
    used_curve: Curve | None = None  # for prediction and inversion
    predicted_supernatant: Distribution | None = None


class TracerTest(Record):
    file: str
    signal: str  # its column's heading
    times: ResidenceTimes
    values: dict[str, float]
    simulated: bool
    source: str = ""  # the tab, lines and columns that were used
    unused: list[str] = Field(default_factory=list)  # other columns, tabs, rows and readings, each with why


class TrialHead(Record):
    id: str  # its folder among the results
    name: str
    title: str = ""
    log: Log
    zone_styles: dict[str, int] = Field(default_factory=dict)


class TrialSummary(TrialHead):
    """A stored trial, read without its arrays, so that a thousand fit in memory."""

    runs: list[RunSummary] = Field(default_factory=list)

    @property
    def simulated(self) -> bool:
        return any(run.run.simulated for run in self.runs)


class TrialRecord(TrialHead):
    notes: str = ""
    runs: list[RunRecord] = Field(default_factory=list)
    tracer: TracerTest | None = None
    inputs: list[Entry] = Field(default_factory=list)  # what was used, and what was not
    checksums: dict[str, str] = Field(default_factory=dict)
    settings: dict[str, Any] = Field(default_factory=dict)


class MachineCalibration(Record):
    machine: str
    disc_position: str
    calibration: Calibration
    simulated: bool = False
    materials: list[str] = Field(default_factory=list)  # of its runs
    scale_se: float = 0.0  # the relative error of k that all its runs share, from their density
    left_out_error: float = math.nan  # rms, of the yield
    source: str = ""  # the file that it was taken from, if another campaign made it
    ranges: dict[str, tuple[float, float]] = Field(default_factory=dict)  # of its runs, by RANGED name
    made_on: str = ""  # the name that its machine had there
    rivals: list[Calibration] = Field(default_factory=list)  # other models that its runs cannot reject

    @property
    def unknown_ranges(self) -> list[str]:
        """The conditions of which it is not known what its runs had."""
        names = [name for name in ("flow", "speed", "temperature", "size") if name not in self.ranges]
        if "flow" in names:
            names.insert(1, "discs")
        return ["q", *names] if math.isnan(self.calibration.q_range[0]) else names


class LabelledRun(Record):
    """A run whose `pair` label finds no partner in its own trial."""

    trial: str
    summary: RunSummary


class Calibrations(Record):
    """All that one trial needs to know of the others."""

    fitted: list[MachineCalibration] = Field(default_factory=list)
    models: list[Row] = Field(default_factory=list)
    zone_effects: list[Row] = Field(default_factory=list)
    problems: list[Problem] = Field(default_factory=list)
    zones: list[str] = Field(default_factory=list)  # every feed zone, folded; its place picks its colour
    joined: list[list[LabelledRun]] = Field(default_factory=list)  # the sets that span trials

    stand_ins: dict[str, str] = Field(default_factory=dict)  # `calibration_from`, by machine

    def of_machine(self, machine: str) -> list[MachineCalibration]:
        """A machine's calibrations, one for each disc position; without any, those of its stand-in."""
        for name in (machine, self.stand_ins.get(machine)):
            calibrations = [entry for entry in self.fitted if entry.machine == name]
            if calibrations:
                return calibrations
        return []

    def find(self, machine: str, disc_position: str) -> MachineCalibration | None:
        """The calibration of a machine and disc position.

        A stand-in's only one serves where none is named.
        """
        candidates = self.of_machine(machine)
        if len(candidates) == 1 and candidates[0].machine != machine and not disc_position:
            return candidates[0]
        wanted = disc_position.casefold()
        return next((entry for entry in candidates if entry.disc_position.casefold() == wanted), None)

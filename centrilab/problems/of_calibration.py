"""The calibration, and what is predicted and inverted with it."""

from centrilab.problems.warning import DataWarning, counted


class RunsWithoutThroughput(DataWarning):
    """Some runs have k and n but no q, beside others that have it. They stay out of the calibration."""

    code = "runs_without_q"
    setup: str
    runs: int

    def message(self) -> str:
        return (
            f"The calibration of {self.setup} leaves out {counted(self.runs, 'run')} with k and n but no q. "
            "To include them, give their flow, speed, discs and temperature in runs.csv."
        )


class CalibrationStandsIn(DataWarning):
    """A run was predicted and inverted with another machine's calibration, by `calibration_from`."""

    code = "other_machines_calibration"
    machine: str

    def message(self) -> str:
        return (
            f"This run's predicted yield and sheared median use the calibration of {self.machine}. Their "
            "errors do not include any difference between the two machines. To remove that uncertainty, "
            "make calibration runs on this machine."
        )


class StandInUnused(DataWarning):
    """A machine has `calibration_from`, and also calibration runs of its own, which win."""

    code = "stand_in_unused"
    machine: str
    stand_in: str

    def message(self) -> str:
        return (
            f"{self.machine} has a calibration of its own, so the calibration of {self.stand_in} is not used "
            "for it. Remove its `calibration_from` from config.yaml."
        )


class SingleThroughput(DataWarning):
    """All runs of a calibration have one q, or none."""

    code = "single_q"
    setup: str

    def message(self) -> str:
        return (
            f"{self.setup} was calibrated at one q at most, so the mean k and n are used. "
            "Add runs at another flow."
        )


class RegressorUnused(DataWarning):
    """Some runs lack a regressor's column, or it follows the other terms too closely."""

    code = "regressor_unused"
    setup: str
    term: str
    runs_lacking: int

    def message(self) -> str:
        why = "its runs cannot tell its effect from that of the other terms"
        if self.runs_lacking:
            why = f"{self.runs_lacking} of its runs have no such number"
        return (
            f"The calibration of {self.setup} leaves out '{self.term}': {why}. Add runs that give and vary "
            "it, or remove it from `regressors` in config.yaml."
        )


class OwnRunsUnused(DataWarning):
    """Another campaign's calibration wins over this one's runs."""

    code = "own_runs_unused"
    setup: str
    source: str

    def message(self) -> str:
        return (
            f"{self.setup} uses the calibration in {self.source}, so this campaign's own runs only check it. "
            "To calibrate on them, remove the machine's `calibration` from config.yaml."
        )


class Outlier(DataWarning):
    """A run's k and n lie off the calibration. It stays in until it has an `exclude`."""

    code = "outlier"
    k: float
    n: float
    expected_k: float
    expected_n: float

    def message(self) -> str:
        return (
            f"This run's k = {self.k:.3f} and n = {self.n:.2f} lie off the calibration, for which the other "
            f"runs give {self.expected_k:.3f} and {self.expected_n:.2f}. The run is still used. If it is "
            "faulty, give a reason under `exclude` in runs.csv."
        )


class ZoneChangesCurve(DataWarning):
    """The feed zone shifts k and n even where nothing breaks."""

    code = "zone_changes_curve"
    setup: str
    zone: str
    against: str
    k_shift: float
    n_shift: float
    p_value: float
    cut_size_shift: float
    is_barely_shown: bool = False

    def message(self) -> str:
        doubt = ", so it is barely shown" if self.is_barely_shown else ""
        return (
            f"On {self.setup}, particles that do not break give another curve with {self.zone} than with "
            f"{self.against} (k {self.k_shift:+.3f}, n {self.n_shift:+.2f}; p = {self.p_value:.2g}{doubt}). "
            f"That moves the cut size by {abs(self.cut_size_shift) * 100:.0f} %. Sheared medians are "
            "calculated with one curve for all feed zones, so do not read a difference of about that size "
            "as breakup."
        )


class NoCalibration(DataWarning):
    """A run's machine and disc position have no calibration that it can use."""

    code = "no_calibration"
    cause: str

    def message(self) -> str:
        return (
            f"This run has no predicted yield or sheared median, because {self.cause}. Add runs of a "
            "material that does not break, at this machine and disc position, or give curve_k and curve_n."
        )


class CalibrationExtrapolated(DataWarning):
    """A run's q, or another regressor, lies outside the calibrated range."""

    code = "q_extrapolated"
    terms: list[str]
    q: float | None  # none where it lies within its range
    q_range: tuple[float, float]

    def message(self) -> str:
        if self.q is None:
            found = f"{', '.join(self.terms)} lies outside the calibrated range"
        else:
            lowest, highest = self.q_range
            found = f"q = {self.q:.3g} L/(h m²) lies outside the calibrated {lowest:.3g} to {highest:.3g}"
        return f"{found}, so k and n are extrapolated. Add a calibration run there to be sure."


class SimulatedCalibration(DataWarning):
    """A real run meets a calibration that includes simulated runs."""

    code = "simulated_calibration"
    setup: str

    def message(self) -> str:
        return (
            f"The calibration of {self.setup} includes simulated runs. Give the simulated trials a machine "
            "of their own in config.yaml, so that they do not affect measured runs."
        )


class NoShearedMedian(DataWarning):
    """No median gives the run's yield, or the feed's width is not known."""

    code = "no_sheared_median"
    cause: str

    def message(self) -> str:
        return f"There is no sheared median: {self.cause}. Check the yield and the gsd."


class MedianGrew(DataWarning):
    """The sheared median is clearly above the feed's, which points to a wrong speed, flow or density."""

    code = "median_grew"
    median_um: float
    feed_median_um: float

    def message(self) -> str:
        return (
            f"This run's yield implies a median of {self.median_um:.3g} µm at the discs, but the feed's is "
            f"{self.feed_median_um:.3g} µm, and breakup cannot make particles larger. Check the speed, flow, "
            "discs and densities, or exclude the run."
        )

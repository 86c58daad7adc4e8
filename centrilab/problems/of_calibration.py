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
            "Give their flow, speed, discs and temperature."
        )


class CalibrationStandsIn(DataWarning):
    """A run was predicted and inverted with another machine's calibration, by `calibration_from`."""

    code = "other_machines_calibration"
    machine: str

    def message(self) -> str:
        return (
            f"Its predicted yield and sheared median rest on the calibration of {self.machine}. "
            "Their errors cannot show how two machines differ."
        )


class StandInUnused(DataWarning):
    """A machine has `calibration_from`, and also calibration runs of its own, which win."""

    code = "stand_in_unused"
    machine: str
    stand_in: str

    def message(self) -> str:
        return (
            f"{self.machine} has a calibration of its own, so that of {self.stand_in} does not "
            "stand in for it."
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
        why = "its runs cannot tell it from the rest"
        if self.runs_lacking:
            why = f"{self.runs_lacking} of its runs have no such number"
        return f"The calibration of {self.setup} leaves out '{self.term}': {why}."


class OwnRunsUnused(DataWarning):
    """Another campaign's calibration wins over this one's runs."""

    code = "own_runs_unused"
    setup: str
    source: str

    def message(self) -> str:
        return (
            f"{self.setup} uses the calibration in {self.source}, so this campaign's own runs only check it."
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
            f"Its k = {self.k:.3f} and n = {self.n:.2f} lie off the calibration, for which the "
            "other runs give "
            f"{self.expected_k:.3f} and {self.expected_n:.2f}. "
            "It is still used: if it is faulty, give it an `exclude`."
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

    def message(self) -> str:
        return (
            f"On {self.setup}, particles that do not break give another curve with {self.zone} than with "
            f"{self.against} (k {self.k_shift:+.3f}, n {self.n_shift:+.2f}; p = {self.p_value:.2g}). "
            f"That moves the cut size by {abs(self.cut_size_shift) * 100:.0f} %. The inversion assumes one "
            "curve, so a difference of about that size in sheared median is not breakup."
        )


class NoCalibration(DataWarning):
    """A run's machine and disc position have no calibration that it can use."""

    code = "no_calibration"
    cause: str

    def message(self) -> str:
        return (
            f"No prediction or sheared median: {self.cause}. Add runs of a material that does not break, "
            "at this machine and disc position, or give curve_k and curve_n."
        )


class ThroughputExtrapolated(DataWarning):
    """A run's q lies outside the calibrated range."""

    code = "q_extrapolated"
    q: float
    lowest: float
    highest: float

    def message(self) -> str:
        return (
            f"q = {self.q:.3g} L/(h m²) lies outside the calibrated {self.lowest:.3g} to {self.highest:.3g}, "
            "so k and n are extrapolated. Add a calibration run there to be sure."
        )


class RegressorExtrapolated(DataWarning):
    """A run's regressor lies outside the calibrated range."""

    code = "q_extrapolated"
    terms: list[str]

    def message(self) -> str:
        return (
            f"{', '.join(self.terms)} lies outside the calibrated range, so k and n are extrapolated. "
            "Add a calibration run there to be sure."
        )


class SimulatedCalibration(DataWarning):
    """A real run meets a calibration that includes simulated runs."""

    code = "simulated_calibration"
    setup: str

    def message(self) -> str:
        return f"The calibration of {self.setup} includes simulated runs. Give those a machine of their own."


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
            f"Its yield needs a median of {self.median_um:.3g} µm at the discs, but the feed's is "
            f"{self.feed_median_um:.3g} µm, and breakup cannot make particles larger. "
            "Check its speed, flow, discs and densities, or exclude it."
        )

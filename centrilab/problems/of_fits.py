"""Yields and curves."""

from centrilab.problems.warning import DataWarning


class RecordedDisagrees(DataWarning):
    """runs.csv records a result that the raw data contradict. The raw data win."""

    code = "recorded_disagrees"
    column: str
    recorded: float
    measured: float

    def message(self) -> str:
        return (
            f"runs.csv records {self.column} = {self.recorded:g}, but the raw data give {self.measured:.3f}, "
            "which is used. Correct or remove the recorded value, or check the raw data."
        )


class TabulatedCurveUnused(DataWarning):
    """A run has both size files and a curve in grade_efficiency.csv."""

    code = "recorded_disagrees"

    def message(self) -> str:
        return (
            "grade_efficiency.csv has a curve for this run, but the raw files are used. Remove whichever of "
            "the two does not belong to the run."
        )


class YieldFromTurbidity(DataWarning):
    """A run has no other yield than that from turbidity."""

    code = "yield_from_turbidity"

    def message(self) -> str:
        return (
            "The yield is from turbidity, which depends on size as well as on mass. Every result calculated "
            "from it is approximate. For a mass yield, add size counts or solids contents."
        )


class YieldOutOfRange(DataWarning):
    """The yield is below 0 or above 1."""

    code = "yield_out_of_range"
    mass_yield: float

    def message(self) -> str:
        return (
            f"The yield is {self.mass_yield:.3f}, but must lie between 0 and 1. Check that feed and "
            "supernatant are not swapped, and check the dilutions and the blank."
        )


class SharesWithoutYield(DataWarning):
    """The size files hold only shares, and the run has no yield."""

    code = "no_yield"

    def message(self) -> str:
        return (
            "The size files give only fractions and no concentration, so the grade efficiency needs a "
            "yield. Add one to runs.csv, or add turbidity.csv."
        )


class NoData(DataWarning):
    """A run has no yield and no curve."""

    code = "no_data"

    def message(self) -> str:
        return (
            "The run has no yield and no curve. List its files in samples.csv, or record a yield in runs.csv."
        )


class NegativeEfficiency(DataWarning):
    """T is clearly below zero, in a material that is not `shear_sensitive`.

    It is so by three standard errors in one interval; or by 1.96 over the finest third, while the coarsest
    third is captured.
    """

    code = "negative_efficiency"
    lowest: float
    up_to_um: float

    def message(self) -> str:
        decimals = 2 if self.lowest > -10 else 0
        return (
            f"The grade efficiency is below zero, down to −{-self.lowest:.{decimals}f}, "
            f"at sizes up to {self.up_to_um:.3g} µm: more fines left than came in, so particles broke. "
            "Check the dilutions and the blank, and whether the material is `shear_sensitive`."
        )


class FitUndetermined(DataWarning):
    """The measured sizes do not fix k and n."""

    code = "fit_undetermined"
    cause: str

    def message(self) -> str:
        return (
            f"k and n are undetermined: {self.cause}. This fit is not used. Check the dilutions, and whether "
            "the particles break. Otherwise, choose a flow that puts the cut size within the measured sizes."
        )


class PoorFit(DataWarning):
    """RRSB describes a run badly.

    Another curve is better by over 10 in AIC and differs by over 0.02; or counting cannot explain the misfit;
    or, without counts, the fit error is over 0.05.
    """

    code = "poor_fit"
    fit_error: float
    better_curve: str

    def message(self) -> str:
        better = f" The {self.better_curve} curve fits clearly better." if self.better_curve else ""
        return (
            f"The RRSB curve describes this run badly (fit error {self.fit_error:.3f}).{better} Look at the "
            "residuals, and treat k and n only as a summary."
        )


class CutSizeExtrapolated(DataWarning):
    """The cut size lies outside the measured sizes."""

    code = "d50_extrapolated"
    d50_um: float
    smallest_um: float
    largest_um: float

    def message(self) -> str:
        return (
            f"The cut size, {self.d50_um:.3g} µm, lies outside the measured {self.smallest_um:.3g} to "
            f"{self.largest_um:.3g} µm, so it is extrapolated. Another aperture or flow would bring it "
            "within them."
        )


class ContradictsItself(DataWarning):
    """A run's own k and n miss its own yield by over 0.08."""

    code = "contradicts_itself"
    by_curve: float
    mass_yield: float
    excluded: bool

    def message(self) -> str:
        ending = "." if self.excluded else ", or exclude it."
        return (
            f"The run's own k and n give a yield of {self.by_curve:.3f} for its feed, but its measured yield "
            f"is {self.mass_yield:.3f}. Check its flow, speed, discs and feed median{ending}"
        )

"""Samples that were taken after shear."""

from collections.abc import Sequence

from centrilab.problems.doubt import Doubt, listed


class ShearedCoarser(Doubt):
    """A sheared sample's median is over 10 % above its feed's, and beyond their errors."""

    code = "sheared_coarser"
    sheared_um: float
    feed_um: float

    def message(self) -> str:
        return (
            f"The sheared sample (median {self.sheared_um:.3g} µm) is coarser than its feed "
            f"({self.feed_um:.3g} µm). Check that the two are not swapped in samples.csv, "
            "and that the sample did not flocculate again before it was sized."
        )


class ShearedMediansDisagree(Doubt):
    """The measured sheared median and that from the yield differ by over 15 %, and beyond their errors."""

    code = "sheared_medians_disagree"
    measured_um: float
    inferred_um: float

    def message(self) -> str:
        return (
            f"The sheared sample's median is {self.measured_um:.3g} µm, but the yield implies "
            f"{self.inferred_um:.3g} µm. Check that the sample went through the same shear as the feed "
            "to the discs and was sized at once, and check the density and the calibration."
        )


class ShearThresholdSuspected(Doubt):
    """The median hardly falls at the lowest settings of a shear law, and no feed tells if anything broke."""

    code = "shear_threshold"
    subject: str
    driver: str
    runs: Sequence[str]

    def message(self) -> str:
        return (
            f"For {self.subject}, the median hardly falls at the lowest {self.driver}. If nothing broke "
            f"there, the shear law's m is too low. Give the feed's median for {listed(self.runs)}, "
            "so that such runs can be left out."
        )


class MedianRisesWithShear(Doubt):
    """A shear law's m is below zero."""

    code = "shear_law_rises"
    subject: str
    driver: str

    def message(self) -> str:
        return (
            f"For {self.subject}, the median rises with {self.driver}, so the shear law does not describe "
            "breakup. Check which sample belongs to which run."
        )

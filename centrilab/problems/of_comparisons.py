"""Comparisons of designs, and measured breakup."""

from collections.abc import Sequence

from centrilab.problems.warning import DataWarning, listed


class UnlikeBatches(DataWarning):
    """A `pair` label joins runs of different trials, so the batch of feed does not drop out."""

    code = "unlike_batches"
    label: str
    partners: Sequence[str]
    same_duty: bool

    def message(self) -> str:
        differing = "batches of feed" if self.same_duty else "batches of feed, at another speed or q"
        return (
            f"The pair label '{self.label}' joins this run to {listed(self.partners)}. These are unlike "
            f"{differing}, so the comparison reflects that as well as the design. If they do not belong "
            "together, change the label."
        )


class UnlikeFeeds(DataWarning):
    """The feeds of paired runs differ by over 5 % in median."""

    code = "unlike_feeds"
    gap: float
    reference_runs: str

    def message(self) -> str:
        return (
            f"This run's feed median differs by {self.gap * 100:.0f} % from that of reference run "
            f"{self.reference_runs}, so its relative yield reflects the feed as well as the design. Use the "
            "`pair` column to choose a better match."
        )


class UnlikeFlows(DataWarning):
    """A `pair` label joins runs whose q differ by over 5 %."""

    code = "unlike_flows"
    reference_run: str
    gap: float
    flow_L_h: float
    reference_flow_L_h: float

    def message(self) -> str:
        return (
            f"This run is paired with reference run {self.reference_run}, but its flow per Σ, q, is "
            f"{abs(self.gap) * 100:.1f} % {'higher' if self.gap > 0 else 'lower'} (a flow of "
            f"{self.flow_L_h:g} against {self.reference_flow_L_h:g} L/h). The yield depends on q, so its "
            "relative yield is not comparable. Check the flow, speed, discs and `pair` label of both runs. "
            "If they are right, compare the sheared medians instead, or repeat one run at the other's q."
        )


class AlwaysFirst(DataWarning):
    """One design stands first in runs.csv in all of six or more matched sets."""

    code = "always_first"
    design: str
    sets: int
    subject: str
    trials: Sequence[str]

    def message(self) -> str:
        return (
            f"For {self.subject}, {self.design} stands first in runs.csv in all {self.sets} of its matched "
            f"sets (trial {listed(self.trials)}). If this was the order of running, the age of the feed and "
            "the design cannot be told apart: a feed that ages during the day would show as a difference "
            "between the designs. Alternate which design runs first, and list the runs in the order of "
            "running."
        )


class NoPair(DataWarning):
    """A `pair` label finds no run of the reference design."""

    code = "no_pair"
    reference: str
    label: str

    def message(self) -> str:
        return (
            f"No usable {self.reference} run has the pair label or name '{self.label}', so this run has no "
            "relative yield. Check the `pair` column in runs.csv."
        )


class NoReference(DataWarning):
    """No run has the reference design."""

    code = "no_reference"
    reference: str
    suggestion: str

    def message(self) -> str:
        return (
            f"No run has the reference design '{self.reference}', so there are no relative yields. "
            f"Set `reference_feed_zone` in config.yaml. {self.suggestion}"
        )


class ComparedColumnMissing(DataWarning):
    """No run has the column that is to be compared."""

    code = "nothing_to_compare"
    column: str

    def message(self) -> str:
        return (
            f"No run has the column '{self.column}', which config.yaml says to compare. Add the column to "
            "runs.csv, or correct `compare` in config.yaml."
        )


class NoMatchedRuns(DataWarning):
    """No trial has two entries of the compared column at one duty."""

    code = "nothing_to_compare"
    column: str
    duty: str = "speed and q"

    def message(self) -> str:
        return (
            f"No trial has two entries of '{self.column}' at the same {self.duty}, so there is no ranking. "
            "To compare runs nonetheless, give them the same `pair` label."
        )


class UnlikeSeparators(DataWarning):
    """Of the two entries of the compared column, one ran on a centrifuge and one on a `type: other`."""

    code = "nothing_to_compare"
    column: str

    def message(self) -> str:
        return (
            f"One entry of '{self.column}' was run on a centrifuge, which has a Σ, and the other on a "
            "machine that has none, so there is no ranking. A machine of `type: other` is only compared "
            "with others of that type."
        )


class ShearedCoarser(DataWarning):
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


class ShearedMediansDisagree(DataWarning):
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


class ShearThresholdSuspected(DataWarning):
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


class MedianRisesWithShear(DataWarning):
    """A shear law's m is below zero."""

    code = "shear_law_rises"
    subject: str
    driver: str

    def message(self) -> str:
        return (
            f"For {self.subject}, the median rises with {self.driver}, so the shear law does not describe "
            "breakup. Check which sample belongs to which run."
        )

"""Comparisons of designs."""

from collections.abc import Sequence

from centrilab.problems.doubt import Doubt, listed


class UnlikeBatches(Doubt):
    """A `pair` label joins runs of different trials, so the batch of feed does not drop out."""

    code = "unlike_batches"
    label: str
    partners: Sequence[str]
    same_duty: bool

    def message(self) -> str:
        differing = "batches of feed" if self.same_duty else "batches of feed, at another speed or q"
        return (
            f"Its pair label '{self.label}' joins it to {listed(self.partners)}. "
            f"These are unlike {differing}, so the comparison reflects that as well as the design. "
            "If they do not belong together, change the label."
        )


class UnlikeFeeds(Doubt):
    """The feeds of paired runs differ by over 5 % in median."""

    code = "unlike_feeds"
    gap: float
    reference_runs: str

    def message(self) -> str:
        return (
            f"Its feed median differs by {self.gap * 100:.0f} % from that of reference run "
            f"{self.reference_runs}, "
            "so its relative yield reflects the feed as well as the design. "
            "Use the `pair` column to choose a better match."
        )


class UnlikeFlows(Doubt):
    """A `pair` label joins runs whose q differ by over 5 %."""

    code = "unlike_flows"
    reference_run: str
    gap: float
    flow_L_h: float
    reference_flow_L_h: float

    def message(self) -> str:
        return (
            f"It is paired with reference run {self.reference_run}, but its flow per Σ, q, is "
            f"{abs(self.gap) * 100:.1f} % {'higher' if self.gap > 0 else 'lower'} (a flow of "
            f"{self.flow_L_h:g} against {self.reference_flow_L_h:g} L/h). The yield depends on q, so its "
            "relative yield is not comparable. Check the flow, speed, discs and `pair` label of both runs. "
            "If they are right, compare the sheared medians instead, or repeat one run at the other's q."
        )


class AlwaysFirst(Doubt):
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


class NoPair(Doubt):
    """A `pair` label finds no run of the reference design."""

    code = "no_pair"
    reference: str
    label: str

    def message(self) -> str:
        return f"No usable {self.reference} run has the pair label or name '{self.label}'."


class NoReference(Doubt):
    """No run has the reference design."""

    code = "no_reference"
    reference: str
    suggestion: str

    def message(self) -> str:
        return (
            f"No run has the reference design '{self.reference}', so there are no relative yields. "
            f"Set `reference_feed_zone` in config.yaml. {self.suggestion}"
        )


class ComparedColumnMissing(Doubt):
    """No run has the column that is to be compared."""

    code = "nothing_to_compare"
    column: str

    def message(self) -> str:
        return f"No run has the column '{self.column}', which config.yaml says to compare."


class NoMatchedRuns(Doubt):
    """No trial has two entries of the compared column at one duty."""

    code = "nothing_to_compare"
    column: str
    duty: str = "speed and q"

    def message(self) -> str:
        return (
            f"No trial has two entries of '{self.column}' at the same {self.duty}, so there is no ranking. "
            "To compare runs nonetheless, give them the same `pair` label."
        )


class UnlikeSeparators(Doubt):
    """Of the two entries of the compared column, one ran on a centrifuge and one on a `type: other`."""

    code = "nothing_to_compare"
    column: str

    def message(self) -> str:
        return (
            f"One entry of '{self.column}' has a Σ and the other has none, so there is no ranking. "
            "A machine of `type: other` is only compared with others of that type."
        )

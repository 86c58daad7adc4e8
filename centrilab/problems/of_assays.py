"""Solids contents and a released marker."""

from centrilab.problems.warning import DataWarning, listed


class ColumnOnlyCarried(DataWarning):
    """An optional column, such as solids or a size limit, cannot be read. The column is kept as typed."""

    code = "column_not_read"
    heading: str
    runs: list[str]
    cause: str

    def message(self) -> str:
        return (
            f"'{self.heading}' is carried through to the results as typed, but plays no part in the analysis "
            f"of run {listed(self.runs)}. {self.cause}"
        )


class IncompleteAssay(DataWarning):
    """A run has some of the solids contents or markers that a result needs, but not all."""

    code = "assay_incomplete"
    result: str
    missing: list[str]

    def message(self) -> str:
        return (
            f"There is no {self.result}: it also needs {' and '.join(self.missing)}. Add what is missing to "
            "runs.csv."
        )


class SedimentThinnerThanFeed(DataWarning):
    """The sediment holds no more solids than the feed, so the solids give no yield."""

    code = "sediment_thinner_than_feed"

    def message(self) -> str:
        return (
            "The sediment is thinner than the feed, or no thicker, so the solids give no yield. Check "
            "whether sediment_solids and feed_solids were swapped, or the sediment was diluted by a flush."
        )


class SupernatantThickerThanFeed(DataWarning):
    """The supernatant holds more solids than the feed, so the solids give no yield."""

    code = "supernatant_thicker_than_feed"

    def message(self) -> str:
        return (
            "The supernatant is thicker than the feed, so the solids give no yield. Check whether "
            "supernatant_solids and feed_solids were swapped, or the bowl was full."
        )


class SolidsYieldApproximate(DataWarning):
    """The yield is from solids contents, with neither the sediment's nor the supernatant's flow."""

    code = "solids_yield_approximate"

    def message(self) -> str:
        return (
            "The yield is approximate: 1 − supernatant_solids/feed_solids is too low if the sediment takes "
            "much of the flow. Give sediment_solids or supernatant_flow_L_h."
        )


class SolidsDisagree(DataWarning):
    """The yield from solids contents is far from the run's other yield."""

    code = "solids_disagree"
    by_solids: float
    used: float
    source: str

    def message(self) -> str:
        return (
            f"The solids contents give a yield of {self.by_solids:.3f}, against the {self.used:.3f} that is "
            f"used ({self.source}). Check the samples, and check whether dissolved matter was weighed as "
            "solids."
        )


class TotalNotAboveFeed(DataWarning):
    """The marker of fully lysed feed is not above that of the feed, so there is no lysis."""

    code = "marker_total_not_above_feed"
    total: float
    feed: float

    def message(self) -> str:
        return (
            f"marker_total ({self.total:g}) is not above marker_feed ({self.feed:g}), so there is no figure "
            "for lysis. marker_total is the assay of fully lysed feed. Check its value and its dilution."
        )


class MarkerAboveTotal(DataWarning):
    """The supernatant holds more marker than fully lysed feed, so there is no lysis."""

    code = "marker_above_total"
    supernatant: float
    total: float

    def message(self) -> str:
        return (
            f"marker_supernatant ({self.supernatant:g}) is above marker_total ({self.total:g}), so there is "
            "no figure for lysis. Check the dilutions, and that the total's cells were all lysed."
        )


class MarkerBelowFeed(DataWarning):
    """The supernatant holds less marker than the feed, so the lysis is negative."""

    code = "marker_below_feed"
    supernatant: float
    feed: float

    def message(self) -> str:
        return (
            f"marker_supernatant ({self.supernatant:g}) is below marker_feed ({self.feed:g}), so the lysis "
            "is negative. If the difference is more than the assay's scatter, check whether the sample was "
            "diluted or the marker lost its activity."
        )

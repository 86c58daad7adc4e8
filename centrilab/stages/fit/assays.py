"""A run's yield from solids contents, and its lysis from a released marker."""

import math

from centrilab.analysis.estimate import UNKNOWN, Estimate
from centrilab.campaign.run import Assays
from centrilab.problems import of_assays
from centrilab.problems.log import Log
from centrilab.problems.warning import DataWarning
from centrilab.stages.fit.yields import yield_of
from centrilab.stages.results.measurement_results import AssayResult
from centrilab.stages.results.run_results import RunRecord

SOLIDS_GAP = 0.05  # how far another yield may lie from that of the solids, or three of its errors if more


def solids_yield(feed: float, supernatant: float, sediment: float) -> float:
    """The share of the feed's solids that is captured: E = (c/f)(f − e)/(c − e)."""
    return sediment / feed * (feed - supernatant) / (sediment - supernatant)


def lysed_share(feed: float, supernatant: float, total: float) -> float:
    """The share of the feed's whole cells that released their marker: (supernatant − feed)/(total − feed)."""
    return (supernatant - feed) / (total - feed)


def _missing(assays: Assays, *columns: str) -> list[str]:
    return [column for column in columns if math.isnan(getattr(assays, column))]


def _why_no_yield(assays: Assays) -> DataWarning | None:
    missing = _missing(assays, "feed_solids", "supernatant_solids")
    if missing:
        return of_assays.IncompleteAssay("yield from solids contents", missing)
    if assays.sediment_solids <= assays.feed_solids:
        return of_assays.SedimentThinnerThanFeed()
    if assays.supernatant_solids > assays.feed_solids:
        return of_assays.SupernatantThickerThanFeed()
    return None


def _why_no_lysis(assays: Assays) -> DataWarning | None:
    missing = _missing(assays, "marker_feed", "marker_supernatant", "marker_total")
    if missing:
        return of_assays.IncompleteAssay("figure for lysis", missing)
    if assays.marker_total <= assays.marker_feed:
        return of_assays.TotalNotAboveFeed(assays.marker_total, assays.marker_feed)
    if assays.marker_supernatant > assays.marker_total:
        return of_assays.MarkerAboveTotal(assays.marker_supernatant, assays.marker_total)
    return None


def _yield_from_solids(run: RunRecord, log: Log) -> Estimate:
    assays, operation, name = run.inputs.assays, run.operation, run.name
    other = yield_of(run)
    if math.isnan(assays.supernatant_solids):
        if math.isnan(assays.feed_solids) and math.isnan(assays.sediment_solids):
            return UNKNOWN
        has_other_data = other.mass_yield.known or run.readings or math.isfinite(run.inputs.recorded.od_feed)
        if has_other_data and not assays.sediment_solids <= assays.feed_solids:
            log.note(f"Run {name}: without supernatant_solids, the solids contents give no yield.")
            return UNKNOWN
    obstacle = _why_no_yield(assays)
    if obstacle:
        log.add(obstacle, name)
        return UNKNOWN

    if math.isfinite(assays.sediment_solids):
        captured = solids_yield(assays.feed_solids, assays.supernatant_solids, assays.sediment_solids)
    else:
        captured = 1 - operation.flow_ratio * assays.supernatant_solids / assays.feed_solids
        if math.isfinite(operation.supernatant_flow_L_h):
            log.note(
                f"Run {name}: with no sediment_solids, the yield from solids takes the supernatant's flow. "
                "It is approximate if the contents are by mass."
            )
        elif not other.mass_yield.known:
            log.add(of_assays.SolidsYieldApproximate(), name)
    if abs(captured - other.mass_yield.value) > max(SOLIDS_GAP, 3 * other.mass_yield.se_or_zero):
        log.add(of_assays.SolidsDisagree(captured, other.mass_yield.value, other.source), name)
    return Estimate(captured)


def _lysis(assays: Assays, name: str, log: Log) -> Estimate:
    markers = (assays.marker_feed, assays.marker_supernatant, assays.marker_total)
    if all(map(math.isnan, markers)):
        return UNKNOWN
    obstacle = _why_no_lysis(assays)
    if obstacle:
        log.add(obstacle, name)
        return UNKNOWN
    if assays.marker_supernatant < assays.marker_feed:  # kept: to drop only low values would bias a mean
        log.add(of_assays.MarkerBelowFeed(assays.marker_supernatant, assays.marker_feed), name)
    return Estimate(lysed_share(*markers))


def assays_of(run: RunRecord, log: Log) -> AssayResult:
    """The run's yield from solids and its lysis. A single assay shows no error, so they have none."""
    captured = _yield_from_solids(run, log)
    return AssayResult(
        mass_yield=captured,
        lysis=_lysis(run.inputs.assays, run.name, log),
        lacks_sediment=captured.known and math.isnan(run.inputs.assays.sediment_solids),
    )

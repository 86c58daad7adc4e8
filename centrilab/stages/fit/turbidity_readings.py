"""A run's turbidity readings to its optical densities and yield."""

from statistics import fmean

from centrilab.analysis.estimate import Estimate
from centrilab.analysis.signals.turbidity import turbidity_yield, undiluted
from centrilab.campaign.materials import Material
from centrilab.physics.sizing import clarification
from centrilab.problems.log import Log
from centrilab.problems.of_counts import TurbidityNonlinear
from centrilab.stages.fit.recorded import measured_or_recorded
from centrilab.stages.results.run_results import RunRecord
from centrilab.stages.results.turbidity_results import TurbidityResult


def turbidity_of(run: RunRecord, material: Material, dilution_cv: float, log: Log) -> TurbidityResult:
    """Each stream's optical density, and the yield 1 − OD_supernatant / OD_feed."""
    blank = fmean([reading.od for reading in run.readings.get("blank", [])] or [0.0])

    def optical_density(stream: str) -> Estimate:
        return Estimate(*undiluted(run.readings.get(stream, []), blank, dilution_cv))

    recorded = run.run.recorded
    feed, _ = measured_or_recorded(optical_density("feed"), Estimate(recorded.od_feed))
    supernatant, _ = measured_or_recorded(optical_density("supernatant"), Estimate(recorded.od_supernatant))
    captured = Estimate(
        *turbidity_yield(
            (feed.value, feed.se), (supernatant.value, supernatant.se), run.run.operation.flow_ratio
        )
    )
    readings = [reading.od for of_stream in run.readings.values() for reading in of_stream]
    readings = readings or [od.value for od in (feed, supernatant) if od.known]
    if material.od_linear_limit and max(readings, default=0.0) > material.od_linear_limit:
        log.add(TurbidityNonlinear(max(readings), material.od_linear_limit), run.run.name)
    return TurbidityResult(
        feed,
        supernatant,
        captured,
        clarification(feed.value, supernatant.value, optical_density("clarified").value),
        "" if captured.known else "no turbidity of both feed and supernatant",
    )

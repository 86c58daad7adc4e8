"""Rankings by lysis and by measured medians, and of separators that have no Σ."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import analyse, one_trial
from scipy.stats import ttest_rel

from centrilab.analysis.estimate import Estimate
from centrilab.campaign.run import Operation, Run
from centrilab.problems.log import Log
from centrilab.report.charts.calibration_charts import separator_charts
from centrilab.report.tables.result_tables import comparison_tables
from centrilab.stages.compare.compare_campaign import compare_campaign
from centrilab.stages.results import run_results as results
from centrilab.stages.results.campaign_results import Comparison
from centrilab.stages.results.measurement_results import AssayResult
from centrilab.stages.results.trial_results import TrialSummary

NAN = math.nan
OTHER = results.Conditions(is_other_separator=True)


def run(zone, lysis=NAN, captured=NAN, inferred=NAN, measured=NAN, pair="", machine="rig"):
    return results.RunSummary(
        Run(zone or machine, machine, "cells", Operation(300.0, speed_rpm=9000.0), feed_zone=zone, pair=pair),
        results.Conditions(q_L_h_m2=0.5),
        breaks=True,
        assays=AssayResult(lysis=Estimate(lysis)),
        capture=results.YieldResult(Estimate(captured)),
        sheared=results.ShearedResult(Estimate(inferred)),
        sizes=results.SizesResult(sheared_median_um=Estimate(measured)),
    )


def other(machine, captured, pair="", **operation):
    described = Run(machine, machine, "cells", Operation(**operation), pair=pair)
    return replace(run("", captured=captured), inputs=described, conditions=OTHER)


def compare(*trials, column="feed_zone"):
    summaries = [TrialSummary(str(at), str(at), Log(), runs=runs) for at, runs in enumerate(trials)]
    return Comparison.from_json(compare_campaign(summaries, column, "soft").to_json())


def table(comparison, name):
    return pd.DataFrame(next(table.rows for table in comparison_tables(comparison) if table.name == name))


def by_lysis(soft, hard):
    return compare(*([run("hard", high), run("soft", low)] for low, high in zip(soft, hard, strict=True)))


def test_lysis_alone_ranks_as_a_paired_t_test_of_its_logarithms():
    soft, hard = [0.02, 0.03, 0.025], [0.09, 0.11, 0.12]
    comparison = by_lysis(soft, hard)
    row = table(comparison, "differences").iloc[0]
    interval = np.exp(ttest_rel(np.log(hard), np.log(soft)).confidence_interval())
    assert [row.ratio_low, row.ratio_high] == pytest.approx(interval)
    assert (row.design, row.measure, row.verdict) == ("hard", "lysis", "supported")
    assert comparison.rankings[0].sentences[0] == "With the least lysis first, the order is soft, hard."
    assert not comparison.problems


def test_a_lysis_of_zero_or_below_gives_differences():
    soft, hard = [0.0, -0.01, 0.01], [0.09, 0.11, 0.12]
    comparison = by_lysis(soft, hard)
    row = table(comparison, "differences").iloc[0]
    interval = ttest_rel(hard, soft).confidence_interval()
    assert [row.lysis_difference_low, row.lysis_difference_high] == pytest.approx(interval)
    assert math.isnan(row.ratio)
    assert list(table(comparison, "ranking").design) == ["soft", "hard"]
    assert "10.67 percentage points above" in comparison.rankings[0].sentences[1]


def test_each_measure_has_its_own_ranking():
    comparison = compare([run("soft", 0.2, 0.9, 4, 6), run("hard", 0.1, 0.6, 2, 2)])
    contrasts = {ranking.measure: ranking.contrasts[0] for ranking in comparison.rankings}
    assert {
        measure: (contrast.design, round(contrast.ratio.value, 3)) for measure, contrast in contrasts.items()
    } == {
        "sheared median": ("hard", 0.5),
        "measured sheared median": ("hard", 0.333),
        "lysis": ("soft", 2),
    }


def test_a_label_joins_trials_that_have_only_measured_medians():
    (ranking,) = compare([run("soft", measured=6, pair="a")], [run("hard", measured=3, pair="a")]).rankings
    assert ranking.contrasts[0].ratio.value == pytest.approx(0.5)


@pytest.mark.parametrize("setting", ["flow_L_h", "pressure_drop_bar"])
def test_other_separators_are_matched_by_what_they_state(setting):
    yields = [("a", 0.8, 1.0), ("b", 0.4, 1.0), ("a", 0.6, 2.0), ("b", 0.3, 2.0), ("a", 0.1, 5.0)]
    runs = [other(machine, captured, **{setting: value}) for machine, captured, value in yields]
    (ranking,) = compare(runs, column="machine").rankings
    assert (ranking.contrasts[0].pairs, ranking.contrasts[0].ratio.value) == (2, pytest.approx(0.5))
    assert "highest yield first" in ranking.sentences[0]


def test_not_even_a_label_joins_a_screen_to_a_centrifuge():
    runs = [other("screen", 0.5, pair="a"), run("", captured=0.9, pair="a")]
    for comparison in (compare(runs, column="machine"), compare(runs[:1], runs[1:], column="machine")):
        assert not comparison.rankings
        assert "has a Σ, and the other on a machine that has none" in comparison.problems[0].message


def test_the_curves_of_other_separators_are_drawn_against_size():
    curve = results.CurveResult(n=Estimate(2), d50_um=Estimate(40))
    (chart,) = separator_charts(
        [replace(other("screen", 0.5), curve=curve), replace(run("a"), curve=curve)], "machine"
    )
    (line,) = chart.panels[0].series
    assert np.interp([40, 80], line.x, line.y) == pytest.approx([0.5, 1 - 2**-4], abs=1e-3)


def test_screens_with_no_flow_or_speed_are_ranked_by_a_users_column(tmp_path):
    config = "machines: {screen: {type: other}}\nmaterials: {ore: {}}\nanalysis: {compare: mesh}\n"
    files = {
        "trial.yaml": "machine: screen\nmaterial: ore\n",
        "runs.csv": "run,mesh,yield\na,fine,0.8\nb,wide,0.4\nc,fine,0.81\nd,wide,0.41\n",
    }
    campaign = analyse(one_trial(tmp_path, files, config), pages=True)
    assert list(campaign.table("ranking").design) == ["fine", "wide"]
    assert campaign.table("differences").verdict[0] == "supported"
    assert "Mass yield of each run." in campaign.page()
    assert not campaign.codes

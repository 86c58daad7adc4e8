"""What a comparison concludes, how many sets it needs, and whether it hangs on one trial."""

import math

import numpy as np
import pytest
from helpers import CONFIG, analyse, example, one_trial
from pytest import approx
from scipy import stats

from centrilab.analysis.breakup.left_out import LeftOut
from centrilab.analysis.breakup.ranking import FitOverTrials
from centrilab.analysis.conclusions import sets_needed
from centrilab.analysis.estimate import Estimate
from centrilab.campaign.run import Operation, Run
from centrilab.problems.log import Log
from centrilab.report.charts.design_charts import forest_chart
from centrilab.stages.compare.compare_campaign import compare_campaign
from centrilab.stages.results import run_results as results
from centrilab.stages.results.campaign_results import Comparison
from centrilab.stages.results.trial_results import TrialSummary

PRECIPITATE = ("A1", "WS14", "WS15", "WS17", "WS18", "WS20", "WS21", "WS22", "WS23")


def ranked(ln_ratios, breaks=True, column="feed_zone", resolve=0.05):
    """The ranking of one pair a trial, in which b is so much below a."""

    def run(trial, design, value):
        machine, zone = (design, "") if column == "machine" else ("rig", design)
        return results.RunSummary(
            Run(design, machine, "cells", Operation(300.0, speed_rpm=9000.0), feed_zone=zone),
            results.Conditions(q_L_h_m2=0.5),
            breaks,
            trial,
            capture=results.YieldResult(Estimate(value / 2)),
            sheared=results.ShearedResult(Estimate(value)),
        )

    trials = [
        TrialSummary(
            f"t{at}", f"t{at}", Log(), runs=[run(f"t{at}", "a", 1), run(f"t{at}", "b", math.exp(-gap))]
        )
        for at, gap in enumerate(ln_ratios)
    ]
    return Comparison.from_json(compare_campaign(trials, column, "a", resolve).to_json()).rankings[0]


def with_interval(low, high, sets=8):
    """Ln ratios whose paired t interval is this."""
    half_width = math.log(high / low) / 2
    spread = (
        stats.zscore(np.resize([1.0, -1.0], sets), ddof=1) * math.sqrt(sets) / stats.t.ppf(0.975, sets - 1)
    )
    return -math.log(low * high) / 2 + half_width * spread


@pytest.mark.parametrize(
    ("low", "high", "conclusion", "verdict", "words"),
    [
        (0.71, 0.77, "differ", "supported", "they differ."),
        (0.97, 0.98, "differ", "supported", "they differ, but by less than 5 %"),
        (0.80, 0.99, "barely shown", "supported", "barely shown"),
        (0.80, 0.998, "barely shown", "supported", "0.800 to 0.998"),
        (0.97, 1.02, "alike", "not shown", "alike within 5 %"),
        (0.58, 1.34, "cannot tell", "not shown", "the data cannot tell"),
    ],
)
def test_the_conclusion_is_what_the_interval_says(low, high, conclusion, verdict, words):
    ranking = ranked(with_interval(low, high))
    (contrast,) = ranking.contrasts
    assert (contrast.ratio.low, contrast.ratio.high) == approx((low, high))
    assert (contrast.conclusion, contrast.verdict) == (conclusion, verdict)
    assert words in ranking.sentences[1]
    assert ("alternate" in ranking.sentences[1]) == (conclusion in ("cannot tell", "barely shown"))


def test_resolve_sets_what_is_alike():
    assert ranked(with_interval(0.97, 1.02), resolve=0.02).contrasts[0].conclusion == "cannot tell"


def test_one_pair_cannot_tell_and_has_no_scatter():
    (contrast,) = ranked([0.3]).contrasts
    assert (contrast.conclusion, contrast.sets_needed, contrast.hangs_on) == ("cannot tell", None, "")


@pytest.mark.parametrize(("effect", "sets"), [(0.2, 199), (0.5, 34), (0.8, 15), (1.0, 10), (1e4, 2)])
def test_sets_needed_are_those_of_the_usual_power_tables(effect, sets):
    assert sets_needed(1.0, effect) == sets


@pytest.mark.parametrize("effect", np.geomspace(0.002, 10, 12))
def test_sets_needed_are_the_fewest_with_a_power_of_four_in_five(effect):
    def power(sets):
        critical, shift = stats.t.ppf(0.975, sets - 1), effect * math.sqrt(sets)
        return stats.nct.sf(critical, sets - 1, shift) + stats.nct.sf(critical, sets - 1, -shift)

    sets = sets_needed(1.0, effect)
    assert power(sets) >= 0.8 and (sets == 2 or power(sets - 1) < 0.8)


@pytest.mark.slow
@pytest.mark.parametrize(("resolve", "sets"), [(0.05, 9), (0.02, 44)])
def test_the_sets_needed_for_table_4_1(tmp_path, resolve, sets):
    config = CONFIG.replace("resolve: 0.05", f"resolve: {resolve}")
    rows = analyse(example(tmp_path, *PRECIPITATE, config=config)).table("differences")
    hydro = rows.query("material == 'soya' and speed_rpm == 9350 and design == 'hydro-hermetic'")
    assert list(hydro.sets_needed) == [sets]
    assert list(rows.sets_needed.notna()) == list(rows.ratio_low.notna())


@pytest.mark.parametrize("seed", range(12))
def test_leaving_a_trial_out_is_fitting_the_others(seed):
    random = np.random.default_rng(seed)
    layouts = ["ab", "aab", "abc", "bc", "cd", "xy"]
    trials = []
    for _ in range(2 + seed):
        day = dict(zip("abcdxy", random.normal(size=6), strict=True))
        trials.append(
            [
                {name: list(day[name] + random.normal(0, 0.5, layout.count(name))) for name in layout}
                for layout in map(str, random.choice(layouts, random.integers(1, 4)))
            ]
        )
    fit = FitOverTrials(trials)
    designs = fit.pooled.designs
    for place in range(len(trials)):
        others = FitOverTrials(trials[:place] + trials[place + 1 :])
        means, half_widths = LeftOut(fit).differences([place])
        for first, second in zip(*np.triu_indices(len(designs), 1), strict=True):
            pair = designs[first], designs[second]
            refit = others.difference(*pair) if set(pair) <= set(others.pooled.designs) else None
            if refit is None or math.isnan(refit.mean):
                assert math.isnan(means[first, second])
            else:
                found = means[first, second], half_widths[first, second]
                assert found == approx((refit.mean, refit.half_width), nan_ok=True)


@pytest.mark.parametrize(
    "gaps",
    [[0.2, 0.21, 0.19, 0.2, -0.3], [0.2, 0.21, 0.19, 0.2], [0.1, 0.3, 0.2, 0.08, 0.02], [0.2, 0.21, 0.3]],
)
def test_the_trials_that_a_conclusion_hangs_on_are_those_that_turn_a_t_test(gaps):
    def is_shown(values):
        return stats.ttest_1samp(values, 0).pvalue < 0.05

    expected = [f"t{at}" for at in range(len(gaps)) if is_shown(np.delete(gaps, at)) != is_shown(gaps)]
    ranking = ranked(gaps)
    assert ranking.contrasts[0].hangs_on == ", ".join(expected)
    assert ("hangs on one trial" in ranking.sentences[1]) == bool(expected)


def test_a_material_that_does_not_break_is_a_control():
    ranking = ranked(with_interval(0.71, 0.77), breaks=False)
    said = " ".join([*ranking.sentences, forest_chart(ranking, 1, {}).caption])
    assert "control" in ranking.sentences[0] and len(ranking.ranks) == 2
    assert not any(word in said for word in ("gentlest", "best", "first"))


def test_machines_are_still_put_in_order_of_yield():
    ranking = ranked(with_interval(0.71, 0.77), breaks=False, column="machine")
    assert ranking.sentences[0] == "With the highest yield first, the order is a, b."


@pytest.mark.slow
def test_a_yield_from_turbidity_is_marked_and_counts_as_one_that_misses_by_0_022(tmp_path):
    runs = """run,feed_zone,yield,yield_se,od_feed,od_supernatant,conclusion
typed,full-hermetic,0.6,0.022,,,fine
turbid,hydro-hermetic,,,0.2,0.08,fine
"""
    trial = (
        "disc_position: C\nmachine: bsb7\nmaterial: soya\nflow_L_h: 300\nspeed_rpm: 9350\ndiscs: "
        "7\ntemperature_C: 16\n"
    )
    folder = example(tmp_path, "A1")
    campaign = analyse(one_trial(folder, {"runs.csv": runs, "trial.yaml": trial}), pages=True)
    typed, turbid = (campaign.runs.loc["t", name] for name in ("typed", "turbid"))
    for column in ("sheared_median_se_um", "sheared_median_low_um", "sheared_median_high_um"):
        assert turbid[column] == approx(typed[column])
    assert (typed.yield_from_turbidity, turbid.yield_from_turbidity) == (False, True)
    assert turbid.conclusion == "fine"  # the user's own column keeps its name
    for name in ("feed_zones", "ranking", "differences"):
        assert campaign.table(name).query("material == 'soya'").turbidity_runs.sum() == 1
    for path in ("index.html", "trials/t/report.html"):
        assert "yield is from turbidity in" in (campaign.folder / path).read_text()
    assert "turbidity" in (campaign.folder / "writeup/table_3_5_sheared.tex").read_text()

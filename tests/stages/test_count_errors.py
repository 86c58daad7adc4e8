"""The scatter of counts beyond Poisson's: how it is learnt, and whether it holds on real counts."""

import coverage_study
import numpy as np
import pytest
import real_repeats
from helpers import A_COUNTS, CONFIG, analyse, export, needs_shared, one_trial, simulated
from pytest import approx
from scipy.stats import t

from centrilab.analysis.sizes.count_errors import ASSUMED, TrialErrors, differences

HALF = {"f.txt": export([4e8, 5e7, 6.25e6]), "s.txt": export([2e8, 2.5e7, 3.125e6])}  # a third in each class


def with_errors(given):
    return CONFIG.replace("dilution_cv: 0.01", f"dilution_cv: 0\n  count_errors: {given}")


def test_the_errors_that_made_the_repeats_are_found_again():
    random, edges = np.random.default_rng(1), np.geomspace(1, 20, 53)
    ln = np.log(np.sqrt(edges[1:] * edges[:-1]) / 4)

    def count():
        shape = np.exp(-0.5 * ((ln - random.normal(0, 0.02)) / 0.5) ** 2)
        return random.poisson(
            3000 * shape * np.exp(random.normal(0, 0.1) + random.normal(0, 0.04, 26).repeat(2))
        )

    seen = [one for _ in range(300) for one in differences(edges, np.array([count(), count()]), [1, 1])]
    learnt = TrialErrors.learn(seen, {}).typical
    assert (learnt.level, learnt.size_scale, learnt.interval) == approx((0.1, 0.02, 0.04), rel=0.12)


def test_without_repeats_the_stated_errors_are_assumed_and_the_page_says_so(tmp_path):
    results = analyse(one_trial(tmp_path, HALF), pages=True)
    assert results.run.count_errors_from == "assumed"
    assert results.run.count_error_level == approx(ASSUMED.level * t.ppf(0.975, 5) / 1.96)
    assert "is assumed" in results.page() and "One more repeat" in results.page()
    assert not any(
        "assum" in message
        for message in results.table("problems").query("code != 'dilution_assumed'").message
    )


@pytest.mark.parametrize(
    ("given", "of_yield", "of_efficiency"),
    [
        ("{level: 0.04, size_scale: 0, interval: 0}", 0.04, 0.04),
        ("{level: 0, size_scale: 0, interval: 0.09}", 0.09 / 3**0.5, 0.09),
    ],
)
def test_given_errors_are_used_as_they_are(tmp_path, given, of_yield, of_efficiency):
    results = analyse(one_trial(tmp_path, HALF, with_errors(given)))
    assert results.run.count_errors_from == "given"
    assert results.run.yield_se == approx(0.5 * 2**0.5 * of_yield, rel=1e-3)
    assert list(results.efficiency().grade_efficiency_se) == approx(
        [0.5 * 2**0.5 * of_efficiency] * 3, rel=1e-3
    )


def test_an_error_of_the_size_scale_is_that_of_the_median(tmp_path):
    given = "  count_errors: {level: 0.1, size_scale: 0.02, interval: 0}\n"
    run = analyse(simulated(tmp_path, given, trials=1, breaking_trials=0, count_time_s=2000)).run
    assert run.feed_median_se_um / run.feed_median_um == approx(0.02, rel=0.1)


def test_the_yields_error_does_not_depend_on_the_number_of_intervals(tmp_path):
    errors = [
        analyse(
            simulated(tmp_path / str(n), f"  intervals: {n}\n", trials=1, breaking_trials=0, repeats=1)
        ).run.yield_se
        for n in (8, 100)
    ]
    assert errors[0] == approx(errors[1])


def test_one_trial_never_moves_anothers_errors(tmp_path):
    alone = analyse(simulated(tmp_path / "alone", trials=1, breaking_trials=0))
    both = simulated(tmp_path / "both", trials=2, breaking_trials=0, count_errors={"level": 0.2})
    (both / "data/simulated-latex-1").rename(both / "data/rough")
    (tmp_path / "alone/data/simulated-latex-1").rename(both / "data/simulated-latex-1")
    runs = analyse(both).runs
    assert list(runs.yield_se["simulated-latex-1"]) == list(alone.table("runs").yield_se)
    assert runs.count_error_level["rough"].min() > 0.1 > runs.count_error_level["simulated-latex-1"].max()


def test_breakup_is_found_from_single_counts_but_a_higher_level_is_none(tmp_path):
    def codes(name, supernatant):
        return analyse(
            one_trial(tmp_path / name, {"f.txt": export(A_COUNTS), "s.txt": export(supernatant)})
        ).codes

    assert "negative_efficiency" in codes("broken", [9600, 400, 10])
    assert "negative_efficiency" not in codes("drifted", [7400, 920, 115])


def test_learning_costs_little_on_poisson_counts():
    assert max(coverage_study.price_of_learning(seed=1).values()) <= 1.25


@needs_shared
@pytest.mark.slow
def test_real_repeats_hold_zero(tmp_path):
    results = analyse(real_repeats.write_campaign(tmp_path))
    assert not results.errors and len(results.runs) == 301
    assert list(real_repeats.misses(real_repeats.scores(results.folder))) == []

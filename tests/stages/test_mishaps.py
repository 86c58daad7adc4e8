"""Ordinary lab mishaps are held by the interval or named, and sound runs are left in peace."""

import re

import mishap_study
import numpy as np
import pandas as pd
import pytest
from helpers import analyse, needs_shared, simulated
from pytest import approx
from three_streams import EDGES, read_streams, true_streams

MISHAPS = [*mishap_study.NAMED_BY, "day-effect"]


def with_slip(campaign, trial, factor):
    """The dilution of run r1's feed is written down too high by this factor."""
    path = campaign / "data" / trial / "samples.csv"
    sheet = pd.read_csv(path)
    sheet.loc[(sheet.run == "r1") & (sheet.stream == "feed"), "dilution"] *= factor
    sheet.to_csv(path, index=False)
    return campaign


@pytest.mark.parametrize("factor", [0.1, 0.5, 2, 10])
def test_a_slip_in_one_dilution_is_named_with_its_factor_and_not_corrected(tmp_path, factor):
    results = analyse(
        with_slip(simulated(tmp_path, trials=1, breaking_trials=0), "simulated-latex-1", factor)
    )
    problem = results.table("problems").query("code == 'wrong_level'")
    assert list(problem.run) == ["r1"] and "dilutions" in problem.message.item()
    assert float(re.search(r"is ([\d.]+) times", problem.message.item())[1]) == approx(1 / factor, rel=0.15)
    true_yield = pd.read_csv(tmp_path / "truth.csv")["yield"][0]
    assert 1 - results.run["yield"] == approx((1 - true_yield) / factor, rel=0.1)


def test_a_slip_is_named_where_particles_break(tmp_path):
    results = analyse(with_slip(simulated(tmp_path), "simulated-precipitate-1", 10))
    problem = results.table("problems").query("code == 'supernatant_disagrees'")
    assert list(problem.run) == ["r1"] and "Check both dilutions" in problem.message.item()


def test_bubbles_are_named_with_the_yield_without_them(tmp_path):
    campaign = simulated(tmp_path, trials=1, breaking_trials=0)
    for path in campaign.glob("data/*/counts/r1_supernatant_*"):
        path.write_text(re.sub(r"\t\d+\n$", "\t6\n", path.read_text()))
    results = analyse(campaign)
    message = results.table("problems").query("code == 'stray_particles'").message.item()
    true_yield = pd.read_csv(tmp_path / "truth.csv")["yield"][0]
    assert "r1_supernatant_1.txt" in message and results.run["yield"] < true_yield - 0.02
    assert float(re.search(r"would be ([\d.]+),", message)[1]) == approx(true_yield, abs=0.01)


def test_a_sediment_that_shrank_is_named_and_allowed_for(tmp_path):
    split, (feed, _, supernatant) = true_streams()
    sediment = true_streams(edges=EDGES / 0.95)[1][1]
    noise = np.random.default_rng(1).lognormal(0, 0.003, (3, len(feed)))
    shares = np.array([feed, sediment, supernatant]) * noise
    trial = read_streams(tmp_path, dict(zip(("feed", "sediment", "supernatant"), shares, strict=True)))
    [message] = [problem.message for problem in trial.log.problems if problem.code == "size_scales_differ"]
    assert float(re.search(r"off by (\S+) %", message)[1]) == approx(-5, abs=0.5)
    assert trial.rows[0]["yield"] == approx(split, abs=0.01)


@needs_shared
@pytest.mark.parametrize("name", MISHAPS)
@pytest.mark.slow
def test_each_mishap_is_held_or_named(name):
    cases = 8 if name in ("day-effect", "stream-scales") else 2
    assert mishap_study.outcomes(name, seed=7, cases=cases)["held or named"].mean() >= 0.85


@needs_shared
@pytest.mark.parametrize(
    ("name", "widest"), [("clean", 0.08), ("clean-untimed", 0.048), ("clean-three-streams", 0.02)]
)
@pytest.mark.slow
def test_sound_runs_get_narrow_intervals_and_few_warnings(name, widest):
    table = mishap_study.outcomes(name, seed=7, cases=2 if name == "clean" else 10)
    assert table["half-width"].mean() <= widest and table["any warning"].mean() <= 0.05


@needs_shared
def test_a_sound_curve_of_another_form_is_no_mishap():
    assert set().union(*mishap_study.outcomes("clean-other-curve", seed=7).codes) <= {"poor_fit"}

"""turbidity.csv with times and dilution series, from the sheet to the run's row."""

import math
import shutil

import numpy as np
import pytest

from centrilab.campaign.config import open_campaign
from centrilab.campaign.drafts import guess_samples
from centrilab.campaign.survey import TrialSource
from centrilab.stages.bin.bin_trial import bin_trial
from centrilab.stages.fit.linear_range import with_shared_limits
from centrilab.stages.fit.turbidity_readings import turbidity_of
from tests.helpers import CONFIG, ROOT, analyse, one_trial, read_trial

BENT = {40: 0.05, 20: 0.1, 10: 0.2, 5: 0.39, 2: 0.8, 1: 1.2}  # by dilution; the true OD is 2


def read(folder, sheet):
    trial = read_trial(folder, {"turbidity.csv": sheet})
    return trial.rows[0], trial.codes - {"yield_from_turbidity"}


def timed(times, ods, heading="time_s"):
    rows = "".join(f"supernatant,{time},{od}\n" for time, od in zip(times, ods, strict=True))
    return f"stream,{heading},od\nfeed,,1\n{rows}"


def series(ods):
    return "stream,dilution,od\nsupernatant,1,0.1\n" + "".join(f"feed,{d},{od}\n" for d, od in ods.items())


def centrate(time):
    return 0.2 * (1 - np.exp(-time / 40)) + np.maximum(time - 700, 0) / 1000


@pytest.mark.parametrize(("heading", "seconds"), [("time_s", 1), ("Time (min)", 60), ("t [h]", 3600)])
def test_unsorted_repeated_times_in_any_unit(tmp_path, heading, seconds):
    random = np.random.default_rng(0)
    times = random.permutation(np.repeat(np.arange(0, 1200, 30), 2))
    row, codes = read(
        tmp_path, timed(times / seconds, centrate(times) + random.normal(0, 0.002, 80), heading)
    )
    assert row["yield"] == pytest.approx(0.8, abs=0.002)
    assert abs(row["breakthrough_s"] - 700) < 2 * row["breakthrough_s_se"] < 50
    assert row["discharge_interval_s"] < 700
    assert not codes


def test_a_logger_with_a_drifting_feed(tmp_path):
    times = np.arange(0, 1200, 0.5)
    feed = 1 + times / 2000
    ods = centrate(times) * feed + np.random.default_rng(0).normal(0, 0.004, len(times))
    rows = "".join(f"{t},{f:.4f},{od:.4f}\n" for t, f, od in zip(times, feed, ods, strict=True))
    row, codes = read(tmp_path, f"time (s),feed,centrate\n{rows}")
    assert row["yield"] == pytest.approx(0.8, abs=0.002)
    assert row["breakthrough_s"] == pytest.approx(700, abs=20)
    assert not codes


@pytest.mark.parametrize(
    ("ods", "captured", "code"),
    [
        ([0.19, 0.21], 0.8, None),
        ([0.201, 0.198, 0.203, 0.198], 0.8, None),
        ([0.185, 0.195, 0.205, 0.215], 0.8, None),
        ([0.2] * 5, 0.8, None),
        ([0.05, 0.15, 0.2, 0.2, 0.2, 0.2, 0.4, 0.6], 0.8, None),
        ([0.02, 0.12, 0.19, 0.201, 0.199, 0.2, 0.202, 0.198, 0.26, 0.41, 0.63], 0.8, None),
        ([0.1, 0.2, 0.3], 0.8, "turbidity_few_readings"),
        ([0.1, 0.2, 0.3, 0.5], math.nan, "turbidity_few_readings"),
        ([0.2] * 9 + [0.5], 0.8, "turbidity_few_readings"),
        (np.linspace(0.1, 0.6, 20), math.nan, "turbidity_unsteady"),
        ([0.02] * 4 + [0.2] * 20, 0.8, "turbidity_two_levels"),
        ([0.2] * 10 + [0.5] * 14, 0.8, "turbidity_two_levels"),
    ],
)
def test_short_and_awkward_curves(tmp_path, ods, captured, code):
    row, codes = read(tmp_path, timed(60 * np.arange(1, len(ods) + 1), ods))
    assert row.get("yield", math.nan) == pytest.approx(captured, abs=0.003, nan_ok=True)
    assert codes == ({code} if code else set())


@pytest.mark.parametrize("heading", ["time", "time_s", "Time (min)"])
@pytest.mark.parametrize("form", ["10:3{}", "2024-03-01 10:3{}:00", "sample {}", "0{}.03.2024", "10:3{} AM"])
def test_clock_times_and_text_cost_no_yield(tmp_path, heading, form):
    row, codes = read(tmp_path, timed([form.format(i) for i in range(1, 5)], [0.1, 0.2, 0.2, 0.3], heading))
    assert row["yield"] == pytest.approx(0.8)
    assert codes == {"turbidity_time_unused"}


def test_clock_times_do_not_choose_the_decimal_mark(tmp_path):
    row, _ = read(tmp_path, "stream;Zeit;od\nfeed;10.30;1,250\nsupernatant;10.45;0,250\n")
    assert row["yield"] == pytest.approx(0.8)


def test_readings_past_the_limit_stay_out_of_the_yield(tmp_path):
    row, codes = read(tmp_path, series(BENT))
    assert (row["od_linear_limit"], row["od_linear_limit_kind"]) == (0.39, "measured")
    assert row["yield"] == pytest.approx(1 - 0.1 / np.mean([2, 2, 2, 1.95]))
    assert codes == {"turbidity_nonlinear"}


def test_a_series_whose_rows_each_have_a_time(tmp_path):
    rows = "".join(f"supernatant,{d},{od},{60 * i}\n" for i, (d, od) in enumerate(BENT.items()))
    row, _ = read(tmp_path, f"stream,dilution,od,time_s\nfeed,20,0.5,\n{rows}")
    assert row["od_linear_limit"] == 0.39
    assert row["yield"] == pytest.approx(0.8, abs=0.002)


def test_a_series_that_never_bends_gives_a_lower_bound(tmp_path):
    row, codes = read(tmp_path, series({40: 0.05, 20: 0.1, 10: 0.2, 5: 0.4}))
    assert (row["od_linear_limit"], row["od_linear_limit_kind"]) == (0.4, "lower bound")
    assert not codes


@pytest.mark.parametrize("ods", [{d: d**-0.7 for d in (1, 2, 4, 8, 16)}, dict.fromkeys((1, 2, 4, 8), 2.5)])
def test_a_series_that_is_linear_nowhere(tmp_path, ods):
    trial = read_trial(tmp_path, {"turbidity.csv": series(ods)})
    assert "od_linear_limit" not in trial.rows[0]
    assert any("has no linear range" in problem.message for problem in trial.log.problems)


def test_a_feeds_limit_serves_runs_of_its_material_and_scale(tmp_path):
    sheet = "run,stream,dilution,od\n" + "".join(f"a,feed,{d},{od}\n" for d, od in BENT.items())
    sheet += "b,feed,10,0.2\nb,feed,1,1.2\nc,feed,10,0.2\nc,feed,1,1.2\nd,feed,10,20 NTU\nd,feed,1,120 NTU\n"
    runs = "run,flow_L_h,material\na,300,pvac\nb,300,pvac\nc,300,soya\nd,300,pvac\n"
    one_trial(tmp_path, {"turbidity.csv": sheet, "runs.csv": runs}, CONFIG)
    config, folder = open_campaign(tmp_path).config, tmp_path / "data/t"
    trial = bin_trial(TrialSource.of_folder(folder), config)
    results = [
        turbidity_of(run, config.materials[run.material], 0.01, trial.log)
        for run in with_shared_limits(trial.runs)
    ]
    assert [result.feed_od.value for result in results[1:]] == pytest.approx([2, 1.6, 160])


@pytest.mark.parametrize("heading", ["solids", "Pellet OD", "feed_solids", "feed solids (%)", "sheared"])
def test_other_streams_words_do_not_spoil_a_turbidity_sheet(tmp_path, heading):
    row, codes = read(tmp_path, f"run,feed,supernatant,{heading}\nr1,1,0.2,0.04\n")
    assert row["yield"] == pytest.approx(0.8)
    assert codes == {"unknown_column"}


@pytest.mark.parametrize(
    "expected",
    [
        {"feed_coarse": ("feed", "coarse"), "centrate_coarse": ("supernatant", "coarse")},
        {"a_feed": ("feed", "a"), "a_coarse": ("sediment", "a"), "a_fines": ("supernatant", "a")},
        {"a_feed": ("feed", "a"), "a_sheared_feed": ("sheared", "a")},
        {"a_feed": ("feed", "a"), "a_pellet": ("sediment", "a"), "b_underflow": ("sediment", "b")},
        {"sheared_feed": ("feed", "sheared"), "sheared_sup": ("supernatant", "sheared")},
        {"feed_high_solids": ("feed", "high_solids"), "sn_high_solids": ("supernatant", "high_solids")},
    ],
)
def test_streams_are_guessed_from_file_names(expected):
    guesses = guess_samples([f"{name}.txt" for name in expected], [])
    assert {guess.file[:-4]: (guess.stream, guess.run) for guess in guesses} == expected


def test_the_examples_give_their_truth(tmp_path):
    probe = analyse(shutil.copytree(ROOT / "examples/breakthrough", tmp_path / "a")).table("runs")
    assert list(probe["yield"]) == pytest.approx([0.95, 0.9], abs=0.003)
    assert list(probe.breakthrough_s) == pytest.approx([947, 500], abs=20)
    assert list(probe.sediment_held_L) == pytest.approx([1.5, 1.5], abs=0.06)
    diluted = analyse(shutil.copytree(ROOT / "examples/dilution-series", tmp_path / "b")).table("runs")
    assert list(diluted["yield"]) == pytest.approx([0.95, 0.8], abs=0.005)

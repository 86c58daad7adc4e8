"""A harvest's window. The example's check values are those of the truth that it was simulated from."""

import json
import math
import shutil

import numpy as np
import pytest
from helpers import ROOT, analyse, command, write
from scipy import stats

import centrilab
from centrilab.campaign.config import open_campaign
from centrilab.campaign.sheets.columns import RUNS
from centrilab.campaign.sheets.heading_names import match_heading
from centrilab.errors import InputError
from centrilab.pipeline.stored_models import stored_models
from centrilab.prediction.from_yields import yield_model
from centrilab.prediction.limits import Limits, limited_window
from centrilab.prediction.plan import Plan
from centrilab.prediction.speed_lines import speed_lines
from centrilab.prediction.turbidity import Turbidity

CONFIG = """
machines:
  pilot: {sigma_m2: 1000, sigma_speed_rpm: 8000}
materials:
  cells: {density_kg_m3: 1090, liquid_density_kg_m3: 1000, viscosity_mPa_s: 1}
"""
FLOWS = (100, 200, 400, 800)
MARKERS = "marker_feed,marker_total,marker_supernatant"
NAMES = ["--machine", "pilot", "--material", "cells"]
USUAL = Limits(max_turbidity=Turbidity(50, "NTU"), max_lysis=0.05)


def models(folder):
    return stored_models(open_campaign(folder))[0]


def campaign(folder, headings, rows, config=CONFIG):
    lines = "".join(f"r{number},{row}\n" for number, row in enumerate(rows))
    trial = "machine: pilot\nmaterial: cells\nspeed_rpm: 8000\ntemperature_C: 20\n"
    files = {"config.yaml": config, "data/t/trial.yaml": trial, "data/t/runs.csv": f"run,{headings}\n{lines}"}
    return analyse(write(folder, files))


def plan(speed=None, **changes):
    return Plan(machine="pilot", material="cells", numbers={"speed_rpm": speed} if speed else {}, **changes)


@pytest.fixture(scope="module")
def harvest(tmp_path_factory):
    folder = shutil.copytree(ROOT / "examples/harvest", tmp_path_factory.mktemp("harvest") / "c")
    analyse(folder)
    return folder


def test_each_speed_has_its_flow_for_a_turbidity_yield(harvest):
    points = limited_window(models(harvest), plan(yield_from="turbidity"), [], Limits(0.97))
    assert [point.speed_rpm for point in points] == [6000, 7500, 9500]
    assert [point.flow_L_h for point in points] == pytest.approx([158, 206, 77], rel=0.08)
    assert [bool(point.outside) for point in points] == [False, False, True]


def test_turbidity_sets_the_flow_and_lysis_rules_out_the_fastest(harvest):
    slow, middle, fast = limited_window(models(harvest), plan(), [], USUAL)
    assert [slow.flow_L_h, middle.flow_L_h] == pytest.approx([149, 194], rel=0.08)
    assert [point.limited_by for point in (slow, middle, fast)] == ["turbidity", "turbidity", "lysis"]
    assert middle.turbidity == pytest.approx(50) and middle.assured_flow_L_h < middle.flow_L_h
    assert fast.flow_L_h is None and fast.assured_flow_L_h is None
    assert fast.lysis == pytest.approx(0.12, rel=0.08)


def test_the_default_is_solids_and_warns_of_turbidity(harvest):
    prediction = yield_model(models(harvest), plan(9500)).at(250)
    assert prediction.yield_from == "solids"
    assert any("yield from turbidity" in text for text in prediction.warnings)


def test_the_tighter_limit_is_named(harvest):
    for target, name in ((0.98, "yield"), (0.96, "turbidity")):  # 50 of 1800 NTU is 0.972
        limits = Limits(target, Turbidity(50))
        [point] = limited_window(models(harvest), plan(7500, yield_from="turbidity"), [7500], limits)
        assert point.limited_by == name


def test_twice_the_feed_and_twice_the_limit_give_the_same_flow_with_a_warning(harvest):
    [point] = limited_window(
        models(harvest), plan(), [7500], Limits(None, Turbidity(100), None, Turbidity(3600))
    )
    assert point.flow_L_h == pytest.approx(194, rel=0.08)
    assert any("the runs had 1800" in text for text in point.warnings)


def test_lysis_beyond_the_tested_speeds_is_flagged(harvest):
    [point] = limited_window(models(harvest), plan(), [11000], Limits(max_lysis=0.2))
    assert "speed" in point.outside and any("lyse more" in text for text in point.warnings)


@pytest.mark.parametrize(
    ("limits", "source", "words"),
    [
        (Limits(max_turbidity=Turbidity(0.2, "OD")), None, "no multiples"),
        (Limits(max_turbidity=Turbidity(2000)), None, "not below the feed"),
        (Limits(0.9), "counts", "They have: solids, turbidity"),
        (Limits(0.9), "cloudiness", "one of counts"),
    ],
)
def test_what_cannot_be_answered_is_refused(harvest, limits, source, words):
    with pytest.raises(InputError, match=words):
        limited_window(models(harvest), plan(yield_from=source), [], limits)


def test_lines_are_interpolated_between_speeds_and_flagged_beyond(tmp_path):
    truth = {6000: (0.5, -0.6), 8000: (-0.5, -1.0)}
    rows = [
        f"{speed},{flow},{stats.norm.cdf(a + b * math.log(flow / 1000 / (speed / 8000) ** 2)):.12f}"
        for speed, (a, b) in truth.items()
        for flow in FLOWS
    ]
    campaign(tmp_path, "speed_rpm,flow_L_h,yield", rows)
    for speed, line in (truth | {7000: (0, -0.8), 9000: truth[8000]}).items():
        model = yield_model(models(tmp_path), plan(speed))
        assert (model.line.intercept, model.line.slope) == pytest.approx(line, abs=1e-6)
        assert ("speed" in model.at(300).outside) == (speed == 9000)
        assert any("interpolated" in text for text in model.at(300).warnings) == (speed == 7000)


def test_speeds_that_do_not_differ_seldom_get_their_own_lines():
    random, q = np.random.default_rng(1), np.tile([0.1, 0.2, 0.4, 0.8], 3)
    groups = np.repeat([0, 1, 2], 4).tolist()
    parted = [
        speed_lines(q, stats.norm.cdf(-np.log(q) + random.normal(0, 0.05, 12)), groups) is not None
        for _ in range(1000)
    ]
    assert 0.03 < np.mean(parted) < 0.1  # two tests at 5 % each


def test_a_speeds_range_holds_95_percent_of_new_runs():
    random, q = np.random.default_rng(2), np.tile([0.1, 0.2, 0.4, 0.8], 3)
    groups, held = np.repeat([0, 1, 2], 4), []
    for _ in range(1000):
        yields = stats.norm.cdf(0.5 * groups - np.log(q) + random.normal(0, 0.05, 12))
        low, high = speed_lines(q, yields, groups.tolist()).line({1: 1.0}).range(0.15)
        held.append(low < stats.norm.cdf(0.5 - math.log(0.15) + random.normal(0, 0.05)) < high)
    assert np.mean(held) == pytest.approx(0.95, abs=0.025)


def test_lysis_that_rises_with_flow_sets_the_flow(tmp_path):
    rows = [f"{flow},0,1,{0.05 + 0.02 * math.log(flow / 300):.10f}" for flow in FLOWS]
    campaign(tmp_path, f"flow_L_h,{MARKERS}", rows)
    [point] = limited_window(models(tmp_path), plan(), [], Limits(max_lysis=0.05))
    assert (point.flow_L_h, point.limited_by) == (pytest.approx(300), "lysis")


def test_feed_zones_do_not_share_their_lysis(tmp_path):
    rows = [f"{zone},{flow},0,100,{lysed}" for zone, lysed in (("soft", 1), ("hard", 8)) for flow in FLOWS]
    campaign(tmp_path, f"feed_zone,flow_L_h,{MARKERS}", rows)
    points = limited_window(models(tmp_path), plan(), [], Limits(max_lysis=0.05))
    assert {point.feed_zone: point.flow_L_h for point in points} == {"soft": 800, "hard": None}


def test_a_turbidity_limit_holds_however_the_liquid_is_split(tmp_path):
    rows = [f"{flow},{flow * 0.8},1,{stats.norm.sf(-math.log(flow / 1000)):.10f}" for flow in FLOWS]
    campaign(tmp_path, "flow_L_h,supernatant_flow_L_h,od_feed,od_supernatant", rows)
    [point] = limited_window(models(tmp_path), plan(), [], Limits(max_turbidity=Turbidity(stats.norm.sf(1))))
    assert point.flow_L_h == pytest.approx(1000 / math.e)


def test_the_material_chooses_the_source_and_the_plan_overrules_it(tmp_path):
    rows = ["100,0.9,1,0.3", "200,0.8,1,0.4"]
    config = CONFIG.replace("_s: 1}", "_s: 1, yield_from: turbidity}")
    campaign(tmp_path, "flow_L_h,yield,od_feed,od_supernatant", rows, config)
    assert yield_model(models(tmp_path), plan(8000)).mass_yield(100) == pytest.approx(0.7)
    assert yield_model(models(tmp_path), plan(8000, yield_from="recorded")).mass_yield(100) == pytest.approx(
        0.9
    )


@pytest.mark.parametrize(
    ("heading", "name"),
    [
        ("PCV", "feed_solids"),
        ("PCV %", "feed_solids"),
        ("PCV (centrate)", "supernatant_solids"),
        ("sediment_pcv", "sediment_solids"),
        ("Feed packed cell volume (% v/v)", "feed_solids"),
        ("LDH total (U/L)", "marker_total"),
        ("LDH", "marker_supernatant"),
        ("LDH (%)", None),
        ("LDH lot", None),
    ],
)
def test_harvest_headings(heading, name):
    assert getattr(match_heading(heading, RUNS), "name", None) == name


def test_pcv_and_ldh_give_yield_and_lysis_and_a_bare_heading_gives_way(tmp_path):
    headings = (
        "flow_L_h,PCV,Feed PCV (%),Centrate PCV (%),PCV sediment (%),LDH feed (U/L),LDH (U/L),LDH total (U/L)"
    )
    [row] = campaign(tmp_path, headings, ["300,0.1,4,0.5,25,100,190,1000"]).table("runs").to_dict("records")
    assert float(row["solids_yield"]) == pytest.approx(25 / 4 * 3.5 / 24.5)
    assert float(row["lysis"]) == pytest.approx(0.1)


def test_somebodys_own_pcv_never_costs_the_run(tmp_path):
    results = campaign(tmp_path, "flow_L_h,yield,PCV,LDH", ["300,0.9,valve 2 open,done"])
    [row] = results.table("runs").to_dict("records")
    assert (float(row["yield"]), row["PCV"], row["LDH"]) == (0.9, "valve 2 open", "done")


@pytest.mark.parametrize("in_settings", [False, True])
def test_a_pcv_that_contradicts_feed_solids_gives_way_with_a_warning(tmp_path, in_settings):
    trial = "machine: pilot\nmaterial: cells\nspeed_rpm: 8000\ntemperature_C: 20\n"
    sheet = "run,flow_L_h,PCV (%),supernatant_solids,sediment_solids{}\nr1,300,8,0.005,0.25{}\n"
    files = {
        "config.yaml": CONFIG,
        "data/t/trial.yaml": trial + "feed_solids: 0.04\n" * in_settings,
        "data/t/runs.csv": sheet.format("", "") if in_settings else sheet.format(",feed_solids", ",0.04"),
    }
    results = analyse(write(tmp_path, files))
    assert float(results.table("runs").solids_yield.iloc[0]) == pytest.approx(25 / 4 * 3.5 / 24.5)
    assert "values_disagree" in results.codes


def test_an_unreadable_pcv_leaves_the_other_solids_alone(tmp_path):
    results = campaign(
        tmp_path, "flow_L_h,feed_solids,supernatant_solids,Sediment PCV", ["300,0.04,0.005,60"]
    )
    assert float(results.table("runs").solids_yield.iloc[0]) == pytest.approx(1 - 0.005 / 0.04)
    assert "column_not_read" in results.codes


def test_python_gives_the_window(harvest):
    predictor = centrilab.Predictor(harvest, machine="pilot", material="cells")
    table = predictor.window(max_turbidity=50, max_lysis=0.05)
    assert table.flow_L_h.tolist() == pytest.approx([149, 194, math.nan], rel=0.08, nan_ok=True)
    assert table.best.tolist() == [False, True, False]
    with pytest.raises(InputError, match="speed"):
        predictor.at(5e-5)


@pytest.mark.slow
def test_the_commands(harvest, tmp_path):
    limits = ["--max-turbidity", "50 NTU", "--max-lysis", "5 %"]
    text = command("window", harvest, *NAMES, *limits, "--plot", tmp_path / "w.svg").stdout
    assert text.startswith("Best is 7500 rpm") and (tmp_path / "w.svg").exists()
    rows = json.loads(command("window", harvest, *NAMES, *limits, "--json").stdout)
    assert [(row["limited_by"], row["flow_L_h"] is None) for row in rows][1:] == [
        ("turbidity", False),
        ("lysis", True),
    ]
    asked = ["--speed", "7500 rpm", "--target-yield", "0.97", "--yield-from", "turbidity", "--json"]
    answer = json.loads(command("predict", harvest, *NAMES, *asked, "--plot", tmp_path / "p.svg").stdout)
    assert (answer["yield_from"], answer["flow_L_h"]) == ("turbidity", pytest.approx(206, rel=0.08))
    command("window", harvest, *NAMES, status=2)
    command("window", harvest, *NAMES, "--max-turbidity", "50 kg", status=2)


@pytest.mark.slow
def test_the_pages_lead_with_the_harvest(tmp_path):
    folder = shutil.copytree(ROOT / "examples/harvest", tmp_path / "c")
    analyse(folder, pages=True)
    for page in ("index.html", "trials/harvest/report.html"):
        lead = (folder / "results" / page).read_text().split('class="findings">')[1].split("</p>")[0]
        assert "at 7500 rpm, 20.2 to 118 NTU" in lead
        assert "2.3 to 9.0 min" in lead  # 1 L × 60 % / (4 % × 400 or 100 L/h)

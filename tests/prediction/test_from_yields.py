import json
import math

import numpy as np
import pandas as pd
import pytest
from helpers import SHARED, analyse, command, needs_shared, write
from scipy import stats

import centrilab
from centrilab.campaign.config import open_campaign
from centrilab.errors import InputError
from centrilab.pipeline.stored_models import stored_models
from centrilab.prediction.flows import operating_window
from centrilab.prediction.from_yields import yield_model
from centrilab.prediction.plan import Plan
from centrilab.prediction.probit import ProbitLine

CONFIG = """
machines:
  pilot: {sigma_m2: 1000, sigma_speed_rpm: 8000}
  plant: {sigma_m2: 10000, sigma_speed_rpm: 8000, calibration_from: pilot}
  screen: {type: other}
materials:
  cells: {density_kg_m3: 1090, liquid_density_kg_m3: 1000, viscosity_mPa_s: 1}
  flocs: {density_kg_m3: 1090, liquid_density_kg_m3: 1000, viscosity_mPa_s: 1, shear_sensitive: true}
"""
ARGUMENTS = ["--machine", "pilot", "--material", "cells", "--speed", "8000 rpm", "--json"]


def campaign(folder, rows, headings="flow_L_h,yield", material="cells"):
    lines = "".join(f"r{number},{row}\n" for number, row in enumerate(rows))
    trial = f"machine: pilot\nmaterial: {material}\nspeed_rpm: 8000\ntemperature_C: 20\n"
    files = {"config.yaml": CONFIG, "data/t/trial.yaml": trial, "data/t/runs.csv": f"run,{headings}\n{lines}"}
    return analyse(write(folder, files))


def models(folder):
    return stored_models(open_campaign(folder))[0]


def plan(machine="pilot", material="cells", **numbers):
    return Plan(machine=machine, material=material, numbers={"speed_rpm": 8000, **numbers})


def published_rows():
    table = pd.read_csv(SHARED / "separations/clarification.csv")
    return [f"{q * 1000:g},{percent} %" for q, percent in table.to_numpy()]


def exact(flow, half=100):
    return stats.norm.cdf(-math.log(flow / half))


@needs_shared
def test_the_published_line_through_the_commands(tmp_path):
    assert not campaign(tmp_path, published_rows()).codes
    answer = json.loads(command("predict", *ARGUMENTS, "--flow", "57 L/h", cwd=tmp_path).stdout)
    assert [answer["slope"], answer["intercept"]] == pytest.approx([-1.888, -3.091], abs=1e-3)
    assert answer["yield_low"] < 0.99 < answer["yield_high"]
    assert not answer["extrapolated"] and not answer["warnings"]
    (point,) = json.loads(command("window", *ARGUMENTS, "--target-yield", "99 %", cwd=tmp_path).stdout)
    assert point["flow_L_h"] == pytest.approx(1000 * math.exp(-(2.3263 + 3.091) / 1.888), rel=2e-3)
    assert point["assured_flow_L_h"] < point["flow_L_h"]


@needs_shared
def test_a_published_run_that_was_left_out_from_python(tmp_path):
    campaign(tmp_path, [row for row in published_rows() if not row.startswith("57")])
    predictor = centrilab.Predictor(tmp_path, machine="pilot", material="cells", speed=8000 * math.pi / 30)
    assert predictor.at(57 / 3.6e6).mass_yield == pytest.approx(0.9896, abs=1e-4)
    beyond = predictor.for_yield(0.5)
    assert beyond.outside == ("q", "flow") and beyond.next_run and beyond.supernatant is None


def test_the_range_holds_95_percent_of_new_runs():
    random, q = np.random.default_rng(1), np.array([0.03, 0.04, 0.06, 0.08, 0.07])
    hits = 0
    for _ in range(2000):
        yields = stats.norm.cdf(-3 - 1.5 * np.log(q) + random.normal(0, 0.1, 5))
        low, high = ProbitLine.through(q[:4], yields[:4]).range(q[4])
        hits += low < yields[4] < high
    assert 0.935 < hits / 2000 < 0.965


def test_scale_up_viscosity_and_other_separators(tmp_path):
    rows = [f"{flow},{exact(flow)},pilot" for flow in (30, 60, 120)]
    campaign(tmp_path, [*rows, "50,0.1,screen", "5,1,pilot"], "flow_L_h,yield,machine")
    known = models(tmp_path)
    larger = yield_model(known, plan("plant")).at(500)
    assert larger.mass_yield == pytest.approx(exact(50))
    assert larger.outside == ("flow", "machine")
    assert any("leaves out t/r4" in warning for warning in larger.warnings)
    assert yield_model(known, plan(viscosity_mPa_s=2)).at(50).mass_yield == pytest.approx(0.5)
    with pytest.raises(InputError, match="type: other"):
        yield_model(known, plan("screen"))
    with pytest.raises(InputError, match="type: other"):
        operating_window(known, plan("screen"), [8000], 0.9)


def test_each_feed_zone_of_a_material_that_breaks_has_its_own_line(tmp_path):
    halves = {"gentle": 100, "harsh": 60}
    rows = [f"{flow},{exact(flow, half)},{zone}" for zone, half in halves.items() for flow in (30, 120)]
    campaign(tmp_path, rows, "flow_L_h,yield,feed_zone", "flocs")
    points = operating_window(models(tmp_path), plan(material="flocs"), [8000], 0.5)
    assert {point.feed_zone: point.flow_L_h for point in points} == pytest.approx(halves)
    assert points[0].assured_flow_L_h is None and "There is no range" in points[0].warnings[0]


@pytest.mark.parametrize(
    ("rows", "cause"), [(["50,0.9", "50,0.8"], "two or more"), (["50,0.8", "90,0.9"], "do not fall")]
)
def test_yields_that_give_no_line_are_refused(tmp_path, rows, cause):
    campaign(tmp_path, rows)
    with pytest.raises(InputError, match=cause):
        yield_model(models(tmp_path), plan())

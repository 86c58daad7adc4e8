import json

import numpy as np
import pandas as pd
import pytest
import rtdpy
from helpers import DATA, SHARED, analyse, command, needs_shared, one_trial
from pytest import approx

from centrilab import residence_times
from centrilab.campaign.trial_settings import TracerSettings
from centrilab.errors import InputError
from centrilab.stages.bin.tracer_test import tracer_test


def tanks(time, mean=20.0):
    """Three stirred tanks: variance mean²/3, and 99 % out after 2.802 means."""
    x = np.maximum(time, 0) * 3 / mean
    return x**2 * np.exp(-x) / 0.5413


def logged(time, signal, heading="Time (s),Conductivity"):
    return heading + "\n" + "".join(f"{t:.6f},{value:.6f}\n" for t, value in zip(time, signal, strict=True))


@pytest.mark.parametrize("peclet", [2, 10, 80])
def test_moments_and_dispersion_agree_with_rtdpy_within_1_percent(peclet, monkeypatch):
    model = rtdpy.AD_cc(tau=20, peclet=peclet, dt=0.1, time_end=300)
    found = residence_times(model.time, 3 + 50 * model.exitage)
    monkeypatch.setattr(np, "trapz", np.trapezoid, raising=False)  # the name that rtdpy still uses
    assert (found.mean, found.variance, found.dispersion_number) == approx(
        (model.mrt(), model.sigma(), 1 / peclet), rel=0.01
    )
    assert found.t99 == approx(np.interp(0.99, model.stepresponse, model.time), rel=0.01)
    assert not found.warnings


def test_a_stirred_tank_that_starts_at_its_peak():
    time = np.arange(0, 400, 0.5)
    found = residence_times(time, 2 + np.exp(-time / 20))
    assert (found.mean, found.t99) == approx((20, 20 * np.log(100)), rel=0.005)


@pytest.mark.parametrize("before", [-20, 0])
@pytest.mark.parametrize("sign", [1, -1])
def test_noise_in_a_long_tail_does_not_bias_the_moments(before, sign):
    time, random = np.arange(before, 1000, 0.25), np.random.default_rng(1)
    every = [
        residence_times(time, 5 + sign * tanks(time) + random.normal(0, 0.02, len(time))) for _ in range(40)
    ]
    found = np.array([[one.mean, one.variance, one.t99] for one in every]) / [20, 400 / 3, 56.04]
    assert list(found.mean(axis=0)) == [approx(1, abs=0.01), approx(1, abs=0.05), approx(1, abs=0.03)]
    assert np.abs(found[:, 0] - 1).max() < 0.04
    assert not any("cut off" in text for one in every for text in one.warnings)


def test_a_drifting_baseline_is_followed_and_a_lost_tail_is_flagged():
    time = np.arange(-30, 400, 0.5)
    drifting = residence_times(time, tanks(time) + 0.03 * time / 400)
    assert drifting.mean == approx(20, rel=0.01) and "drifts" in drifting.warnings[0]
    assert "cut off" in residence_times(time[time < 40], tanks(time[time < 40])).warnings[0]


def test_the_hold_ups_of_table_2_2():
    time = np.arange(-5, 200, 0.25)
    for row in pd.read_csv(DATA / "thesis/table_2_2.csv").itertuples():
        data = logged(time, tanks(time, row.mean_residence_time_s)).encode()
        found = tracer_test(data, TracerSettings(flow_L_h=row.flow_L_min * 60))
        assert found.holdup_L == approx(row.holdup_L, abs=0.007)


def test_the_command_with_minutes_a_named_column_and_an_injection(tmp_path):
    time = np.arange(0, 300, 0.5)
    table = pd.DataFrame({"Zeit [min]": time / 60, "T": 20.0, "LF": 1 + tanks(time - 30)})
    table.to_csv(tmp_path / "log.csv", sep=";", decimal=",", index=False)
    options = ["--flow", "6 L/min", "--column", "LF", "--injection", "0.5 min", "--json"]
    found = json.loads(command("tracer", tmp_path / "log.csv", *options).stdout)
    assert (found["mean_residence_time_s"], found["holdup_L"], found["v99_L"]) == approx(
        (20, 2, 5.604), rel=0.003
    )
    assert (
        "log.csv"
        in command("tracer", tmp_path / "log.csv", "--flow", "6 L/min", "--column", "T", status=1).stderr
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("t,c\n0,1\n1,2\n", "eight"),
        (logged([*range(9), 3], range(10)), "line 11"),
        (logged(range(50), [1] * 50), "no pulse"),
    ],
)
def test_a_bad_record_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        tracer_test(text.encode(), TracerSettings())


def test_a_tracer_file_in_a_trial_warns_of_early_samples(tmp_path):
    time = np.arange(-10, 200, 0.5)
    runs = "run,flow_L_h,yield,Sampled after (min)\nearly,360,0.6,0.9\nlate,360,0.6,1\n"
    results = analyse(
        one_trial(tmp_path, {"runs.csv": runs, "tracer.csv": logged(time, tanks(time))}), pages=True
    )
    assert list(results.table("problems").query("code == 'sampled_early'").run) == ["early"]
    assert "Tracer test" in results.page() and "2.00 L" in results.page()


@needs_shared
@pytest.mark.parametrize(
    ("name", "remark"), [("CMFR_example.xls", "30 mg/L"), ("Dispersion_example.xls", "dye")]
)
def test_real_procoda_files_agree_with_plain_sums(name, remark):
    path = SHARED / "instruments/tracer" / name
    table = pd.read_csv(path, sep="\t", dtype=str).iloc[:, :2]
    start = table.index[table.iloc[:, 0] == remark][0]
    numbers = table.apply(pd.to_numeric, errors="coerce")
    day, signal = numbers[start + 1 :].to_numpy().T
    signal = signal - numbers[:start].iloc[:, 1].mean()
    found = tracer_test(path.read_bytes(), TracerSettings())
    assert found.times.mean == approx(np.average((day - day[0]) * 86400, weights=signal), rel=0.02)


@needs_shared
def test_the_real_photoreactor_file_is_read_and_found_cut_off():
    data = (SHARED / "instruments/tracer/20 mL per min.csv").read_bytes()
    raw, adjusted = (
        tracer_test(data, TracerSettings(column=column, injection_s=40)).times
        for column in ("3", "Adjusted Voltage Channel 0")
    )
    assert raw.mean == approx(adjusted.mean, rel=1e-4) and raw.time[-1] == approx(306.205 - 40, abs=0.001)
    assert "cut off" in raw.warnings[-1]


def test_a_logger_that_was_started_before_the_pulse_is_flagged():
    time = np.arange(0, 300, 0.5)
    late, prompt = (
        tracer_test(logged(time, tanks(time - delay)).encode(), TracerSettings()).times for delay in (20, 0)
    )
    assert "injection_s" in late.warnings[0] and not prompt.warnings


@pytest.mark.parametrize("sign", [1, -1])
def test_a_record_that_starts_on_the_rise_takes_its_baseline_from_the_end(sign):
    time = np.arange(3, 200, 3)
    found = residence_times(time, 7 + sign * tanks(time))
    assert (found.baseline, found.mean, found.t99) == approx((7, 20, 56.04), rel=0.01)

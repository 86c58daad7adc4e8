"""Loggers' files as people bring them. Every pulse here is simulated, with a mean residence time of 60 s."""

import csv
import io
import json
import random
from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import openpyxl
import pytest
from helpers import DATA, SHARED, analyse, command, needs_shared, one_trial
from pytest import approx

from centrilab.campaign.trial_settings import TracerSettings
from centrilab.errors import InputError
from centrilab.stages.bin.tracer_test import tracer_test

CASES = DATA / "cases/tracer"
EXPECTED = list(csv.DictReader((CASES / "expected.tsv").read_text().splitlines(), delimiter="\t"))
TIME = np.arange(0, 400, 2)


def pulse(time):
    """Three stirred tanks of 20 s each, with a peak of 1."""
    x = np.maximum(time, 0) / 20
    return x**2 * np.exp(-x) / 0.5413


SIGNAL = 10 + 30 * pulse(TIME)


def table(columns, separator=","):
    text = io.StringIO()
    rows = zip(*columns.values(), strict=True)
    cells = [[f"{cell:.4f}" if isinstance(cell, float) else cell for cell in row] for row in rows]
    if separator == " ":
        return "\n".join(" ".join(map(str, row)) for row in [columns, *cells]).encode()
    csv.writer(text, delimiter=separator).writerows([columns, *cells])
    return text.getvalue().encode()


def read(columns, separator=",", **settings):
    return tracer_test(table(columns, separator), TracerSettings(**settings))


def said(test):
    return " ".join(test.times.warnings)


def moments(start):
    return [start + timedelta(seconds=int(seconds)) for seconds in TIME]


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_the_reported_cases(case):
    test = tracer_test((CASES / case["file"]).read_bytes(), TracerSettings())
    assert case["or_names"] in said(test)
    if case["or_names"] != "flat":
        assert test.times.mean == approx(float(case["value"]), abs=0.1)


@pytest.mark.parametrize(
    "spelling",
    [
        "%H:%M:%S",
        "%I:%M:%S",
        "%I:%M:%S %p",
        "%H:%M:%S.%f",
        "%H:%M:%S,000",
        "%M:%S.0",
        "%d/%m/%Y %H:%M:%S",
        "%m/%d/%y %I:%M:%S %p",
        "%d.%m.%Y %H:%M:%S",
        "%d.%m.%Y %H.%M.%S",
        "%Y/%m/%d %H:%M:%S",
        "%Y-%m-%dT%H:%M:%SZ",
        "%Y-%m-%dT%H:%M:%S.000+01:00",
        "%Y-%m-%d %H:%M:%S CET",
        "%d-%b-%Y %H:%M:%S",
        "%b %d, %Y %I:%M:%S %p",
        "%d Mrz %Y %H:%M:%S",
    ],
)
def test_clock_times_with_any_separator_past_noon_and_midnight(spelling):
    for start in (datetime(2026, 3, 5, 12, 58), datetime(2026, 3, 31, 23, 58), datetime(2026, 3, 5, 23, 59)):
        stamps = [moment.strftime(spelling) for moment in moments(start)]
        columns = {"No": range(1, 201), "Time": stamps, "Temp": 20 + TIME / 200, "Cond": SIGNAL}
        for separator in ",;\t| ":
            test = read(columns, separator)
            assert (test.signal, test.times.mean) == ("Cond", approx(60, abs=0.05)), (start, separator)


@pytest.mark.parametrize("separator", ",;\t ")
def test_a_date_a_time_and_its_half_of_the_day_in_columns_of_their_own(separator):
    every = moments(datetime(2026, 1, 2, 23, 59))
    spellings = {"Date": "%d/%m/%Y", "Time": "%I:%M:%S", "Half": "%p"}
    if separator == " ":
        spellings = {"Date": "%d/%m/%Y", "Time": "%I:%M:%S %p"}
    columns = {name: [moment.strftime(form) for moment in every] for name, form in spellings.items()}
    test = read(columns | {"Cond": SIGNAL}, separator)
    assert test.times.mean == approx(60, abs=0.05) and "'Date' and 'Time'" in test.source and not test.unused


def test_a_change_to_summer_time_is_no_gap():
    every = moments(datetime(2026, 3, 29, 0, 59, tzinfo=UTC))
    stamps = [moment.astimezone(timezone(timedelta(hours=1 + moment.hour))).isoformat() for moment in every]
    assert read({"Time": stamps, "Cond": SIGNAL}).times.mean == approx(60, abs=0.05)


@pytest.mark.parametrize("heading", ["Timestamp", "Date", "x"])
@pytest.mark.parametrize(
    "times", [1772715480 + TIME, 1772715480000 + 1000 * TIME, 46086.9995 + TIME / 86400, 0.54 + TIME / 86400]
)
def test_unix_time_and_a_spreadsheets_days(heading, times):
    columns = {"#": range(200), heading: [f"{time:.15g}" for time in times], "Cond": SIGNAL}
    assert read(columns).times.mean == approx(60, abs=0.05)


def test_two_part_times_name_both_readings_unless_something_tells():
    stamps = [f"{seconds // 60:02}:{seconds % 60:02}" for seconds in TIME]
    unsure = read({"Time": stamps, "Cond": SIGNAL})
    assert unsure.times.mean == approx(60, abs=0.05) and "hours and minutes" in said(unsure)
    for heading, unit, mean in (("Time (mm:ss)", "", 60), ("Time (hh:mm)", "", 3600), ("Time", "h", 3600)):
        test = read({heading: stamps, "Cond": SIGNAL}, time_unit=unit)
        assert test.times.mean == approx(mean, rel=0.001) and not said(test)


def test_a_clock_whose_seconds_were_lost_in_saving():
    stamps = [moment.strftime("%d/%m/%Y %H:%M") for moment in moments(datetime(2026, 3, 5, 12, 58, 20))]
    test = read({"Time": stamps, "Cond": SIGNAL})
    assert test.times.mean == approx(60, abs=0.05) and "evenly spaced" in said(test)


@pytest.mark.parametrize("code", ["-999", "9999", "-9999.9", "999.9", "65535", "9.9E+37", "0", "OVER", "ERR"])
@pytest.mark.parametrize("places", [[20], [100, 101, 102], [60, 62, 64, 199]])
def test_codes_for_no_reading_are_left_out_and_quoted(code, places):
    cells = [code if index in places else value for index, value in enumerate(SIGNAL)]
    test = read({"Time (s)": TIME, "Cond": cells})
    assert test.times.mean == approx(60, abs=0.1)
    assert f"'{code}'" in said(test) and f"line {places[0] + 2}" in test.unused[0]


def test_losing_the_only_reading_before_the_rise_does_not_make_the_baseline_zero():
    test = read({"Time (s)": TIME[:150], "Cond": ["ERR", *SIGNAL[1:150]]})
    assert test.times.mean == approx(60, abs=0.5) and "record's end" in said(test)


def test_999_is_kept_on_the_curve_and_left_out_off_it():
    signal = 500 + 1000 * pulse(TIME)
    signal[np.argmin(np.abs(signal - 999))] = 999
    assert not said(read({"Time (s)": TIME, "Cond": signal}))
    signal[[0, 150, 151]] = 999
    test = read({"Time (s)": TIME, "Cond": signal})
    assert "line 2, line 152, line 153)" in said(test) and test.times.mean == approx(60, abs=1)


@pytest.mark.parametrize(("place", "size"), [(20, 40), (50, -8), (150, 5), (199, 25)])
def test_a_lone_spike_is_left_out(place, size):
    signal = SIGNAL + np.random.default_rng(1).normal(0, 0.03, 200)
    signal[place] += size
    test = read({"Time (s)": TIME, "Cond": signal})
    assert test.times.mean == approx(60, abs=0.5) and "spike" in said(test)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("limit", [0.3, 0.9])
def test_a_saturated_top_is_flagged(sign, limit):
    noise = np.random.default_rng(1).normal(0, 0.003, 200)
    for signal in (np.minimum(pulse(TIME) + noise, limit), np.minimum(pulse(TIME), limit) + noise / 3):
        assert "flat" in said(read({"Time (s)": TIME, "Cond": 50 + sign * 30 * signal}))


def test_a_top_of_over_is_flagged_as_flat():
    assert "flat" in said(read({"Time (s)": TIME, "Cond": [v if v < 30 else "OVER" for v in SIGNAL]}))


def test_coarse_and_noisy_loggers_get_no_warning_of_a_fault():
    generator = np.random.default_rng(1)
    for _ in range(150):
        time = np.arange(0, 400, generator.choice([0.5, 2, 8]))
        baseline = generator.choice([0, 99, 200])
        height = generator.choice([8, 20, 100, 2000]) * generator.uniform(1, 2)
        noise = generator.normal(0, generator.choice([0, 0.002, 0.02]), len(time))
        test = read({"Time (s)": time, "Cond": np.round(baseline + height * (pulse(time) + noise))})
        assert "flat" not in said(test) and "left out" not in said(test)


def inlet_test():
    inlet = 5 + 80 * np.exp(-((TIME - 30) ** 2) / 4)
    return {"Time (s)": TIME, "Probe A": 10 + 30 * pulse(TIME - 30), "Probe B": inlet}


def test_an_inlet_pulse_moves_the_injection_only_when_it_is_named(tmp_path):
    (tmp_path / "log.csv").write_bytes(table(inlet_test()))
    plain, named = (
        json.loads(command("tracer", tmp_path / "log.csv", "--flow", "360 L/h", "--json", *more).stdout)
        for more in ([], ["--inlet", "Probe B"])
    )
    assert plain["mean_residence_time_s"] == approx(90, abs=0.1)
    assert all(words in plain["warnings"][-1] for words in ("'Probe B'", "at 30 s", "--inlet"))
    assert (named["mean_residence_time_s"], named["injection_s"]) == approx((60, 30), abs=0.1)
    assert "injection from the pulse in 'Probe B'" in named["source"] and not named["warnings"]


def test_an_inlet_in_a_trial(tmp_path):
    folder = one_trial(tmp_path, {"tracer.csv": table(inlet_test())})
    with (folder / "data/t/trial.yaml").open("a") as file:
        file.write("tracer: {inlet_column: Probe B, flow_L_h: 360}\n")
    results = analyse(folder, pages=True)
    assert "6.00 L" in results.page() and "tracer_doubtful" not in results.codes


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"inlet_column": "Temp"}, "no pulse under 'Temp'"),
        ({"inlet_column": "Probe"}, "no single column"),
        ({"inlet_column": "2", "column": "Probe A"}, "different columns"),
    ],
)
def test_a_wrong_inlet_is_refused(settings, cause):
    with pytest.raises(InputError, match=cause):
        read(inlet_test() | {"Temp": np.full(200, 20.0)}, **settings)


def test_a_late_start_is_flagged_before_a_long_tail_too():
    time = np.arange(0, 1500, 1.0)
    test = read({"Time (s)": time, "Cond": np.where(time > 40, np.exp((40 - time) / 150), 0)})
    assert "41 s later" in said(test) and "--" not in said(test)


def test_every_tab_column_and_row_is_accounted_for():
    book = openpyxl.Workbook()
    book.active.title = "Log"
    rows = [[int(time), 20.0, float(value), "ok"] for time, value in zip(TIME, SIGNAL, strict=True)]
    rows[150][2] = None
    for row in [["Rig 2"], ["Time (s)", "Temp", "Cond", "State"], *rows, ["Mean", 20.0, 14.0]]:
        book.active.append(row)
    book.create_sheet("Repeat").append([0, 10.0])
    book.create_sheet("Notes").append(["Salt"])
    data = io.BytesIO()
    book.save(data)
    test = tracer_test(data.getvalue(), TracerSettings())
    assert test.source == "tab 'Log', rows 3 to 202, time from 'Time (s)', signal from 'Cond'"
    for name in ("'Temp'", "'State'", "Row 1:", "Row 203", "row 153", "'Repeat'", "'Notes'"):
        assert name in " ".join(test.unused)
    assert "'Repeat'" in said(test) and "Notes" not in said(test) and "Temp" not in said(test)


def test_cut_and_spliced_files_give_an_answer_or_a_refusal():
    generator = random.Random(1)
    samples = [path.read_bytes() for path in sorted(CASES.glob("*.csv"))]
    answers = 0
    for _ in range(150):
        first, second = generator.choices(samples, k=2)
        cut = generator.randrange(len(first))
        piece = second[generator.randrange(len(second)) :][: generator.choice([1, 10, 300])]
        try:
            test = tracer_test(
                first[:cut] + piece + first[cut + generator.choice([0, 50, 9999]) :], TracerSettings()
            )
        except InputError:
            continue
        assert np.isfinite(test.times.mean)
        answers += 1
    assert answers


@needs_shared
def test_the_real_files_have_no_flat_top_and_one_shows_its_injection_at_41_s():
    folder = SHARED / "instruments/tracer"
    for path in folder.iterdir():
        test = tracer_test(path.read_bytes(), TracerSettings())
        assert "flat" not in said(test) and "left out" not in said(test)
    data = (folder / "20 mL per min.csv").read_bytes()
    plain = tracer_test(data, TracerSettings())
    assert "'Voltage Channel 1' shows an earlier, sharper pulse at 41 s" in said(plain)
    assert plain.injection_s == 0
    named = tracer_test(data, TracerSettings(inlet_column="Voltage Channel 1"))
    assert named.injection_s == approx(41, abs=0.2)

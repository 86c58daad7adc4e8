"""A logger's clock, an instrument's floor, and readings that stand for one thing."""

import numpy as np
import pytest

from tests.helpers import read_trial

TIMES = np.arange(0, 920, 20)
ODS = 0.1 + 0.001 * (np.arange(len(TIMES)) % 2) + np.maximum(TIMES - 600, 0) / 500  # it rises from 600 s
TWO_RUNS = {"runs.csv": "run,flow_L_h\nr1,300\nr2,600\n"}


def read(folder, sheet, files=None):
    trial = read_trial(folder, {"turbidity.csv": sheet} | (files or {}))
    problems = [problem for problem in trial.log.problems if problem.code != "yield_from_turbidity"]
    return trial.rows, {problem.code for problem in problems}, " ".join(p.message for p in problems)


def logged(times, ods=ODS, heading="time_s,feed,supernatant"):
    return f"{heading}\n" + "".join(f"{time},1,{od}\n" for time, od in zip(times, ods, strict=True))


def assert_truth(row):
    assert row["yield"] == pytest.approx(0.9, abs=0.002)
    assert row["breakthrough_s"] == pytest.approx(600, abs=10)


@pytest.mark.parametrize(
    ("times", "heading"),
    [
        (TIMES % 500, "time_s"),
        (TIMES % 460, "time_s"),
        (TIMES % 200, "time_s"),
        (TIMES % 800, "time_s"),
        (TIMES - 180 * (TIMES > 400), "time_s"),
        ((TIMES + 86_000) % 86_400, "time_s"),
        (TIMES + 52_000, "time_s"),
        (TIMES - 900, "time_s"),
        (TIMES / 60 + 480, "time (min)"),
        ((TIMES + 1_767_000_000) * 1000, "time (ms)"),
        (TIMES / 86_400 + 46_000.4, "time (d)"),
        (TIMES / 86_400 + 0.01, "Day fraction since midnight on 3/2/2026"),
    ],
)
def test_a_loggers_clock_is_counted_on_from_its_first_reading(tmp_path, times, heading):
    rows, codes, _ = read(tmp_path, logged(times, heading=f"{heading},feed,supernatant"))
    assert_truth(rows[0])
    assert codes == {"turbidity_clock"}


@pytest.mark.parametrize(
    "order",
    [
        [*range(46), *range(46)],
        [*range(0, 46, 2), *range(1, 46, 2)],
        [*range(20, 46), *range(20)],
        [*range(25), *range(20, 46)],
        [*range(46), 10, 15, 20],
        [*range(45, -1, -1)],
    ],
)
def test_rows_in_another_order_are_no_restart(tmp_path, order):
    rows, codes, _ = read(tmp_path, logged(TIMES[order], ODS[order]))
    assert_truth(rows[0])
    assert not codes


def test_one_clock_for_two_runs(tmp_path):
    lines = [
        f"{run},{time + start},1,{od}\n"
        for run, start in (("r1", 0), ("r2", 1200))
        for time, od in zip(TIMES, ODS, strict=True)
    ]
    rows, codes, _ = read(tmp_path, "run,time_s,feed,supernatant\n" + "".join(lines), TWO_RUNS)
    assert_truth(rows[0])
    assert_truth(rows[1])
    assert codes == {"turbidity_clock"}


def test_a_late_start_is_kept_and_named_only_beside_a_breakthrough(tmp_path):
    rows, codes, _ = read(tmp_path / "a", logged(TIMES + 3000))
    assert rows[0]["breakthrough_s"] == pytest.approx(3600, abs=10)
    assert codes == {"turbidity_clock"}
    assert not read(tmp_path / "b", logged(TIMES[:20] + 3000, ODS[:20]))[1]


@pytest.mark.parametrize(
    "heading",
    [
        "Time (s),Influent Turbidity,Effluent Turbidity",
        "Time (s),Inlet NTU,Outlet NTU",
        "Zeit (s),Zulauf,Ablauf",
        "Time (s),Feed (NTU),Centrate (NTU)\ns,NTU,NTU",
        "Time [sec],Feed NTU,Centrate NTU\n(seconds),[ntu],[ntu]",
    ],
)
def test_a_loggers_headings(tmp_path, heading):
    rows, codes, _ = read(tmp_path, logged(TIMES, heading=heading))
    assert_truth(rows[0])
    assert not codes


def test_two_units_for_one_column_are_named(tmp_path):
    messages = read(tmp_path, logged(TIMES, heading="Time (min),feed,centrate\ns,,"))[2]
    assert "Time (min) (s)" in messages


def test_a_users_own_outlet_column_stays_unused(tmp_path):
    rows, codes, _ = read(tmp_path, "feed,supernatant,outlet\n1,0.2,0.3\n")
    assert rows[0]["yield"] == pytest.approx(0.8)
    assert codes == {"unknown_column"}


@pytest.mark.parametrize("faint", [{640: 0.021}, {640: 0.021, 1280: 0.02, 2560: 0.022}, {640: 0, 1280: 0}])
def test_readings_on_the_floor_stay_out(tmp_path, faint):
    ods = {10: 0.4, 20: 0.2, 40: 0.1, 80: 0.05} | faint
    sheet = "stream,dilution,od\nsupernatant,5,0.2\n" + "".join(f"feed,{d},{od}\n" for d, od in ods.items())
    rows, codes, messages = read(tmp_path, sheet)
    assert rows[0]["od_feed"] == pytest.approx(4)
    assert codes == {"turbidity_nonlinear"}
    assert "floor" in messages


def test_a_supernatant_on_the_feeds_floor_is_named(tmp_path):
    feed = "".join(f"feed,{d},{max(4 / d, 0.021)}\n" for d in (10, 20, 40, 640))
    messages = read(tmp_path, f"stream,dilution,od\nsupernatant,5,0.02\n{feed}")[2]
    assert "The supernatant has 1 reading of 0.021 or less" in messages


@pytest.mark.parametrize(
    ("stream", "ods", "wild"),
    [
        ("supernatant", [0.052, 0.53, 0.054], 0.53),
        ("supernatant", [0.52, 0.053, 0.54, 0.51], 0.053),
        ("supernatant", [0.05, 0.5], 0.5),
        ("feed", [1, 1.02, 1.9, 0.99, 0.1], 1.9),
        ("blank", [0.01, 0.011, 0.1], 0.1),
        ("supernatant", [0.002, 0.002, 0.007], None),
        ("supernatant", [0.2, 0.2, 0.24], None),
        ("feed", [0.9, 1.1], None),
    ],
)
def test_a_wild_repeat_is_named_with_its_line(tmp_path, stream, ods, wild):
    streams = {stream: ods} | {
        name: [od] for name, od in (("feed", 1), ("supernatant", 0.2)) if name != stream
    }
    sheet = "stream,od\n" + "".join(f"{name},{od}\n" for name, values in streams.items() for od in values)
    rows, codes, messages = read(tmp_path, sheet)
    assert codes == ({"values_disagree"} if wild else set())
    assert not wild or f"{wild} in turbidity.csv, line {ods.index(wild) + 2}" in messages
    assert stream == "blank" or rows[0][f"od_{stream}"] == pytest.approx(np.mean(ods))


@pytest.mark.parametrize(
    ("lines", "column", "expected", "disagree"),
    [
        (",feed,1,1\nr2,feed,0.5,1", "od_feed", 0.5, True),
        (",feed,1,1\nr2,feed,0.102,10", "od_feed", 1.01, False),
        (",blank,0.02,1\nr2,blank,0.06,1\n,feed,1,1", "od_supernatant", 0.14, True),
        (",blank,0.002,1\nr2,blank,0.006,1\n,feed,1,1", "od_supernatant", 0.196, False),
        (",clarified,0.01,1\nr2,clarified,0.1,1\n,feed,1,1", "clarification", 0.8 / 0.9, True),
    ],
)
def test_a_runs_own_reading_beside_a_shared_one(tmp_path, lines, column, expected, disagree):
    sheet = f"run,stream,od,dilution\n{lines}\nr1,supernatant,0.1,1\nr2,supernatant,0.2,1\n"
    rows, codes, messages = read(tmp_path, sheet, TWO_RUNS)
    assert rows[1][column] == pytest.approx(expected)
    assert ("values_disagree" in codes) == disagree == ("line 2" in messages and "line 3" in messages)

"""Ranking designs, the breakup law, and shear."""

import json

import numpy as np
from helpers import CONFIG, TRIAL, analyse, command, example, one_trial, simulated
from pytest import approx
from scipy import stats

from centrilab.analysis.ranking import effects

PRECIPITATE = ("A1", "WS14", "WS15", "WS17", "WS18", "WS20", "WS21", "WS22", "WS23")


def test_the_breakup_law_of_the_thesis(worked):
    law = worked.table("breakup_law").set_index("machine").loc["bsb7"]
    assert (law.exponent, law.exponent_se, law.runs) == approx((-1.04, 0.09, 21), abs=0.005)


def test_differences_are_paired_t_intervals_and_two_pairs_are_too_few(worked):
    rows = worked.table("differences").query("machine == 'bsb7' and material == 'soya' and speed_rpm == 9350")
    hydro, semi = (rows.set_index("design").loc[name] for name in ("hydro-hermetic", "semi-hermetic"))
    runs = worked.table("runs").query("machine == 'bsb7' and material == 'soya' and speed_rpm == 9350")
    logs = runs.assign(ln=np.log(runs.sheared_median_um)).pivot_table(
        "ln", ["trial", "flow_L_h"], "feed_zone"
    )
    pairs = logs[["hydro-hermetic", "full-hermetic"]].dropna()
    interval = stats.ttest_rel(pairs["hydro-hermetic"], pairs["full-hermetic"]).confidence_interval()
    assert [hydro.ratio_low, hydro.ratio_high] == approx(np.exp(interval))
    assert (hydro.verdict, hydro.pairs, semi.verdict, semi.pairs) == ("supported", 7, "too few pairs", 2)
    assert np.isnan(semi.ratio_low)


def test_a_design_that_met_only_a_third_is_ranked_through_it():
    sets = [{"a": 10, "b": 9}, {"b": 3, "c": 0.5}, {"x": 1, "y": 2}]
    assert list(effects(sets, "a").items()) == [("a", 0), ("b", approx(-1)), ("c", approx(-3.5))]


def test_any_column_can_be_compared(tmp_path):
    results = analyse(
        example(tmp_path, *PRECIPITATE, config=CONFIG.replace("compare: feed_zone", "compare: Rib body"))
    )
    rows = results.table("differences").query("material == 'soya' and speed_rpm == 9350").set_index("design")
    assert list(rows.loc[["A", "B", "C"]].against) == ["full-hermetic"] * 3
    medians = results.runs.sheared_median_um
    assert rows.ratio["C"] == approx(medians["WS21", "1"] / medians["WS21", "2"])


def test_a_compared_column_that_no_run_has_is_flagged(tmp_path):
    config = CONFIG.replace("compare: feed_zone", "compare: ribs")
    assert "nothing_to_compare" in analyse(example(tmp_path, "WS14", config=config)).codes


def test_shear_in_the_feed_zone(tmp_path):
    config = CONFIG.replace("# distributor", "distributor").replace("# volume_L", "volume_L")
    runs = (
        "run,feed_zone,flow_L_h,Speed (rad/s),liquid_density_kg_m3,viscosity_mPa_s\n"
        "r1,Full-Hermetic,300,965,1000,1\n"
    )
    run = analyse(one_trial(tmp_path, {"runs.csv": runs, "trial.yaml": TRIAL}, config)).run
    assert (run.rib_velocity_m_s, run.power_kW_m3, run.velocity_gradient_1_s) == approx(
        (20.265, 15.4, 3920), rel=0.003
    )
    assert run.kolmogorov_um == approx((1e-6 / 3920) ** 0.5 * 1e6, rel=0.001)


def test_a_simulation_is_seeded_marked_and_overwrites_nothing(tmp_path):
    command("simulate", tmp_path / "a", "--trials", 1, "--count-time", "1 min", "--seed", 5)
    command("simulate", tmp_path / "b", "--truth", tmp_path / "a/truth.yaml")
    first, second = analyse(tmp_path / "a"), analyse(tmp_path / "b")
    assert first.tables() == second.tables() and first.runs.simulated.all()
    assert first.tables() != analyse(simulated(tmp_path / "c", trials=1, count_time_s=60)).tables()
    assert (
        json.loads(command("read", next(tmp_path.glob("a/data/*/counts/*")), "--json").stdout)[0]["time_s"]
        == 60
    )
    assert "not empty" in command("simulate", tmp_path / "a", status=2).stderr


def test_a_misspelt_zone_and_a_missing_reference_are_flagged(tmp_path):
    runs = "run,feed_zone,flow_L_h,yield\na,hydro-hermteic,300,0.6\nb,open,300,0.5\n"
    problems = analyse(one_trial(tmp_path, {"runs.csv": runs})).table("problems")
    assert list(problems.query("code == 'misspelt_feed_zone'").run) == ["a"]
    assert "no_reference" in set(problems.code)


def test_numbered_pair_labels_are_not_taken_for_run_names(tmp_path):
    rows = [
        (
            f"{i + 1},{('hydro', 'full')[i % 2]}-hermetic,{200 + i // 2 * 150},"
            f"{0.5 + i % 2 * 0.2 - i / 100},{i // 2 + 1}"
        )
        for i in range(6)
    ]
    results = analyse(
        one_trial(tmp_path, {"runs.csv": "\n".join(["run,feed_zone,flow_L_h,yield,pair", *rows, ""])})
    )
    assert list(results.table("runs").reference_run.dropna()) == [2, 4, 6]
    assert list(results.table("differences").pairs) == [3]


def test_a_zones_mean_joins_dial_speeds_and_counts_a_shared_reference_once(tmp_path):
    rows = "".join(f"h{i},hydro-hermetic,300,{9340 + 10 * i},0.6,0.005\n" for i in range(3))
    runs = "run,feed_zone,flow_L_h,speed_rpm,yield,yield_se\nf,full-hermetic,300,9350,0.8,0.02\n" + rows
    hydro = analyse(one_trial(tmp_path, {"runs.csv": runs})).table("feed_zones").iloc[1]
    assert (hydro.runs, hydro.speed_rpm) == (3, 9350)
    assert hydro.relative_yield_se == approx(np.hypot(0.75 * 0.02 / 0.8, 0.005 / 0.8 / 3**0.5))


def test_zero_is_a_design_and_an_empty_ranking_says_why(tmp_path):
    config = CONFIG.replace("compare: feed_zone", "compare: ribs")
    results = analyse(
        one_trial(tmp_path / "a", {"runs.csv": "run,flow_L_h,yield,ribs\na,300,0.7,0\nb,300,0.6,4\n"}, config)
    )
    assert list(results.table("ranking").design) == [0, 4]
    results = analyse(
        one_trial(tmp_path / "b", {"runs.csv": "run,flow_L_h,yield,ribs\na,300,0.7,0\nb,400,0.6,4\n"}, config)
    )
    assert "nothing_to_compare" in results.codes


def test_machines_can_be_the_thing_compared(tmp_path):
    runs = "run,machine,flow_L_h,yield,simulated\na,rig,300,0.7,true\nb,bsb7,300,0.6,false\n"
    config = CONFIG.replace("compare: feed_zone", "compare: machine")
    results = analyse(one_trial(tmp_path, {"runs.csv": runs}, config), pages=True)
    assert list(results.table("ranking").design) == ["rig", "bsb7"]
    assert "several (simulated)" in (results.folder / "index.html").read_text()

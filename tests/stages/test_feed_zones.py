"""Ranking designs, the breakup law, and shear."""

import json

import numpy as np
import pytest
from helpers import CONFIG, TRIAL, analyse, command, example, one_trial, simulated
from pytest import approx
from scipy import stats

from centrilab.analysis.breakup.ranking import fit_designs

PRECIPITATE = ("A1", "WS14", "WS15", "WS17", "WS18", "WS20", "WS21", "WS22", "WS23")


def test_the_breakup_law_of_the_thesis(worked):
    law = worked.table("breakup_law").set_index("machine").loc["bsb7"]
    assert (law.exponent, law.exponent_se, law.runs) == approx((-1.04, 0.09, 21), abs=0.005)


@pytest.mark.parametrize(
    ("design", "against", "pairs", "expected"),
    [
        ("hydro", "full", 7, (0.737, 0.708, 0.767)),
        ("semi", "full", 2, (0.610, 0.566, 0.659)),
        ("semi", "hydro", 0, (0.829, 0.760, 0.903)),
    ],
)
def test_every_pair_of_the_thesis_designs_has_an_interval(worked, design, against, pairs, expected):
    rows = worked.table("differences").query("machine == 'bsb7' and material == 'soya' and speed_rpm == 9350")
    row = rows.set_index(["design", "against"]).loc[f"{design}-hermetic", f"{against}-hermetic"]
    assert (row.ratio, row.ratio_low, row.ratio_high) == approx(expected, abs=0.001)
    assert (row.pairs, row.verdict) == (pairs, "supported")


def test_the_pooled_fit_is_least_squares_with_a_column_for_each_set():
    random = np.random.default_rng(3)
    layout = ["aab", "ab", "bc", "bcc", "abc", "cd", "xy", "xy"]
    runs = [(index, design, random.normal()) for index, designs in enumerate(layout) for design in designs]
    sets = [{} for _ in layout]
    for index, design, value in runs:
        sets[index].setdefault(design, []).append(value)
    matrix = np.array(
        [[design == name for name in "bcdy"] + [index == i for i in range(8)] for index, design, _ in runs],
        float,
    )
    beta, squares, rank, _ = np.linalg.lstsq(matrix, [value for *_, value in runs], rcond=None)
    dof = len(runs) - rank
    widths = stats.t.ppf(0.975, dof) * np.sqrt(np.diag(np.linalg.inv(matrix.T @ matrix)) * squares / dof)
    fit = fit_designs(sets)
    for column, pair in enumerate(["ba", "ca", "da", "yx"]):
        difference = fit.difference(*pair)
        assert (difference.mean, difference.half_width) == approx((beta[column], widths[column]))
    assert np.isnan(fit.difference("x", "a").mean)


def test_a_design_that_met_only_a_third_is_ranked_through_it_with_no_interval():
    fit = fit_designs([{"a": [10], "b": [9]}, {"b": [3], "c": [0.5]}, {"x": [1], "y": [2]}])
    assert list(fit.effects("a").items()) == [("a", 0), ("b", approx(-1)), ("c", approx(-3.5))]
    assert fit.dof == 0 and np.isnan(fit.difference("c", "a").half_width)


def labelled_trials(folder, **trials):
    (folder / "config.yaml").write_text(CONFIG)
    for name, rows in trials.items():
        trial = folder / "data" / name
        trial.mkdir(parents=True)
        (trial / "trial.yaml").write_text(TRIAL)
        (trial / "runs.csv").write_text("\n".join(["run,feed_zone,flow_L_h,yield,pair,exclude", *rows, ""]))
    return folder


def test_a_label_joins_trials_as_unlike_batches(tmp_path):
    campaign = labelled_trials(tmp_path, A=["f,full-hermetic,300,0.8,x,"], B=["h,hydro-hermetic,300,0.6,x,"])
    results = analyse(campaign, pages=True)
    assert list(results.table("differences").ratio) == approx([0.75])
    assert results.runs.relative_yield["B", "h"] == approx(0.75)
    assert "unlike_batches" in results.codes and "no_pair" not in results.codes
    for page in (results.folder / "index.html", *results.folder.glob("trials/*/*.html")):
        assert "unlike batches" in page.read_text() and "no_pair" not in page.read_text()


def test_a_label_that_every_trial_reuses_stays_in_its_trial(tmp_path):
    campaign = labelled_trials(
        tmp_path,
        A=["f,full-hermetic,300,0.8,1,", "h,hydro-hermetic,400,0.6,1,"],
        B=["f,full-hermetic,300,0.5,1,", "h,hydro-hermetic,400,0.4,1,"],
        C=["f,full-hermetic,300,0.9,1,leak", "h,hydro-hermetic,400,0.2,1,"],
        D=["f,full-hermetic,300,0.7,1,"],
    )
    results = analyse(campaign)
    row = results.table("differences").iloc[0]
    paired = stats.ttest_rel(np.log([0.6, 0.4]), np.log([0.8, 0.5])).confidence_interval()
    assert (row.pairs, [row.ratio_low, row.ratio_high]) == (2, approx(np.exp(paired)))
    assert "no_pair" in results.codes and "unlike_batches" not in results.codes


def test_a_reference_curve_is_drawn_beside_the_calibrated_one(tmp_path):
    setting = "  reference_curve: {k: 0.865, n: 2.08, label: Yeast <b>}\n"
    results = analyse(simulated(tmp_path, trials=1, breaking_trials=0, config=setting), pages=True)
    page = (results.folder / "index.html").read_text()
    assert "The reference curve, Yeast &lt;b&gt;" in page and "Yeast <b>" not in page


def test_any_column_can_be_compared(tmp_path):
    results = analyse(
        example(tmp_path, *PRECIPITATE, config=CONFIG.replace("compare: feed_zone", "compare: Rib body"))
    )
    rows = results.table("differences").query("material == 'soya' and speed_rpm == 9350").set_index("design")
    rows = rows.query("against == 'full-hermetic'")
    assert {"A", "B", "C"} <= set(rows.index)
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


@pytest.mark.slow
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
    differences = (results.folder / "index.html").read_text().partition("Paired differences")[2]
    first_row = differences.partition("<tbody>")[2].partition("</tr>")[0].split("</td>")
    assert first_row[0].endswith(" (simulated)") and any(cell.endswith(">several") for cell in first_row)

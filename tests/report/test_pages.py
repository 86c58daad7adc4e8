"""What the pages say first, and what they say only once."""

import re

import pandas as pd
import pytest
from helpers import A_COUNTS, CONFIG, TRIAL, analyse, export, one_trial, write

RUNS = "run,flow_L_h,yield\na,300,0.6\nb,400,0.5\nc,500,0.4\n"


def first_figure(page):
    return re.search(r"<code>figures/(\w+)", page)[1]


def test_the_main_figure_leads(worked):
    assert first_figure((worked.folder / "index.html").read_text()) == "ranking_1"
    assert first_figure(worked.page("WS14")) == "sheared_feed"
    assert first_figure(worked.page("simulated-latex-1")) == "grade_efficiency"
    assert first_figure(worked.page("A1")) == "curves"


def test_without_a_ranking_the_calibration_leads(tmp_path):
    runs = "run,flow_L_h,yield,k,n\na,300,0.6,0.8,2\nb,400,0.5,0.85,2.1\nc,500,0.4,0.9,2\n"
    page = (analyse(one_trial(tmp_path, {"runs.csv": runs}), pages=True).folder / "index.html").read_text()
    assert first_figure(page).startswith("calibration")
    assert "The yield was 0.40 to 0.60, in 3 runs." in page


def test_yields_alone_lead_with_their_figure_and_leave_no_empty_section(tmp_path):
    page = (analyse(one_trial(tmp_path, {"runs.csv": RUNS}), pages=True).folder / "index.html").read_text()
    assert first_figure(page).startswith("yield_by_q")
    assert not re.search(r"</h2>\s*(</section>|<h2)", page)


def test_figures_whose_names_run_together_each_get_a_file(tmp_path):
    config = (
        "machines:\n  a: {sigma_m2: 600, sigma_speed_rpm: 9000}\n"
        "  a_b: {sigma_m2: 600, sigma_speed_rpm: 9000}\n"
        "materials:\n  c: {density_kg_m3: 1100}\n  b_c: {density_kg_m3: 1100}\n"
    )
    runs = (
        "run,machine,material,flow_L_h,yield\n"
        "1,a,b_c,300,0.6\n2,a,b_c,400,0.5\n3,a_b,c,300,0.9\n4,a_b,c,400,0.8\n"
    )
    one_trial(tmp_path, {"runs.csv": runs, "trial.yaml": "speed_rpm: 9000\ntemperature_C: 20\n"}, config)
    files = analyse(tmp_path, pages=True).folder.glob("figures/yield_by_q*.csv")
    assert sorted(list(pd.read_csv(file).y) for file in files) == [[0.6, 0.5], [0.9, 0.8]]


def test_the_forest_plot_shows_the_rankings_intervals(worked):
    drawn = pd.read_csv(worked.folder / "figures/ranking_1.csv").set_index("series")
    differences = worked.table("differences").query("against == 'full-hermetic' and not simulated")
    first = differences.iloc[0]
    point = drawn.loc[first.design]
    assert (point.x, point.x_low, point.x_high) == pytest.approx(
        (first.ratio, first.ratio_low, first.ratio_high)
    )
    assert drawn.loc["full-hermetic"].x == 1


def test_simulated_results_stand_apart(worked):
    real, simulated = (worked.folder / "index.html").read_text().split('<section id="simulated"')
    real = real.partition("<section")[2]
    assert "simulated" not in real.lower() and "bsb7" in real
    assert "bsb7" not in simulated and "Simulated data" in simulated


@pytest.mark.parametrize(
    "files",
    [
        {"trial.yaml": TRIAL.replace("rig", "nowhere"), "runs.csv": RUNS},
        {
            "runs.csv": RUNS.replace("yield", "yield,machine")
            .replace("\nb", ",nowhere\nb")
            .replace("\nc", ",nowhere\nc")
        },
    ],
)
def test_one_unknown_machine_is_one_error(tmp_path, files):
    results = analyse(one_trial(tmp_path, files), pages=True)
    errors = results.table("problems").query("severity == 'error'")
    assert list(errors.code) == ["unknown_machine"] and "runs a, b" in errors.message.iloc[0]
    assert results.page().count("is not in config.yaml") == 1


def test_one_cause_in_many_trials_is_said_once(tmp_path):
    for name in ("t", "u", "v"):
        write(tmp_path / "data" / name, {"trial.yaml": TRIAL.replace("rig", "nowhere"), "runs.csv": RUNS})
    page = (analyse(write(tmp_path, {"config.yaml": CONFIG}), pages=True).folder / "index.html").read_text()
    assert page.count("is not in config.yaml") == 1 and "Trials t, u, v" in re.sub("<[^>]*>", "", page)


def test_fragments_are_a_finding_where_particles_break(worked):
    assert "negative_efficiency" not in worked.codes
    assert "T is below zero" in worked.page("simulated-precipitate")


def test_what_was_read_names_the_used_and_the_left_out(tmp_path):
    files = {"f.txt": export(A_COUNTS), "s.txt": export([3200, 200, 10]), "photo <b>.jpg": "x"}
    record = analyse(one_trial(tmp_path, files), pages=True).page().partition('id="read"')[2]
    left_out, used = record.split("<strong>Used:")
    assert "photo &lt;b&gt;.jpg" in left_out and "f.txt" not in left_out
    assert re.search(r"f\.txt</td><td>[^<]*Count[^<]*</td><td>as feed of run r1", used)

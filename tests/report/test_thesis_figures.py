import re
import shutil

import numpy as np
import pytest
from helpers import CONFIG, ROOT, analyse, example, one_trial

PAGE = (ROOT / "docs/reference/thesis-figures.md").read_text(encoding="utf-8")


def asking(*figures, config=CONFIG):
    block = f"report:\n  figures: [{', '.join(figures)}]\n"
    return config.replace("report:\n", block) if "report:\n" in config else config + block


def named(pattern, of_shear_device=False):
    lines = [line for line in PAGE.splitlines() if ("`shear-device`" in line) == of_shear_device]
    return re.findall(pattern, "\n".join(lines))


def test_the_example_makes_each_file_that_the_page_names(worked):
    missing = [path for path in named(r"`(\S+\.(?:svg|csv))`") if not (worked.folder / path).is_file()]
    assert missing == ["writeup/table_2_2_residence_times.csv"]  # it has no tracer test


def test_each_entry_on_the_page_finds_runs(tmp_path):
    campaign = example(tmp_path / "a", "A1", "WS18", config=asking(*named(r"`(\{.*?\})`")))
    assert not {"figure_empty", "figure_unknown_column"} & analyse(campaign).codes
    valve = shutil.copytree(ROOT / "examples/shear-device", tmp_path / "b")
    config = valve / "config.yaml"
    config.write_text(asking(*named(r"`(\{.*?\})`", True), config=config.read_text()))
    folder = analyse(valve, pages=True).folder
    for path in [*named(r"`(\S+\.svg)`", True), "figures/figure_1_simulated.svg"]:
        assert (folder / path).is_file()


def test_the_curve_over_the_feed_is_the_calibrated_one(worked):
    run = worked.runs.loc["simulated-precipitate", "r1"]
    points = worked.csv("trials/simulated-precipitate/figures/feed_and_curves.csv")
    curve = points[points.series.str.startswith("T, r1")]
    expected = 1 - np.exp(-((run.curve_k * curve.x / run.dc_um) ** run.curve_n))
    assert len(curve) and list(curve.y) == pytest.approx(list(expected), abs=1e-6)


def test_feed_batches_are_the_recorded_medians(worked):
    points = worked.csv("figures/feed_batches_bsb7_soya.csv")
    assert list(points.query("x == 'WS14'").y) == [6.35, 6.45]


def test_asked_figures_and_residence_times_follow_from_the_inputs(tmp_path):
    runs = (
        "run,flow_L_h,yield,k,n,Lot,exclude,simulated\na,300,0.8,0.9,2,A,,no\nb,400,0.7,0.8,2,B,,no\n"
        "c,500,0.6,0.7,2,A,spilt,no\nd,600,0.5,0.6,2,A,,yes\n"
    )
    config = asking(
        "{y: yield, x: flow_L_h, by: lot}",
        "{y: curve, only: {flow_L_h: 400}}",
        "{y: yeild, x: Lot}",
        "{y: curve, only: {Lot: Z, discs: many}}",
        "{y: curve, only: {discs: many}}",
    )
    pulse = "".join(f"{t},{t * np.exp(-t / 10)}\n" for t in np.arange(0, 200, 0.5))  # its mean is 20 s
    files = {"runs.csv": runs, "tracer.csv": f"time (s),signal\n{pulse}"}
    campaign = one_trial(tmp_path, files, config)
    with (campaign / "data/t/trial.yaml").open("a") as settings:
        settings.write("tracer: {file: tracer.csv, flow_L_h: 360}\n")
    results = analyse(campaign, pages=True)
    points = results.csv("figures/figure_1.csv")
    assert points[["series", "x", "y"]].values.tolist() == [["A", 300, 0.8], ["B", 400, 0.7]]
    assert list(results.csv("figures/figure_1_simulated.csv").y) == [0.5]
    curve = results.csv("figures/figure_2.csv").query("series == 'runs'")
    assert list(curve.y) == pytest.approx(list(1 - np.exp(-((0.8 * curve.x) ** 2))), abs=1e-7)
    problems = results.table("problems")
    assert "Did you mean 'yield'?" in problems.query("code == 'figure_unknown_column'").message.item()
    assert len(problems.query("code == 'figure_empty'")) == 2
    assert results.csv("writeup/table_2_2_residence_times.csv").holdup_L.item() == pytest.approx(2, rel=0.01)

"""The chapter's methods say what was done to the campaign at hand, and nothing else."""

import shutil

import pytest
from helpers import CONFIG, ROOT, TRIAL, analyse, edit, example, export, one_trial, write
from word_chapter import Chapter

COUNTS = {"f.txt": export([6400, 800, 100]), "s.txt": export([3200, 200, 10])}
LATEX = "density_kg_m3: 1190 #"
CURVES = "run,flow_L_h,k,n,discs\n" + "".join(
    f"r{flow}x{discs},{flow},{0.7 + flow / 4000 + discs / 200},{2 + flow % 70 / 500},{discs}\n"
    for flow in (200, 300, 400)
    for discs in (7, 14)
)


def chapter_of(folder, files, config=CONFIG, pages=False):
    return Chapter(analyse(one_trial(folder, files, config), pages))


def table_of(heading, amounts):
    rows = "".join(f"{2**i}\t{2 ** (i + 1)}\t{amount}\n" for i, amount in enumerate(amounts))
    return f"Lower (um)\tUpper (um)\t{heading}\n{rows}"


SHARES = {"f.txt": table_of("Volume (%)", [20, 30, 50]), "s.txt": table_of("Volume (%)", [60, 30, 10])}


def test_size_limits_are_stated(tmp_path):
    chapter = chapter_of(tmp_path, COUNTS | {"runs.csv": "run,flow_L_h,size_min_um\nr1,300,2\n"})
    assert "In 1 run, sizes below 2 µm were left out" in chapter.prose


def test_the_supernatants_flow_is_in_every_yield_that_takes_it(tmp_path):
    runs = (
        "run,flow_L_h,supernatant_flow_L_h,od_feed,od_supernatant,feed_solids,supernatant_solids\n"
        "r1,300,270,0.2,0.05,4 %,1 %\n"
    )
    chapter = chapter_of(tmp_path, COUNTS | {"runs.csv": runs})
    assert {"E=1−cscfQsQ", "Eτ=1−τsτfQsQ"} <= set(chapter.equations)
    assert "1 − (xs/xf)(Qs/Q)" in chapter.prose
    assert chapter.tables("Operating conditions")[0]["Supernatant flow (L/h)"] == ["270"]


def test_a_density_law_changes_the_reduced_size_unless_a_batch_has_its_own_density(tmp_path):
    law = "density_law: {base_kg_m3: 1004, coefficient_kg_m3: 246, exponent: 0.408} #"
    config = CONFIG.replace(LATEX, law)
    prose = chapter_of(tmp_path / "law", {"runs.csv": "run,flow_L_h,yield\nr1,300,0.5\n"}, config).prose
    assert "The density of pvac was taken to fall" in prose and "d/dc stands throughout for" in prose
    runs = "run,flow_L_h,yield,density_kg_m3\nr1,300,0.5,1100\n"
    prose = chapter_of(tmp_path / "own", {"runs.csv": runs}, config).prose
    assert "taken to fall" not in prose and "stands throughout" not in prose


def test_hindered_settling_and_rising_particles_are_stated(tmp_path):
    lines = "density_kg_m3: 900\n    hindered_settling: richardson-zaki\n    solids_fraction: 0.1 #"
    prose = chapter_of(tmp_path, COUNTS, CONFIG.replace(LATEX, lines)).prose
    assert "by 0.616 for hindered settling (Richardson–Zaki law, at 10 % solids" in prose  # 0.9 to the 4.6
    assert "lighter than their liquid" in prose


def test_shares_are_not_described_as_counts(tmp_path):
    prose = chapter_of(tmp_path, SHARES | {"runs.csv": "run,flow_L_h,yield\nr1,300,0.8\n"}).prose
    assert "less than 0.1 % of the feed’s volume" in prose
    assert "fewer than" not in prose and "Poisson" not in prose and "as for spheres" not in prose


def test_sizes_without_a_yield_do_not_make_a_trial_without_results(tmp_path):
    chapter = chapter_of(tmp_path, SHARES, pages=True)
    assert chapter.figures and "has no results" not in chapter.prose and "merged" not in chapter.prose


@pytest.mark.parametrize(
    ("samples", "has_efficiency"),
    [("f.txt,r1,sediment\ns.txt,r1,feed\n", True), ("s.txt,r1,supernatant\n", False)],
)
def test_a_grade_efficiency_takes_any_two_streams(tmp_path, samples, has_efficiency):
    files = {"samples.csv": f"file,run,stream\n{samples}", "runs.csv": "run,flow_L_h,yield\nr1,300,0.15\n"}
    prose = chapter_of(tmp_path, SHARES | files).prose
    assert ("were merged" in prose) == ("the third followed from the yield" in prose) == has_efficiency


def test_a_tabulated_curve_is_said_to_be_one(tmp_path):
    prose = Chapter(analyse(example(tmp_path, "V31"))).prose
    assert "In 1 run, the grade efficiency was taken from a table" in prose


def test_further_terms_of_a_calibration_and_held_lines_are_stated(tmp_path):
    config = CONFIG.replace("regressors: []", "regressors: [ln Q]")
    chapter = chapter_of(tmp_path, {"runs.csv": f"{CURVES}far,2000,,,7\n"}, config)
    assert "a further linear term in ln Q, with Q in L/h" in chapter.prose
    assert "In 1 run, q lay outside the calibrated range by more than a factor of 1.25" in chapter.prose
    assert any("only together with the further terms" in caption for caption in chapter.captions)
    assert "called Rc" not in chapter.prose


def test_a_stand_in_that_serves_no_run_is_not_said_to_have_stood_in(tmp_path):
    config = CONFIG.replace("rig: *bsb7", "rig: *bsb7\n  new: {<<: *bsb7, calibration_from: rig}")
    one_trial(tmp_path, {"runs.csv": CURVES}, config)
    runs = "run,machine,flow_L_h,yield,disc_position\nr1,new,300,0.5,top\n"
    write(tmp_path / "data/u", {"trial.yaml": TRIAL, "runs.csv": runs})
    assert "stood in" not in Chapter(analyse(tmp_path)).prose
    edit(tmp_path / "data/u/runs.csv", "top", "")
    assert "The calibration of rig stood in for new" in Chapter(analyse(tmp_path)).prose


def test_labels_that_join_trials_and_the_wider_interval_are_stated(tmp_path):
    for trial, zone in (("a", "full"), ("b", "hydro"), ("c", "semi")):
        runs = f"run,flow_L_h,yield,feed_zone,pair\nr1,300,0.{len(zone)}1,{zone}-hermetic,p\n"
        write(tmp_path / "data" / trial, {"trial.yaml": TRIAL, "runs.csv": runs})
    prose = Chapter(analyse(write(tmp_path, {"config.yaml": CONFIG}))).prose
    assert "For 3 runs, the partners in all comparisons were named by a label" in prose
    assert "join runs of different trials" in prose and "from the trials’ own means took its place" in prose


def test_lysis_of_zero_or_below_is_compared_by_differences(tmp_path):
    shutil.copytree(ROOT / "examples/solids-and-lysis", tmp_path, dirs_exist_ok=True)
    runs = "run,feed_zone,flow_L_h,marker_feed,marker_supernatant,marker_total\n"
    runs += "a,full-hermetic,100,100,99,1000\nb,semi-hermetic,100,100,150,1000\n"
    write(tmp_path, {"data/harvest/runs.csv": runs})
    assert "in place of its logarithm" in Chapter(analyse(tmp_path)).prose


def test_a_feed_that_is_listed_for_two_runs_is_one_sample(tmp_path):
    files = COUNTS | {"t.txt": export([3000, 150, 5]), "runs.csv": "run,flow_L_h\nr1,300\nr2,200\n"}
    files["samples.csv"] = (
        "file,run,stream\nf.txt,r1,feed\nf.txt,r2,feed\ns.txt,r1,supernatant\nt.txt,r2,supernatant\n"
    )
    assert chapter_of(tmp_path, files).tables("Size measurements")[0]["Samples"] == ["1", "2"]


def test_each_run_that_a_shared_file_costs_is_listed_as_left_out(tmp_path):
    files = COUNTS | {"runs.csv": "run,flow_L_h\nr1,300\nr2,200\n"}
    files["samples.csv"] = "file,run,stream\ngone.txt,,feed\ns.txt,r1,supernatant\nf.txt,r2,supernatant\n"
    chapter = chapter_of(tmp_path, files)
    assert chapter.tables("left out")[0]["Run"] == ["r1", "r2"] and "covered no runs" in chapter.prose


def test_a_trial_with_real_runs_is_not_called_simulated(tmp_path):
    runs = "run,flow_L_h,yield,simulated\nr1,300,0.4,yes\nr2,200,0.5,no\n"
    assert "some of the runs of trial t are simulated" in chapter_of(tmp_path, {"runs.csv": runs}).prose

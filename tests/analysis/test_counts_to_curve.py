"""From files to yield and grade efficiency, on cases that can be worked by hand."""

from helpers import A_COUNTS, analyse, export, one_trial
from pytest import approx

FINE = [1, 1.414, 2, 2.828, 4, 5.657, 8]
FEED = {"f.txt": export(A_COUNTS)}


def test_unlike_grids_are_matched_by_size(tmp_path):
    found = analyse(one_trial(tmp_path, FEED | {"s.txt": export([1600, 1600, 200, 200, 25, 25], FINE)}))
    assert list(found.efficiency().grade_efficiency) == approx([0.5] * 3)
    assert found.run["yield"] == approx(0.5)


def test_sizes_that_one_file_lacks_are_not_measured(tmp_path):
    found = analyse(one_trial(tmp_path, FEED | {"s.txt": export([1600, 1600, 200, 200], FINE)}))
    assert list(found.efficiency().upper_um) == [2, 4]
    assert list(found.efficiency().grade_efficiency) == approx([0.5] * 2)
    assert found.run.feed_median_um == approx(2.828, abs=1e-3)  # from all of the feed's own sizes


def test_negative_efficiency_is_kept_and_flagged(tmp_path):
    found = analyse(one_trial(tmp_path, FEED | {"s.txt": export([9600, 400, 10])}))
    assert list(found.efficiency().grade_efficiency) == approx([-0.5, 0.5, 0.9])
    assert found.run["yield"] == approx(0.30)
    assert "negative_efficiency" in found.run["flags"]


def test_repeats_pool_by_time_and_the_blank_comes_off_before_the_dilution(tmp_path):
    files = {
        "f1.txt": export([1010, 110, 30], header="Count time: 10 s\n"),
        "f2.txt": export([3030, 330, 90], header="Count time: 30 s\n"),
        "s.txt": export([1020, 70, 24]),
        "b.txt": export([40, 40, 40], header="Count time: 40 s\n"),
        "samples.csv": (
            "file,run,stream,dilution\nf1.txt,r1,feed,50\nf2.txt,r1,feed,50\ns.txt,r1,supernatant,25\n"
            "b.txt,,blank,\n"
        ),
    }
    # Per second, less 1 for the blank: feed 100, 10, 2 times 50; supernatant 50, 2.5, 0.2 times 25.
    assert list(analyse(one_trial(tmp_path, files)).efficiency().grade_efficiency) == approx(
        [0.75, 0.875, 0.95]
    )


def test_a_thin_interval_is_not_measured_but_counts_in_the_yield(tmp_path):
    found = analyse(one_trial(tmp_path, {"f.txt": export([576, 72, 9]), "s.txt": export([288, 36, 0])}))
    assert list(found.efficiency().grade_efficiency.isna()) == [False, False, True]
    assert found.run["yield"] == approx(2 / 3)


def test_a_nozzle_machine_allows_for_the_supernatant_flow(tmp_path):
    files = FEED | {
        "s.txt": export([3200, 400, 50]),
        "runs.csv": "run,flow_L_h,supernatant_flow_L_h\nr1,300,240\n",
    }
    assert analyse(one_trial(tmp_path, files)).run["yield"] == approx(1 - 0.5 * 0.8)


def test_turbidity_yield_after_blank_and_dilution(tmp_path):
    sheet = (
        "run,stream,od,dilution\nr1,feed,0.21,4\nr1,supernatant,0.20,\nr1,supernatant,0.22,\n,blank,0.01,\n"
    )
    found = analyse(one_trial(tmp_path, {"turbidity.csv": sheet}))
    assert found.run.yield_od == approx(0.75)
    assert "yield_from_turbidity" in found.run["flags"]


def test_raw_files_win_over_a_recorded_yield(tmp_path):
    files = FEED | {"s.txt": export([3200, 400, 50]), "runs.csv": "run,flow_L_h,yield\nr1,300,0.7\n"}
    found = analyse(one_trial(tmp_path, files))
    assert found.run["yield"] == approx(0.5)
    assert "recorded_disagrees" in found.codes

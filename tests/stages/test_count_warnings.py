import math

import numpy as np
import pytest
from helpers import CONFIG, analyse, export, one_trial
from pytest import approx

EDGES = np.geomspace(1, 8, 17).round(4)
FEED = np.rint(3000 * np.exp(-0.5 * ((np.arange(16) - 6) / 1.8) ** 2))
SHEET = "file,run,stream,dilution\nf.txt,r1,feed,1\ns.txt,r1,supernatant,1\n"
PASSING = np.exp(-((0.4 * EDGES[1:]) ** 2))


def counts(values, header="Count time: 20 s\n"):
    return export(np.rint(values), EDGES, header)


def shares(values):
    return export(100 * values / values.sum(), EDGES, "").replace("Count", "Volume %")


CLEAN = {"f.txt": counts(FEED), "s.txt": counts(FEED * PASSING), "samples.csv": SHEET}
CASES = {
    "coincidence": {"f.txt": counts(FEED * 2)},
    "high_blank": {"b.txt": counts(FEED * 0.1), "samples.csv": SHEET + "b.txt,,blank,\n"},
    "repeats_scatter": {"g.txt": counts(FEED * 1.1), "samples.csv": SHEET + "g.txt,r1,feed,1\n"},
    "window_cut_off": {"f.txt": counts(np.roll(FEED, 8))},
    "outside_aperture": {"f.txt": counts(FEED, "Count time: 20 s\nAperture: 140 um\n")},
    "unlike_apertures": {
        "f.txt": counts(FEED, "Counted volume: 50 uL\nAperture: 30 um\n"),
        "s.txt": counts(FEED * PASSING, "Counted volume: 50 uL\nAperture: 48 um\n"),
    },
    "mixed_basis": {"f.txt": counts(FEED, "Counted volume: 0.05 mL\n")},
    "turbidity_nonlinear": {"turbidity.csv": "run,stream,od\nr1,feed,2.1\n"},
    "turbidity_disagrees": {"turbidity.csv": "run,stream,od\nr1,feed,0.6\nr1,supernatant,0.59\n"},
    "same_file": {"samples.csv": SHEET.replace("s.txt", "f.txt")},
    "repeated_file": {"samples.csv": SHEET + "f.txt,r1,feed,1\n"},
    "dilution_assumed": {"samples.csv": SHEET.replace("feed,1", "feed,")},
    "unlike_ranges": {"s.txt": export(np.rint(FEED * PASSING)[:8], EDGES[:9])},
}


def run(folder, files, **options):
    return analyse(
        one_trial(folder, CLEAN | files, CONFIG.replace("gsd: 1.45", "od_linear_limit: 1")), **options
    )


def test_clean_counts_raise_none(tmp_path):
    assert not run(tmp_path, {}).codes & set(CASES)


@pytest.mark.parametrize("code", CASES)
def test_each_warning(tmp_path, code):
    found = run(tmp_path, CASES[code])
    assert code in found.run["flags"]
    assert not found.errors


def test_a_time_and_a_volume_that_cannot_be_compared_give_no_yield(tmp_path):
    assert math.isnan(run(tmp_path, CASES["mixed_basis"]).run["yield"])


@pytest.mark.parametrize("source", ["runs.csv", "turbidity"])
def test_shares_take_their_yield_from_elsewhere(tmp_path, source):
    passed = float(FEED @ PASSING / FEED.sum())
    files = {"f.txt": shares(FEED), "s.txt": shares(FEED * PASSING)}
    if source == "turbidity":
        files["turbidity.csv"] = f"run,stream,od\nr1,feed,1\nr1,supernatant,{passed}\n"
    else:
        files["runs.csv"] = f"run,flow_L_h,yield\nr1,300,{1 - passed}\n"
    found = run(tmp_path, files, pages=True)
    curve = found.efficiency().dropna(subset="grade_efficiency")
    assert list(curve.grade_efficiency) == approx(list(1 - np.exp(-((0.4 * curve.upper_um) ** 2))))
    assert f"takes its yield from {source}" in found.page()


def test_shares_without_a_yield_give_no_curve(tmp_path):
    found = run(tmp_path, {"f.txt": shares(FEED), "s.txt": shares(FEED * PASSING)})
    assert "no_yield" in found.codes
    assert found.efficiency().empty

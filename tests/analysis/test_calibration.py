import math

from helpers import analyse, one_trial
from pytest import approx

HEAD = "run,flow_L_h,k,n,feed_median_um,yield,material,disc_position\n"


def campaign(folder, rows):
    return analyse(one_trial(folder, {"runs.csv": HEAD + rows}))


def test_one_q_gives_the_mean_and_no_slope(tmp_path):
    found = campaign(tmp_path, "a,300,0.8,2.0\nb,303,0.9,2.2\nc,300,0.82,2.4\nd,600,,,5,0.5,soya\n")
    line = found.table("calibration").set_index("parameter")
    assert list(line.intercept) == approx([0.84, 2.2])
    assert line.slope.isna().all()
    assert {"single_q", "q_extrapolated"} <= found.codes


def test_two_runs_give_a_line_but_no_interval(tmp_path):
    found = campaign(tmp_path, "a,200,0.9,2.6,1.5\nb,400,0.8,2.0,1.5\n")
    line = found.table("calibration").set_index("parameter")
    assert list(line.slope) == approx([-0.1 / math.log(2), -0.6 / math.log(2)])
    assert line[["slope_se", "intercept_se"]].isna().all(axis=None)
    assert found.runs.yield_predicted_se.isna().all()


def test_each_disc_position_needs_its_own_calibration(tmp_path):
    found = campaign(tmp_path, "a,200,0.9,2.6,,,,A\nb,400,0.8,2.0,,,,a\nc,300,,,5,0.6,soya,B\n")
    assert list(found.table("calibration").runs) == [2, 2]
    assert math.isnan(found.runs.sheared_median_um["t", "c"])
    assert "no calibration for rig, disc position B" in " ".join(found.table("problems").message)


def test_pairs_need_the_same_speed_and_q_unless_labelled(tmp_path):
    rows = (
        "run,feed_zone,flow_L_h,speed_rpm,yield,pair\nref,full-hermetic,400,9350,0.8,x\n"
        "near,b,418,9350,0.6,\n"
        "far,b,425,9350,0.6,\nslow,b,278.4,7800,0.6,\nforced,b,600,9350,0.4,x\n"
    )
    relative = analyse(one_trial(tmp_path, {"runs.csv": rows})).runs.relative_yield["t"]
    assert relative.dropna().to_dict() == approx({"near": 0.75, "forced": 0.5})

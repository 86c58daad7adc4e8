"""A material's `sheared_gsd`: the width of what reaches the discs."""

import math

import pytest
from helpers import CONFIG, TRIAL, analyse, one_trial
from pytest import approx

import centrilab
from centrilab import physics
from centrilab.campaign.config import open_campaign
from centrilab.errors import SetupError

WIDER = CONFIG.replace("# sheared_gsd: 1.6", "sheared_gsd: 1.8")
SPEED, CURVE = 9350 * math.pi / 30, centrilab.Curve(0.8, 2.0)


def true_yield(flow):
    """Of soya that reaches the discs with a median of 3 µm and a gsd of 1.8."""
    critical_um = 1e6 * physics.critical_size(flow / 3.6e6, 625.5173, 90, 1e-3)
    return centrilab.predicted_yield(centrilab.lognormal(3, 1.8), CURVE, critical_um)


@pytest.mark.parametrize("has_feed_gsd", [True, False])
def test_the_sheared_width_is_inverted_with_shown_and_predicted_with(tmp_path, has_feed_gsd):
    latex = "".join(f"l{flow},pvac,{flow},0.8,2,,\n" for flow in (200, 400))
    soya = "".join(f"s{flow},soya,{flow},,,{true_yield(flow)},6\n" for flow in (200, 300, 400))
    files = {
        "runs.csv": f"run,material,flow_L_h,k,n,yield,feed_median_um\n{latex}{soya}",
        "trial.yaml": f"{TRIAL}feed_zone: full-hermetic\n",
    }
    config = WIDER if has_feed_gsd else WIDER.replace("gsd: 1.4 # assumed\n", "\n")
    results = analyse(one_trial(tmp_path, files, config), pages=True)
    runs = results.runs.query("material == 'soya'")
    assert list(runs.sheared_median_um) == approx([3] * 3, 1e-4)
    assert list(runs.sheared_gsd) == [1.8] * 3 and "gsd used" in results.page()
    predictor = centrilab.Predictor(tmp_path, machine="rig", material="soya", speed=SPEED, discs=7)
    assert predictor.at(250 / 3.6e6).mass_yield == approx(true_yield(250), 1e-4)


def test_particles_that_do_not_break_have_no_sheared_width(tmp_path):
    with pytest.raises(SetupError, match="shear_sensitive"):
        open_campaign(one_trial(tmp_path, {}, WIDER.replace("shear_sensitive: true", "")))

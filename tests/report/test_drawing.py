"""Scales, looks and users' text in figures."""

import math
from xml.etree import ElementTree

import pytest
from helpers import TRIAL, analyse, one_trial

from centrilab.report.charts.chart import Chart, Panel, Series
from centrilab.report.charts.draw import draw
from centrilab.report.charts.run_points import distinct_looks
from centrilab.report.charts.scales import Axis, limits_around


@pytest.mark.parametrize(
    ("scale", "low", "middle", "high"),
    [("linear", -1, 1, 3), ("log", 0.1, 1, 10), ("probability", 15.8655, 84.1345, 99.865)],  # −1, 1 and 3 σ
)
def test_the_middle_of_a_scale_lies_halfway(scale, low, middle, high):
    assert Axis(scale, low, high, 1, 5).place([low, middle, high]) == pytest.approx([1, 3, 5], abs=1e-3)


@pytest.mark.parametrize("scale", ["linear", "log"])
@pytest.mark.parametrize(
    "values", [[0.5], [0.9991, 0.9994], [3e-7, 9e-7], [2e6, 9e7], [1e5, 1e5 + 3], [0, 1], [math.nan], []]
)
def test_an_axis_holds_its_values_and_each_label_says_where_it_stands(scale, values):
    low, high = limits_around(values, scale, 0.05)
    assert all(low < value < high for value in values if value > 0)
    ticks = Axis(scale, low, high, 0, 4).ticks(0.4)
    assert len(ticks) >= 2
    for value, label in ticks.items():
        assert float(label.replace("−", "-")) == pytest.approx(value, abs=1e-3 * (high - low))


@pytest.mark.parametrize("zones", [["a"] * 6, ["a", "a", "a", "b", "b", "b"], ["a", "b", "c"]])
def test_runs_differ_in_colour_and_in_black_and_white(zones):
    looks = distinct_looks(zones, {"a": 0, "b": 1, "c": 2})
    assert len({look.colour for look in looks}) == len(zones)
    assert len({(look.marker, look.fill) for look in looks}) == len(zones)


def test_a_figure_does_not_depend_on_those_drawn_before_it():
    first = Chart(
        "a", "", "x", [Panel("y", [Series("s", "points", [1, 2], [3, 4], error=[0.1, 0.2])])], False
    )
    other = Chart(
        "b", "", "d/d_c", [Panel("T", [Series("t", "line", [1, 90], [0, 1])])], False, x_scale="log"
    )
    before = draw(first, ["svg", "png", "pdf"])
    draw(other, ["svg"])
    assert draw(first, ["svg", "png", "pdf"]) == before


def test_control_characters_break_no_svg_and_missing_letters_are_named(tmp_path):
    runs = "run,flow_L_h,yield,k,n\nr1,300,0.8,0.9,2\n試験,400,0.7,0.8,2\n"
    results = analyse(
        one_trial(tmp_path, {"runs.csv": runs, "trial.yaml": TRIAL + 'feed_zone: "bell\\a"\n'}), pages=True
    )
    texts = ["".join(ElementTree.parse(path).getroot().itertext()) for path in results.folder.rglob("*.svg")]
    assert any("試験" in text for text in texts) and any("bell\ufffd" in text for text in texts)
    assert "font lacks 試 験" in results.page()

"""One sample on two instruments. The laser reads every size a tenth larger than the counter."""

import html
import re

import numpy as np
import pytest
from helpers import CONFIG, analyse, export, one_trial, read_trial
from scipy.stats import norm

GSD = 1.3
COUNTER = np.geomspace(0.6, 12, 81)
LASER = np.geomspace(0.2, 30, 121)


def counts(median, volume, edges=COUNTER):
    """The expected counts of a sample that is log-normal by volume."""
    shares = np.diff(norm.cdf(np.log(edges / median) / np.log(GSD)))
    return export(np.round(volume * shares / (edges[1:] * edges[:-1]) ** 1.5).astype(int), edges.round(5))


FILES = {
    "f.txt": counts(3, 1e6),
    "s.txt": counts(2.5, 4e5),  # so the counter's yield is 0.6
    "lf.txt": counts(3.3, 3e6, LASER),
    "ls.txt": counts(2.75, 9e5, LASER),  # and the laser's 0.7
    "blank.txt": counts(2.5, 1e5),
}
F, S = "f.txt,r1,feed,Counter", "s.txt,r1,supernatant,counter"
LF, LS = "lf.txt,r1,feed,Laser", "ls.txt,r1,supernatant,Laser"


def listing(*rows, heading="instrument"):
    return FILES | {"samples.csv": "\n".join([f"file,run,stream,{heading}", *rows])}


def captions(results):
    found = re.findall("<figcaption.*?</figcaption>", results.page(), re.DOTALL)
    return " ".join(html.unescape(" ".join(found)).split())


@pytest.mark.parametrize(
    ("rows", "captured"),
    [
        ((F, S, LF, LS), 0.6),
        ((LF, F, S, LS), 0.7),
        ((LF, F, S), 0.6),
        ((F, S, LF, LS, "blank.txt,,blank,Laser"), 0.6),
        ((F, S, LF, LS, "blank.txt,,blank,Counter"), 1 - 3 / 9),
        ((F, S, "blank.txt,,blank,"), 1 - 3 / 9),
    ],
)
def test_the_yield_is_from_the_first_instrument_with_all_streams_less_its_own_blank(tmp_path, rows, captured):
    assert read_trial(tmp_path, listing(*rows)).rows[0]["yield"] == pytest.approx(captured, abs=0.003)


def test_another_instrument_changes_no_number_and_gives_no_warning(tmp_path):
    plain = read_trial(tmp_path / "a", listing(F, S, heading="notes"))
    for index, rows in enumerate([(F, S), (F, LF, S, LS), (F, S, "f.txt,r1,feed,Copy")]):
        trial = read_trial(tmp_path / str(index), listing(*rows))
        assert (trial.numbers, trial.codes) == (plain.numbers, plain.codes)


def test_streams_on_different_instruments_give_no_yield_and_one_warning(tmp_path):
    trial = read_trial(tmp_path, listing(F, LS))
    assert "yield" not in trial.rows[0]
    assert trial.rows[0]["feed_median_um"] == pytest.approx(3, rel=0.01)
    assert "unlike_instruments" in trial.codes and "missing_stream" not in trial.codes


def test_a_gap_in_the_column_costs_no_result(tmp_path):
    trial = read_trial(tmp_path / "a", listing(F, "s.txt,r1,supernatant,"))
    assert trial.rows[0]["yield"] == pytest.approx(0.6, abs=0.003)
    assert "instrument_not_named" in trial.codes
    trial = read_trial(tmp_path / "b", listing(F, S, LF, LS, "blank.txt,,blank,"))
    assert trial.rows[0]["yield"] == pytest.approx(0.6, abs=0.003)
    assert "instrument_not_named" in trial.codes


def test_the_figure_and_the_table_show_both_instruments(tmp_path):
    files = listing(F, S, LF, heading="Gerät") | {"runs.csv": "run,flow_L_h,instrument\nr1,300,mine\n"}
    config = CONFIG + "aliases:\n  headings: {Gerät: instrument}\n"
    results = analyse(one_trial(tmp_path, files, config), pages=True)
    assert results.run.instrument == "mine"
    table = results.table("counts")
    assert table.columns[-1] == "instrument"
    assert table[["instrument", "used"]].values.tolist() == [
        ["Counter", True],
        ["Counter", True],
        ["Laser", False],
    ]
    assert table.off_by.isna().all()
    assert "measured on Laser, and run r1 is analysed with Counter" in results.page()
    points = results.csv("trials/t/figures/instruments.csv")
    for name, median in (("Counter (0.6 to 12 µm)", 3), ("Laser (0.2 to 30 µm)", 3.3)):
        curve = points[points.series.str.startswith(name)]
        assert len(curve) > 10
        assert list(curve.y) == pytest.approx(
            list(norm.sf(np.log(curve.x / median) / np.log(GSD))), abs=0.005
        )
    assert "the median on Laser is 1.10 times that on Counter" in captions(results)


def test_a_narrower_range_alone_moves_the_median_but_not_that_of_the_common_sizes(tmp_path):
    files = listing(F, S, LF) | {"lf.txt": counts(3, 1e6, np.geomspace(3, 12, 41))}
    text = captions(analyse(one_trial(tmp_path, files), pages=True))
    assert f"is {GSD ** norm.ppf(0.75):.2f} times that on Counter, and 1.00 times from 3 to 12 µm" in text


def test_many_samples_are_drawn_run_by_run_and_a_shared_one_once(tmp_path):
    runs = {"runs.csv": "run,flow_L_h\n" + "".join(f"r{n},300\n" for n in range(4))}
    rows = ["f.txt,,feed,Counter", "lf.txt,,feed,Laser"]
    for n in range(4):
        runs[f"s{n}.txt"] = counts(2.5, 4e5 + n * 1e4)
        rows.append(f"s{n}.txt,r{n},supernatant,Counter")
    shared = analyse(one_trial(tmp_path / "a", listing(*rows) | runs), pages=True)
    assert shared.csv("trials/t/figures/instruments.csv").series.nunique() == 2
    rows += [f"ls.txt,r{n},supernatant,Laser" for n in range(4)]
    many = analyse(one_trial(tmp_path / "b", listing(*rows) | runs), pages=True)
    assert not (many.folder / "trials/t/figures/instruments.svg").exists()
    assert many.csv("trials/t/figures/run_r3_instruments.csv").series.nunique() == 4

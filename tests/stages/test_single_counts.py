"""Each count can be seen, and left out."""

import numpy as np
import pytest
from helpers import analyse, export, one_trial
from pytest import approx

EDGES = np.geomspace(1, 16, 17).round(4)
FEED = np.rint(3000 * np.exp(-0.5 * ((np.arange(16) - 5) / 1.8) ** 2))
WOBBLE = np.arange(16) % 2  # so that repeats are no copies


def count(amounts, aperture=50):
    return export(np.rint(amounts), EDGES, f"Count time: 20 s\nAperture: {aperture} um\n")


def worked(folder, files=None, exclude="", pages=False):
    """Three counts each of a feed and of a supernatant that holds half of it. `exclude` is s2.txt's."""
    usual = {f"f{i}.txt": count(FEED + 2 * i * WOBBLE * (FEED > 500)) for i in (1, 2, 3)}
    usual |= {f"s{i}.txt": count(FEED / 2 + i * WOBBLE * (FEED > 500)) for i in (1, 2, 3)}
    rows = [f"{name},r1,{'feed' if name[0] == 'f' else 'supernatant'},10," for name in usual]
    rows[4] += exclude
    usual["samples.csv"] = "\n".join(["file,run,stream,dilution,exclude", *rows, ""])
    return analyse(one_trial(folder, usual | (files or {})), pages=pages)


def messages(results, code):
    return list(results.table("problems").query("code == @code").message)


def test_an_odd_count_is_named_first_and_marked_but_stays_in(tmp_path):
    results = worked(tmp_path, {"s2.txt": count(FEED / 4)}, pages=True)
    [message] = messages(results, "repeats_scatter")
    assert message.startswith("s2.txt gives a concentration 50 % below")
    counts = results.table("counts").set_index("file")
    assert counts.used.all() and list(counts.index[counts.odd]) == ["s2.txt"]
    assert counts.off_by["s2.txt"] == approx(-0.5, abs=0.005)
    assert counts.counts_per_s["s2.txt"] == approx(np.rint(FEED / 4).sum() / 20)
    assert results.run["yield"] == approx(1 - (0.5 + 0.25 + 0.5) / 3, abs=0.005)
    assert "odd: s2.txt" in results.page() and "until it is left out: s2.txt" in results.page()


def test_a_count_of_another_sample_is_named_by_its_sizes(tmp_path):
    [message] = messages(worked(tmp_path, {"s2.txt": count(np.roll(FEED, 1) / 2)}), "repeats_scatter")
    assert message.startswith("s2.txt has particles 19 % larger")  # one channel is 2^¼


@pytest.mark.parametrize("content", [count(FEED / 4), "not a count at all"])
def test_an_excluded_count_is_shown_and_not_used_even_if_it_cannot_be_read(tmp_path, content):
    results = worked(tmp_path, {"s2.txt": content}, exclude="blocked", pages=True)
    assert results.run["yield"] == approx(0.5, abs=0.003)
    assert not results.errors and "repeats_scatter" not in results.codes
    row = results.table("counts").set_index("file").loc["s2.txt"]
    assert (row.used, row.why_not) == (False, "blocked") and "blocked" in results.page()


@pytest.mark.parametrize("word", ["no", "N", "FALSE", "0", "NA", "-"])
def test_these_words_exclude_nothing(tmp_path, word):
    assert worked(tmp_path, exclude=word).table("counts").used.all()


def test_a_repeat_through_another_aperture_is_named_and_the_others_are_used(tmp_path):
    results = worked(tmp_path, {"s2.txt": count(FEED * 1.3, aperture=100)})
    assert (results.run.yield_source, results.run["yield"]) == ("counter", approx(0.5, abs=0.003))
    [message] = messages(results, "unlike_apertures")
    assert message.startswith("s2.txt") and "100 µm" in results.table("counts").why_not.dropna().item()


def test_a_copy_is_named_with_its_original_and_counts_once(tmp_path):
    copies = {"s1.txt": count(FEED / 2), "s2.txt": "Sample: two\n" + count(FEED / 2)}
    copied = worked(tmp_path / "copied", copies)
    assert "s2.txt is identical to s1.txt" in messages(copied, "repeated_file")[0]
    assert copied.run.yield_se == worked(tmp_path / "excluded", copies, exclude="copy").run.yield_se


def test_a_copy_in_another_run_is_named_but_a_shared_feed_is_one_row_with_no_run(tmp_path):
    files = {"f.txt": count(FEED), "s.txt": count(FEED / 2), "t.txt": count(FEED / 2)}
    files["runs.csv"] = "run,flow_L_h\nr1,300\nr2,400\n"
    files["samples.csv"] = "file,run,stream\nf.txt,,feed\ns.txt,r1,supernatant\nt.txt,r2,supernatant\n"
    results = analyse(one_trial(tmp_path, files))
    assert [message[:27] for message in messages(results, "same_file")] == [
        "t.txt is identical to s.txt",
        "s.txt is identical to t.txt",
    ]
    assert results.table("counts")[["file", "run"]].values.tolist() == [
        ["f.txt", ""],
        ["s.txt", "r1"],
        ["t.txt", "r2"],
    ]


def test_the_counts_of_a_refused_run_are_listed_as_unused(tmp_path):
    counts = worked(tmp_path, {"s2.txt": "not a count at all"}).table("counts")
    assert len(counts) == 6 and not counts.used.any() and counts.why_not.notna().all()


def test_an_excluded_reading_is_shown_and_not_used(tmp_path):
    sheet = "run,stream,od,exclude\nr1,feed,0.8,\nr1,supernatant,0.2,no\nr1,supernatant,0.7,fingerprint\n"
    results = analyse(one_trial(tmp_path, {"turbidity.csv": sheet}), pages=True)
    assert results.run.yield_od == approx(0.75)
    assert "reading of 0.7 is excluded: fingerprint" in results.page()


@pytest.mark.parametrize(
    ("limits", "captured", "code"),
    [
        ("2,", 0.7, None),
        (",4", 0.0, None),
        ("1.5,7", 0.5, None),
        ("20,30", 0.3, "size_limits_unused"),
        ("small,", 0.3, "column_not_read"),
    ],
)
def test_only_the_channels_between_the_size_limits_count(tmp_path, limits, captured, code):
    """Each class holds a third of the feed, and T is −0.5, 0.5 and 0.9."""
    files = {"f.txt": export([6400, 800, 100]), "s.txt": export([9600, 400, 10])}
    files["runs.csv"] = f"run,flow_L_h,size_min_um,size_max_um\nr1,300,{limits}\n"
    results = analyse(one_trial(tmp_path, files))
    assert results.run["yield"] == approx(captured, abs=1e-9) and not results.errors
    assert results.codes & {"size_limits_unused", "column_not_read"} == {code} - {None}


def test_a_coarse_blank_is_named_although_it_has_few_counts(tmp_path):
    files = {"f.txt": count(FEED), "s.txt": count(FEED / 2), "b.txt": count(15 * (np.arange(16) > 12))}
    files["samples.csv"] = "file,run,stream\nf.txt,r1,feed\ns.txt,r1,supernatant\nb.txt,,blank\n"
    [message] = messages(analyse(one_trial(tmp_path, files)), "high_blank")
    assert "b.txt" in message

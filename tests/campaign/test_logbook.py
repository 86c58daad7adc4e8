"""A logbook, name patterns and aliases stand in for the sheets, and `init` proposes them."""

import re
import shutil

import openpyxl
import pandas as pd
import pytest
import yaml
from helpers import A_COUNTS, ROOT, analyse, edit, export, write
from pytest import approx

from centrilab.campaign.config import open_campaign
from centrilab.campaign.file_names import NameReader, Reading
from centrilab.campaign.survey import survey
from centrilab.cli.check_command import check
from centrilab.cli.init_command import init
from centrilab.errors import SetupError
from centrilab.pipeline.execution import Execution

OLD = ROOT / "examples/old-folders"
NUMBERS = ["yield", "yield_se", "k", "n", "sheared_median_um", "feed_zone", "material"]
MACHINE = """\
machines: {rig: {outer_radius_m: 0.076, inner_radius_m: 0.036, half_angle_deg: 38}}
materials: {latex: {density_kg_m3: 1190}}
"""
PATTERNS = "file_names: ['{trial} {stream}{run}{repeat}.txt', '{trial} {stream}{repeat}.txt']\n"
ALIASES = "aliases: {stream: {F: feed, S: supernatant}}\n"
HEADINGS = (
    "Trial,Run,Machine,Material,Flow (L/h),Speed (rpm),Discs,Temp. (°C),Feed dilution,Supernatant dilution\n"
)
SMALL = {
    "config.yaml": f"{MACHINE}logbook: log.csv\n{PATTERNS}{ALIASES}",
    "log.csv": HEADINGS + "A,1,rig,latex,300,9000,7,20,10,5\nB,1,rig,latex,400,9000,7,20,10,1+1\n",
    "data/A/A F1a.txt": export(A_COUNTS),
    "data/A/A S1a.txt": export([3200, 400, 50]),
    "data/B/B F1a.txt": export(A_COUNTS),
    "data/B/B S1a.txt": export([1600, 200, 25]),
}


@pytest.fixture(scope="module")
def as_kept(tmp_path_factory):
    return analyse(shutil.copytree(OLD, tmp_path_factory.mktemp("kept") / "old"))


def said(results):
    return " ".join(results.table("problems").message)


def test_old_folders_run_as_they_are_and_find_their_truth(as_kept):
    truth = pd.read_csv(OLD / "truth.csv", dtype={"run": str}).set_index(["trial", "run"]).sort_index()
    assert as_kept.codes <= {"coincidence"}  # a supernatant was counted at over 1,000 a second
    assert ((as_kept.runs["yield"] - truth["yield"]).abs() < 3 * as_kept.runs.yield_se).all()
    assert list(as_kept.table("ranking").query("material == 'soya'").design) == [
        "full-hermetic",
        "hydro-hermetic",
    ]


def test_they_give_the_same_numbers_as_sheets_do(as_kept, tmp_path):
    campaign = shutil.copytree(OLD, tmp_path / "sheets")
    config = yaml.safe_load((OLD / "config.yaml").read_text())
    write(campaign, {"config.yaml": yaml.safe_dump({key: config[key] for key in ("machines", "materials")})})
    zones, materials = config["aliases"]["feed_zone"], {"latex": "pvac", "soya": "soya"}
    for trial, rows in pd.read_excel(OLD / "logbook.xlsx", header=2).groupby("Trial"):
        runs = rows.assign(feed_zone=rows.Inlet.map(zones), Material=rows.Material.map(materials))
        runs.filter(regex="^(?!Trial|Inlet|.* dilution)").to_csv(
            campaign / f"data/{trial}/runs.csv", index=False
        )
        samples = [f"{trial} B{repeat}.txt,,blank," for repeat in "abc"]
        for _, row in rows.iterrows():
            for stream in ("Feed", "Supernatant"):
                dilution = row[f"{stream} dilution"]
                samples += [
                    f"{trial} {stream[0]}{row.Run}{repeat}.txt,{row.Run},{stream},{dilution}"
                    for repeat in "abc"
                ]
        write(campaign, {f"data/{trial}/samples.csv": "\n".join(["file,run,stream,dilution", *samples, ""])})
    assert analyse(campaign).runs[NUMBERS].equals(as_kept.runs[NUMBERS])


def test_the_counts_may_all_lie_in_the_counters_own_folder(as_kept, tmp_path):
    campaign = shutil.copytree(OLD, tmp_path / "flat", ignore=shutil.ignore_patterns("data"))
    write(campaign / "data/Elzone", {path.name: path.read_bytes() for path in OLD.glob("data/*/*")})
    results = analyse(write(campaign, {"data/Elzone/readme.txt": "Counts of 1989"}))
    assert results.runs[NUMBERS].equals(as_kept.runs[NUMBERS]) and results.codes == as_kept.codes


def test_the_record_and_the_page_show_how_each_name_was_read(tmp_path, capsys):
    results = analyse(write(tmp_path, SMALL), pages=True)
    assert list(results.runs["yield"]) == approx([1 - 0.5 * 5 / 10, 1 - 0.25 * 2 / 10])
    check(tmp_path, with_record=True)
    for text in (capsys.readouterr().out, results.page("A")):
        assert "as the supernatant of run 1 in trial A, by the pattern" in text


def test_an_edit_to_one_row_is_out_of_date_for_that_trial_alone(tmp_path):
    analyse(write(tmp_path, SMALL))
    edit(tmp_path / "log.csv", "400", "450")
    assert [(job.step, job.trial) for job in Execution(tmp_path, pages=False).out_of_date] == [("bin", "B")]


def test_a_trials_own_sheets_win_and_the_logbook_adds_what_they_lack(tmp_path):
    own = {
        "log.csv": SMALL["log.csv"] + "A,2,rig,latex,500,9000,7,20,1,1\n",
        "data/A/runs.csv": HEADINGS.removeprefix("Trial,") + "1,rig,latex,350,9000,7,20,10,5\n",
        "data/A/samples.csv": "file,run,stream\nA S1a.txt,2,supernatant\nA F1a.txt,,feed\n",
    }
    results = analyse(write(tmp_path, SMALL | own))
    assert list(results.runs.flow_L_h["A"]) == [350, 500] and results.runs["yield"]["A", "2"] == approx(0.5)
    assert "350 by runs.csv, line 2" in said(results) and "300 by log.csv, line 2" in said(results)


def test_a_trial_in_the_logbook_needs_no_folder(tmp_path):
    log = "trial,run,machine,material,flow_L_h,speed_rpm,discs,temperature_C,yield\n"
    log += "../x,1,rig,latex,300,9000,7,20,0.6\n"
    results = analyse(write(tmp_path, {"config.yaml": f"{MACHINE}logbook: log.csv\n", "log.csv": log}))
    assert results.runs["yield"]["../x", "1"] == 0.6


@pytest.mark.parametrize("name", ["A/A F9a.txt", "A/A F12a.txt", "A/feed.txt", "C F1a.txt"])
def test_a_count_that_fits_no_pattern_or_no_run_is_named_and_not_used(tmp_path, name):
    results = analyse(
        write(tmp_path, SMALL | {f"data/{name}": export([9, 9, 9]), "data/A/notes.txt": "Rain."})
    )
    assert (
        name.rpartition("/")[2] in results.table("problems").query("code == 'file_unmatched'").message.item()
    )
    assert results.runs["yield"]["A", "1"] == approx(0.75)


def test_a_name_that_can_be_read_in_two_ways_gets_both(tmp_path):
    results = analyse(
        write(tmp_path, SMALL | {"log.csv": SMALL["log.csv"] + "A,1a,rig,latex,500,9000,7,20,1,1\n"})
    )
    assert "the feed of run 1 in trial A, or as the feed of run 1a in trial A" in said(results)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("{run}", "{rnu}", r"'\{rnu\}' is not understood"),
        ("{run}", "{run", "is not understood"),
        ("{stream}{run}", "{run}", "needs a"),
        ("S: supernatant", "S: supernatent", "Did you mean 'supernatant'"),
        ("log.csv", "lag.csv", "lag.csv: was not found"),
    ],
)
def test_a_wrong_setting_stops_with_its_cause(tmp_path, old, new, cause):
    edit(write(tmp_path, SMALL) / "config.yaml", old, new)
    with pytest.raises(SetupError, match=cause):
        survey(open_campaign(tmp_path))


@pytest.mark.parametrize(
    ("pattern", "path", "reading"),
    [
        ("{trial}/{stream}_{run}_x{dilution}.csv", "old/T1/FEED_2_x2.5.CSV", ("T1", "2", "feed", 2.5)),
        ("{run}-{stream}*", "T1/counts/12-feed again.txt", ("T1", "12", "feed", None)),
        ("*{trial}*{stream}{repeat}.txt", "1989 T12 sedimenta.txt", ("T12", "", "sediment", None)),
        ("{stream}{run}.txt", "T1/notes1.txt", None),
    ],
)
def test_a_pattern_fits_the_end_of_a_path(pattern, path, reading):
    streams = {"feed": "feed", "s": "supernatant", "sediment": "sediment"}
    reader = NameReader([pattern], {"T1": ["1", "2", "12"], "T12": ["1"]}, streams)
    assert reader.read(path, "T1")[1] == ([Reading(*reading)] if reading else [])


def test_an_alias_for_a_heading_keeps_the_headings_own_unit(tmp_path):
    edit(write(tmp_path, SMALL) / "config.yaml", "aliases: {", "aliases: {headings: {Pump: flow_L_h}, ")
    edit(tmp_path / "log.csv", "Flow (L/h)", "Pump (L/min)")
    assert list(analyse(tmp_path).runs.flow_L_h) == approx([300 * 60, 400 * 60])


def test_init_leaves_only_the_machine_and_materials_to_fill_in(as_kept, tmp_path, capsys):
    campaign = shutil.copytree(OLD, tmp_path / "bare", ignore=shutil.ignore_patterns("config.yaml"))
    init(campaign, False)
    printed = capsys.readouterr().out
    assert f"read {len(list(OLD.glob('data/*/*')))} names" in printed and "It has no latex yet" in printed
    assert not list(campaign.glob("data/*/*.csv"))
    assert "file_names: # guessed" in (campaign / "config.yaml").read_text()
    edit(campaign / "config.yaml", "  pvac:", "  latex:")
    assert analyse(campaign).runs[NUMBERS[:4]].equals(as_kept.runs[NUMBERS[:4]])


@pytest.mark.parametrize(
    "names",
    [
        ("data/{t}/{t}_feed_{r}_{i}.txt", "data/{t}/{t}_sup_{r}_{i}.txt", "data/{t}/{t}_blank_{i}.txt"),
        ("data/{t}/run{r}-F-{i}.csv", "data/{t}/run{r}-S-{i}.csv", "data/{t}/BG-{i}.csv"),
        (
            "data/counter/{t}-{r} in x10 ({i}).txt",
            "data/counter/{t}-{r} out x5 ({i}).txt",
            "data/counter/{t} blank ({i}).txt",
        ),
    ],
)
def test_init_makes_out_other_habits(tmp_path, names):
    book = openpyxl.Workbook()
    for row in (["Trial", "Run", "Flow (L/h)"], *([t, r, 300] for t in ("K7", "K8") for r in (1, 2))):
        book.active.append(row)
    book.save(tmp_path / "Trials 1989.xlsx")
    expected = {}
    for name, stream in zip(names, ("feed", "supernatant", "blank"), strict=True):
        for t, r, i in ((t, r, i) for t in ("K7", "K8") for r in "12" for i in "123"):
            expected[name.format(t=t, r=r, i=i)] = (t, "" if stream == "blank" else r, stream)
    init(write(tmp_path, dict.fromkeys(expected, export(A_COUNTS))), False)
    sources = survey(open_campaign(tmp_path)).trials.values()
    read = {
        (source.root / file.file).resolve(): file.reading[:3] for source in sources for file in source.named
    }
    assert read == {(tmp_path / name).resolve(): reading for name, reading in expected.items()}


@pytest.mark.parametrize("folder", ["A", "counter"])
@pytest.mark.parametrize(("beaker", "share"), [("S1", 0.5), ("F", 1)])
def test_doing_as_the_warning_says_leaves_out_a_count_that_no_sheet_lists(tmp_path, folder, beaker, share):
    files = {name: SMALL[name] for name in ("config.yaml", "log.csv", "data/B/B F1a.txt", "data/B/B S1a.txt")}
    for name, level in (("F", 1), ("S1", 0.5)):
        for index, repeat in enumerate("abc"):
            files[f"data/{folder}/A {name}{repeat}.txt"] = export([10 * level * n + index for n in A_COUNTS])
    files[f"data/{folder}/A {beaker}b.txt"] = export([5 * share * n for n in A_COUNTS])
    message = said(analyse(write(tmp_path, files)))
    assert "the headings `file`, `run`, `stream` and `exclude`" in message
    cells = re.search(r"Under them write `(.*?)`, (?:`(.*?)`|nothing), `(.*?)` and your reason", message)
    sheet = f"file,run,stream,exclude\n{','.join(cells.groups(''))},blocked\n"
    results = analyse(write(tmp_path, {"data/A/samples.csv": sheet}))
    assert "repeats_scatter" not in results.codes and not results.errors
    assert results.runs["yield"]["A", "1"] == approx(1 - 0.5 * 5 / 10, abs=0.001)

"""`diff` and `what-if`. The expected values follow from Stokes's law and from the edits themselves."""

import json
import math
import shutil

import pytest
from helpers import CONFIG, TRIAL, analyse, command, edit, example, write
from pytest import approx

import centrilab
from centrilab.changes.wording import brief_lines, report_lines

ZONES = ("full-hermetic", "hydro-hermetic")


def pairs_of_runs(factor):
    """Four pairs, in which the second design's yield is about `factor` times the first's."""
    lines = ["run,flow_L_h,feed_zone,yield"]
    for flow, captured, noise in ((200, 0.8, 1.0), (300, 0.7, 1.01), (400, 0.6, 0.99), (500, 0.5, 1.0)):
        lines += [
            f"a{flow},{flow},{ZONES[0]},{captured}",
            f"b{flow},{flow},{ZONES[1]},{captured * factor * noise}",
        ]
    return "\n".join(lines) + "\n"


@pytest.fixture
def campaign(tmp_path):
    files = {"trial.yaml": TRIAL.replace("pvac", "soya"), "runs.csv": pairs_of_runs(0.9)}
    write(write(tmp_path / "mine", {"config.yaml": CONFIG}) / "data/T1", files)
    shutil.copytree(analyse(tmp_path / "mine").folder, tmp_path / "before")
    return tmp_path / "mine"


def since_before(campaign):
    return centrilab.diff_results(campaign.parent / "before", analyse(campaign).folder)


def test_the_same_results_differ_in_nothing(campaign):
    differences = since_before(campaign)
    assert (differences.inputs, differences.conclusions, differences.changes) == ([], [], [])
    assert brief_lines(differences) == []


def test_a_corrected_cell_is_traced_to_its_file(campaign):
    edit(campaign / "data/T1/runs.csv", "full-hermetic,0.8", "full-hermetic,0.81")
    analyse(campaign)
    answer = json.loads(command("diff", campaign.parent / "before", campaign, "--json").stdout)
    assert answer["inputs"] == ["The file runs.csv of trial T1 changed."]
    [change] = [entry for entry in answer["changes"] if entry["column"] == "yield"]
    assert change == {
        "table": "runs", "trial": "T1", "run": "a200", "column": "yield", "old": 0.8, "new": 0.81, "se": None,
        "simulated": False,
    }  # fmt: skip
    assert answer["conclusions"] == []


def test_two_designs_that_change_places_are_one_row_and_a_conclusion(campaign):
    write(campaign / "data/T1", {"runs.csv": pairs_of_runs(1.1)})
    differences = since_before(campaign)
    [ranking] = [entry for entry in differences.conclusions if "ranking" in entry.sentence]
    assert ranking.kind == "flipped"
    assert "from full-hermetic, hydro-hermetic to hydro-hermetic, full-hermetic" in ranking.sentence
    [ratio] = [
        entry for entry in differences.changes if (entry.table, entry.column) == ("differences", "ratio")
    ]
    assert (ratio.old, ratio.new) == approx((1 / 0.9, 1 / 1.1), rel=1e-3)
    sizes = [entry.in_errors or 0 for entry in differences.changes if not entry.is_of_an_error]
    assert sizes == sorted(sizes, reverse=True) and sizes[0] > 10
    assert 2 < len(brief_lines(differences)) <= 5


def test_a_setting_and_a_new_trial_are_each_named_once(campaign):
    edit(campaign / "config.yaml", "density_kg_m3: 1092", "density_kg_m3: 1101")
    write(campaign / "data/T2", {"trial.yaml": TRIAL, "runs.csv": "run,flow_L_h,yield\nr1,300,0.5\n"})
    differences = since_before(campaign)
    assert differences.inputs == [
        "The setting materials.soya.density_kg_m3 changed from 1092 to 1101.",
        "The trial T2 is new.",
    ]
    assert "  New: 1 run (T2 r1)." in report_lines(differences)


def test_results_without_a_record_of_their_inputs_say_so(campaign):
    (campaign.parent / "before/inputs.csv").unlink()
    lines = report_lines(since_before(campaign))
    assert "old results do not record their inputs" in lines[0]
    assert "No input differs." not in lines


@pytest.mark.parametrize("content", [None, b"", b"trial;run\nT1;a200\n", b"trial,run,yield\nT1,a2"])
def test_a_folder_that_holds_no_whole_results_is_named(campaign, content):
    table = campaign.parent / "before/tables/runs.csv"
    table.unlink() if content is None else table.write_bytes(content)
    with pytest.raises(centrilab.InputError, match=r"before.*runs\.csv"):
        since_before(campaign)


@pytest.mark.slow
def test_a_run_ends_with_what_changed(campaign):
    write(campaign / "data/T1", {"runs.csv": pairs_of_runs(1.1)})
    after_usual = command("run", campaign, "--tables-only").stdout.partition("Open ")[2].splitlines()[1:]
    assert after_usual[0] == "Since the last run: The file runs.csv of trial T1 changed."
    assert "ranking" in after_usual[1] and len(after_usual) <= 5
    assert "Since" not in command("run", campaign, "--tables-only").stdout


def test_a_denser_precipitate_scales_every_sheared_median_and_no_ratio(tmp_path):
    campaign = example(tmp_path, "A1", "WS14", "WS15", "WS17")
    files = {path: path.read_bytes() for path in campaign.rglob("*") if path.is_file()}
    [differences] = centrilab.what_if(campaign, {"materials.soya.density_kg_m3": 1101})
    medians = [entry for entry in differences.changes if entry.column == "sheared_median_um"]
    assert len(medians) > 6
    assert [entry.new / entry.old for entry in medians] == approx(
        [math.sqrt(90 / 99)] * len(medians), rel=1e-5
    )
    assert not [entry for entry in differences.changes if entry.column == "ratio"]
    assert not differences.conclusions
    assert {path: path.read_bytes() for path in campaign.rglob("*") if path.is_file()} == files


@pytest.mark.parametrize(
    ("key", "value", "old", "new"),
    [
        ("materials.pvac.density_kg_m3", 1200, "1190", "1200"),
        ("analysis.estimator", "thesis", "estimator: weighted", "estimator: thesis"),
    ],
)
def test_what_if_gives_what_the_edit_itself_gives(tmp_path, key, value, old, new):
    campaign = example(tmp_path / "mine", "simulated-latex-1", "simulated-precipitate")
    shutil.copytree(analyse(campaign).folder, tmp_path / "before")
    [tried] = centrilab.what_if(campaign, {key: value})
    edit(campaign / "config.yaml", old, new)
    assert tried.changes and tried.changes == since_before(campaign).changes


def test_one_machine_changes_though_yaml_shares_its_block_with_another(campaign):
    [tried] = centrilab.what_if(campaign, {"machines.bsb7.outer_radius_m": 0.08})
    assert len(tried.inputs) == 1 and not tried.changes


def test_a_run_with_a_density_of_its_own_is_said_to_keep_it(campaign):
    write(
        campaign / "data/T1", {"runs.csv": "run,flow_L_h,yield,density_kg_m3\na,200,0.5,1100\nb,300,0.4,\n"}
    )
    [tried] = centrilab.what_if(campaign, {"materials.soya.density_kg_m3": 1101})
    assert "has no effect on 1 run" in tried.notes[0]


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ("materials.soya.densty=1101", "Did you mean 'materials.soya.density_kg_m3'"),
        ("materials.soja.gsd=1.5", "Did you mean 'materials.soya.gsd'"),
        ("materials.soya.gsd=wide", "materials.soya.gsd"),
        ("materials.soya.gsd", "KEY=VALUE"),
    ],
)
def test_a_change_that_cannot_be_made_is_refused(campaign, entry, words):
    assert words in command("what-if", campaign, "--set", entry, status=2).stderr


def test_each_assumption_and_each_trial_is_tried_in_turn(tmp_path):
    campaign = example(tmp_path / "mine", "A1", "WS18", "WS20")
    answer = json.loads(command("what-if", campaign, "--json", "--plot", tmp_path / "moves.svg").stdout)
    moves = {entry["tried"]: entry for entry in answer["tried"]}
    viscous = moves["soya: viscosity 1.1 mPa s for 1"]["largest_moves"]
    assert (viscous["Sheared median"], viscous["Yield"]) == approx((math.sqrt(1.1) - 1, 0), abs=1e-5)
    assert any("is gone" in sentence for sentence in moves["without trial A1"]["conclusions"])
    assert "without trial WS18" in (tmp_path / "moves.svg").read_text()

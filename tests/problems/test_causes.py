"""One cause is said once, on the pages and on the command line."""

import pytest
from helpers import CONFIG, TRIAL, analyse, write

from centrilab.cli.check_command import check
from centrilab.pipeline.execution import Execution
from centrilab.problems.causes import causes
from centrilab.problems.log import Problem

TRIALS = "tuvw"


def files_with(fault, trial):
    """Three runs, whose names and files are the trial's own."""
    runs = [f"{trial}{number}" for number in (1, 2, 3)]

    def sheet(headings, row):
        return "\n".join([headings, *(row.format(run) for run in runs), ""])

    listed = {"samples.csv": sheet("file,run,stream", "{0}.txt,{0},feed")}
    faults = {
        "is not in config.yaml. Known: bsb7": {"trial.yaml": TRIAL.replace("rig", "nowhere")},
        "is not in config.yaml. Known: pvac": {"runs.csv": sheet("run,flow_L_h,material", "{},300,clay")},
        "no value for flow_L_h": {"runs.csv": sheet("run,yield", "{},0.5")},
        "was not found": listed,
        "has no size channels": listed | {f"{run}.txt": "hello\n" for run in runs},
        "the stream must be one of": {"turbidity.csv": sheet("run,stream,od", "{},foam,1")},
        "is listed twice": {"runs.csv": sheet("run,flow_L_h", "{0},300\n{0},400")},
    }
    return {"trial.yaml": TRIAL, "runs.csv": sheet("run,flow_L_h", "{},300")} | faults[fault]


@pytest.mark.parametrize(
    "words, rows",
    [
        ("is not in config.yaml. Known: bsb7", 4),
        ("is not in config.yaml. Known: pvac", 4),
        ("no value for flow_L_h", 4),
        ("was not found", 12),
        ("has no size channels", 12),
        ("the stream must be one of", 12),
        ("is listed twice", 12),
    ],
)
def test_a_cause_in_every_run_of_many_trials_is_said_once(tmp_path, capsys, words, rows):
    for trial in TRIALS:
        write(tmp_path / "data" / trial, files_with(words, trial))
    assert check(write(tmp_path, {"config.yaml": CONFIG}), False) == 1
    checked = capsys.readouterr().err
    results = analyse(tmp_path, pages=True)
    ran = "\n".join(Execution(tmp_path, True).outcome.first_errors)
    index = (results.folder / "index.html").read_text()
    for text in (checked, ran, index):
        assert text.count(words) == 1 and "12 runs in 4 trials" in text
    assert "t (runs t1, t2, t3), u (runs u1, u2, u3), v (runs v1, v2, v3) and 1 more" in ran
    assert results.page("u").count(words) == 1
    assert results.errors.count(words) == rows
    check(tmp_path, False, each=True)
    assert capsys.readouterr().err.count(words) == rows


def error(message, run="a"):
    return Problem("t", run, "error", "bad_value", "runs.csv", f"runs.csv, {message}")


@pytest.mark.parametrize(
    "first, second, count",
    [
        ("line 2, column 'k': -3 must be above zero.", "line 9, column 'k': -0.5 must be above zero.", 1),
        ("line 2, column 'k': -3 must be above zero.", "line 2, column 'n': -3 must be above zero.", 2),
        ("line 2: the machine '1' is not known.", "line 3: the machine '2' is not known.", 2),
        ("line 2: 'x' is not known. Did you mean 'y'?", "line 3: 'x' is not known.", 1),
    ],
)
def test_what_tells_causes_apart(first, second, count):
    assert len(causes([error(first), error(second, "b")])) == count


def test_a_frequent_cause_does_not_hide_a_rare_one(tmp_path):
    for trial in "abcdefg":
        write(tmp_path / "data" / trial, files_with("was not found", trial))
    write(tmp_path / "data" / "z", files_with("no value for flow_L_h", "z"))
    analyse(write(tmp_path, {"config.yaml": CONFIG}))
    outcome = Execution(tmp_path, False).outcome
    frequent, rare = outcome.first_errors
    assert "21 runs in 7 trials" in frequent and "no value for flow_L_h" in rare and outcome.errors == 22

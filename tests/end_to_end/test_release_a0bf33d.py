"""What release a0bf33d stored and documented keeps working. This file uses only public names and commands.

A later release may add arguments, columns, keys, files and rows. It may not change this test.
"""

import csv
import doctest
import inspect
import json
import re
import shlex
import shutil
import subprocess
import sys
import tarfile
from concurrent.futures import ThreadPoolExecutor
from operator import attrgetter
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

import centrilab

pytestmark = pytest.mark.slow

RELEASE = Path(__file__).resolve().parents[1] / "data" / "releases" / "a0bf33d"
COMMANDS = json.loads((RELEASE / "commands.json").read_text(encoding="utf-8"))
INTERFACE = json.loads((RELEASE / "interface.json").read_text(encoding="utf-8"))

# These must still be there, but a better method or wording may change what they say.
FREE_KEYS = {
    "yield_low",
    "yield_high",
    "removal_low",
    "removal_high",
    "extrapolated",
    "warnings",
    "notes",
    "breakup_source",
}
FREE_COLUMNS = {
    *("sheared_median_se_um", "sheared_median_low_um", "sheared_median_high_um", "interval_omits"),
    *("median_ratio_se", "joint_median_se_um", "shape_median_se_um"),
    *("ratio_low", "ratio_high", "yield_ratio_low", "yield_ratio_high"),
    *("format", "message"),
}
# A ratio of designs is now fitted to all matched sets together, not to its own pairs alone.
FREE_IN_FILE = {"differences.csv": {"verdict", "ratio", "yield_ratio"}, "ranking.csv": {"ratio"}}
# Errors from counts hold the scatter that their repeats show, and a calibration's the shift between days.
# Only the simulated trial has counts. Its errors are free, and so is how well each curve fits under them.
FREE_IF_COUNTED = re.compile(r".*_se(_um)?|covariance|scatter|left_out_error|delta_aic|residual|fit_error")
# The errors are the fit's weights, so what is fitted may move, by its stored error or by 1 %.
FITTED = {
    *("k", "n", "d50_um", "sharpness", "fit_r", "grade_efficiency_fitted", "slope", "intercept"),
    *("curve_k", "curve_n", "yield_predicted", "rc", "supernatant_median_predicted_um"),
    *("sheared_median_um", "median_ratio", "curve_d50_um", "steepness", "bypass"),
}
FREE_CODES = {"negative_efficiency"}
# Its q is just over 1.25 times the highest calibrated, where the lines in ln q need no longer be followed.
FAR_RUN = {"trial": "breakup", "run": "600"}
# The scatter is a small difference of fitted k, which carry the processor's rounding.
# The release's own code moves it by 3e-8 from one OPENBLAS_CORETYPE to another.
ROUNDING = {"scatter": 2e-7}
# A row is known by whichever of these columns it has.
ROW_NAMES = {
    *("trial", "run", "machine", "material", "feed_zone", "disc_position", "speed_rpm", "parameter"),
    *("model", "design", "against", "code", "curve", "size_um"),
}
RUN = '--machine bsb7 --material pvac --discs 7 --speed "9350 rpm" --temperature "16 degC" --median "1.5 um"'


def command(line, folder):
    """What `centrilab LINE` prints, having ended with status 0."""
    arguments = [sys.executable, "-m", "centrilab", *shlex.split(line)]
    done = subprocess.run(arguments, cwd=folder, capture_output=True, encoding="utf-8", timeout=600)
    assert done.returncode == 0, f"{line}\n{done.stdout}{done.stderr}"
    return done.stdout


def commands(lines, folder):
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(lambda line: command(line, folder), lines))


def unpacked(folder):
    with tarfile.open(RELEASE / "campaign.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder


def assert_holds(answer, stored, where, tolerance=1e-4, rounding=1e-9):
    """The answer has all that the stored JSON value has, and perhaps more."""
    if isinstance(stored, dict):
        assert set(stored) <= set(answer), where
        if stored.get("extrapolated") and "speed_rpm" in stored:  # by the law, far outside the calibrated q
            return
        for key in set(stored) - FREE_KEYS:
            assert_holds(answer[key], stored[key], f"{where}: {key}", tolerance)
    elif isinstance(stored, list):
        assert len(answer) >= len(stored), where
        for item, stored_item in zip(answer, stored, strict=False):
            assert_holds(item, stored_item, where, tolerance)
    elif isinstance(stored, float):
        assert answer == approx(stored, rel=tolerance, abs=rounding), where
    else:
        assert answer == stored, where


def parsed(cell):
    """A number, a list or an object where the cell holds one, and else its text."""
    try:
        return json.loads(cell, parse_int=float)
    except ValueError:
        return cell


def read_table(path):
    with path.open(encoding="utf-8", newline="") as file:
        reader = csv.DictReader(file)
        rows = list(reader)
        return set(reader.fieldnames), rows


def assert_same_table(path, stored_path):
    columns, rows = read_table(path)
    stored_columns, stored_rows = read_table(stored_path)
    assert stored_columns <= columns, path
    names = sorted(ROW_NAMES & stored_columns)
    by_name = {tuple(row[name] for name in names): row for row in rows}
    pinned = stored_columns - FREE_COLUMNS - FREE_IN_FILE.get(path.name, set()) - {"flags"}
    for stored in stored_rows:
        if stored.get("code") in FREE_CODES:
            continue
        key = tuple(stored[name] for name in names)
        assert key in by_name, f"{path} lacks the row {key}"
        row = by_name[key]
        tolerance = 0.02 if FAR_RUN.items() <= stored.items() else 1e-4
        is_counted = stored.get("simulated") == "true"
        for column in pinned:
            where, rounding = f"{path} {key} {column}", ROUNDING.get(column, 1e-9)
            if is_counted and FREE_IF_COUNTED.fullmatch(column):
                assert bool(row[column]) == bool(stored[column]), where
                continue
            if is_counted and column in FITTED and stored[column]:
                se = stored.get(re.sub(r"(_um)?$", r"_se\1", column, count=1)) or 0
                rounding = max(float(se), 0.01 * abs(float(stored[column])))
            assert_holds(parsed(row[column]), parsed(stored[column]), where, tolerance, rounding)
        for flag in set(re.findall(r"\w+", stored.get("flags", ""))) - FREE_CODES:
            assert flag in row["flags"], f"{path} {key}"


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """The results as the release left them."""
    return unpacked(tmp_path_factory.mktemp("stored")) / "results"


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """The example, as the folder `demo` of an otherwise empty one."""
    folder = tmp_path_factory.mktemp("documented")
    command("init demo --example", folder)
    return folder / "demo"


@pytest.fixture(scope="module")
def example(demo):
    """The variables that the documented Python example leaves, and its report of what differed."""
    text = (RELEASE / "example.txt").read_text(encoding="utf-8")
    test = doctest.DocTestParser().get_doctest(text, {}, "example", "example.txt", 0)
    differences = []
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(demo)
        doctest.DocTestRunner(verbose=False).run(test, out=differences.append, clear_globs=False)
    return test.globs, "".join(differences)


def test_the_stored_campaign_opens_with_its_results_in_place(tmp_path, stored):
    results = unpacked(tmp_path) / "results"
    command("check", tmp_path)
    command("run", tmp_path)
    for pattern in ("tables/*.csv", "trials/*/*.csv", "writeup/*.csv"):
        for path in stored.glob(pattern):
            assert_same_table(results / path.relative_to(stored), path)
    for pattern in ("index.html", "trials/*/report.html", "writeup/*.tex"):
        for path in stored.glob(pattern):
            assert (results / path.relative_to(stored)).stat().st_size
    sheets, stored_sheets = (
        openpyxl.load_workbook(folder / "campaign.xlsx").sheetnames for folder in (results, stored)
    )
    assert set(stored_sheets) <= set(sheets)


def test_the_stored_inputs_alone_give_the_stored_tables(tmp_path, stored):
    shutil.rmtree(unpacked(tmp_path) / "results")
    tables = centrilab.run_campaign(tmp_path, tables_only=True)
    assert {path.stem for path in stored.glob("tables/*.csv")} <= set(tables)
    for pattern in ("tables/*.csv", "trials/*/*.csv"):
        for path in stored.glob(pattern):
            assert_same_table(tmp_path / "results" / path.relative_to(stored), path)


def test_another_campaign_predicts_the_same_from_the_stored_calibration(tmp_path, stored):
    shutil.copy(stored / "tables/calibration.csv", tmp_path)
    shutil.copytree(stored.parent / "data/WS14", tmp_path / "data/WS14")
    config = (stored.parent / "config.yaml").read_text(encoding="utf-8")
    config = config.replace("# calibration: ../latex/results/tables/", "calibration: ")
    (tmp_path / "config.yaml").write_text(config.replace("  rig: *bsb7\n", ""), encoding="utf-8")
    answer = json.loads(command(f'predict . {RUN} --flow "300 L/h" --json', tmp_path))
    assert_holds(answer, COMMANDS["calibrated"], "predict")


def test_the_documented_python_example(example):
    variables, differences = example
    assert not differences and "latex" in variables


@pytest.mark.usefixtures("example")  # which brings the campaign up to date
def test_the_documented_commands(demo):
    folder = demo.parent
    shutil.copy(RELEASE / "tracer.csv", folder / "log.csv")
    documented = COMMANDS["documented"]
    lines = [f"{line} --json" for line in documented]
    *printed, _ = commands([*lines, 'simulate plan --count-time "60 s"'], folder)
    for (line, stored_answer), text in zip(documented.items(), printed, strict=True):
        # The best flow lies on a flat peak, so a search may end a little to either side.
        assert_holds(json.loads(text), stored_answer, line, 5e-3 if "--remove" in line else 1e-4)
    for name in ("yield.svg", "tracer.svg", "plan/config.yaml", "plan/truth.yaml", "plan/truth.csv"):
        assert (folder / name).stat().st_size


def test_every_command_keeps_its_flags(tmp_path):
    flags = INTERFACE["flags"]
    for name, text in zip(flags, commands([f"{name} --help" for name in flags], tmp_path), strict=True):
        assert set(flags[name]) <= set(re.findall(r"--?[\w-]+", text)), name


def test_every_public_name_takes_the_calls_that_it_took():
    for name, stored_arguments in INTERFACE["names"].items():
        value = attrgetter(name)(centrilab)
        assert name.split(".")[0] in centrilab.__all__
        if stored_arguments is None:
            continue
        signature = inspect.signature(value)
        positional = [argument for argument, kind, _ in stored_arguments if kind == "POSITIONAL_OR_KEYWORD"]
        keywords = {argument: argument for argument, kind, _ in stored_arguments if kind == "KEYWORD_ONLY"}
        bound = signature.bind(*positional, **keywords).arguments
        assert all(bound[argument] == argument for argument in positional), name
        required = {argument: None for argument, kind, default in stored_arguments if default is None}
        if not any(kind.startswith("VAR_") for _, kind, _ in stored_arguments):
            signature.bind(**required)
        for argument, _, default in stored_arguments:
            if default is not None and not default.startswith("<"):
                assert repr(signature.parameters[argument].default) == default, f"{name}: {argument}"


def test_results_keep_their_listed_attributes(example):
    variables, _ = example
    run = variables["run"]
    pulse = [time**2 * 0.85**time for time in range(150)]
    listed = [
        (
            centrilab.lognormal(2.0, 1.4),
            "edges_um amounts basis centres_um shares undersize per_decade gsd to percentile mean",
        ),
        (run, "mass_yield yield_se curve efficiency feed supernatant warnings"),
        (run.curve, "k n k_se n_se covariance x50"),
        (
            variables["latex"].at(variables["flow"]),
            "flow mass_yield yield_low yield_high extrapolated supernatant solids warnings",
        ),
        (
            centrilab.residence_times(range(150), pulse),
            "time exit_age baseline mean variance t99 dispersion_number warnings",
        ),
        (centrilab.physics.efficiency_factor("disc-stack"), "value low high"),
    ]
    for result, names in listed:
        assert [name for name in names.split() if not hasattr(result, name)] == []
    assert issubclass(centrilab.InputError, ValueError)
    assert issubclass(centrilab.UndeterminedError, ValueError)
    assert issubclass(centrilab.RangeWarning, Warning)

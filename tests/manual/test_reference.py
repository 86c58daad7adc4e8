"""The reference explains every key, column and option, and the site refuses a dead link."""

import io
import re
import shutil
import subprocess
import sys
from importlib.util import find_spec

import openpyxl
import pytest
from ext import commands, config_keys, result_columns
from ext.allowed_values import allowed_values
from ext.attribute_docs import attribute_docs
from helpers import ROOT

from centrilab.campaign.config import Analysis, Config
from centrilab.campaign.draft_workbook import draft_workbook
from centrilab.campaign.machines import Machine
from centrilab.campaign.sheets.columns import CURVE, LOGBOOK, RUNS, SAMPLES, TURBIDITY
from centrilab.campaign.sheets.meanings import MEANINGS
from centrilab.campaign.sheets.rows import Spelling
from centrilab.campaign.trial_settings import SETTING_KEYS, TracerSettings, TrialSettings
from centrilab.instruments.layout import Disc
from centrilab.simulation.truth import Truth

needs_docs = pytest.mark.skipif(not find_spec("myst_parser"), reason="needs the extra `docs`")


def with_blocks(model):
    yield model
    for block in filter(None, map(config_keys.block_of, model.model_fields.values())):
        yield from with_blocks(block)


def test_every_key_has_a_meaning():
    models = [model for top in (Config, TracerSettings, Truth) for model in with_blocks(top)]
    assert Disc in models
    for model in models:
        meanings = attribute_docs(model)
        assert [key for key in model.model_fields if not meanings.get(key, "").endswith(".")] == [], model
    assert set(SETTING_KEYS) <= {*attribute_docs(TrialSettings), *attribute_docs(Spelling)}


@pytest.mark.parametrize(
    ("model", "key", "words"),
    [
        (Analysis, "intervals", "a whole number, from 1 to 1,000"),
        (Analysis, "estimator", "one of `weighted`, `thesis`"),
        (Analysis, "regressors", "a list of up to 6, each text"),
        (Machine, "outer_radius_m", "a number, above 0 and below 2.5"),
        (Disc, "start_radius_m", "a number, above 0 and below 1"),
    ],
)
def test_the_allowed_values_are_those_of_the_model(model, key, words):
    field = model.model_fields[key]
    assert allowed_values(field.annotation, field.metadata) == words


@pytest.mark.parametrize("kind", [RUNS, LOGBOOK, SAMPLES, TURBIDITY, CURVE], ids=lambda kind: kind.stem)
def test_every_input_column_has_a_meaning(kind):
    assert set(MEANINGS[kind.stem]) == set(kind.columns)
    assert all(meaning.endswith(".") for meaning in MEANINGS[kind.stem].values())


@pytest.mark.parametrize("kind", [RUNS, SAMPLES], ids=lambda kind: kind.stem)
def test_a_drafts_hints_are_short_enough_for_excel(kind):
    book = openpyxl.load_workbook(io.BytesIO(draft_workbook(kind.stem, list(kind.columns), [], {})))
    hints = {hint.promptTitle: hint.prompt for hint in book.worksheets[0].data_validations.dataValidation}
    assert set(hints) == set(kind.columns)
    assert all(len(hint) <= 255 and hint.endswith(".") for hint in hints.values())
    assert kind is SAMPLES or hints["flow_L_h"].startswith("The feed's flow, in L/h.")


@needs_docs
def test_every_command_and_option_has_help():
    listed = dict(commands.commands())
    assert "centrilab sigma bottle" in listed
    for path, command in listed.items():
        unexplained = [
            entry.name for entry in command.params if (entry.help or "Such as").startswith("Such as")
        ]
        assert command.help and not unexplained, path


def test_every_table_and_column_of_the_example_is_in_the_reference(worked):
    page = "\n\n".join(result_columns.parts())
    sections = {section.split()[0]: section for section in page.split("\n## ")}
    files = [*worked.folder.glob("tables/*.csv"), *worked.folder.glob("trials/*/*.csv")]
    assert len(files) > 10
    for file in files:
        name = re.sub("trials/.*/", "trials/TRIAL/", file.relative_to(worked.folder).as_posix())
        columns = file.read_text(encoding="utf-8").partition("\n")[0].split(",")
        ours = columns[: columns.index("flags") + 1] if file.stem == "runs" else columns
        assert [column for column in ours if f"`{column}`" not in sections[name]] == [], name


@needs_docs
@pytest.mark.slow
def test_the_site_refuses_dead_links_and_no_others(tmp_path):
    docs = tmp_path / "docs"
    for folder in ("ext", "theme"):
        shutil.copytree(ROOT / "docs" / folder, docs / folder)
    shutil.copy(ROOT / "docs/conf.py", docs)
    (tmp_path / "workflow").mkdir()
    (tmp_path / "config.yaml").write_text("trials: data\n")
    (tmp_path / "README.md").write_text("# Read me\n")
    alive = ["other.md#a-heading", "#start", "../workflow", "../config.yaml", "../README.md#read-me"]
    dead = ["gone1.md", "other.md#gone2", "#gone3", "../gone4", "../gone5.yaml", "../README.md#gone6"]
    links = "\n\n".join(f"[link]({target})" for target in [*alive, *dead])
    (docs / "index.md").write_text(f"# Start\n\n{links}\n\n```{{toctree}}\nother\n```\n")
    (docs / "other.md").write_text("# Other\n\n## A heading\n")
    site = tmp_path / "site"
    done = subprocess.run(
        [sys.executable, "-m", "sphinx", "--quiet", "--fail-on-warning", docs, site],
        capture_output=True,
        text=True,
    )
    warned = {int(line) for line in re.findall(r"index\.md:(\d+):", done.stderr)}
    assert done.returncode == 1
    assert [target for index, target in enumerate([*alive, *dead]) if 3 + 2 * index in warned] == dead
    assert {file.name for file in site.glob("_downloads/*/*")} == {"config.yaml", "README.md"}

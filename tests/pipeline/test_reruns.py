"""After any edit, a rerun gives what a run from cold gives, and does little that it need not."""

import random
import shutil
import zipfile
from itertools import groupby

import matplotlib
import pytest
from helpers import Results, analyse, command, edit, jobs_of, write

from centrilab.pipeline.execution import Execution
from centrilab.report.pages import gallery

CONFIG = """\
machines:
  rig: {inner_radius_m: 0.036, outer_radius_m: 0.076, half_angle_deg: 35}
analysis: {reference_feed_zone: gentle}
report: {width_mm: 120}
materials:
  latex: {density_kg_m3: 1190, gsd: 1.45}
  floc: {density_kg_m3: 1300, gsd: 1.4, shear_sensitive: true}
"""
TRIAL = "machine: rig\nmaterial: {}\nspeed_rpm: 9350\ndiscs: 7\ntemperature_C: 20\nfeed_median_um: {}\n"
FILES = {
    "config.yaml": CONFIG,
    "data/a/trial.yaml": TRIAL.format("latex", 1.5),
    "data/a/runs.csv": "run,flow_L_h,yield,k,n,lot\n"
    "1,200,0.8,0.86,2.6,Wax\n2,300,0.64,0.8,2.3,Wax\n3,500,0.47,0.75,1.9,Wax\n",
    "data/b/trial.yaml": TRIAL.format("floc", 5.5),
    "data/b/runs.csv": "run,feed_zone,flow_L_h,yield\n1,gentle,400,0.78\n2,rough,400,0.59\n",
    "data/c/trial.yaml": TRIAL.format("yeast", 4),  # which the config lacks at first
    "data/c/runs.csv": "run,flow_L_h,yield\n1,400,0.9\n",
}


def add_material(root, name):
    edit(root / "config.yaml", "materials:\n", f"materials:\n  {name}: {{density_kg_m3: 1110, gsd: 1.3}}\n")


def damage_pictures(root):
    for path in (root / "results/.work").rglob("*.pictures"):
        path.write_bytes(path.read_bytes().replace(b"\x05", b"\x06"))
    (root / "results/trials/b/figures/yield.svg").unlink()


EDITS = [
    lambda root, number: edit(root / "data/a/runs.csv", "0.86", f"0.9{number}"),
    lambda root, number: edit(root / "data/b/runs.csv", "0.59", f"0.6{number}"),
    lambda root, number: edit(root / "data/a/runs.csv", "\n2,", f"\nsecond{number},"),
    lambda root, number: edit(root / "config.yaml", "1190", f"12{number}0"),
    lambda root, number: edit(root / "config.yaml", "1300", f"131{number}"),
    lambda root, number: edit(root / "config.yaml", "width_mm: 120", f"width_mm: 13{number}, style: print"),
    lambda root, number: edit(root / "config.yaml", "zone: gentle", "zone: rough"),
    lambda root, number: add_material(root, "yeasts"),  # which an error suggests
    lambda root, number: add_material(root, "yeast"),  # which ends that error
    lambda root, number: add_material(root, "wax"),  # which makes a column look like the material
    lambda root, number: write(root, {f"data/old{number}.zip": "in no trial"}),
    lambda root, number: shutil.copytree(root / "data/b", root / f"data/b{number}"),
    lambda root, number: damage_pictures(root),
]


def rerun(root):
    """Do each job whose receipt does not hold when its turn comes, and give them."""
    work, done = Execution(root, pages=True), []
    for _, jobs in groupby(jobs_of(work), key=lambda job: job.step):
        out_of_date = Execution(root, pages=True).out_of_date
        for job in filter(out_of_date.__contains__, jobs):
            assert not work.do(job)
            done.append(job)
    return done


def content(path):
    """A file's bytes. A workbook's hold the time, so its parts stand for it."""
    if path.suffix != ".xlsx":
        return path.read_bytes()
    with zipfile.ZipFile(path) as parts:
        return {name: parts.read(name) for name in parts.namelist() if name != "docProps/core.xml"}


def published(root):
    files = [path.relative_to(root) for path in (root / "results").rglob("*") if path.is_file()]
    return {path: content(root / path) for path in files if not {".work", "logs"} & set(path.parts)}


@pytest.fixture
def campaign(tmp_path):
    write(tmp_path / "warm", FILES)
    rerun(tmp_path / "warm")
    return tmp_path / "warm"


@pytest.mark.slow
def test_after_each_random_edit_a_rerun_equals_a_run_from_cold(campaign, tmp_path):
    rng = random.Random(5)
    for index, change in enumerate(rng.sample(EDITS, len(EDITS))):
        change(campaign, rng.randrange(10))
        rerun(campaign)
        cold = shutil.copytree(campaign, tmp_path / f"cold{index}", ignore=shutil.ignore_patterns("results"))
        analyse(cold, pages=True)
        warm = published(campaign)
        expected = published(cold)
        differing = [path for path in warm.keys() | expected.keys() if warm.get(path) != expected.get(path)]
        assert not differing, f"edit {EDITS.index(change)}"


@pytest.mark.slow
def test_batches_give_the_same_and_leave_nothing_to_do(campaign, tmp_path):
    code = "import centrilab.pipeline.rules as r; r.MOST_SINGLE_TRIALS, r.BATCHES = 2, 2\n"
    code += "from centrilab.cli.app import main; main()"
    batched = write(tmp_path / "batched", FILES)
    command("-c", code, "run", batched, program="python", status=1)
    assert published(batched) == published(campaign)
    assert (batched / "results/.work/batches/fit.log").is_file()
    assert not Execution(batched, pages=True).out_of_date


@pytest.mark.parametrize("name", ["tables/runs.csv", "trials/a/report.html", ".work/trials/a/fit.json"])
def test_a_result_that_was_edited_at_the_same_size_is_written_again(campaign, name):
    path = campaign / "results" / name
    whole = path.read_bytes()
    path.write_bytes(whole.replace(b"0.86", b"0.68"))
    assert path.read_bytes() != whole and rerun(campaign)
    assert path.read_bytes() == whole


def test_a_calibration_that_appears_in_a_named_folder_is_noticed(campaign, tmp_path):
    lender = tmp_path / "lender"
    table = (campaign / "results/tables/calibration.csv").read_bytes()
    write(lender, {"results/tables/calibration.csv": table})
    edit(campaign / "config.yaml", "35}", "35, calibration: ../lender}")
    rerun(campaign)
    before = Results(campaign).runs.sheared_median_um["b", "1"]
    edit(write(tmp_path / "other", FILES) / "data/a/runs.csv", "0.86", "0.99")
    write(lender, {"calibration.csv": analyse(tmp_path / "other").tables()["calibration.csv"]})
    assert rerun(campaign) and Results(campaign).runs.sheared_median_um["b", "1"] != before


def test_a_users_matplotlibrc_changes_no_figure(campaign, tmp_path):
    with matplotlib.rc_context(
        {"lines.linewidth": 9, "text.color": "red", "savefig.bbox": "tight", "font.weight": "bold"}
    ):
        analyse(write(tmp_path / "styled", FILES), pages=True)
    assert published(tmp_path / "styled") == published(campaign)


def test_an_unused_material_costs_no_job(campaign):
    add_material(campaign, "yeast")
    rerun(campaign)
    add_material(campaign, "chalk")
    assert rerun(campaign) == []


def test_a_new_calibration_redraws_only_the_figures_that_show_it(campaign, monkeypatch):
    drawn = []
    real_draw = gallery.draw
    monkeypatch.setattr(
        gallery, "draw", lambda chart, *rest: drawn.append(chart.name) or real_draw(chart, *rest)
    )
    write(campaign, {"data/d/trial.yaml": TRIAL.format("latex", 1.5)})
    write(campaign, {"data/d/runs.csv": "run,flow_L_h,yield,k,n\n1,400,0.5,0.7,2\n"})
    rerun(campaign)
    assert drawn.count("curves") == 1 and drawn.count("sheared_feed") == 1  # the new trial's, and b's

"""Building small campaigns, and running them."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from centrilab.campaign.config import open_campaign
from centrilab.campaign.survey import survey
from centrilab.cli.simulate_command import write_campaign
from centrilab.pipeline.execution import Execution
from centrilab.pipeline.store import TRIAL_STEPS, Job
from centrilab.report.tables.result_tables import run_rows
from centrilab.simulation.truth import Truth
from centrilab.stages.bin.bin_trial import bin_trial
from centrilab.stages.fit.fit_trial import fit_trial

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "tests" / "data"
SHARED = ROOT.parent / "shared"
BIN = Path(sys.executable).parent
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference files in ../shared are absent")

CONFIG = (ROOT / "config.yaml").read_text()
TRIAL = "machine: rig\nmaterial: pvac\nspeed_rpm: 9350\ndiscs: 7\ntemperature_C: 20\n"
# Sample A: each class holds a third of the volume.
A_EDGES, A_COUNTS = [1, 2, 4, 8], [6400, 800, 100]


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def export(counts, edges=A_EDGES, header="Count time: 20 s\n"):
    rows = "".join(
        f"{low}\t{high}\t{count}\n" for low, high, count in zip(edges, edges[1:], counts, strict=False)
    )
    return f"{header}\nLower (um)\tUpper (um)\tCount\n{rows}"


def one_trial(folder, files, config=CONFIG):
    """A campaign with the trial `t`, whose run r1 has the files f.txt and s.txt unless told otherwise."""
    usual = {"trial.yaml": TRIAL, "runs.csv": "run,flow_L_h\nr1,300\n"}
    if "f.txt" in files:
        usual["samples.csv"] = "file,run,stream\nf.txt,r1,feed\ns.txt,r1,supernatant\n"
    write(folder / "data" / "t", usual | files)
    return write(folder, {"config.yaml": config})


def example(folder, *trials, config=CONFIG):
    """A copy of the example campaign, or of some of its trials."""
    for trial in trials or [path.name for path in (ROOT / "data").iterdir()]:
        shutil.copytree(ROOT / "data" / trial, folder / "data" / trial)
    return write(folder, {"config.yaml": config})


def simulated(folder, config="", **truth):
    """A simulated campaign. `config` holds more lines for its `analysis`."""
    write_campaign(folder, Truth(**truth))
    edit(folder / "config.yaml", "analysis:\n", f"analysis:\n{config}")
    return folder


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new))


class Results:
    def __init__(self, campaign):
        self.folder = campaign / "results"

    def csv(self, path):
        names = dict.fromkeys(("trial", "run", "flags", "message", "file"), str)
        table = pd.read_csv(self.folder / path, dtype=names, keep_default_na=False, na_values=[""])
        return table.fillna({name: "" for name in names if name in table})

    def table(self, name):
        return self.csv(f"tables/{name}.csv")

    @property
    def runs(self):
        return self.table("runs").set_index(["trial", "run"]).sort_index()

    @property
    def run(self):
        return self.table("runs").iloc[0]

    @property
    def codes(self):
        return set(self.table("problems").code)

    @property
    def errors(self):
        return " | ".join(self.table("problems").query("severity == 'error'").message)

    def efficiency(self, trial="t"):
        return self.csv(f"trials/{trial}/grade_efficiency.csv")

    def page(self, trial="t"):
        return (self.folder / "trials" / trial / "report.html").read_text()

    def tables(self):
        return {path.name: path.read_bytes() for path in (self.folder / "tables").glob("*.csv")}

    def times(self):
        files = (path for path in self.folder.rglob("*") if path.is_file() and ".work" not in path.parts)
        return {path.relative_to(self.folder).as_posix(): path.stat().st_mtime_ns for path in files}


def jobs_of(work):
    """Every job, in the order in which the Snakefile's files have the rules."""
    files = re.findall(r'include: "(.*)"', (ROOT / "Snakefile").read_text())
    steps = re.findall(r'CAMPAIGN.do\("(\w+)"', "".join((ROOT / name).read_text() for name in files))
    wanted = [step for step in steps if work.pages or step != "report"]
    return [Job(step, trial) for step in wanted for trial in (work.trials if step in TRIAL_STEPS else [""])]


def analyse(campaign, pages=False):
    """Every job of the workflow, in this process and without Snakemake."""
    work = Execution(campaign, pages)
    for job in jobs_of(work):
        fault = work.do(job)
        crash = work.store.read(job.file("error"))
        assert not fault and not crash, f"{fault}\n{(crash or b'').decode()}"
    return Results(campaign)


class ReadTrial:
    """One trial, read and fitted in memory."""

    def __init__(self, campaign):
        opened = open_campaign(campaign)
        config = opened.config
        trial = fit_trial(bin_trial(survey(opened).trials["t"], config), config.materials, config.analysis)
        self.log, self.inputs, self.rows = trial.log, trial.inputs, run_rows(trial)
        self.codes = {problem.code for problem in trial.log.problems}
        self.numbers = [
            {name: str(value) for name, value in row.items() if name != "flags"} for row in self.rows
        ]


def read_trial(folder, files, config=CONFIG):
    """As `one_trial`, where a sheet in any format takes the place of the usual one."""
    one_trial(folder, files, config)
    for stem in ("runs", "samples"):
        if any(name.startswith(f"{stem}.") for name in files) and f"{stem}.csv" not in files:
            (folder / f"data/t/{stem}.csv").unlink()
    return ReadTrial(folder)


def command(*arguments, program="centrilab", status=0, **options):
    done = subprocess.run(
        [BIN / program, *map(str, arguments)], capture_output=True, text=True, timeout=600, **options
    )
    assert "Traceback" not in done.stdout + done.stderr, done.stderr
    assert done.returncode == status, done.stdout + done.stderr
    return done

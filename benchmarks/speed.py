"""How close the pipeline comes to this machine's limit, on simulated campaigns. Linux only.

python benchmarks/speed.py [reruns] [runs] [limit] [thousand] [ten-thousand]    # these parts, or else all
"""

import io
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path
from statistics import median

from centrilab.cli.simulate_command import write_campaign
from centrilab.pipeline.bundle import bundle
from centrilab.simulation.truth import Truth

CORES = 2
RELEASE = "d43c191"
BIN = Path(sys.executable).parent
PLAIN_LOOP = """
import sys
from pathlib import Path
sys.path.insert(0, sys.argv[2])
from helpers import analyse
analyse(Path(sys.argv[1]), pages=True)
"""


def worker_peak(parent):
    """The highest peak of memory so far, in MB, among a process's children."""
    peaks = [0.0]
    try:
        for task in Path(f"/proc/{parent}/task").iterdir():
            for child in (task / "children").read_text().split():
                peaks += [
                    int(kB) / 1024
                    for kB in re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{child}/status").read_text())
                ]
    except OSError:  # it has just ended
        pass
    return max(peaks)


def timed(*command, watch=False, cwd=None):
    """Wall time, and the peak memory of a worker."""
    start, peak = time.perf_counter(), 0.0
    process = subprocess.Popen(
        list(map(str, command)), cwd=cwd, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    while watch and process.poll() is None:
        peak = max(peak, worker_peak(process.pid))
        time.sleep(0.05)
    assert process.wait() == 0, command
    return time.perf_counter() - start, peak


def campaign(root, trials):
    """Four runs and 27 size files a trial. A quarter of the trials are of a material that breaks."""
    write_campaign(root / str(trials), Truth(trials=trials - trials // 4, breaking_trials=trials // 4))
    return root / str(trials)


def cleared(folder):
    for name in ("results", ".snakemake"):
        shutil.rmtree(folder / name, ignore_errors=True)
    return folder


def run(folder, *options, watch=False):
    return timed(BIN / "centrilab", "run", folder, "--cores", CORES, *options, watch=watch)


def tables(folder):
    return {path.name: path.read_bytes() for path in (folder / "results/tables").iterdir()}


def say(what, ratio, target, at_least=False):
    missed = ratio < target if at_least else ratio > target
    print(
        f"{what:<62}{ratio:6.2f}  ({'at least' if at_least else 'at most'} {target}){'  MISSED' * missed}",
        flush=True,
    )


def run_release(root, folder):
    """The time that the last release takes, from this checkout's history and with the same libraries."""
    source = root / RELEASE
    archive = subprocess.run(["git", "archive", RELEASE], cwd=bundle(), capture_output=True, check=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(source, filter="data")
    timed(sys.executable, "-m", "compileall", "centrilab", cwd=source)
    return timed(sys.executable, "-m", "centrilab", "run", folder, "--cores", CORES, cwd=source)[0]


def replace_in(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def reruns(root):
    folder = campaign(root, 60)
    pairs = [(run_release(root, cleared(folder)), run(cleared(folder))[0]) for _ in range(5)]
    released, cold = map(median, zip(*pairs, strict=True))
    ratios = sorted(ours / theirs for theirs, ours in pairs)
    print(f"60 trials take {cold:.0f} s, and {released:.0f} s with {RELEASE}.")
    print(f"In five alternating pairs, the ratio is {ratios[0]:.2f} to {ratios[-1]:.2f}.")
    say(f"60 trials from cold, over {RELEASE}", median(ratios), 1.2)
    before = tables(folder)["calibration.csv"]
    replace_in(folder / "data/simulated-latex-1/runs.csv", ",300", ",310")
    say("An edit that moves the calibration, over cold", run(folder)[0] / cold, 0.45)
    assert tables(folder)["calibration.csv"] != before
    replace_in(folder / "config.yaml", "materials:\n", "materials:\n  unused: {density_kg_m3: 1100}\n")
    say("A material that no run uses is added, over cold", run(folder)[0] / cold, 0.2)


def many_runs(root):
    seconds = {}
    for runs in (100, 400):
        folder = root / f"runs{runs}"
        flows = [200 + 3 * index for index in range(100)]
        write_campaign(folder, Truth(trials=1, breaking_trials=0, flows_L_h=flows, repeats=1))
        repeat_runs(folder / "data/simulated-latex-1", runs // 100)
        seconds[runs] = run(folder)[0]
    print(f"One trial of 400 runs takes {seconds[400]:.0f} s.")
    say("Its page, in MB", next(folder.rglob("report.html")).stat().st_size / 1e6, 5)
    say("Time per run, 400 runs over 100", seconds[400] / 4 / seconds[100], 1.3)


def repeat_runs(trial, times):
    """Give each run of a trial this many times, under new names and with its own files."""
    for sheet in trial.glob("*.csv"):
        heading, *rows = sheet.read_text().splitlines()
        copies = [re.sub(r"\br(\d+)", rf"r{copy}x\1", row) for copy in range(times) for row in rows]
        sheet.write_text("\n".join([heading, *copies, ""]))
    for path in list(trial.glob("counts/r[0-9]*")):
        for copy in range(times):
            shutil.copy(path, path.with_name(f"r{copy}x{path.name[1:]}"))
        path.unlink()


def small_trials(root, trials):
    """Two runs a trial, whose yields, k and n were recorded."""
    folder = root / f"small{trials}"
    write_campaign(folder, Truth(trials=1, breaking_trials=0))
    settings = (folder / "data/simulated-latex-1/trial.yaml").read_text()
    shutil.rmtree(folder / "data")
    for number in range(trials):
        trial = folder / f"data/t{number}"
        trial.mkdir(parents=True)
        (trial / "trial.yaml").write_text(settings)
        shift = number % 11 / 1000
        rows = (
            f"a,200,0.81,{0.855 + shift},{2.6 + shift},1.55\nb,500,0.47,{0.75 - shift},{1.85 + shift},1.55\n"
        )
        (trial / "runs.csv").write_text(f"run,flow_L_h,yield,k,n,feed_median_um\n{rows}")
    return folder


def ten_thousand(root):
    short, least = run(small_trials(root, 1000), "--tables-only", watch=True)
    long, most = run(small_trials(root, 10_000), "--tables-only", watch=True)
    print(f"With --tables-only, 1,000 small trials take {short:.0f} s and 10,000 take {long:.0f} s.")
    say("Time per trial, 10,000 small trials over 1,000", long / 10 / short, 1.3)
    say(f"Peak memory of a worker, 10,000 over 1,000 ({least:.0f} MB)", most / least, 1.3)


def limit(root):
    imports = median(
        timed(sys.executable, "-c", "import pandas, lmfit, matplotlib.pyplot")[0] for _ in range(5)
    )
    hundred, twenty, small = (campaign(root, trials) for trials in (100, 20, 24))
    loop, expected = timed(sys.executable, "-c", PLAIN_LOOP, hundred, bundle() / "tests")[0], tables(hundred)
    cold = run(cleared(hundred))[0]
    assert tables(hundred) == expected, "speed changed a number"
    print(f"The import takes {imports:.1f} s, and 100 trials take {cold:.0f} s.")
    say("100 trials from cold, over the plain loop divided by the cores", cold / (loop / CORES), 1.4)
    short = run(twenty)[0]
    say("One more trial, over the import", (cold - short) / 80 / imports, 0.4)
    run(small)
    say(
        "Nothing to do with 24 trials, over the import",
        median(run(small)[0] for _ in range(5)) / imports,
        1.5,
    )
    replace_in(hundred / "data/simulated-precipitate-1/runs.csv", ",300", ",310")
    say("An edit to one trial of 100, over cold", run(hundred)[0] / cold, 0.25)


def thousand(root):
    twenty = campaign(root, 20)
    short = run(twenty)[0]
    usual = ["--workflow-profile", "none", "--scheduler", "greedy", "--cores", CORES]
    separate = timed(BIN / "snakemake", "-s", bundle() / "Snakefile", "-d", cleared(twenty), *usual)[0]
    say("20 trials: one process per job, over ours", separate / short, 5, at_least=True)
    cold, memory = run(campaign(root, 100), watch=True)
    long, most = run(campaign(root, 1000), watch=True)
    say("Time per trial, 1,000 trials over 100", long / 10 / cold, 1.3)
    say(f"Peak memory of a worker, 1,000 trials over 100 ({memory:.0f} MB)", most / memory, 1.3)
    size = (root / "1000/results/index.html").stat().st_size / 1e6
    print(f"1,000 trials take {long / 60:.1f} min; their index.html has {size:.1f} MB.")


PARTS = {
    "reruns": reruns,
    "runs": many_runs,
    "limit": limit,
    "thousand": thousand,
    "ten-thousand": ten_thousand,
}

if __name__ == "__main__":
    os.environ |= dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"), "1")
    for part in sys.argv[1:] or PARTS:
        with tempfile.TemporaryDirectory() as name:
            PARTS[part](Path(name))

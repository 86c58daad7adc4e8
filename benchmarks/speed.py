"""How close the pipeline comes to this machine's limit, on simulated campaigns. Linux only.

python benchmarks/speed.py [--quick]    # --quick leaves out the 1,000 trials and the process per job
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from centrilab.cli.simulate_command import write_campaign
from centrilab.pipeline.bundle import bundle
from centrilab.simulation.truth import Truth

CORES = 2
BIN = Path(sys.executable).parent
PLAIN_LOOP = """
import sys
from pathlib import Path
from centrilab.pipeline.execution import Execution
from centrilab.pipeline.store import STEP_ORDER, TRIAL_STEPS
work = Execution(Path(sys.argv[1]), pages=True)
for step in STEP_ORDER:
    for trial in work.trials if step in TRIAL_STEPS else [""]:
        assert not work.do(step, trial)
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


def timed(*command, watch=False):
    """Wall time, and the peak memory of a worker."""
    start, peak = time.perf_counter(), 0.0
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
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


def run(folder, watch=False):
    return timed(BIN / "centrilab", "run", folder, "--cores", CORES, watch=watch)


def tables(folder):
    return {path.name: path.read_bytes() for path in (folder / "results/tables").iterdir()}


def say(what, ratio, target, at_least=False):
    missed = ratio < target if at_least else ratio > target
    print(
        f"{what:<62}{ratio:6.2f}  ({'at least' if at_least else 'at most'} {target}){'  MISSED' * missed}",
        flush=True,
    )


def main(root, quick):
    os.environ |= dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"), "1")
    imports = median(
        timed(sys.executable, "-c", "import pandas, lmfit, matplotlib.pyplot")[0] for _ in range(5)
    )
    hundred, twenty, small = (campaign(root, trials) for trials in (100, 20, 24))
    loop, expected = timed(sys.executable, "-c", PLAIN_LOOP, hundred)[0], tables(hundred)
    cold, memory = run(cleared(hundred), watch=True)
    assert tables(hundred) == expected, "speed changed a number"
    print(
        f"The import takes {imports:.1f} s; 100 trials take {cold:.0f} s, with {memory:.0f} MB in a worker."
    )
    say("100 trials from cold, over the plain loop divided by the cores", cold / (loop / CORES), 1.4)
    short = run(twenty)[0]
    if not quick:
        usual = ["--workflow-profile", "none", "--scheduler", "greedy", "--cores", CORES]
        separate = timed(BIN / "snakemake", "-s", bundle() / "Snakefile", "-d", cleared(twenty), *usual)[0]
        say("20 trials: one process per job, over ours", separate / short, 5, at_least=True)
    say("One more trial, over the import", (cold - short) / 80 / imports, 0.4)
    run(small)
    say(
        "Nothing to do with 24 trials, over the import",
        median(run(small)[0] for _ in range(5)) / imports,
        1.5,
    )
    sheet = hundred / "data/simulated-precipitate-1/runs.csv"
    sheet.write_text(sheet.read_text().replace(",300", ",310"))
    say("An edit to one trial of 100, over cold", run(hundred)[0] / cold, 0.25)
    if not quick:
        long, most = run(campaign(root, 1000), watch=True)
        say("Time per trial, 1,000 trials over 100", long / 10 / cold, 1.3)
        say("Peak memory of a worker, 1,000 trials over 100", most / memory, 1.3)
        print(
            f"1,000 trials take {long / 60:.1f} min; their index.html has "
            f"{(root / '1000/results/index.html').stat().st_size / 1e6:.1f} MB."
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name), "--quick" in sys.argv)

"""Is each ordinary lab mishap held by the interval, or named by a warning? And are sound runs left in peace?

python benchmarks/mishap_study.py [CASES] [NAME[=SIZE] ...]

The campaigns are simulated, by a generator that shares no code with centrilab and is not in this project.
"""

import importlib.util
import math
import re
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pandas as pd
from coverage_study import worked_out

from centrilab.stages.compare.compare_campaign import compare_campaign

GENERATOR = Path(__file__).resolve().parents[2] / "shared" / "campaigns" / "mishaps.py"
# What a warning has to say, to count as naming each mishap.
NAMED_BY = {
    "sheared-width": r"width",
    "feed-ageing": r"order of running",
    "unlike-pair": r"flow",
    "dilution-slip": r"dilution",
    "feed-thinning": r"feed that thinned",
    "coincidence": r"coincidence",
    "size-drift": r"size scale",
    "giants": r"bubbles",
    "stream-scales": r"size scale",
    "sediment-shrinks": r"size scale",
    "copied-count": r"supernatant_2\.txt is identical to \S*supernatant_1\.txt",
    "wild-repeat": r"^\S*supernatant_2\.txt ",
}


def generator():
    spec = importlib.util.spec_from_file_location("mishaps", GENERATOR)
    module = sys.modules["mishaps"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _interval(run, judged, ratios):
    """The ends of the 95 % interval that is at stake, and what its half-width is a share of."""
    if judged == "sheared_median_um":
        return run.sheared.low_um, run.sheared.high_um, run.sheared.median_um.value
    if judged == "ratio":
        ratio = ratios[run.machine]
        return ratio.low, ratio.high, ratio.value
    if judged == "warning":
        return math.nan, math.nan, math.nan
    value = run.mass_yield if judged == "yield" else run.relative.ratio
    whole = 1 if run.balance else 1 - value.value if judged == "yield" else value.value
    return value.value - 1.96 * value.se, value.value + 1.96 * value.se, whole


def outcomes(name, seed, size=None, cases=3):
    """A row for each run that suffered the mishap."""
    with tempfile.TemporaryDirectory() as folder:
        generator().write(name, seed, Path(folder), size, cases)
        truth = pd.read_csv(Path(folder, "truth.csv")).set_index(["trial", "run"])
        trials = worked_out(Path(folder))
    comparison = compare_campaign(trials, "feed_zone", "full-hermetic")
    ratios = {
        ranking.machine: ranking.contrasts[0].ratio for ranking in comparison.rankings if ranking.contrasts
    }
    rows = []
    for trial in trials:
        for run in trial.runs:
            true = truth.loc[trial.name, run.name]
            if true.mishap != name or (true.judged == "relative_yield" and math.isnan(true.relative_yield)):
                continue
            problems = [problem for problem in trial.log.problems if problem.run in (run.name, "")]
            problems += [problem for problem in comparison.problems if run.machine in problem.message]
            low, high, whole = _interval(run, true.judged, ratios)
            held = low <= true.get(true.judged, math.nan) <= high
            named = any(re.search(NAMED_BY.get(name, "$^"), problem.message) for problem in problems)
            rows.append(
                {
                    "held": held,
                    "named": named,
                    "held or named": held or named,
                    "any warning": bool(problems),
                    "half-width": (high - low) / 2 / whole,
                    "codes": {problem.code for problem in problems},
                }
            )
    return pd.DataFrame(rows)


if __name__ == "__main__":
    cases = int(sys.argv[1]) if sys.argv[1:] else 30
    for asked in sys.argv[2:] or generator().NAMES:
        name, _, size = asked.partition("=")
        seeds = range(1, math.ceil(cases / 3) + 1)
        with ProcessPoolExecutor() as pool:
            jobs = [pool.submit(outcomes, name, seed, float(size) if size else None) for seed in seeds]
            table = pd.concat(job.result() for job in jobs)
        codes = table.pop("codes").explode().value_counts()
        shares = "  ".join(f"{column} {share:6.1%}" for column, share in table.mean().items())
        missed = table["held or named"].mean() < 0.85
        print(
            f"{asked:<22}{len(table):4} runs  {shares}{'  MISSED' * int(missed)}  {codes.to_dict()}",
            flush=True,
        )

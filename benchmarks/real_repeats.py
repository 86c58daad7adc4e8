"""The null test: real repeat counts of one sample, listed as feed and supernatant, so that the truth is zero.

python benchmarks/real_repeats.py [REPLICATES]

REPLICATES is a folder with the counts and their groups.tsv. They are other people's, and not in this project.
"""

import csv
import shutil
import subprocess
import sys
import tempfile
from itertools import pairwise
from pathlib import Path

import pandas as pd

REPLICATES = Path(__file__).resolve().parents[2] / "shared" / "instruments" / "replicates"
CONFIG = (
    "machines: {rig: {sigma_m2: 625, sigma_speed_rpm: 9350}}\nmaterials: {cells: {density_kg_m3: 1100}}\n"
)
TRIAL = "machine: rig\nmaterial: cells\nflow_L_h: 300\nspeed_rpm: 9350\ntemperature_C: 20\n"
# The most that the median half-widths of the yield and of T may be.
WIDEST = {
    ("single", "multisizer"): (0.40, 0.70),
    ("single", "z2"): (0.35, 0.60),
    ("single", "casy"): (0.40, 0.60),
    ("repeats", "multisizer"): (0.40, 0.72),
    ("repeats", "z2"): (0.25, 0.48),
    ("repeats", "casy"): (0.21, 0.36),
}


def splits(counts, design):
    """The feed and the supernatant of each run that a group of repeats gives."""
    if design == "single":
        return [([first], [second]) for first, second in pairwise(counts)]
    return [(counts[:2], counts[2:])]


def write_campaign(folder, replicates=REPLICATES):
    """One trial for each design and instrument."""
    groups = pd.read_csv(replicates / "groups.tsv", sep="\t", keep_default_na=False).sort_values("order")
    (folder / "config.yaml").write_text(CONFIG, encoding="utf-8")
    for design, instrument in WIDEST:
        trial = folder / "data" / f"{design}-{instrument}"
        shutil.copytree(replicates / instrument, trial / instrument, copy_function=shutil.copyfile)
        (trial / instrument).chmod(0o755)
        samples = [("file", "sample", "run", "stream", "dilution")]
        for group, members in groups[groups.instrument == instrument].groupby("group"):
            for number, streams in enumerate(splits(list(members.itertuples()), design), 1):
                for stream, counts in zip(("feed", "supernatant"), streams, strict=True):
                    samples += [
                        (count.file, count.sample, f"{group}-{number}", stream, 1) for count in counts
                    ]
        with (trial / "samples.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(samples)
        (trial / "runs.csv").write_text(
            "\n".join(dict.fromkeys(row[2] for row in samples)) + "\n", encoding="utf-8"
        )
        (trial / "trial.yaml").write_text(TRIAL, encoding="utf-8")
    return folder


def scores(results):
    """For each design and instrument, and for all instruments: coverage, warnings and half-widths."""
    runs = pd.read_csv(results / "tables/runs.csv").fillna({"flags": ""})
    points = pd.concat(
        pd.read_csv(results / "trials" / trial / "grade_efficiency.csv").assign(trial=trial)
        for trial in runs.trial.unique()
    ).dropna(subset="grade_efficiency")
    rows = {}
    for design, instrument in [*WIDEST, ("single", "all"), ("repeats", "all")]:
        start = f"{design}-{instrument}".removesuffix("all")
        these, those = (table[table.trial.str.startswith(start)] for table in (runs, points))
        rows[design, instrument] = {
            "runs": len(these),
            "yields held": (these["yield"].abs() <= 1.96 * these.yield_se).mean(),
            "T held": (those.grade_efficiency.abs() <= 1.96 * those.grade_efficiency_se).mean(),
            "negative": these["flags"].str.contains("negative_efficiency").mean(),
            "odd repeat": these["flags"].str.contains("repeats_scatter").mean(),
            "± yield": 1.96 * these.yield_se.median(),
            "± T": 1.96 * those.grade_efficiency_se.median(),
        }
    return pd.DataFrame(rows).T.sort_index(level=0, ascending=False, sort_remaining=False)


def misses(table):
    """Each target that the scores miss, in words."""
    for (design, instrument), row in table.iterrows():
        is_all = instrument == "all"
        least = {"yields held": 0.90 if is_all else 0.85, "T held": 0.88 if is_all else 0.85}
        most = {"negative": 0.05 if is_all else 0.10}
        most |= dict(zip(("± yield", "± T"), WIDEST.get((design, instrument), ()), strict=False))
        yield from (
            f"{design}, {instrument}: {name} is below {end}"
            for name, end in least.items()
            if not row[name] >= end
        )
        yield from (
            f"{design}, {instrument}: {name} is above {end}"
            for name, end in most.items()
            if not row[name] <= end
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        write_campaign(Path(name), *map(Path, sys.argv[1:]))
        subprocess.run([sys.executable, "-m", "centrilab", "run", name, "--tables-only"], check=True)
        table = scores(Path(name, "results"))
    print(table.round(3).to_string())
    print("\n".join(f"MISSED {miss}" for miss in misses(table)) or "Every target is met.")

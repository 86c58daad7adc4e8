"""Simulates the tutorial's logbook and counts: `python docs/make_tutorial_data.py examples/tutorial`."""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from openpyxl import Workbook
from openpyxl.styles import Font

from centrilab.analysis.arrays import Array
from centrilab.report.tables.table import Table, Value
from centrilab.simulation.campaign import DILUTION, export_text
from centrilab.simulation.true_runs import true_run
from centrilab.simulation.truth import Truth

TRUTH = Truth(seed=1, channels=64, day_scatter=0.01, blank_rate_per_s=2, breaking_window_um=(0.8, 20.0))
ZONES = {"FH": "full-hermetic", "HH": "hydro-hermetic"}
# Each trial's material, and its runs in order. The designs take turns to run first.
PLAN = {
    "L1": ("latex", [("FH", 200), ("FH", 350), ("FH", 500)]),
    "L2": ("latex", [("FH", 500), ("FH", 350), ("FH", 200)]),
    "P1": ("protein", [("FH", 300), ("HH", 300), ("HH", 450), ("FH", 450)]),
    "P2": ("protein", [("HH", 300), ("FH", 300), ("FH", 450), ("HH", 450)]),
}
BAD_COUNT, SHARE_COUNTED = "P1 S2b", 0.5  # a partly blocked aperture
HEADINGS = [
    *("Trial", "Run", "Machine", "Material", "Inlet", "Flow (L/h)", "Speed (rpm)", "Discs", "Temp. (°C)"),
    *("Feed dilution", "Supernatant dilution", "Simulated"),
]
Files = Iterator[tuple[str, bytes]]


def _counts(trial: str, beaker: str, edges: Array, rate: Array, random: np.random.Generator) -> Files:
    for repeat in "abc":
        name = f"{trial} {beaker}{repeat}"
        counts = random.poisson(rate * TRUTH.count_time_s * (SHARE_COUNTED if name == BAD_COUNT else 1))
        yield f"data/{trial}/{name}.txt", export_text(name, edges, counts, TRUTH.count_time_s)


def _save_logbook(path: Path, rows: list[list[Value]]) -> None:
    book = Workbook()
    book.properties.creator = "centrilab"
    sheet = book.worksheets[0]
    sheet.title = "Logbook"
    for row in (["Separator trials (simulated, not measured)"], [], HEADINGS, *rows):
        sheet.append(row)
    for cell in (sheet["A1"], *sheet[3]):
        cell.font = Font(bold=True)
    for cell in sheet[3]:
        sheet.column_dimensions[cell.column_letter].width = len(cell.value) + 3
    book.save(path)


def write_example(place: Path) -> None:
    """Write the counts, logbook.xlsx and truth.csv."""
    files: dict[str, bytes] = {}
    logged: list[list[Value]] = []
    facts: list[dict[str, Value]] = []
    for number, (trial, (material, runs)) in enumerate(PLAN.items()):
        random = np.random.default_rng([TRUTH.seed, number])
        day = float(np.exp(random.normal(0, TRUTH.day_scatter)))
        for name, (zone, flow) in enumerate(runs, 1):
            sheared = TRUTH.sheared_median_um[ZONES[zone]] if material == "protein" else None
            run = true_run(TRUTH, flow, sheared, random, day)
            dilutions = []
            for stream, rate in (("F", run.feed), ("S", run.supernatant)):
                # A strong sample is diluted further, to keep to the count rate.
                dilutions.append(1 + 50 * max(1, round(rate.sum() / TRUTH.count_rate_per_s)))
                pipetted = DILUTION / dilutions[-1] * np.exp(TRUTH.dilution_cv * random.normal())
                files.update(
                    _counts(trial, f"{stream}{name}", run.edges, rate * pipetted + run.blank, random)
                )
            conditions = [flow, TRUTH.speed_rpm, TRUTH.discs, TRUTH.temperature_C]
            logged.append([trial, name, "pilot", material, zone, *conditions, *dilutions, "yes"])
            rounded = {key: round(float(value), 4) for key, value in run.facts.items()}
            facts.append(
                {"trial": trial, "run": name, "feed_zone": ZONES[zone], **rounded, "simulated": True}
            )
        files.update(_counts(trial, "B", run.edges, run.blank, random))
    files["truth.csv"] = Table("", "", list(facts[0]), facts).csv()
    for path, content in files.items():
        (place / path).parent.mkdir(parents=True, exist_ok=True)
        (place / path).write_bytes(content)
    _save_logbook(place / "logbook.xlsx", logged)


if __name__ == "__main__":
    write_example(Path(sys.argv[1]))

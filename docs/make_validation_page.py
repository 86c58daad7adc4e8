"""Print docs/method/validation.md: each test on real runs that the model had not seen.

python docs/make_validation_page.py > docs/method/validation.md
"""

import math
import shutil
import tempfile
from pathlib import Path

import pandas as pd

import centrilab

ROOT = Path(__file__).resolve().parent.parent
PRECIPITATE = sorted(path.name for path in (ROOT / "data").glob("WS*"))
YEAST = "materials:\n  yeast: {density_kg_m3: 1120, liquid_density_kg_m3: 1015, viscosity_mPa_s: 1.0}\n"
INTRO = """# Validation

`make validation` writes this page. Every row is a real run of the thesis, predicted by a model that had not
seen it. The range is the 95 % range of a new run. All are from one machine:
**nothing here tests a prediction for another machine.**
"""


def campaign(folder, trials):
    for trial in trials:
        shutil.copytree(ROOT / "data" / trial, folder / "data" / trial)
    config = (ROOT / "config.yaml").read_text(encoding="utf-8")
    (folder / "config.yaml").write_text(config.replace("materials:\n", YEAST), encoding="utf-8")
    return folder


def predicted(folder, name, measured, flow, rpm, discs, celsius, **plan):
    prediction = centrilab.Predictor(
        folder, machine="bsb7", speed=rpm * math.pi / 30, discs=discs, temperature=celsius + 273.15, **plan
    ).at(flow / 3.6e6)
    return {
        "run": name,
        "flow": flow,
        "discs": discs,
        "measured": measured,
        "predicted": prediction.mass_yield,
        "low": prediction.yield_low,
        "high": prediction.yield_high,
        "outside": ", ".join(prediction.outside),
    }


def of_run(folder, name, run, **plan):
    conditions = (run[column] for column in ("yield", "flow_L_h", "speed_rpm", "discs", "temperature_C"))
    return predicted(folder, name, *conditions, **plan)


def more_discs(folder):
    runs = pd.read_csv(ROOT / "data/A1/runs.csv").query("exclude.isna()")
    runs.query("discs == 7").to_csv(campaign(folder, ["A1"]) / "data/A1/runs.csv", index=False)
    return [
        of_run(folder, run.run, run, material="pvac", feed=centrilab.lognormal(run.feed_median_um, 1.45))
        for _, run in runs.query("discs > 7").iterrows()
    ]


def another_batch(folder):
    rows = []
    for trial in PRECIPITATE:
        others = campaign(folder / trial, ["A1", *(name for name in PRECIPITATE if name != trial)])
        for _, run in pd.read_csv(ROOT / "data" / trial / "runs.csv").iterrows():
            rows.append(of_run(others, f"{trial}/{run.run}", run, material="soya", feed_zone=run.feed_zone))
    return rows


def yeast(folder):
    campaign(folder, ["A1"])
    plan = {"material": "yeast", "feed": centrilab.lognormal(5, 1.2)}
    return [
        predicted(folder, number + 1, run["yield"], run.flow_L_h, 9150, 7, 20, **plan)
        for number, run in pd.read_csv(ROOT / "tests/data/thesis/table_2_4.csv").iterrows()
    ]


def another_series(folder):
    campaign(folder, ["A1", *PRECIPITATE])
    plan = {"material": "soya", "feed_zone": "full-hermetic"}
    return [
        predicted(folder, number + 1, run["yield"], run.flow_L_h, 9150, 7, 20, **plan)
        for number, run in pd.read_csv(ROOT / "data/breakup/runs.csv").iterrows()
    ]


TESTS = {
    "More discs": (
        more_discs,
        "Latex, Table A1. The calibration has only the runs with 7 discs. The envelope of rival models "
        "was designed "
        "with these runs in view, so this is no blind test of that design.",
    ),
    "Another batch": (
        another_batch,
        "Soya precipitate, Table 4.1. Each trial is predicted from the other eight.",
    ),
    "Yeast": (
        yeast,
        "Table 2.4, from the latex calibration. The thesis leaves some conditions open: we assume 9150 "
        "rpm, 1 mPa s, "
        "a median of 5 µm and a gsd of 1.2. These runs belong to an earlier series, whose own curve "
        "was sharper.",
    ),
    "Another series of trials": (
        another_series,
        "Soya precipitate, Table 3.3, from the later runs of Table 4.1. Every prediction is too "
        "high. A sheared "
        "median is good to about 6 % within one series, but differed by about a quarter between these two. "
        "The ranges allow for other batches, not for another series, and hold these runs only near "
        "their low end.",
    ),
}


def table(headings, rows):
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in [headings, ["---"] * len(headings), *rows])


def page():
    summary, sections = [], []
    for title, (test, about) in TESTS.items():
        with tempfile.TemporaryDirectory() as name:
            runs = pd.DataFrame(test(Path(name)))
        runs["holds"] = runs.measured.between(runs.low, runs.high)
        error = ((runs.predicted - runs.measured) ** 2).mean() ** 0.5
        summary.append(
            [
                title,
                f"{runs.holds.sum()} of {len(runs)}",
                f"{(runs.high - runs.low).mean():.2f}",
                f"{error:.3f}",
            ]
        )
        rows = [
            [
                run.run,
                f"{run.flow:g}",
                f"{run.discs:g}",
                f"{run.measured:.3f}",
                f"{run.predicted:.3f}",
                f"{run.low:.3f} to {run.high:.3f}",
                "yes" if run.holds else "**no**",
                run.outside,
            ]
            for run in runs.itertuples()
        ]
        headings = [
            "Run",
            "Flow (L/h)",
            "Discs",
            "Measured",
            "Predicted",
            "Range",
            "Holds",
            "Flagged as outside",
        ]
        sections.append(f"## {title}\n\n{about}\n\n{table(headings, rows)}\n")
    overview = table(["Test", "Within the range", "Mean width", "rms error of the yield"], summary)
    return "\n".join([INTRO, f"{overview}\n", *sections])


if __name__ == "__main__":
    print(page(), end="")

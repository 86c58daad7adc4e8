"""Print docs/method/thesis.md: the thesis's printed values beside those of the example's results.

python docs/make_thesis_page.py results > docs/method/thesis.md
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

PRINTED = Path(__file__).resolve().parent.parent / "tests" / "data" / "thesis"
INTRO = """# The thesis's values beside ours

`make thesis` writes this page from the example's results. The thesis prints no raw channels, so this
checks the steps from a tabulated curve or a recorded yield onward.
"""


def printed(name):
    return pd.read_csv(PRINTED / f"{name}.csv", dtype={"run": str})


def section(title, headings, rows, why):
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(
        [f"## {title}\n", *(f"| {' | '.join(map(str, line))} |" for line in lines), f"\n{why}\n"]
    )


def curve(runs):
    ours = runs.loc["V31"].iloc[0]
    values = [
        ("d_c (µm)", 1.32, ours.dc_um),
        ("k", 0.869, ours.k),
        ("n", 2.194, ours.n),
        ("Fit error", 0.0206, ours.fit_error),
    ]
    return section(
        "The result sheet of V31 (Figure 2.17)",
        ["", "Printed", "Ours"],
        [(name, theirs, f"{value:.4g}") for name, theirs, value in values],
        "d_c recomputes 1 % higher from the run's conditions, and k grows with it: "
        "on the printed d/d_c we get "
        "0.869 too.\nThe printed n stops just short of the least-squares optimum.",
    )


def calibration(results):
    ours = pd.read_csv(results / "tables/calibration.csv").query("machine == 'bsb7'").set_index("parameter")
    theirs = {
        ("k", "slope"): -0.116,
        ("k", "intercept"): 0.718,
        ("n", "slope"): -0.863,
        ("n", "intercept"): 1.687,
    }
    return section(
        "The calibration (Equation 4.1)",
        ["Against ln q", "Printed", "Ours"],
        [
            (f"{p}, {part}", value, f"{ours[part][p]:.3f} ± {ours[f'{part}_se'][p]:.3f}")
            for (p, part), value in theirs.items()
        ],
        "The printed line lies within one standard error of ours, "
        "but Table A1 does not give it exactly, with or\n"
        "without run 27. We leave that run out: its printed flow and q contradict each other. "
        "The equation's range is\n"
        "printed as 20 to 100 L/(h m²), but the runs span 0.32 to 0.80.",
    )


def latex_runs(runs):
    ours, theirs, rows = runs.loc["A1"], printed("table_a1").set_index("run"), []
    columns = {
        "sigma_m2": "Σ (m²)",
        "q_L_h_m2": "q (L/(h m²))",
        "dc_um": "d_c (µm)",
        "yield_od": "Turbidity yield",
        "yield_predicted": "Predicted yield",
    }
    for name, label in columns.items():
        gap = (ours[name] - theirs[name]).abs()
        worst = gap.drop("27").idxmax()
        rows.append(
            (
                label,
                f"{gap.median():.3f}",
                f"run {worst}: {theirs[name][worst]:g} and {ours[name][worst]:.4g}",
            )
        )
    return section(
        "The 44 latex runs (Table A1)",
        ["", "Median difference", "Largest, apart from run 27: printed and ours"],
        rows,
        "Σ and q differ by rounding. Run 1's d_c is printed as that of a colder run, "
        "and a few others are off by up to\n"
        "0.03 µm. Two turbidity yields do not follow from their printed readings. "
        "The predicted yields differ because we\n"
        "use our own calibration, and a log-normal feed of assumed gsd 1.45, "
        "since the thesis gives no widths.",
    )


def sheared(runs):
    ours, theirs = runs.loc["breakup"], printed("table_3_3")
    means = printed("table_3_5").groupby("trial").sheared_median_um.mean()
    rows = [
        (one.flow_L_h, one.yield_predicted, f"{predicted:.3f}", f"{median:.2f}")
        for one, predicted, median in zip(
            theirs.itertuples(), ours.yield_predicted, ours.sheared_median_um, strict=True
        )
    ]
    return section(
        "The first precipitate series (Tables 3.3 and 3.5)",
        ["Flow (L/h)", "Predicted yield, printed", "Ours", "Our sheared median (µm)"],
        rows,
        "The small differences come from the assumed gsd of 1.4. "
        f"Our medians average {ours.sheared_median_um.mean():.2f} µm. Table 3.5 prints two\n"
        "series without their yields, so only their means compare: "
        f"{means.iloc[0]:.3f} and {means.iloc[1]:.3f} µm.",
    )


def self_check(runs):
    theirs, ours = printed("table_3_4"), runs.loc["A1"].drop("27").median_ratio - 1
    misses = {
        "Printed, Table 3.4": theirs.inverted_median_um / theirs.feed_median_um - 1,
        "Ours, on Table A1": ours,
    }
    return section(
        "Inverting runs that do not break (Table 3.4)",
        ["", "Runs", "rms miss of the median", "Worst"],
        [
            (name, len(miss), f"{np.sqrt((miss**2).mean()) * 100:.1f} %", f"{miss.abs().max() * 100:.0f} %")
            for name, miss in misses.items()
        ],
        "These are different runs: Table 3.4 prints no yields to invert. "
        "It covers four trials, and Table A1\n"
        "a whole campaign with one calibration. The larger scatter is the one to expect of a sheared median.",
    )


def relative_yields(runs):
    theirs = printed("table_4_1").set_index(["trial", "run"]).relative_yield
    ours = runs.relative_yield.reindex(theirs.index).dropna()
    return section(
        "Relative yields (Table 4.1)",
        ["Trial", "Run", "Printed", "Ours"],
        [
            (*key, "–" if np.isnan(theirs[key]) else f"{theirs[key]:.3f}", f"{value:.3f}")
            for key, value in ours.items()
        ],
        "They agree to the rounding of the printed yields. The thesis leaves one pair out.",
    )


def page(results):
    runs = pd.read_csv(results / "tables/runs.csv", dtype={"run": str}).set_index(["trial", "run"])
    parts = [
        curve(runs),
        calibration(results),
        latex_runs(runs),
        sheared(runs),
        self_check(runs),
        relative_yields(runs),
    ]
    return "\n".join([INTRO, *parts])


if __name__ == "__main__":
    print(page(Path(sys.argv[1])), end="")

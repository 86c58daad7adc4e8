"""Do the error bars hold? Simulated campaigns, worked out from their files and set against their truth.

python benchmarks/coverage_study.py [CAMPAIGNS]
"""

import csv
import math
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from centrilab.analysis.curves.efficiency import grade_efficiency
from centrilab.analysis.curves.fitting import fit_thesis
from centrilab.analysis.curves.separation import Settling, predicted_yield
from centrilab.analysis.curves.weighted import fit_weighted
from centrilab.analysis.estimate import t95
from centrilab.analysis.sizes.binning import bin_counts
from centrilab.analysis.sizes.counting import Count
from centrilab.analysis.sizes.distribution import Distribution
from centrilab.campaign.config import open_campaign
from centrilab.campaign.survey import survey
from centrilab.cli.simulate_command import write_campaign
from centrilab.simulation.true_runs import true_run
from centrilab.simulation.truth import Truth
from centrilab.stages.bin.bin_trial import bin_trial
from centrilab.stages.calibrate.calibrate_campaign import calibrate_campaign
from centrilab.stages.fit.fit_trial import fit_trial
from centrilab.stages.invert.invert_trial import invert_trial
from centrilab.stages.results.campaign_results import Calibrations

RATES = (150, 400, 900)  # feed counts a second
DAY_SCATTERS = (0.01, 0.02, 0.03)  # of ln k
LIVE_CELLS = {"level": 0.06, "size_scale": 0.005, "interval": 0.09}


def worked_out(place):
    """A campaign's trials, read, fitted and inverted in memory."""
    found = open_campaign(place)
    config = found.config
    binned = [bin_trial(source, config) for source in survey(found).trials.values()]
    trials = [fit_trial(trial, config.materials, config.analysis) for trial in binned]
    calibrations = calibrate_campaign(trials, config, Calibrations())
    return [invert_trial(trial, calibrations, config.materials) for trial in trials]


def campaign(seed, count_errors=None):
    """For each run of one campaign, whether each 95 % interval holds the truth."""
    scatter = {"k_scatter": 0.02, "n_scatter": 0.1} if seed % 2 else {}
    truth = Truth(
        seed=seed,
        count_rate_per_s=RATES[seed % 3],
        day_scatter=DAY_SCATTERS[seed // 6 % 3],
        count_errors=count_errors,
        **scatter,
    )
    with tempfile.TemporaryDirectory() as name:
        write_campaign(Path(name), truth)
        facts = csv.DictReader(Path(name, "truth.csv").read_text(encoding="utf-8").splitlines())
        facts = {(row["trial"], row["run"]): row for row in facts}
        trials = worked_out(Path(name))
    rows = []
    for trial in trials:
        for run in trial.runs:
            true = facts[trial.name, run.name]

            def holds(estimate, truth, reach=1.96):
                return abs(estimate.value - float(truth)) <= reach * estimate.se

            row = {"campaign": seed, "scatter": bool(scatter), "yield": holds(run.mass_yield, true["yield"])}
            if run.breaks:
                median = float(true["sheared_median_um"])
                row["sheared median"] = run.sheared.low_um <= median <= run.sheared.high_um
                row["its half-width"] = math.log(run.sheared.high_um / run.sheared.low_um) / 2
                row["sheared median, ± 1.96 SE"] = holds(run.sheared.median_um, median)
                row["median from supernatant, ± 1.96 SE"] = holds(run.sheared_by_shape.median_um, median)
                if run.sheared_jointly.median_um.known:
                    row["median from runs together, ± 1.96 SE"] = holds(run.sheared_jointly.median_um, median)
                row["feed median"] = holds(run.sizes.feed_median_um, true["feed_median_um"])
            else:
                reach = t95(run.own_curve.dof)
                row |= {"k": holds(run.curve.k, true["k"], reach), "n": holds(run.curve.n, true["n"], reach)}
                d50 = float(true["dc_um"]) * math.log(2) ** (1 / float(true["n"])) / float(true["k"])
                row["d50"] = holds(run.curve.d50_um, d50)
            codes = {problem.code for problem in trial.log.problems if problem.run == run.name}
            row["any warning"] = bool(codes)
            row |= dict.fromkeys((f"warning: {code}" for code in codes), True)
            rows.append(row)
    return rows


def coverage(campaigns, mapper=map, count_errors=None):
    results = mapper(partial(campaign, count_errors=count_errors), range(campaigns))
    table = pd.DataFrame([row for rows in results for row in rows]).astype(float)
    return table.fillna({name: 0.0 for name in table if name.startswith("warning")})


def price_of_learning(seed, runs=8):
    """On Poisson counts, the errors of yield and T as learnt over those of Poisson's alone, in one trial."""
    flows = np.linspace(200, 500, runs).tolist()
    truth = Truth(seed=seed, trials=1, breaking_trials=0, flows_L_h=flows, count_rate_per_s=RATES[seed % 3])
    with tempfile.TemporaryDirectory() as name:
        write_campaign(Path(name), truth)
        [learnt] = worked_out(Path(name))
        with Path(name, "config.yaml").open("a", encoding="utf-8") as config:
            config.write("  count_errors: {level: 0, size_scale: 0, interval: 0}\n")
        [poisson] = worked_out(Path(name))
    pairs = list(zip(learnt.runs, poisson.runs, strict=True))
    return {
        "yield": np.mean([one.mass_yield.se / other.mass_yield.se for one, other in pairs]),
        "T": np.mean([np.nanmean(one.efficiency.se / other.efficiency.se) for one, other in pairs]),
    }


def cramer_rao(run, truth):
    """The least variances of k and n, with each channel's feed and blank rates and the dilutions unknown."""
    k, n, time = run.facts["k"], run.facts["n"], truth.repeats * truth.count_time_s
    feed, left, blank = run.feed * time, run.supernatant * time, run.blank * time
    passed, x = left / feed, np.sqrt(run.edges[:-1] * run.edges[1:]) / run.facts["dc_um"]
    variance = (left + blank + passed**2 * (feed + blank) + (1 - passed) ** 2 * blank) / feed**2
    slopes = passed * np.array([-n / k * (k * x) ** n, -np.log(k * x) * (k * x) ** n, np.ones(len(x))])
    information = (slopes / variance) @ slopes.T + np.diag([0, 0, 1 / (2 * truth.dilution_cv**2)])
    return np.diag(np.linalg.inv(information))[:2]


def both_estimators(seed, flows, curve):
    """One run, in memory: the errors of k, n and the predicted yield by each estimator."""
    random = np.random.default_rng([seed, 77])
    truth = Truth(curve=curve, count_rate_per_s=RATES[seed % 3])
    run = true_run(truth, random.uniform(*flows), None, random)

    def counts(rate, dilution):
        rate = rate * math.exp(truth.dilution_cv * random.normal()) + run.blank
        drawn = random.poisson(rate * truth.count_time_s, (truth.repeats, len(rate)))
        return [Count(Distribution(run.edges, one, "number"), truth.count_time_s, dilution) for one in drawn]

    binned = bin_counts(
        counts(run.feed, 51), counts(run.supernatant, 51), counts(0, 1), 26, truth.dilution_cv
    )
    points, settling = grade_efficiency(binned, 10), Settling(run.facts["dc_um"], 1.0)
    fits = {
        "weighted": fit_weighted(binned, points, settling)[0],
        "thesis": fit_thesis(
            settling.reduced(points.size_um[points.measured]), points.value[points.measured]
        ),
    }
    feed = Distribution(run.edges, run.feed, "number").to("volume")
    row = dict(zip(("k bound", "n bound"), np.sqrt(cramer_rao(run, truth)), strict=True))
    for name, fit in fits.items():
        row |= {f"k {name}": fit.curve.k - run.facts["k"], f"n {name}": fit.curve.n - run.facts["n"]}
        row[f"yield {name}"] = predicted_yield(feed, settling, fit.curve) - run.facts["yield"]
    return row


def efficiency(runs):
    """Ratios of rms errors, each with its target."""

    def rms(flows, curve="rrsb"):
        return (
            pd.DataFrame([both_estimators(seed, flows, curve) for seed in range(runs)]).pow(2).mean().pow(0.5)
        )

    every, steep, wrong = rms((200, 500)), rms((200, 300)), rms((200, 500), "log-normal")
    return {
        "k, against the Cramér–Rao bound": (every["k weighted"] / every["k bound"], 1.15),
        "n, against the Cramér–Rao bound": (every["n weighted"] / every["n bound"], 1.15),
        "k, against the thesis estimator": (every["k weighted"] / every["k thesis"], 1.0),
        "n, against the thesis estimator": (every["n weighted"] / every["n thesis"], 1.0),
        "n at 200 to 300 L/h, against the thesis estimator": (steep["n weighted"] / steep["n thesis"], 0.85),
        "yield on a log-normal curve, against the thesis estimator": (
            wrong["yield weighted"] / wrong["yield thesis"],
            1.25,
        ),
    }


def report(title, table):
    print(f"\n{len(table)} simulated runs, {title}. Share of intervals that hold the truth:")
    # The runs of one campaign share a calibration, so the campaigns are what is independent.
    error = table.groupby("campaign")["sheared median"].mean().sem() * 100
    table = table.drop(columns="campaign")
    by_scatter = table.groupby("scatter").mean().T.set_axis(["no scatter", "scatter"], axis=1)
    print((by_scatter.assign(all=table.mean()) * 100).round(1).assign(runs=table.count()))
    print(f"Monte Carlo error for the sheared median: {error:.1f}")


if __name__ == "__main__":
    campaigns = int(sys.argv[1]) if sys.argv[1:] else 300
    with ProcessPoolExecutor() as pool:
        report("with Poisson counts (target 93 to 98 %)", coverage(campaigns, pool.map))
        report("with the scatter of live cells", coverage(campaigns // 3, pool.map, LIVE_CELLS))
        print("\nErrors as learnt from Poisson counts, over Poisson's own (at most 1.25 with eight runs):")
        for runs in (8, 4, 1):
            ratios = pd.DataFrame(pool.map(partial(price_of_learning, runs=runs), range(12))).mean()
            print(f"{runs} runs a trial: yield {ratios['yield']:.2f}, T {ratios['T']:.2f}")
    print("\nrms error of the weighted estimator, over 1,000 runs each:")
    for name, (ratio, target) in efficiency(1000).items():
        print(f"{name:<60}{ratio:5.2f}  (at most {target:.2f}){'  MISSED' * int(ratio > target)}")

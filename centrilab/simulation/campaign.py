"""The files of a simulated campaign."""

from collections.abc import Iterator

import numpy as np
import yaml

from centrilab.analysis.arrays import Array
from centrilab.report.tables.table import Table, Value
from centrilab.simulation.true_runs import LATEX, MACHINE, PRECIPITATE, true_run
from centrilab.simulation.truth import CountScatter, Truth

DILUTION = 51
Files = Iterator[tuple[str, bytes]]
_Rows = list[dict[str, Value]]


def _yaml(comment: str, content: object) -> bytes:
    return f"# {comment}\n{yaml.safe_dump(content, sort_keys=False, allow_unicode=True)}".encode()


def _csv(rows: _Rows) -> bytes:
    return Table("", "", list(rows[0]), rows).csv()


def _config(truth: Truth) -> bytes:
    zones = {"full-hermetic": {"rib_radius_m": 0.021}, "hydro-hermetic": {"rib_radius_m": 0.0275}}
    config = {
        "machines": {"rig": {"type": "disc-stack", **MACHINE, "feed_zones": zones}},
        "materials": {"latex": LATEX, "precipitate": {**PRECIPITATE, "shear_sensitive": True}},
        "analysis": {"dilution_cv": truth.dilution_cv},
    }
    return _yaml("A simulated campaign: see truth.yaml. Nothing in it was measured.", config)


def export_text(name: str, edges: Array, counts: Array, time: float) -> bytes:
    """A counter's export, which says that it is simulated."""
    head = f"Sample: {name}\nComment: simulated counts, not a measurement\nCount time: {time:g} s\n\n"
    rows = zip(edges.tolist(), edges[1:].tolist(), counts.tolist(), strict=False)
    table = "".join(f"{i}\t{low:.6g}\t{high:.6g}\t{count}\n" for i, (low, high, count) in enumerate(rows, 1))
    return f"{head}Channel\tLower (um)\tUpper (um)\tCount\n{table}".encode()


def _scattered(edges: Array, rate: Array, errors: CountScatter, random: np.random.Generator) -> Array:
    """The rates that one count sees. Without scatter, no random number is drawn."""
    if errors == CountScatter():
        return rate
    ln = np.log(edges)
    moved = np.diff(np.interp(ln - random.normal(0, errors.size_scale), ln, np.append(0.0, np.cumsum(rate))))
    interval = ((np.arange(len(rate)) + 0.5) * 26 / len(rate)).astype(int)
    scattered: Array = moved * np.exp(
        random.normal(0, errors.level) + random.normal(0, errors.interval, 26)[interval]
    )
    return scattered


def _trial(truth: Truth, breaks: bool, number: int, facts: _Rows) -> Files:
    """Each trial has a random stream of its own, so that adding trials leaves the others as they were."""
    random = np.random.default_rng([truth.seed, breaks, number])
    day = float(np.exp(random.normal(0, truth.day_scatter))) if truth.day_scatter else 1.0
    material = "precipitate" if breaks else "latex"
    trial = f"simulated-{material}-{number}"
    if breaks:
        plan = [(flow, zone) for flow in truth.breaking_flows_L_h for zone in truth.sheared_median_um]
    else:
        plan = [(flow, "full-hermetic") for flow in truth.flows_L_h]
    runs: _Rows = []
    samples: _Rows = []

    def counted(run: str, stream: str, edges: Array, rate: Array, dilution: int | None) -> Files:
        for repeat in range(1, truth.repeats + 1):
            name = f"{run}_{stream}_{repeat}".lstrip("_")
            samples.append({"file": f"counts/{name}.txt", "run": run, "stream": stream, "dilution": dilution})
            counts = random.poisson(_scattered(edges, rate, truth.count_errors, random) * truth.count_time_s)
            yield f"data/{trial}/counts/{name}.txt", export_text(name, edges, counts, truth.count_time_s)

    for index, (flow, zone) in enumerate(plan, 1):
        name = f"r{index}"
        run = true_run(truth, flow, truth.sheared_median_um[zone] if breaks else None, random, day)
        runs.append({"run": name, "feed_zone": zone, "flow_L_h": flow})
        facts.append({"trial": trial, "run": name, "feed_zone": zone, **run.facts, "simulated": True})
        for stream, rate in (("feed", run.feed), ("supernatant", run.supernatant)):
            # A strong sample is diluted further, to keep to the count rate.
            dilution = max(DILUTION, round(DILUTION * rate.sum() / truth.count_rate_per_s))
            pipetted = DILUTION / dilution * np.exp(truth.dilution_cv * random.normal())
            yield from counted(name, stream, run.edges, rate * pipetted + run.blank, dilution)
    yield from counted("", "blank", run.edges, run.blank, None)
    shared = {
        "title": f"Simulated {material}, trial {number}",
        "machine": "rig",
        "material": material,
        "simulated": True,
    }
    shared |= truth.model_dump(include={"speed_rpm", "discs", "temperature_C"})
    yield f"data/{trial}/trial.yaml", _yaml("Simulated", shared)
    yield f"data/{trial}/runs.csv", _csv(runs)
    yield f"data/{trial}/samples.csv", _csv(samples)


def campaign_files(truth: Truth) -> Files:
    """Every file, by its path in the campaign. truth.csv holds each run's true values."""
    facts: _Rows = []
    for breaks, trials in ((False, truth.trials), (True, truth.breaking_trials)):
        for number in range(1, trials + 1):
            yield from _trial(truth, breaks, number, facts)
    yield "truth.csv", _csv(facts)
    yield (
        "truth.yaml",
        _yaml("Edit a copy, and give it to `centrilab simulate --truth`.", truth.model_dump(mode="json")),
    )
    yield "config.yaml", _config(truth)

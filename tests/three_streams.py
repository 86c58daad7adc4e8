"""Three streams from a stated truth, as shares by volume."""

import numpy as np
from helpers import read_trial
from scipy.stats import norm

CONFIG = "machines:\n  cyclone:\n    type: other\nmaterials:\n  sand: {}\n"
EDGES = np.geomspace(1, 400, 41)


def true_streams(d50=20.0, n=2.0, bypass=0.0, median=25.0, gsd=2.2, edges=EDGES):
    """The split, and the shares of feed, sediment and supernatant."""
    fine = np.geomspace(edges[0], edges[-1], 50 * (len(edges) - 1) + 1)
    feed = np.diff(norm.cdf(np.log(fine / median) / np.log(gsd)))
    feed /= feed.sum()
    middles = np.sqrt(fine[1:] * fine[:-1])
    captured = feed * (1 - (1 - bypass) * np.exp(-np.log(2) * (middles / d50) ** n))
    shares = np.array([feed, captured, feed - captured]).reshape(3, -1, 50).sum(axis=2)
    return captured.sum(), shares / shares.sum(axis=1, keepdims=True)


def size_file(shares, edges=EDGES):
    percent = 100 * shares / shares.sum()
    rows = "".join(f"{a:.6g},{b:.6g},{p:.6f}\n" for a, b, p in zip(edges, edges[1:], percent, strict=False))
    return "Lower (um),Upper (um),Volume (%)\n" + rows


def files_of(streams, runs="run\nr1\n", edges=EDGES):
    """A trial's files, from the shares of each stream by its name in samples.csv."""
    files = {f"{stream}.csv": size_file(shares, edges) for stream, shares in streams.items()}
    files["samples.csv"] = "file,run,stream\n" + "".join(f"{name}.csv,r1,{name}\n" for name in streams)
    return files | {"runs.csv": runs, "trial.yaml": "machine: cyclone\nmaterial: sand\n"}


def read_streams(folder, streams, runs="run\nr1\n", edges=EDGES):
    return read_trial(folder, files_of(streams, runs, edges), CONFIG)

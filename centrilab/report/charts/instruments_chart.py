"""One sample on several instruments."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from centrilab.analysis.sizes.distribution import Distribution, log_edges
from centrilab.report.charts.chart import Chart, Panel, Series, numbered_look
from centrilab.report.charts.run_points import any_simulated, run_name, runs_in_words
from centrilab.report.charts.size_charts import SIZE, coarse, of_run
from centrilab.report.digits import plain
from centrilab.stages.results.measurement_results import instrument_name
from centrilab.stages.results.run_results import RunRecord

MOST_SAMPLES = 3  # with more, each run has a figure of its own


@dataclass(frozen=True)
class ComparedSample:
    """A stream's sizes by instrument, and the runs that share it."""

    stream: str
    sizes: dict[str, Distribution]
    runs: list[RunRecord]

    @property
    def name(self) -> str:
        """Its stream and its run."""
        return f"shared {self.stream}" if len(self.runs) > 1 else f"{self.stream} of {run_name(self.runs[0])}"


def compared_samples(runs: Sequence[RunRecord]) -> list[ComparedSample]:
    """Each sample that was measured on several instruments, once."""
    samples: dict[tuple[object, ...], ComparedSample] = {}
    for run in runs:
        for stream, sizes in run.by_instrument.items():
            key = (stream, *((name, volume.amounts.tobytes()) for name, volume in sizes.items()))
            samples.setdefault(key, ComparedSample(stream, sizes, [])).runs.append(run)
    return list(samples.values())


def _rounded(size_um: float) -> str:
    return plain(float(f"{size_um:.3g}"))


def _range(sizes: Distribution) -> tuple[float, float]:
    return float(sizes.edges_um[0]), float(sizes.edges_um[-1])


def _median_between(sizes: Distribution, low: float, high: float) -> float:
    """NaN if next to none of the volume lies there."""
    edges = log_edges(sizes.edges_um)
    below, up_to = np.interp(np.log([max(low, edges[0]), high]), np.log(edges), sizes.undersize)
    return sizes.percentile(50 * (below + up_to)) if up_to - below > 1e-3 else math.nan


def _ratios(sample: ComparedSample) -> Iterator[str]:
    """A sentence on each instrument's median over the first one's."""
    (first_name, first), *others = sample.sizes.items()
    for name, sizes in others:
        sentence = (
            f"For the {sample.name}, the median on {instrument_name(name)} is "
            f"{sizes.percentile(50) / first.percentile(50):.2f} times that on {instrument_name(first_name)}"
        )
        if not np.allclose(_range(sizes), _range(first), rtol=0.01):
            lows, highs = zip(_range(sizes), _range(first), strict=True)
            low, high = max(lows), min(highs)
            ratio = _median_between(sizes, low, high) / _median_between(first, low, high)
            if math.isfinite(ratio):
                sentence += (
                    f", and {ratio:.2f} times from {_rounded(low)} to {_rounded(high)} µm, which both cover"
                )
            else:
                sentence += ", but they have no measured sizes in common"
        yield f"{sentence}."


def _curves(sample: ComparedSample, place: int, is_alone: bool) -> Iterator[Series]:
    """Among several samples, each has its colour and marker, and each instrument its line and filling."""
    for index, (name, sizes) in enumerate(sample.sizes.items()):
        low, high = _range(sizes)
        median = _rounded(sizes.percentile(50))
        label = f"{instrument_name(name)} ({_rounded(low)} to {_rounded(high)} µm): median {median} µm"
        look = numbered_look(index if is_alone else place).variant(index)
        classes = coarse(sizes, 40)
        line = Series(
            label if is_alone else f"{sample.name}, {label}",
            "both",
            classes.edges_um,
            1 - classes.undersize,
            look,
        )
        yield of_run(line, sample.runs[0], sizes) if len(sample.runs) == 1 else line


def instruments_chart(name: str, samples: Sequence[ComparedSample]) -> Chart | None:
    """Each sample's cumulative volume oversize on each of its instruments."""
    if not samples:
        return None
    runs = list({run.name: run for sample in samples for run in sample.runs}.values())
    curves = [
        curve for place, sample in enumerate(samples) for curve in _curves(sample, place, len(samples) == 1)
    ]
    sentences = [
        "The same sample on different instruments, as cumulative volume oversize, for "
        f"{runs_in_words(runs)}.",
        *(sentence for sample in samples for sentence in _ratios(sample)),
        "Each curve holds only the sizes that its instrument covers, which the legend gives in brackets, "
        "so a difference in range alone can move a median.",
    ]
    panels = [Panel("Volume fraction above d", curves, (-0.03, 1.03), level=0.5)]
    return Chart(name, " ".join(sentences), SIZE, panels, any_simulated(runs), "log")

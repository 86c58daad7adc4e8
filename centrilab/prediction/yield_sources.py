"""Which of a run's yields a prediction means."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from centrilab.analysis.estimate import UNKNOWN, Estimate
from centrilab.stages.results.run_results import RunSummary, Source, YieldResult

SOURCES = {
    "counts": Source.COUNTER,
    "recorded": Source.RECORDED,
    "solids": Source.SOLIDS,
    "turbidity": Source.TURBIDITY,
}
MIXED = "mixed"


def yield_by(run: RunSummary, source: str) -> Estimate:
    """The run's yield from this source, which may be unknown."""
    return {
        "counts": run.mass_yield if run.capture.source is Source.COUNTER else UNKNOWN,
        "recorded": run.inputs.recorded.mass_yield,
        "solids": run.assays.mass_yield,
        "turbidity": run.turbidity.mass_yield,
    }[source]


def measured_by(runs: Iterable[RunSummary], source: str) -> list[RunSummary]:
    """The runs that have a yield from this source, each with that as its yield."""
    return [
        replace(run, capture=YieldResult(yield_by(run, source), SOURCES[source]))
        for run in runs
        if yield_by(run, source).known
    ]


def sources_used(runs: Sequence[RunSummary]) -> list[str]:
    """Where these runs' yields are from."""
    names = {source: name for name, source in SOURCES.items()}
    return sorted({names.get(run.capture.source, run.capture.source.value) for run in runs})


def in_words(source: str) -> str:
    """What follows "the yield" in a sentence."""
    return {"recorded": "as recorded", MIXED: "from mixed sources"}.get(source, f"from {source}")

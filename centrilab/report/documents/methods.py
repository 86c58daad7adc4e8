"""What was done to a campaign, in words. A step is stated only if some run has its result."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence

from centrilab.campaign.config import Analysis
from centrilab.problems.warning import counted
from centrilab.stages.invert.turbidity_miss import MISS
from centrilab.stages.results.campaign_results import Calibrations, Comparison
from centrilab.stages.results.run_results import RunSummary, Source

_MOST_NAMED = 8
_YIELD_SOURCES = {
    Source.COUNTER: "the size files of feed and supernatant",
    Source.TURBIDITY: "turbidity",
    Source.SOLIDS: "the streams' solids",
    Source.THREE_STREAMS: "the sizes of three streams",
    Source.RECORDED: "a recorded value",
}
# Each step that a run may have been through. The braces stand for the number of such runs.
_STEPS: dict[str, Callable[[RunSummary], bool]] = {
    "A separator other than a centrifuge, with no Σ or critical diameter, was used in {}.": (
        lambda run: run.conditions.is_other_separator
    ),
    "The feed was spun in tubes in {}.": lambda run: run.conditions.spins_in_tubes,
    "The critical diameter d_c was calculated from Stokes' law and the flow per Σ, q, in {}.": (
        lambda run: math.isfinite(run.conditions.dc_um)
    ),
    "Clarification was calculated from turbidity in {}.": (
        lambda run: math.isfinite(run.turbidity.clarification)
    ),
    "Lysis was calculated from assays in {}.": lambda run: run.assays.lysis.known,
    "The sediment was sized in {}.": lambda run: run.sizes.sediment_median_um.known,
    "The median size after shear was measured in {}.": lambda run: run.sizes.sheared_median_um.known,
    "The scatter of the counts beyond Poisson's was estimated from the trial's repeat counts in {}.": (
        lambda run: run.scatter is not None and run.scatter.source == "learnt"
    ),
    "For want of repeat counts, the scatter of the counts beyond Poisson's was assumed in {}.": (
        lambda run: run.scatter is not None and run.scatter.source == "assumed"
    ),
    "An RRSB curve was fitted to the grade efficiency, with weights from its measuring errors, in {}.": (
        lambda run: run.curve.source is Source.WEIGHTED
    ),
    "An RRSB curve was fitted to the grade efficiency, without weights, in {}.": (
        lambda run: run.curve.source is Source.THESIS
    ),
    "The RRSB parameters k and n were taken as recorded, and not fitted, in {}.": (
        lambda run: run.curve.source is Source.RECORDED
    ),
}
_INVERSIONS: dict[str, Callable[[RunSummary], bool]] = {
    "The median size of the sheared feed was inferred in {}, as that of the log-normal feed for which the "
    "grade-efficiency curve gives the measured yield.": (
        lambda run: run.breaks and run.sheared.median_um.known
    ),
    "The feed's geometric standard deviation was assumed, and not measured, in {} of that kind.": (
        lambda run: run.breaks and _has_feeds_width(run) and run.sizes.gsd_source is Source.ASSUMED
    ),
    "The sheared feed was given a geometric standard deviation of its own in {} of that kind.": (
        lambda run: run.sheared.gsd.known and not _has_feeds_width(run)
    ),
    f"As the yield was from turbidity in {{}}, that median's error there allows for a miss of {MISS:g}.": (
        lambda run: run.breaks and run.sheared.median_um.known and run.yield_from_turbidity
    ),
    "As a check, the median was inferred from the yield in {} of material that does not break.": (
        lambda run: not run.breaks and run.sheared.median_um.known
    ),
}


def _has_feeds_width(run: RunSummary) -> bool:
    return run.sheared.gsd.value == run.sizes.feed_gsd.value


def named(names: Iterable[str]) -> str:
    """The first few distinct names, and how many more there are."""
    distinct = list(dict.fromkeys(filter(None, names)))
    first = distinct[:_MOST_NAMED]
    if len(distinct) > _MOST_NAMED:
        first.append(f"{len(distinct) - _MOST_NAMED} more")
    return " and ".join(filter(None, [", ".join(first[:-1]), *first[-1:]]))


def _taken(steps: dict[str, Callable[[RunSummary], bool]], runs: Sequence[RunSummary]) -> Iterator[str]:
    for sentence, applies in steps.items():
        number = sum(map(applies, runs))
        if number:
            yield sentence.format(counted(number, "run"))


def _measuring(runs: Sequence[RunSummary], analysis: Analysis) -> Iterator[str]:
    sources = Counter(run.capture.source for run in runs if run.mass_yield.known)
    origins = [
        f"{_YIELD_SOURCES.get(source, source)} in {counted(number, 'run')}"
        for source, number in sources.most_common()
    ]
    if origins:
        yield f"The yield was taken from {named(origins)}."
    fitted = [run for run in runs if run.curve.source in (Source.WEIGHTED, Source.THESIS)]
    if Source.COUNTER in sources or any(run.sizes.supernatant_median_um.known for run in fitted):
        yield (
            f"Size channels were merged into at most {counted(analysis.intervals, 'interval')}; where they "
            f"held counts, one with fewer than {analysis.min_feed_counts:g} in the feed was not used."
        )


def _calibrating(runs: Sequence[RunSummary], calibrations: Calibrations) -> Iterator[str]:
    sentences = []
    for machine in dict.fromkeys(run.machine for run in runs):
        for fitted in calibrations.of_machine(machine):
            line = fitted.calibration
            if fitted.machine != machine:
                how = f"For {machine}, the calibration of {fitted.setup} stood in"
            elif fitted.source:
                how = f"The calibration of {fitted.setup} was taken from {fitted.source}"
            else:
                model = f"regressed on {named(line.terms)}" if line.terms else "averaged"
                how = (
                    f"To calibrate {fitted.setup}, k and n were {model} over {counted(line.runs, 'run')} "
                    f"of {named(fitted.materials)} in {counted(line.days.trials, 'trial')}"
                )
            if fitted.simulated:
                how += " (a simulated calibration)"
            basis = "estimated" if line.days.trials > 1 else "assumed"
            scatter = f"{line.days.scatter * 100:.1f} %"
            sentences.append(f"{how}. Its k was {basis} to scatter by {scatter} from day to day.")
    yield from sentences[:_MOST_NAMED]
    if len(sentences) > _MOST_NAMED:
        yield f"The other calibrations are in calibration.csv ({len(sentences) - _MOST_NAMED} more)."


def _comparing(comparison: Comparison, simulated: bool) -> Iterator[str]:
    rankings = [ranking for ranking in comparison.rankings if ranking.simulated == simulated]
    if rankings:
        yield (
            f"Designs, told apart by {rankings[0].compared.replace('_', ' ')}, were ranked on the "
            f"{named(ranking.measure for ranking in rankings)} by least squares within matched sets of runs, "
            "so that the batch of feed drops out."
        )
    materials = named(law.material for law in comparison.laws if law.simulated == simulated)
    if materials:
        yield f"The sheared median of {materials} was fitted as a power of the rib velocity."
    subjects = named(law.subject for law in comparison.shear_laws if law.law and law.simulated == simulated)
    if subjects:
        yield f"A power law of the shear was fitted to the measured median of {subjects}."


def _left_out(runs: Sequence[RunSummary]) -> Iterator[str]:
    excluded = [run for run in runs if run.exclude and not run.refused]
    if excluded:
        names = named(f"{run.trial}/{run.name} ({run.exclude})" for run in excluded)
        yield f"The user excluded {counted(len(excluded), 'run')} from calibration and comparison: {names}."
    refused = [run for run in runs if run.refused]
    if refused:
        names = named(f"{run.trial}/{run.name}" for run in refused)
        yield f"An input was refused in {counted(len(refused), 'run')}, which gave no results: {names}."


def methods(
    runs: Sequence[RunSummary], analysis: Analysis, calibrations: Calibrations, comparison: Comparison
) -> list[str]:
    """The sentences of a methods paragraph, for runs that are all real or all simulated."""
    analysed = [run for run in runs if not run.refused]
    opening = (
        f"The data were {counted(len(runs), 'run')} in {counted(len({run.trial for run in runs}), 'trial')}"
    )
    if analysed:
        opening += f", with {named(run.material for run in analysed)}"
        opening += f", on {named(run.machine for run in analysed)}"
    return [
        f"{opening}.",
        *_measuring(analysed, analysis),
        *_taken(_STEPS, analysed),
        *_calibrating(analysed, calibrations),
        *_taken(_INVERSIONS, analysed),
        *_comparing(comparison, runs[0].simulated),
        *_left_out(runs),
    ]

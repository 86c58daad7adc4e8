"""The equations of one run: its yield, its grade efficiency and its curve."""

import math
from collections.abc import Sequence

from centrilab.analysis.curves.efficiency import MIN_FEED_SHARE
from centrilab.physics.bibliography import LETKI, THESIS
from centrilab.problems.warning import counted
from centrilab.report.chapter.text import named, phrase, thesis_equation
from centrilab.report.chapter.writer import Writer, how_many
from centrilab.stages.results.run_results import RunSummary, Source

_YIELD_SOURCES = {
    Source.COUNTER: "the size measurements of feed and supernatant",
    Source.TURBIDITY: "turbidity",
    Source.SOLIDS: "the solids contents of the streams",
    Source.THREE_STREAMS: "the sizes of three streams",
    Source.RECORDED: "the value that was recorded",
}
_STREAMS = {"feed", "supernatant", "sediment"}
_SCATTER_SOURCES = {
    "learnt": "estimated from the trial’s repeat counts",
    "assumed": "assumed, for want of repeat counts,",
    "given": "known beforehand",
}


def _flows(runs: Sequence[RunSummary]) -> tuple[str, str]:
    """A sentence on the supernatant's flow and its factor in an equation, if any of these runs gives it."""
    if all(run.operation.flow_ratio == 1 for run in runs):
        return "", ""
    return (
        " The supernatant’s flow $Q_s$ was taken as the feed’s flow $Q$ unless it was given.",
        r" \frac{Q_\text{s}}{Q}",
    )


def _yields(writer: Writer) -> None:
    by_source = {
        source: [run for run in writer.runs if run.capture.source is source] for source in _YIELD_SOURCES
    }
    origins = [
        f"from {_YIELD_SOURCES[source]} in {how_many(runs)}" for source, runs in by_source.items() if runs
    ]
    if origins:
        writer.say(
            phrase(
                "The yield $E$ is the fraction of the feed’s solids that was captured. It was taken "
                "{origins}.",
                origins=named(origins),
            ),
            "Turbidity depends on size as well as mass, so a yield from it is no yield by mass."
            * bool(by_source[Source.TURBIDITY]),
            "A recorded yield was taken as it stood." * bool(by_source[Source.RECORDED]),
        )
    if sized := by_source[Source.COUNTER]:
        flows, factor = _flows(sized)
        counts = (
            "Repeat counts were pooled, any blank was subtracted, and the dilution was allowed for. Number "
            "was converted to volume as for spheres. "
        ) * any(run.scatter for run in sized)
        amounts = "Where the instrument gave concentrations, repeats were averaged. " * any(
            not run.scatter for run in sized
        )
        writer.equation(
            "yield",
            phrase(
                f"{counts}{amounts}The concentrations of solids $c_f$ in the feed and $c_s$ in the "
                f"supernatant cover the sizes that were measured in both.{flows} They give {{source}}",
                source=thesis_equation("2.14"),
            ),
            rf"E = 1 - \frac{{c_\text{{s}}}}{{c_\text{{f}}}}{factor}",
        )
    if turbid := writer.having(lambda run: run.turbidity.mass_yield.known):
        flows, factor = _flows(turbid)
        writer.equation(
            "turbidity",
            phrase(
                f"{flows} The turbidities $τ_f$ of the feed and $τ_s$ of the supernatant, after any blank "
                "and "
                "dilution, gave a yield of their own {thesis}:".lstrip(),
                thesis=THESIS,
            ),
            rf"E_\tau = 1 - \frac{{\tau_\text{{s}}}}{{\tau_\text{{f}}}}{factor}",
        )
        writer.say(
            writer.if_any(
                lambda run: run.turbidity.steady,
                "In {runs}, the supernatant was read over time, and only the steady part was used.",
            ),
            writer.if_any(
                lambda run: run.turbidity.mass_yield.known and run.turbidity.linearity.known,
                "In {runs}, a dilution series gave the linear range, within which readings were preferred.",
            ),
        )
    if writer.having(lambda run: math.isfinite(run.turbidity.clarification)):
        writer.equation(
            "clarification",
            phrase("With the turbidity $τ_0$ of a fully clarified sample, the clarification was defined as"),
            r"C = \frac{\tau_\text{f} - \tau_\text{s}}{\tau_\text{f} - \tau_0}",
        )
    if assayed := writer.having(lambda run: run.assays.mass_yield.known):
        without = [run for run in assayed if run.assays.lacks_sediment]
        flows, _ = _flows(without)
        passed = "($x_s$/$x_f$)($Q_s$/$Q$)" if flows else "$x_s$/$x_f$"
        lacking = f" Where the sediment was not assayed, $E$ was taken as 1 − {passed}.{flows}"
        writer.equation(
            "solids",
            phrase(
                "The solids contents $x_f$ of the feed, $x_s$ of the supernatant and $x_d$ of the sediment "
                "gave a yield by a mass balance "
                f"{{letki}}.{lacking * bool(without)}",
                letki=LETKI,
            ),
            r"E = \frac{x_\text{d}}{x_\text{f}} \cdot \frac{x_\text{f} - x_\text{s}}{x_\text{d} - "
            r"x_\text{s}}",
        )
    if writer.having(lambda run: run.split.from_sizes.known):
        writer.equation(
            "three streams",
            phrase(
                "Where the sediment was sized too, $E$ was fitted by least squares to the mass balance of "
                "each size class, whose shares are $ΔF_f$ in the feed, $ΔF_d$ in the sediment and $ΔF_s$ in "
                "the supernatant:"
            ),
            r"\Delta F_\text{f} = E \Delta F_\text{d} + \left( 1 - E \right) \Delta F_\text{s}",
        )
    writer.say(
        writer.if_any(
            lambda run: run.split.joined,
            "In {runs}, a yield that was measured otherwise joined this fit, weighted by its error.",
        )
    )
    if writer.having(lambda run: run.assays.lysis.known):
        writer.equation(
            "lysis",
            phrase(
                "Lysis was defined by the marker $m_f$ that was free in the feed, $m_s$ in the supernatant, "
                "and $m_t$ after all cells had been broken:"
            ),
            r"\text{lysis} = \frac{m_\text{s} - m_\text{f}}{m_\text{t} - m_\text{f}}",
        )


def _has_efficiency(writer: Writer, run: RunSummary) -> bool:
    """Whether its size files gave a grade efficiency, which takes two streams and a yield."""
    return len(writer.streams(run) & _STREAMS) > 1 and run.mass_yield.known


def _grade_efficiency(writer: Writer) -> None:
    analysis = writer.results.config.analysis
    runs = writer.having(lambda run: _has_efficiency(writer, run))
    counted_runs = [run for run in runs if run.scatter and run.capture.source is Source.COUNTER]
    least = {
        f"fewer than {analysis.min_feed_counts:g} of the feed’s counts": len(counted_runs),
        f"less than {MIN_FEED_SHARE * 100:g} % of the feed’s volume": len(runs) - len(counted_runs),
    }
    if runs:
        writer.equation(
            "grade efficiency",
            phrase(
                "The size channels were merged into at most {intervals}, and one with {least} was not used. "
                "The grade efficiency $T$ is the fraction that is captured of one interval, whose shares of "
                "the volume are $ΔF_f$ in the feed and $ΔF_s$ in the supernatant {source}:",
                intervals=counted(analysis.intervals, "interval"),
                least=", or where the yield was not from counts with ".join(
                    words for words in least if least[words]
                )
                + "," * all(least.values()),
                source=thesis_equation("2.17"),
            ),
            r"T = 1 - \left( 1 - E \right) \frac{\Delta F_\text{s}}{\Delta F_\text{f}}",
        )
    writer.say(
        writer.if_any(
            lambda run: run.split.from_sizes.known,
            "In {runs}, the three streams’ shares were first adjusted, each by its error, until they "
            "balanced.",
        ),
        writer.if_any(
            lambda run: (
                _has_efficiency(writer, run) and _STREAMS - writer.streams(run) in ({"feed"}, {"supernatant"})
            ),
            "In {runs}, the sediment and one other stream were sized, and the third followed from the yield "
            "by a mass balance.",
        ),
        writer.if_any(
            lambda run: run.curve.is_fitted and not _has_efficiency(writer, run),
            "In {runs}, the grade efficiency was taken from a table, and not calculated from size files.",
        ),
    )


def _curves(writer: Writer) -> None:
    analysis = writer.results.config.analysis
    if writer.having(lambda run: run.curve.k.known or run.expected.k.known):
        writer.equation(
            "rrsb",
            phrase(
                "The grade efficiency $T$ at the size $d$ was described by the "
                "Rosin–Rammler–Sperling–Bennett "
                "(RRSB) curve, whose position is $k$ and whose steepness is $n$ {source}:",
                source=thesis_equation("2.27"),
            ),
            r"T = 1 - \exp \left[ - \left( k \frac{d}{d_\text{c}} \right)^n \right]",
        )
    if writer.having(lambda run: run.curve.is_fitted and run.conditions.is_other_separator):
        writer.equation(
            "rrsb by size",
            phrase(
                "Without a critical size, the RRSB curve was written in the cut size $d_50$ and the "
                "steepness $n$:"
            ),
            r"T = 1 - \exp \left[ - \ln 2 \cdot \left( \frac{d}{d_{50}} \right)^n \right]",
        )
    writer.say(
        writer.if_any(
            lambda run: run.curve.source is Source.WEIGHTED,
            "The curve was fitted by least squares, weighted by the errors of measurement, in {runs}.",
        ),
        writer.if_any(
            lambda run: run.curve.source is Source.THESIS,
            "The curve was fitted by unweighted least squares in {runs}.",
        ),
        writer.if_any(
            lambda run: run.curve.source is Source.RECORDED,
            "The parameters $k$ and $n$ were taken as recorded, and not fitted, in {runs}.",
        ),
        writer.if_any(
            lambda run: run.scatter,
            "In {runs}, the errors allow for Poisson’s scatter of the counts and for {cv} % in each "
            "dilution.",
            cv=f"{analysis.dilution_cv * 100:g}",
        ),
        *(
            f"The scatter beyond Poisson’s was {how} in {how_many(runs)}."
            for source, how in _SCATTER_SOURCES.items()
            if (runs := [run for run in writer.runs if run.scatter and run.scatter.source == source])
        ),
    )


def describe_runs(writer: Writer) -> None:
    """From what was measured to k and n."""
    _yields(writer)
    _grade_efficiency(writer)
    _curves(writer)

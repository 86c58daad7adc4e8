"""The calculations of the methods, with the equations that rest on several runs.

An equation is given only if some run has its result.
"""

from centrilab.analysis.breakup.pairing import SAME_SPEED
from centrilab.analysis.breakup.ranking import ENOUGH_TRIALS
from centrilab.analysis.calibration.days import ASSUMED_SCATTER
from centrilab.analysis.calibration.lines import FOLLOWED, LN_FLOW, LN_Q, SAME_Q
from centrilab.analysis.conclusions import Conclusion
from centrilab.physics.bibliography import THESIS
from centrilab.problems.warning import counted
from centrilab.report.chapter.machine_equations import describe_duty
from centrilab.report.chapter.run_equations import describe_runs
from centrilab.report.chapter.text import MOST_NAMED, Reference, Text, joined, named, phrase, thesis_equation
from centrilab.report.chapter.writer import Writer
from centrilab.stages.invert.turbidity_miss import MISS
from centrilab.stages.results.campaign_results import MachineCalibration
from centrilab.stages.results.run_results import RunSummary, Source


def _calibrated(writer: Writer, machine: str, fitted: MachineCalibration) -> Text:
    line = fitted.calibration
    setup = writer.labels.printed(fitted.marked_setup) + "," * bool(fitted.disc_position)
    if fitted.machine != machine:
        how = f"The calibration of {setup} stood in for {writer.labels.of(machine)}"
    elif fitted.source:
        how = f"The calibration of {setup} was taken from {fitted.source}"
    else:
        model = f"regressed on {named(line.terms)}" if line.terms else "averaged"
        how = (
            f"For {setup} the parameters were {model} over {counted(line.runs, 'run')} of "
            f"{writer.names(fitted.materials)} in {counted(line.days.trials, 'trial')}"
        )
    days = "from day to day"
    if line.days.trials > 1:
        days += f", from the trials’ means pooled with an assumed {ASSUMED_SCATTER * 100:g} %"
    return phrase(
        "{how}, and $k$ was {basis} to scatter by {scatter} % {days}.",
        how=how + " (a simulated calibration)" * fitted.simulated,
        basis="estimated" if line.days.trials > 1 else "assumed",
        scatter=f"{line.days.scatter * 100:.1f}",
        days=days,
    )


def _is_held(writer: Writer, run: RunSummary) -> bool:
    """Whether the run lies so far outside its calibration that the lines were not followed to it."""
    fitted = writer.results.calibrations.find(run.machine, run.disc_position)
    if fitted is None or run.expected.source is not Source.CALIBRATION:
        return False
    low, high = fitted.calibration.q_range
    return not low / FOLLOWED <= run.conditions.q_L_h_m2 <= high * FOLLOWED


def _calibration(writer: Writer) -> None:
    found = {
        (run.machine, fitted.setup): fitted
        for run in writer.runs
        if (fitted := writer.results.calibrations.find(run.machine, run.disc_position))
    }
    calibrations = [(machine, fitted) for (machine, _), fitted in found.items()]
    terms = dict.fromkeys(term for fitted in found.values() for term in fitted.calibration.terms)
    if LN_Q in terms:
        writer.equation(
            "calibration",
            phrase(
                "Runs with particles that do not break calibrate a machine. Their $k$ and $n$ were fitted "
                "as lines in ln $q$, with $q$ in L/(h m²) {source}:",
                source=thesis_equation("4.1"),
            ),
            r"k = a_k \ln q + b_k \text{,    } n = a_n \ln q + b_n",
        )
    more = len(calibrations) - MOST_NAMED
    further = named(term + ", with Q in L/h" * (term == LN_FLOW) for term in terms if term != LN_Q)
    writer.say(
        f"Where a calibration has them, both lines have a further linear term in {further}." * bool(further),
        *(_calibrated(writer, *pair) for pair in calibrations[:MOST_NAMED]),
        f"There were {counted(more, 'more calibration')}." if more > 0 else "",
        writer.if_any(
            lambda run: run.expected.source is Source.GIVEN,
            "A given $k$ and $n$ took the place of a calibration in {runs}.",
        ),
        writer.if_any(
            lambda run: _is_held(writer, run),
            "In {runs}, $q$ lay outside the calibrated range by more than a factor of {factor}, and $k$ and "
            "$n$ were held at their values at that factor.",
            factor=f"{FOLLOWED:g}",
        ),
    )
    if writer.having(lambda run: run.expected.mass_yield.known or run.sheared.median_um.known):
        unsized = writer.having(
            lambda run: run.expected.mass_yield.known and run.sizes.median_source is not Source.MEASURED
        )
        writer.equation(
            "prediction",
            phrase(
                "A feed without a size file was taken as log-normal. "
                * bool(unsized)
                + "The yield was predicted from the curve with these parameters, and the feed’s shares "
                "$ΔF_i$ of the volume at the sizes $d_i$ {source}:",
                source=thesis_equation("2.20"),
            ),
            r"E = \sum_i {T \left( d_i \right) \Delta F_i}",
        )
    writer.say(
        writer.if_any(
            lambda run: run.expected.rc.known, "The measured yield over the predicted one is called $R_c$."
        )
    )


def _has_feeds_width(run: RunSummary) -> bool:
    return run.sheared.gsd.value == run.sizes.feed_gsd.value


def _breakup(writer: Writer) -> None:
    if not writer.having(lambda run: run.sheared.median_um.known):
        return
    writer.equation(
        "log-normal",
        phrase(
            "The feed as it entered the separating zone was taken as log-normal, with the sheared median "
            "$d_m$ and the geometric standard deviation $σ_g$, where Φ is the standard normal distribution:"
        ),
        r"F \left( d \right) = \text{Φ} \left( \frac{\ln d - \ln d_\text{m}}{\ln \sigma_\text{g}} \right)",
    )
    writer.say(
        phrase(
            "The sheared median is the one for which Equations {prediction} and {log_normal} give the "
            "measured yield {source}.",
            prediction=Reference("prediction"),
            log_normal=Reference("log-normal"),
            source=thesis_equation("3.6"),
        ),
        writer.if_any(
            lambda run: run.breaks and run.sheared.median_um.known and _has_feeds_width(run),
            "It was found in {runs} on the assumption that breakup leaves $σ_g$ as it was in the feed.",
        ),
        writer.if_any(
            lambda run: run.sheared.median_um.known and not _has_feeds_width(run),
            "It was found in {runs} with a $σ_g$ of {widths}, which was given for the sheared feed.",
            widths=named(
                f"{run.sheared.gsd.value:g}"
                for run in writer.having(
                    lambda run: run.sheared.median_um.known and not _has_feeds_width(run)
                )
            ),
        ),
        writer.if_any(
            lambda run: run.breaks and run.sheared.median_um.known and run.yield_from_turbidity,
            "Its error allows for a miss of {miss} in the yield where that is from turbidity, as in {runs}.",
            miss=f"{MISS:g}",
        ),
        writer.if_any(
            lambda run: not run.breaks and run.sheared.median_um.known,
            "As a check, it was calculated in {runs} with particles that do not break, where it should be "
            "the feed’s own median.",
        ),
    )


def _rankings(writer: Writer) -> None:
    rankings = writer.results.comparison.rankings
    if not rankings:
        return
    column = rankings[0].compared
    resolve = writer.results.config.analysis.resolve
    contrasts = [contrast for ranking in rankings for contrast in ranking.contrasts]
    writer.equation(
        "ranking",
        phrase(
            "The designs, told apart by {column}, were ranked within matched sets, which are the runs of one "
            "trial at an otherwise like duty, so that the batch of feed drops out. The {measures} $y$ with "
            "design $j$ in set $i$ was fitted by least squares as the sum of an effect $s_i$ of the set "
            "and an effect $β_j$ of the design:",
            column=writer.labels.of_column(column, column.replace("_", " ")),
            measures=" or ".join(dict.fromkeys(ranking.measure for ranking in rankings)),
        ),
        r"\ln y_{i j} = s_i + \beta_j",
    )
    writer.say(
        "Each ratio of two designs took a 95 % interval from Student’s t and the pooled residual, which "
        "assumes that the designs scatter alike.",
        f"With {ENOUGH_TRIALS} trials or more, the interval from the trials’ own means took its place where "
        "that was wider." * (len({run.trial for run in writer.runs}) >= ENOUGH_TRIALS),
        "The intervals were not widened for the number of comparisons. Two designs differ if their interval "
        f"leaves out 1, and are otherwise alike if it lies within a factor of {1 + resolve:g} of 1.",
        "A difference is called barely shown if an interval that is a third wider would not show it."
        * any(contrast.conclusion is Conclusion.BARELY_SHOWN for contrast in contrasts),
        "Where a lysis was zero or below, the lysis itself was fitted in place of its logarithm. Differences "
        f"then take the place of ratios, and are judged against 0 and {resolve * 100:g} % of the higher "
        "design’s mean." * any(contrast.lysis_difference for contrast in contrasts),
    )


def _pairing(writer: Writer) -> None:
    has_relative = writer.having(lambda run: run.relative.ratio.known)
    if not (has_relative or writer.results.comparison.rankings):
        return
    writer.say(
        f"Runs were taken to be at a like duty if their speeds agreed within {SAME_SPEED * 100:g} % and "
        f"their throughputs within {SAME_Q * 100:g} %.",
        writer.if_any(
            lambda run: run.relative.ratio.known,
            "The relative yield of a run is its yield over that with {reference} in the same trial, at a "
            "like duty.",
            reference=writer.labels.of(writer.results.config.analysis.reference_feed_zone),
        ),
        writer.if_any(
            lambda run: run.pair and run.counts_in_comparisons,
            "For {runs}, the partners in all comparisons were named by a label instead, whatever their duty.",
        ),
        "Some labels join runs of different trials, whose batches of feed then do not drop out."
        * any(len({run.trial for run in runs}) > 1 for runs in writer.results.calibrations.joined),
    )


def _laws(writer: Writer) -> None:
    comparison = writer.results.comparison
    if comparison.laws:
        writer.equation(
            "breakup law",
            phrase(
                "The sheared median of {materials} was fitted as a power of the rib velocity, which is $ω$ "
                "times the radius $r$ of the feed zone’s ribs {source}. Each trial had a factor $A$ of its "
                "own:",
                materials=writer.names(law.material for law in comparison.laws),
                source=thesis_equation("5.16"),
            ),
            r"d_\text{m} = A \left( \omega r \right)^p",
        )
    if laws := [law for law in comparison.shear_laws if law.law]:
        writer.equation(
            "shear law",
            phrase(
                "The median that was measured after the shear, for {subjects}, was fitted as a power of the "
                "dissipation or pressure drop $x$:",
                subjects=named(writer.labels.printed(law.marked_subject) for law in laws),
            ),
            r"d_\text{m} = C x^{- m}",
        )
        if any(law.unbroken_runs for law in laws):
            writer.say("Runs whose median was not clearly below their feed’s were left out of this fit.")


def _residence(writer: Writer) -> None:
    if any(trial.tracer for trial in writer.results.trials):
        writer.equation(
            "residence",
            joined(
                [
                    phrase(
                        "The hold-up is the flow times the mean residence time $t_m$ {thesis}.", thesis=THESIS
                    ),
                    phrase(
                        "That time is the first moment of a pulse of tracer, whose signal above the "
                        "baseline is $c$:"
                    ),
                ]
            ),
            r"t_\text{m} = \frac{\int_0^\infty {t c \text{ d} t}}{\int_0^\infty {c \text{ d} t}}",
        )


_STEPS = (
    *(describe_duty, describe_runs, _calibration),
    *(_breakup, _pairing, _rankings, _laws, _residence),
)


def describe_calculations(writer: Writer) -> None:
    """Each step that some run went through, with its equation and that equation's source."""
    writer.word.heading("Calculations", 2)
    for step in _STEPS:
        step(writer)

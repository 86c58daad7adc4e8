"""The second half of the methods: the equations. One is given only if some run has its result."""

import math
from collections.abc import Sequence

from centrilab.analysis.breakup.pairing import SAME_SPEED
from centrilab.analysis.breakup.ranking import ENOUGH_TRIALS
from centrilab.analysis.calibration.days import ASSUMED_SCATTER
from centrilab.analysis.calibration.lines import FOLLOWED, LN_FLOW, LN_Q, SAME_Q
from centrilab.analysis.conclusions import Conclusion
from centrilab.analysis.curves.efficiency import MIN_FEED_SHARE
from centrilab.physics.bibliography import AMBLER, LETKI, THESIS
from centrilab.problems.warning import counted
from centrilab.report.chapter.text import MOST_NAMED, Reference, Text, joined, named, phrase
from centrilab.report.chapter.writer import Writer, how_many, span
from centrilab.stages.invert.turbidity_miss import MISS
from centrilab.stages.results.campaign_results import MachineCalibration
from centrilab.stages.results.run_results import RunSummary, Source

_BOWL = r"\Sigma = \frac{2 \pi L \omega^2}{g}"
_BOWL_FORMS = {
    "ambler": rf"{_BOWL} \left( \frac{{3}}{{4}} r_2^2 + \frac{{1}}{{4}} r_1^2 \right)",
    "records": rf"{_BOWL} \left( \frac{{1}}{{2}} r_2^2 + \frac{{1}}{{2}} r_1^2 \right)",
    "thin-layer": rf"{_BOWL} r_2^2",
    "complete-capture": rf"{_BOWL} \frac{{r_2^2 - r_1^2}}{{2 \ln \left( r_2 / r_1 \right)}}",
}
_OUTER, _INNER = r"R_\text{o}", r"R_\text{i}"
_YIELD_SOURCES = {
    Source.COUNTER: "the size measurements of feed and supernatant",
    Source.TURBIDITY: "turbidity",
    Source.SOLIDS: "the solids contents of the streams",
    Source.THREE_STREAMS: "the sizes of three streams",
    Source.RECORDED: "the value that was recorded",
}
_HINDERED_LAWS = {
    "richardson-zaki": "Richardson–Zaki",
    "barnea-mizrahi": "Barnea–Mizrahi",
    "cube-root": "cube-root",
}
_STREAMS = {"feed", "supernatant", "sediment"}
_SCATTER_SOURCES = {
    "learnt": "estimated from the trial’s repeat counts",
    "assumed": "assumed, for want of repeat counts,",
    "given": "known beforehand",
}


def _thesis(equation: str) -> Text:
    """The source of an equation, with its number there."""
    return phrase("(Eq. {equation} of {thesis})", equation=equation, thesis=THESIS)


def _disc_stack(writer: Writer, has_ribs: bool, has_slip: bool, has_none: bool) -> None:
    stack = "$z$ discs of outer radius $R_o$, inner radius $R_i$ and half angle $θ$"
    ribs = " f" * has_ribs
    if has_none:
        writer.equation(
            "disc stack",
            phrase(f"For a stack of {stack} {{source}},", source=_thesis("1.20")),
            r"\Sigma = "
            rf"\frac{{2 \pi z \omega^2 \left( {_OUTER}^3 - {_INNER}^3 \right){ribs}}}{{3 g \tan \theta}}",
        )
    if has_slip:
        writer.equation(
            "slip",
            phrase(
                f"For a stack of {stack}, in which the liquid slips with the exponent $a$, with lengths in "
                f"metres {{source}},",
                source=[*_thesis("1.24"), ", to which we add a factor for ribs" * has_ribs],
            ),
            rf"\Sigma = \frac{{2 \pi z{ribs}}}{{\tan \theta}} \left( \frac{{\omega^2}}{{g}} \right)^a "
            rf"\frac{{{_OUTER}^{{a + 2}} - {_INNER}^{{a + 2}}}}{{a + 2}}",
        )
    if has_ribs:
        ratio = rf"\left( {_INNER} / {_OUTER} \right)"
        writer.equation(
            "ribs",
            phrase(
                "The factor $f$ allows for $z_L$ spacer ribs of width $b$ {source}:", source=_thesis("1.21")
            ),
            rf"f = 1 - \frac{{3 z_\text{{L}} b}}{{4 \pi {_OUTER}}} \cdot "
            rf"\frac{{1 - {ratio}^2}}{{1 - {ratio}^3}}",
        )


def _sigma(writer: Writer) -> None:
    names = dict.fromkeys(run.machine for run in writer.runs if run.has_duty)
    machines = {name: writer.results.config.machines[name] for name in names}
    writer.say(
        phrase(
            "A centrifuge was described by its equivalent area $Σ$, that of a settling tank of the same "
            "capacity {ambler}. In what follows, $ω$ is its angular speed and $g$ the acceleration of "
            "gravity.",
            ambler=AMBLER,
        ),
        *(
            phrase(
                "The slip exponent of {name} was {value}.",
                name=writer.labels.of(name),
                value=f"{machine.slip_exponent:g}",
            )
            for name, machine in machines.items()
            if machine.needs_discs and machine.slip_exponent != 1
        ),
    )
    by_geometry = [machine for machine in machines.values() if machine.sigma_m2 is None]
    stacks = [machine for machine in by_geometry if machine.type == "disc-stack"]
    slips = {machine.slip_exponent != 1 for machine in stacks}
    _disc_stack(writer, any(machine.spacer_ribs for machine in stacks), True in slips, False in slips)
    bowls = [machine for machine in by_geometry if machine.type not in ("disc-stack", "bottle")]
    for form in dict.fromkeys(machine.sigma_form for machine in bowls):
        ours = "For a bowl of length $L$, with the liquid between the radii $r_1$ and $r_2$"
        if form == "complete-capture":
            lead = phrase(f"{ours}, complete capture by Stokes’ law gives")
        else:
            lead = phrase(f"{ours} {{letki}},", letki=LETKI)
        writer.equation(f"bowl {form}", lead, _BOWL_FORMS[form])
    if any(machine.type == "bottle" for machine in by_geometry):
        writer.equation(
            "bottle",
            phrase(
                "A bottle holds the volume $V$ between the radii $r_1$ and $r_2$, and its flow is $V$ over "
                "the time of the spin. Its $Σ$ {letki} was multiplied by a factor for linear ramps, which "
                "take the fractions $x$ and $y$ of that time:",
                letki=LETKI,
            ),
            r"\Sigma = \frac{\omega^2 V}{2 g \ln \left( \frac{2 r_2}{r_1 + r_2} \right)} "
            r"\cdot \frac{3 - 2 x - 2 y}{3}",
        )
    if given := [name for name, machine in machines.items() if machine.sigma_m2]:
        writer.equation(
            "maker",
            phrase(
                "For {names}, the maker’s $Σ_0$ at the speed $ω_0$ was scaled to the speed of each run:",
                names=writer.names(given),
            ),
            r"\Sigma = \Sigma_0 \left( \frac{\omega}{\omega_0} \right)^2",
        )


def _duty(writer: Writer) -> None:
    if any(run.has_duty for run in writer.runs):
        _sigma(writer)
        writer.equation(
            "critical size",
            phrase(
                "The specific throughput $q$ is the flow $Q$ over $Σ$. The critical size $d_c$ is that of "
                "the particle which settles at $q$ by Stokes’ law, where $μ$ is the viscosity of the liquid "
                "and $Δρ$ the difference in density between particle and liquid {source}:",
                source=_thesis("1.17"),
            ),
            r"d_\text{c} = \sqrt{\frac{18 \mu Q}{\Delta \rho \Sigma g}}",
        )
    hindered = writer.having(lambda run: math.isfinite(run.conditions.hindered_factor))
    laws = (writer.results.config.materials[run.material].hindered_settling for run in hindered)
    writer.say(
        writer.if_any(
            lambda run: math.isfinite(run.conditions.hindered_factor),
            "In {runs}, the settling velocity was multiplied by {factors} for hindered settling ({laws} law, "
            "at {solids} % solids by volume), which raises $d_c$.",
            factors=span((run.conditions.hindered_factor for run in hindered), 3),
            laws=named(_HINDERED_LAWS[law] for law in laws if law),
            solids=span(run.conditions.solids_fraction * 100 for run in hindered),
        ),
        writer.if_any(
            lambda run: run.settling.coefficient,
            "In {runs}, $Δρ$ depends on the size $d$. There, $d$/$d_c$ stands throughout for the square root "
            "of a particle’s settling velocity over $q$.",
        ),
        writer.if_any(
            lambda run: run.conditions.density_kg_m3 < run.conditions.liquid_density_kg_m3,
            "In {runs}, the particles were lighter than their liquid, so that those in the light phase count "
            "as captured, and the heavy phase as the supernatant.",
        ),
        writer.if_any(
            lambda run: run.conditions.is_other_separator,
            "The separator in {runs} was no centrifuge, and so has no equivalent area or critical size.",
        ),
    )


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
                source=_thesis("2.14"),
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


def _has_fit(run: RunSummary) -> bool:
    return run.curve.source in (Source.WEIGHTED, Source.THESIS)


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
                source=_thesis("2.17"),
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
            lambda run: _has_fit(run) and not _has_efficiency(writer, run),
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
                source=_thesis("2.27"),
            ),
            r"T = 1 - \exp \left[ - \left( k \frac{d}{d_\text{c}} \right)^n \right]",
        )
    if writer.having(lambda run: _has_fit(run) and run.conditions.is_other_separator):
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
                source=_thesis("4.1"),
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
                source=_thesis("2.20"),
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
            source=_thesis("3.6"),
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
                source=_thesis("5.16"),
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
    *(_duty, _yields, _grade_efficiency, _curves, _calibration),
    *(_breakup, _pairing, _rankings, _laws, _residence),
)


def describe_calculations(writer: Writer) -> None:
    """Each step that some run went through, with its equation and that equation's source."""
    writer.word.heading("Calculations", 2)
    for step in _STEPS:
        step(writer)

"""The equations of the machine: its equivalent area, and the critical size."""

import math

from centrilab.physics.bibliography import AMBLER, LETKI
from centrilab.report.chapter.text import named, phrase, thesis_equation
from centrilab.report.chapter.writer import Writer
from centrilab.report.digits import span

_BOWL = r"\Sigma = \frac{2 \pi L \omega^2}{g}"
_BOWL_FORMS = {
    "ambler": rf"{_BOWL} \left( \frac{{3}}{{4}} r_2^2 + \frac{{1}}{{4}} r_1^2 \right)",
    "records": rf"{_BOWL} \left( \frac{{1}}{{2}} r_2^2 + \frac{{1}}{{2}} r_1^2 \right)",
    "thin-layer": rf"{_BOWL} r_2^2",
    "complete-capture": rf"{_BOWL} \frac{{r_2^2 - r_1^2}}{{2 \ln \left( r_2 / r_1 \right)}}",
}
_OUTER, _INNER = r"R_\text{o}", r"R_\text{i}"
_HINDERED_LAWS = {
    "richardson-zaki": "Richardson–Zaki",
    "barnea-mizrahi": "Barnea–Mizrahi",
    "cube-root": "cube-root",
}


def _disc_stack(writer: Writer, has_ribs: bool, has_slip: bool, has_none: bool) -> None:
    stack = "$z$ discs of outer radius $R_o$, inner radius $R_i$ and half angle $θ$"
    ribs = " f" * has_ribs
    if has_none:
        writer.equation(
            "disc stack",
            phrase(f"For a stack of {stack} {{source}},", source=thesis_equation("1.20")),
            r"\Sigma = "
            rf"\frac{{2 \pi z \omega^2 \left( {_OUTER}^3 - {_INNER}^3 \right){ribs}}}{{3 g \tan \theta}}",
        )
    if has_slip:
        writer.equation(
            "slip",
            phrase(
                f"For a stack of {stack}, in which the liquid slips with the exponent $a$, with lengths in "
                f"metres {{source}},",
                source=[*thesis_equation("1.24"), ", to which we add a factor for ribs" * has_ribs],
            ),
            rf"\Sigma = \frac{{2 \pi z{ribs}}}{{\tan \theta}} \left( \frac{{\omega^2}}{{g}} \right)^a "
            rf"\frac{{{_OUTER}^{{a + 2}} - {_INNER}^{{a + 2}}}}{{a + 2}}",
        )
    if has_ribs:
        ratio = rf"\left( {_INNER} / {_OUTER} \right)"
        writer.equation(
            "ribs",
            phrase(
                "The factor $f$ allows for $z_L$ spacer ribs of width $b$ {source}:",
                source=thesis_equation("1.21"),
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


def describe_duty(writer: Writer) -> None:
    """Σ, q and d_c, in the forms that the machines need."""
    if any(run.has_duty for run in writer.runs):
        _sigma(writer)
        writer.equation(
            "critical size",
            phrase(
                "The specific throughput $q$ is the flow $Q$ over $Σ$. The critical size $d_c$ is that of "
                "the particle which settles at $q$ by Stokes’ law, where $μ$ is the viscosity of the liquid "
                "and $Δρ$ the difference in density between particle and liquid {source}:",
                source=thesis_equation("1.17"),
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

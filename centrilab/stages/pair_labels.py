"""What makes runs comparable, and the runs of different trials that a `pair` label joins."""

from collections.abc import Callable, Iterable, Sequence

from centrilab.analysis.breakup.pairing import Duty, share_label
from centrilab.files.numbers import as_text
from centrilab.stages.results.run_results import RunSummary
from centrilab.stages.results.run_values import DRIVERS, column_key, driver_of, named_value

UNLIKE_FEEDS = 0.05  # in the median


def duty(run: RunSummary) -> Duty:
    """What must be alike in this run and one that it is compared with."""
    setup = (run.machine, run.material, run.disc_position.casefold())
    has_no_sigma = run.conditions.is_other_separator
    return Duty(
        run.name,
        setup,
        run.speed_rpm,
        run.flow_L_h if has_no_sigma else run.conditions.q_L_h_m2,
        run.pair,
        run.sizes.feed_median_um.value,
        tuple(driver_of(run, driver) for driver in DRIVERS) if has_no_sigma else (),
    )


def can_be_compared(run: RunSummary) -> bool:
    """Whether the run counts, and has a yield, a speed and a q."""
    return run.counts_in_comparisons and run.mass_yield.known and run.has_duty


def can_be_ranked(run: RunSummary) -> bool:
    """Whether the run counts, and has a q unless its machine has none."""
    return run.counts_in_comparisons and (run.has_duty or run.conditions.is_other_separator)


def _has_yield(run: RunSummary) -> bool:
    return run.mass_yield.value > 0


def design_of(run: RunSummary, column: str) -> str:
    """The run's entry in the compared column. An empty one, as for a zone without ribs, is its feed zone."""
    value = named_value(run, column)
    return ("" if value is None else as_text(value)) or run.feed_zone


def _kind(run: RunSummary, column: str) -> tuple[str, str]:
    return design_of(run, column).casefold(), run.feed_zone.casefold()


def without_partner(
    runs: Sequence[RunSummary], column: str, has_result: Callable[[RunSummary], bool] = _has_yield
) -> list[RunSummary]:
    """Those of a trial's runs with a result whose label picks no run of another design among them.

    A partner that is excluded still counts: it shows that the label was meant for this trial.
    """

    def has_partner(run: RunSummary) -> bool:
        return any(
            share_label(duty(run), duty(other)) and _kind(other, column) != _kind(run, column)
            for other in runs
            if other.conditions.is_other_separator == run.conditions.is_other_separator
        )

    labelled = [run for run in runs if run.pair and can_be_ranked(run) and has_result(run)]
    return [run.summary() for run in labelled if not has_partner(run)]


def join_trials(unpartnered: Iterable[RunSummary], column: str) -> list[list[RunSummary]]:
    """The sets of two designs or more that share a label, a machine and a material.

    Where machines or materials are what is compared, those may differ.
    A run with a Σ never joins one without.
    """
    sets: dict[tuple[str | bool, ...], list[RunSummary]] = {}
    for run in unpartnered:
        shared = {"pair": run.pair, "machine": run.machine, "material": run.material}
        shared.pop(column_key(column), None)
        sets.setdefault((run.conditions.is_other_separator, *shared.values()), []).append(run)
    return [runs for runs in sets.values() if len({_kind(run, column) for run in runs}) > 1]

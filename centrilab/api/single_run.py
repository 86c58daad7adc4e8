"""One run, from its files to its curve, with no campaign."""

import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from centrilab.analysis.breakup import inversion
from centrilab.analysis.curves import separation
from centrilab.analysis.curves.rrsb import Curve
from centrilab.analysis.estimate import Estimate
from centrilab.analysis.sizes.distribution import Distribution
from centrilab.campaign.config import Analysis, formats_for
from centrilab.campaign.materials import Material
from centrilab.campaign.measurements import Listed
from centrilab.campaign.run import Recorded, Run
from centrilab.errors import InputError, RangeWarning, SetupError, naming
from centrilab.instruments.hints import NO_HINTS, Hints
from centrilab.instruments.readers import read_sample
from centrilab.instruments.sample import Sample
from centrilab.physics.checks import positive, require
from centrilab.physics.interface import public
from centrilab.problems.error_codes import ErrorCode
from centrilab.problems.log import Log
from centrilab.report.tables.result_tables import efficiency_table
from centrilab.stages.bin.bin_run import bin_run, learn_errors
from centrilab.stages.bin.bin_trial import empty_trial
from centrilab.stages.bin.exposure import Measured, as_listed
from centrilab.stages.bin.selection import select
from centrilab.stages.bin.single_counts import compare_repeats
from centrilab.stages.fit.fit_trial import fit_runs
from centrilab.stages.results.run_results import Conditions, RunRecord

File = str | os.PathLike[str]


@dataclass(frozen=True)
class RunResult:
    """What `analyse_run` found. An unknown number is NaN."""

    mass_yield: float
    yield_se: float
    curve: Curve | None  # None where the data cannot fix it
    efficiency: pd.DataFrame  # a row for each interval, with the columns of grade_efficiency.csv
    feed: Distribution  # by volume
    supernatant: Distribution
    warnings: tuple[str, ...]


def _sample(
    file: File, name: str = "", format: str = "", config: File | None = None, hints: Hints = NO_HINTS
) -> Sample:
    try:
        formats = formats_for(Path(file), Path(config) if config else None)
    except SetupError as error:
        raise InputError(str(error)) from None
    return read_sample(Path(file), formats, format, name, hints)


def read_sizes(
    file: File,
    *,
    sample: str = "",
    format: str = "",
    config: File | None = None,
    basis: str = "",
    unit: str = "",
    column: str = "",
) -> Distribution:
    """The distribution in an instrument's file, on the file's own basis.

    `sample` picks one of several, by name or as "#3". `config` is a config.yaml that describes `formats:`;
    by default, that of the campaign in which the file lies. `basis`, `unit` and `column` settle what the
    file does not say, or holds several of.
    """
    measured = _sample(file, sample, format, config, Hints(basis, unit, column))
    for message in measured.warnings:
        warnings.warn(f"{file}: {message}", RangeWarning, stacklevel=2)
    return measured.sizes


def _check_critical_size(size_um: float) -> None:
    positive(critical_size=size_um)
    require(size_um >= 1e-3, "the critical size must be in µm, and {:g} looks like metres", size_um)


def _settling(critical_size_um: float) -> separation.Settling:
    _check_critical_size(critical_size_um)
    return separation.Settling(critical_size_um, 1.0)


def _measured(
    given: File | Iterable[File], stream: str, dilution: float | None, config: File | None, log: Log
) -> list[Measured]:
    """The file or files of one stream."""
    if dilution is not None and not dilution >= 1:
        raise ValueError(f"a dilution is a factor of 1 or more, not {dilution:g}")
    files = []
    for file in [given] if isinstance(given, str | os.PathLike) else given:
        sample = _sample(file, config=config)
        with naming(file):
            files.append(as_listed(sample, Listed(str(file), stream, dilution), "", log))
    return files


def analyse_run(
    feed: File | Iterable[File],
    supernatant: File | Iterable[File],
    *,
    critical_size_um: float,
    blank: File | Iterable[File] = (),
    feed_dilution: float | None = None,
    supernatant_dilution: float | None = None,
    mass_yield: float | None = None,
    dilution_cv: float = 0.01,
    count_errors: Mapping[str, float] | None = None,
    config: File | None = None,
) -> RunResult:
    """Yield, grade efficiency and RRSB curve, as a campaign would give them.

    Each stream is a file, or several repeats. A dilution overrides the files' own. Files that hold only
    shares need `mass_yield`. `count_errors` gives a known `level`, `size_scale` or `interval`, as in
    config.yaml; the others are learnt from the repeats. `config` is a config.yaml that describes `formats:`;
    by default, that of the campaign in which the file lies.
    """
    analysis = Analysis.model_validate(
        {"dilution_cv": dilution_cv, "count_errors": count_errors and dict(count_errors)}
    )
    log = Log()
    files = [
        *_measured(feed, "feed", feed_dilution, config, log),
        *_measured(supernatant, "supernatant", supernatant_dilution, config, log),
        *_measured(blank, "blank", None, config, log),
    ]
    if not {"feed", "supernatant"} <= {file.stream for file in files}:
        raise InputError(
            "a run needs at least one file of feed and one of supernatant.", ErrorCode.MISSING_FILE
        )
    recorded = Recorded() if mass_yield is None else Recorded(Estimate(mass_yield))
    run = RunRecord(Run("", "", "", recorded=recorded), Conditions(_settling(critical_size_um)), breaks=False)
    files = select(files, run.operation, "", log)
    compare_repeats({"": files}, log)
    run = bin_run(run, files, analysis, learn_errors([files], analysis), log)
    run = fit_runs([run], {"": Material()}, analysis, log)[0]
    assert run.feed and run.supernatant
    table = efficiency_table(replace(empty_trial(""), runs=[run])).without("run", "simulated")
    messages = [problem.message for problem in log.problems]
    if any(file.sample.simulated for file in files):
        messages.append("The counts are simulated.")
    return RunResult(
        run.mass_yield.value,
        run.mass_yield.se,
        run.own_curve,
        pd.DataFrame(list(table.rows), columns=table.columns),
        run.feed.volume,
        run.supernatant.volume,
        tuple(messages),
    )


@public
def predicted_yield(feed: Distribution, curve: Curve, critical_size_um: float) -> float:
    """The mass yield, Σ T ΔF_feed. The critical size may be an array."""
    _check_critical_size(critical_size_um)
    by_volume = feed.to("volume")

    def at(size_um: float) -> float:
        return separation.predicted_yield(by_volume, _settling(size_um), curve)

    yields: float = np.vectorize(at, otypes=[float])(critical_size_um)
    return yields


@public
def sheared_median(mass_yield: float, gsd: float, curve: Curve, critical_size_um: float) -> float:
    """The median (µm) of the log-normal feed that gives this yield. Each number may be an array.

    Raises UndeterminedError if no median does.
    """
    _check_critical_size(critical_size_um)

    def at(one_yield: float, one_gsd: float, size_um: float) -> float:
        return inversion.sheared_median(one_yield, one_gsd, _settling(size_um), curve)

    medians: float = np.vectorize(at, otypes=[float])(mass_yield, gsd, critical_size_um)
    return medians

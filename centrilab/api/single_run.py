"""One run, from its files to its curve, with no campaign."""

import os
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from centrilab.analysis.breakup import inversion
from centrilab.analysis.curves import separation
from centrilab.analysis.curves.rrsb import Curve
from centrilab.analysis.sizes.distribution import Distribution
from centrilab.campaign.config import Config, formats_for
from centrilab.campaign.measurements import Listed
from centrilab.campaign.runs import Run
from centrilab.errors import InputError, RangeWarning, SetupError, naming
from centrilab.files.ledger import checksum
from centrilab.instruments.hints import NO_HINTS, Hints
from centrilab.instruments.readers import read_sample
from centrilab.instruments.sample import Sample
from centrilab.physics.checks import positive
from centrilab.report.tables.result_tables import efficiency_table
from centrilab.stages.bin.bin_trial import bin_files, empty_trial
from centrilab.stages.bin.exposure import as_listed
from centrilab.stages.fit.fit_trial import fit_trial
from centrilab.stages.records import RunRecord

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


def _settling(critical_size_um: float) -> separation.Settling:
    positive(critical_size=critical_size_um)
    if critical_size_um < 1e-3:
        raise ValueError(f"the critical size must be in µm, and {critical_size_um:g} looks like metres")
    return separation.Settling(critical_size_um, 1.0)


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
    config: File | None = None,
) -> RunResult:
    """Yield, grade efficiency and RRSB curve, as a campaign would give them.

    Each stream is a file, or several repeats. A dilution overrides the files' own. Files that hold only
    shares need `mass_yield`. `config` is a config.yaml that describes `formats:`;
    by default, that of the campaign in which the file lies.
    """
    settings = Config.model_validate({"materials": {"": {}}, "analysis": {"dilution_cv": dilution_cv}})
    trial, files = empty_trial(""), []
    streams = {
        "feed": (feed, feed_dilution),
        "supernatant": (supernatant, supernatant_dilution),
        "blank": (blank, None),
    }
    for stream, (given, dilution) in streams.items():
        if dilution is not None and not dilution >= 1:
            raise ValueError(f"a dilution is a factor of 1 or more, not {dilution:g}")
        for file in [given] if isinstance(given, str | os.PathLike) else given:
            sample, listed = (
                _sample(file, config=config),
                Listed(str(file), stream, dilution, None, None, "", ""),
            )
            with naming(file):
                files.append(as_listed(sample, listed, checksum(Path(file)), "", trial.log))
    if not {"feed", "supernatant"} <= {one.stream for one in files}:
        raise InputError("a run needs at least one file of feed and one of supernatant.", "missing_file")
    recorded = {} if mass_yield is None else {"yield": mass_yield}
    trial.runs = [
        run := RunRecord(run=Run("", "", "", recorded), settling=_settling(critical_size_um), breaks=False)
    ]
    bin_files(run, files, settings, trial.log)
    table = efficiency_table(fit_trial(trial, settings)).without("run", "simulated")
    assert run.feed and run.supernatant
    simulated = ["The counts are simulated."] * any(one.sample.simulated for one in files)
    return RunResult(
        run["yield"],
        run.se("yield"),
        run.own_curve,
        pd.DataFrame(list(table.rows), columns=table.columns),
        run.feed.volume,
        run.supernatant.volume,
        (*(problem.message for problem in trial.log.problems), *simulated),
    )


def predicted_yield(feed: Distribution, curve: Curve, critical_size_um: float) -> float:
    """The mass yield, Σ T ΔF_feed."""
    return separation.predicted_yield(feed.to("volume"), _settling(critical_size_um), curve)


def sheared_median(mass_yield: float, gsd: float, curve: Curve, critical_size_um: float) -> float:
    """The median (µm) of the log-normal feed that gives this yield. Raises UndeterminedError if none does."""
    return inversion.sheared_median(mass_yield, gsd, _settling(critical_size_um), curve)

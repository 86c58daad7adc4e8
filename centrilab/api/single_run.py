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
    """What `analyse_run` found. An unknown number is NaN.

    It is made by that function, and may gain fields.

    Attributes
    ----------
    mass_yield : float
        The share of the feed's solids that was captured.
    yield_se : float
        The standard error of the yield.
    curve : Curve or None
        The fitted curve; None where the data cannot fix it.
    efficiency : pandas.DataFrame
        A row for each size interval, with the columns of grade_efficiency.csv.
    feed : Distribution
        The feed's sizes, by volume.
    supernatant : Distribution
        The supernatant's sizes, by volume.
    warnings : tuple of str
        A message for each doubt about the data.
    """

    mass_yield: float
    yield_se: float
    curve: Curve | None
    efficiency: pd.DataFrame
    feed: Distribution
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
    """Read the size distribution in an instrument's file.

    Parameters
    ----------
    file : str or path
        The instrument's export.
    sample : str, optional
        Which of several samples to read, by its name or as "#3".
    format : str, optional
        The name of one of the config's `formats`. By default the layout is recognised.
    config : str or path, optional
        A config.yaml that describes `formats`. By default it is that of the campaign in which the file
        lies.
    basis : str, optional
        "number", "area", "volume" or "mass", where the file does not say or holds several.
    unit : str, optional
        The unit of the file's sizes, where it does not say.
    column : str, optional
        The column to read, where the file holds several.

    Returns
    -------
    Distribution
        The sizes in µm, on the file's own basis.

    Raises
    ------
    InputError
        If the file or the config is refused.

    Warns
    -----
    RangeWarning
        For each doubt about the file.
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
    """Find one run's yield, grade efficiency and RRSB curve, as a campaign would give them.

    Parameters
    ----------
    feed : str or path, or several
        The feed's size file, or its repeats.
    supernatant : str or path, or several
        The supernatant's size file, or its repeats.
    critical_size_um : float, in µm
        The run's critical size d_c. `physics.critical_size` gives it in m.
    blank : str or path, or several, optional
        The counts of the electrolyte alone.
    feed_dilution : float, optional
        The factor, 1 or more, by which the feed was diluted. It overrides the files' own.
    supernatant_dilution : float, optional
        The same for the supernatant.
    mass_yield : float, optional
        The yield as a fraction, if it was measured otherwise. Files that hold only shares need it.
    dilution_cv : float, default 0.01
        The relative standard deviation of one dilution.
    count_errors : mapping, optional
        A known relative error of one count's "level", "size_scale" or "interval", as in config.yaml. The
        others are learnt from the repeats.
    config : str or path, optional
        A config.yaml that describes `formats`. By default it is that of the campaign in which the file
        lies.

    Returns
    -------
    RunResult
        The yield, the curve, the distributions and any warnings.

    Raises
    ------
    InputError
        If a file is refused, or the feed or the supernatant has none.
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
    """The yield of a feed, which is the sum of T ΔF over its size classes.

    Parameters
    ----------
    feed : Distribution
        The feed's sizes, on any basis.
    curve : Curve
        The machine's grade efficiency T.
    critical_size_um : float or array, in µm
        The critical size d_c.

    Returns
    -------
    float or array
        The share of the feed's solids that is captured.
    """
    _check_critical_size(critical_size_um)
    by_volume = feed.to("volume")

    def at(size_um: float) -> float:
        return separation.predicted_yield(by_volume, _settling(size_um), curve)

    yields: float = np.vectorize(at, otypes=[float])(critical_size_um)
    return yields


@public
def sheared_median(mass_yield: float, gsd: float, curve: Curve, critical_size_um: float) -> float:
    """The median of the log-normal feed that gives this yield.

    Parameters
    ----------
    mass_yield : float or array
        The measured yield, as a fraction.
    gsd : float or array
        The geometric standard deviation of the sheared feed.
    curve : Curve
        The machine's grade efficiency, from particles that do not break.
    critical_size_um : float or array, in µm
        The critical size d_c.

    Returns
    -------
    float or array, in µm
        The median by volume.

    Raises
    ------
    UndeterminedError
        If no median gives the yield.
    """
    _check_critical_size(critical_size_um)

    def at(one_yield: float, one_gsd: float, size_um: float) -> float:
        return inversion.sheared_median(one_yield, one_gsd, _settling(size_um), curve)

    medians: float = np.vectorize(at, otypes=[float])(mass_yield, gsd, critical_size_um)
    return medians

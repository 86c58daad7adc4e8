"""Warnings that the size files themselves give cause for."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from centrilab.analysis.sizes.binning import Binned
from centrilab.analysis.sizes.grids import ROUNDING, merge
from centrilab.problems.log import Log
from centrilab.stages.bin.exposure import Measured
from centrilab.stages.records import RunRecord

COINCIDENCE_RATE = 1000.0  # counts a second
APERTURE_RANGE = (0.02, 0.40)  # of the aperture's diameter
BLANK_SHARE = 0.10
REPEAT_CHANCE = 0.005
END_DENSITY = 0.20  # of the feed's peak; a log-normal that is cut there has lost about 4 %
NOTICEABLE = 0.02


def _listed_twice(files: Sequence[Measured], run: str, log: Log) -> None:
    def content(one: Measured) -> tuple[str, bytes]:
        return one.checksum, one.sample.sizes.amounts.tobytes()

    feeds = {content(one): one.file for one in files if one.stream == "feed"}
    for one in files:
        if one.stream == "supernatant" and (twin := feeds.get(content(one))):
            what = (
                "is listed as both feed and supernatant"
                if twin == one.file
                else f"is a copy of the feed's {twin}"
            )
            log.warn("same_file", f"{one.file} {what}. Correct samples.csv.", run, one.file)
    rows = Counter((one.file, one.stream, content(one)) for one in files)
    for (file, stream, _), times in rows.items():
        if times > 1:
            log.warn(
                "repeated_file",
                f"{file} is listed {times} times as {stream}, so the errors are too small.",
                run,
                file,
            )


def _instrument(files: Sequence[Measured], run: str, log: Log) -> None:
    counted = [one for one in files if one.sample.kind == "counts" and one.stream != "blank"]
    rates = [
        (one.sample.sizes.amounts.sum() / one.sample.time_s, one) for one in counted if one.sample.time_s
    ]
    if rates and (fastest := max(rates, key=lambda pair: pair[0]))[0] > COINCIDENCE_RATE:
        rate, one = fastest
        already = (
            " The instrument has corrected the total, but not the sizes." * one.sample.coincidence_corrected
        )
        message = (
            f"{one.file} was counted at {rate:.0f} a second. Above {COINCIDENCE_RATE:.0f}, "
            f"two particles too often pass as one.{already} Dilute further."
        )
        log.warn("coincidence", message, run, one.file)
    apertures = sorted({one.sample.aperture_um for one in files if one.sample.aperture_um})
    if len(apertures) > 1:
        sizes = " and ".join(f"{aperture:g}" for aperture in apertures)
        log.warn(
            "unlike_apertures",
            f"The files were counted with apertures of {sizes} µm, which size particles differently.",
            run,
        )
    for one in counted:
        if aperture := one.sample.aperture_um:
            low, high = (aperture * share for share in APERTURE_RANGE)
            sizes_um, shares = (
                one.sample.sizes.centres_um,
                np.maximum(one.sample.sizes.shares, one.sample.sizes.to("volume").shares),
            )
            if shares[(sizes_um < low) | (sizes_um > high)].sum() > NOTICEABLE:
                message = (
                    f"{one.file} has particles outside {low:.3g} to {high:.3g} µm, "
                    f"the range in which a {aperture:g} µm aperture sizes well."
                )
                log.warn("outside_aperture", message, run, one.file)
                break


def _counts(binned: Binned, run: str, log: Log) -> None:
    if binned.counts is None:
        return
    for name, stream in (("feed", binned.counts.feed), ("supernatant", binned.counts.supernatant)):
        blank, total = binned.counts.blank.rate.sum() * stream.exposure, stream.counts.sum()
        if blank > BLANK_SHARE * total > 0:
            message = (
                f"The blank makes up {blank / total * 100:.0f} % of the {name}'s counts. "
                f"Filter the electrolyte, or dilute less."
            )
            log.warn("high_blank", message, run)
        if stream.agreement < REPEAT_CHANCE:
            message = (
                f"The {name}'s repeats scatter beyond Poisson, so its errors were widened. "
                f"Look for a file of another sample among them, drift, or a blocked aperture."
            )
            log.warn("repeats_scatter", message, run)
        if total == 0:
            log.warn("empty_sample", f"Nothing at all was counted in the {name}. Check its files.", run)


def _window(record: RunRecord, binned: Binned, log: Log) -> None:
    low, high = binned.edges[0], binned.edges[-1]
    for name, sizing in (("feed", record.feed), ("supernatant", record.supernatant)):
        if sizing:
            edges = sizing.volume.edges_um
            outside = (edges[:-1] < low * (1 - ROUNDING)) | (edges[1:] > high * (1 + ROUNDING))
            if (lost := sizing.volume.shares[outside].sum()) > NOTICEABLE:
                message = (
                    f"Only {low:.3g} to {high:.3g} µm is covered by all files. "
                    f"The {lost * 100:.0f} % of the {name}'s volume outside it is not measured."
                )
                log.warn("unlike_ranges", message, record.run.name)
    widths = np.diff(np.log(binned.edges[binned.bounds]))
    feed, supernatant = (
        merge(volume, binned.bounds) / widths for volume in (binned.feed, binned.supernatant)
    )
    for end, size, side in ((0, low, "lower"), (-1, high, "upper")):
        if max(feed[end], supernatant[end] * binned.absolute) > END_DENSITY * feed.max():
            message = (
                f"The size window cuts the distribution off at its {side} end, {size:.3g} µm. "
                f"The yield and medians hold only for the sizes within it."
            )
            log.warn("window_cut_off", message, record.run.name)


def check_counts(record: RunRecord, files: Sequence[Measured], log: Log) -> None:
    _listed_twice(files, record.run.name, log)
    _instrument(files, record.run.name, log)
    if record.binned:
        _counts(record.binned, record.run.name, log)
        _window(record, record.binned, log)

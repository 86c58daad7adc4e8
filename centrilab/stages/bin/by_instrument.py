"""Which instrument a run is analysed with. Its measurements on the others are no repeats, and only drawn."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from centrilab.campaign.measurements import Listed
from centrilab.problems.log import Log
from centrilab.problems.of_counts import InstrumentNotNamed, InstrumentsDiffer
from centrilab.stages.bin.exposure import Measured
from centrilab.stages.results.measurement_results import instrument_name


def listed_instruments(listing: Mapping[str, Sequence[Listed]]) -> dict[str, str]:
    """Each instrument as it is first spelt, by its name in lower case, in the order of samples.csv."""

    def line(row: Listed) -> float:
        place = row.places.get("file")
        return (place and place.row) or float("inf")

    spellings: dict[str, str] = {}
    for row in sorted((row for rows in listing.values() for row in rows), key=line):
        spellings.setdefault(row.instrument.casefold(), row.instrument)
    return spellings


def _likely_instruments(file: Measured, files: Sequence[Measured]) -> list[str]:
    """The instruments that files of its format name. A blank in a format of its own goes by all counts."""
    others = [other for other in files if other.sample.kind == file.sample.kind and not other.why_not]
    alike = [other for other in others if other.sample.format == file.sample.format]
    if all(other.stream == "blank" for other in [file, *alike]):
        alike = others
    return list(dict.fromkeys(other.instrument for other in alike if other.instrument))


def _named(files: Sequence[Measured], spellings: Mapping[str, str], run: str, log: Log) -> Iterator[Measured]:
    """A file that names no instrument has the likely one, if there is only one."""
    files = [replace(file, instrument=spellings[file.listed.instrument.casefold()]) for file in files]
    for file in files:
        likely = [] if file.instrument or len(spellings) == 1 else _likely_instruments(file, files)
        if likely and not file.why_not and (file.stream != "blank" or len(likely) > 1):
            log.add(InstrumentNotNamed(file.label, likely), run, file.file)
        yield replace(file, instrument=likely[0]) if len(likely) == 1 else file


def on_one_instrument(
    files: Sequence[Measured], spellings: Mapping[str, str], run: str, log: Log
) -> tuple[str, list[Measured]]:
    """The first instrument that measured all the run's streams, and the files, of which only its are used.

    If none measured them all, feed and supernatant count first, and then the number of streams.
    """
    files = list(_named(files, spellings, run, log))
    samples = [file for file in files if file.stream != "blank" and not file.why_not]
    if not samples:
        return files[0].instrument if files else "", files
    streams = {
        name: {file.stream for file in samples if file.instrument == name} for name in spellings.values()
    }
    chosen = max(
        streams,
        key=lambda name: (
            {"feed", "supernatant"} <= streams[name],
            len(streams[name]),
            "feed" in streams[name],
        ),
    )
    if lost := [file for file in samples if file.stream not in streams[chosen]]:
        names = list(dict.fromkeys(file.stream for file in lost))
        log.add(InstrumentsDiffer(instrument_name(chosen), names), run, lost[0].file)
    for index, file in enumerate(files):
        if file.instrument != chosen and not file.why_not:
            reason = (
                f"it was measured on {instrument_name(file.instrument)}, "
                f"and run {run} is analysed with {instrument_name(chosen)}"
            )
            files[index] = replace(file, why_not=reason)
    return chosen, files

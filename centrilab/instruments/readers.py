"""Recognising a file by its content, and the table of readers."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from warnings import catch_warnings

import numpy as np

from centrilab.analysis.signals.photosedimentometer import Photosedimentometer
from centrilab.errors import InputError, RangeWarning, naming, suggest
from centrilab.files.ledger import read_bytes
from centrilab.instruments.document import Document
from centrilab.instruments.hints import NO_HINTS, Hints
from centrilab.instruments.layout import Disc, Layout
from centrilab.instruments.loggers.trace import read_trace
from centrilab.instruments.refusals import explained
from centrilab.instruments.sample import Sample
from centrilab.instruments.tables.selection import read_tables
from centrilab.instruments.tables.spectra import refuse_spectrum
from centrilab.instruments.vendors import coulter, horiba, malvern
from centrilab.problems.error_codes import ErrorCode
from centrilab.problems.of_size_files import ColumnHintUnused, HintOverruled

Reader = Callable[[Document], list[Sample]]

# Tried in order. A reader returns nothing for a file that is not its own, and raises for one
# that is its own but damaged.
READERS: dict[str, Reader] = {
    "coulter": coulter.read_native,
    "coulter-export": coulter.read_export,
    "mastersizer-2000": malvern.read_2000,
    "mastersizer-3000": malvern.read_3000,
    "horiba": horiba.read_horiba,
    "table": read_tables,
}


def _read_disc(document: Document, disc: Disc) -> list[Sample]:
    """Stokes diameters from a photosedimentometer's trace. The format gives the disc's constants."""
    trace = read_trace(document, disc.column, disc.time_column, disc.time_unit)
    instrument = Photosedimentometer(
        speed=disc.speed_rpm * math.pi / 30,
        start_radius=disc.start_radius_m,
        detector_radius=disc.detector_radius_m,
        density=disc.density_kg_m3,
        liquid_density=disc.liquid_density_kg_m3,
        viscosity=disc.viscosity_mPa_s / 1000,
        wavelength=disc.wavelength_nm / 1e9,
        refractive_index=disc.refractive_index,
        liquid_refractive_index=disc.liquid_refractive_index,
    )
    with catch_warnings(record=True, action="always", category=RangeWarning) as caught:
        try:
            sizes = instrument.sizes(trace.time - disc.injection_s, trace.signal)
        except ValueError as error:
            raise InputError(f"gives no sizes: {error}.", ErrorCode.BAD_TRACE) from None
    messages = (*trace.warnings, *(str(warning.message) for warning in caught or ()))
    note = f"The sizes are Stokes diameters, for particles of {disc.density_kg_m3:g} kg/m³."
    return [
        Sample(
            "",
            "",
            sizes,
            "shares",
            simulated=trace.simulated,
            notes=(note,),
            warnings=messages,
            source="the trace",
        )
    ]


def _read(data: bytes, layout: Layout, hints: Hints, only: str | None = None) -> list[Sample]:
    document = Document(data, layout, hints)
    refuse_spectrum(document)
    if layout.photosedimentometer:
        return _read_disc(document, layout.photosedimentometer)
    described = any((layout.lower, layout.upper, layout.centre, layout.amount))
    for name, reader in READERS.items():
        samples = reader(document) if name == (only or ("table" if described else name)) else []
        if samples:
            struck = document.struck_out_warnings
            return [replace(sample, format=name, warnings=(*sample.warnings, *struck)) for sample in samples]
    raise InputError(
        "has no size channels that centrilab can find.",
        ErrorCode.NO_SIZE_CHANNELS,
    )


def _described(data: bytes, name: str, layout: Layout, hints: Hints) -> list[Sample]:
    return [replace(sample, format=name) for sample in _read(data, layout, hints)]


def _matches(data: bytes, layout: Layout) -> bool:
    try:
        return layout.match is not None and Document(data, layout).mentions(layout.match)
    except InputError:
        return False


def _recognise(data: bytes, formats: Mapping[str, Layout], hints: Hints) -> list[Sample]:
    """By a format whose `match` is in the file; else unaided; else by the one other format that works."""
    for name, layout in formats.items():
        if _matches(data, layout):
            return _described(data, name, layout, hints)
    try:
        return _read(data, Layout(), hints)
    except InputError as refusal:
        if refusal.code in (ErrorCode.CUT_OFF, ErrorCode.TOO_LARGE):
            raise
        readings = {}
        for name, layout in formats.items():
            try:
                if layout.match is None and not layout.photosedimentometer:  # which any two columns would fit
                    readings[name] = _described(data, name, layout, hints)
            except InputError:
                continue
        if len(readings) > 1:
            raise InputError(
                f"fits the formats {' and '.join(readings)}. Name one in the `format` column of samples.csv.",
                ErrorCode.AMBIGUOUS_FORMAT,
            ) from None
        if not readings:
            raise
        return readings.popitem()[1]


def _has_fixed_columns(sample: Sample) -> bool:
    is_makers = sample.format.startswith("mastersizer") or sample.format == "coulter"
    return is_makers and "column" not in sample.source


def overruled(sample: Sample, hints: Hints) -> Iterator[HintOverruled]:
    """The basis and the unit that were given for a sample, where its file states others."""
    if hints.known_basis() not in (None, sample.sizes.basis):
        yield HintOverruled("basis", hints.basis, sample.sizes.basis)
    unit = "um" if _has_fixed_columns(sample) else sample.stated_unit
    if unit and hints.known_unit() not in (None, unit):
        yield HintOverruled("unit", hints.unit, unit.replace("um", "µm"))


def _with_unused_hints(sample: Sample, hints: Hints) -> Sample:
    """The sample, with a warning for each hint that its file overrules."""
    warnings = [*sample.warnings, *(warning.message() for warning in overruled(sample, hints))]
    if hints.column and _has_fixed_columns(sample):
        warnings.append(ColumnHintUnused(hints.column).message())
    return replace(sample, warnings=tuple(warnings))


def _named_apart(samples: list[Sample], fallback_name: str) -> list[Sample]:
    """The samples with distinct names. All that share a name get their place in the file after it."""
    names = [sample.name or fallback_name for sample in samples]
    while len({name.casefold() for name in names}) < len(names):
        uses = Counter(name.casefold() for name in names)
        names = [
            name if uses[name.casefold()] == 1 else f"{name} #{place}" for place, name in enumerate(names, 1)
        ]
    return [replace(sample, name=name) for sample, name in zip(samples, names, strict=True)]


def parse_samples(
    data: bytes, fallback_name: str, formats: Mapping[str, Layout], wanted: str = "", hints: Hints = NO_HINTS
) -> list[Sample]:
    """The samples in a file's content. `wanted` names a reader, or one of the user's formats."""
    hints.check()
    known = {name.casefold(): name for name in (*READERS, *formats)}
    name = known.get(wanted.casefold(), "")
    if wanted and not name:
        raise InputError(
            f"its format '{wanted}' is unknown. {suggest(wanted, known.values())}", ErrorCode.UNKNOWN_FORMAT
        )
    with np.errstate(all="ignore"):  # nonsense in a file ends as a refusal by checked_sizes
        try:
            if name in formats:
                samples = _described(data, name, formats[name], hints)
            else:
                samples = _read(data, Layout(), hints, name) if name else _recognise(data, formats, hints)
        except InputError as refusal:
            raise explained(refusal, Document(data, formats.get(name, Layout()))) from None
    return _named_apart([_with_unused_hints(sample, hints) for sample in samples], fallback_name)


def pick(samples: list[Sample], wanted: str) -> Sample:
    """The one sample that `wanted` means: by its name, or else by its place in the file."""
    if not wanted and len(samples) == 1:
        return samples[0]
    hits = [sample for sample in samples if sample.name == wanted]
    hits = hits or [sample for sample in samples if sample.name.casefold() == wanted.casefold()]
    hits = hits or [sample for sample in samples if wanted and sample.heading.casefold() == wanted.casefold()]
    namesakes = [sample for sample in samples if sample.name.casefold().startswith(f"{wanted.casefold()} #")]
    if not hits and len(namesakes) > 1:
        hits = namesakes
    place = wanted.removeprefix("#")
    if not hits and place.isdecimal() and len(place) < 9 and 1 <= int(place) <= len(samples):
        return samples[int(place) - 1]
    if len(hits) == 1:
        return hits[0]
    listed = ", ".join(f"#{i} {sample.name}" for i, sample in enumerate(samples[:8], 1))
    if len(samples) > 8:
        listed += ", …"
    held = f"{len(hits) or 'no'} samples named '{wanted}'" if wanted else f"{len(samples)} samples"
    raise InputError(
        f"holds {held}. Pick one by name or #number as its `sample`: {listed}",
        ErrorCode.WHICH_SAMPLE,
    )


def read_samples(
    path: Path,
    formats: Mapping[str, Layout],
    wanted_format: str = "",
    sample: str = "",
    hints: Hints = NO_HINTS,
) -> list[Sample]:
    """A file's samples, or just the one that is named. A refusal starts with the file's name."""
    with naming(path):
        samples = parse_samples(read_bytes(path), path.stem, formats, wanted_format, hints=hints)
        return [pick(samples, sample)] if sample else samples


def read_sample(
    path: Path,
    formats: Mapping[str, Layout],
    wanted_format: str = "",
    sample: str = "",
    hints: Hints = NO_HINTS,
) -> Sample:
    """A file's only sample, or the one that is named."""
    samples = read_samples(path, formats, wanted_format, hints=hints)
    with naming(path):
        return pick(samples, sample)

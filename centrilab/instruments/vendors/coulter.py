"""Beckman Coulter: the native files of the Multisizer 3, 4 and 4e, Z2 and LS, and their exports."""

import re
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.errors import InputError
from centrilab.files import limits
from centrilab.files.numbers import Numbers
from centrilab.instruments.document import Document
from centrilab.instruments.sample import Sample, checked_sizes
from centrilab.instruments.tables.selection import read_tables
from centrilab.problems.error_codes import ErrorCode
from centrilab.problems.of_size_files import BlankMayBeSubtracted

_VOLUMETRIC = 3  # the value of Control when a metered volume ends the count
_SOURCE = "sections [#Bindiam] and [#Binheight]"
_NUMBERS = Numbers(comma="decimal")


class _Sections:
    """The file's `[name]` sections. Keys repeat between them, so each is looked up in its own."""

    def __init__(self, text: str) -> None:
        self._text = text

    def body(self, name: str) -> str:
        start = self._text.find(f"[{name}]")
        end = self._text.find("\n[", start)
        return "" if start < 0 else self._text[start + len(name) + 2 : end if end > 0 else None]

    def text(self, section: str, key: str) -> str:
        match = re.search(rf"^{key}=(.*)$", self.body(section), re.MULTILINE)
        return match[1].strip() if match else ""

    def number(self, key: str, section: str = "instrument") -> float:
        """Zero where the key is absent, as it is where the instrument did not use it."""
        try:
            return max(_NUMBERS.read((self.text(section, key).split() or ["0"])[0]), 0.0)
        except InputError as error:
            raise InputError(f"[{section}] {key}: {error}", error.code) from None

    def column(self, name: str) -> Array:
        cells = self.body(name).split()
        limits.within(len(cells) - 1, limits.CHANNELS, "channels")
        try:
            return np.array([_NUMBERS.read(cell) for cell in cells])
        except InputError as error:
            raise InputError(f"[{name}]: {error}", error.code) from None


def _bins(sections: _Sections) -> tuple[Array, Array]:
    edges = sections.column("#Bindiam")
    heights = sections.column("#Binheight")
    declared = sections.number("nBins") or len(edges) - 1
    if not len(edges) and sections.body("end"):
        raise InputError("is a Beckman Coulter file with no size channels.", ErrorCode.NO_SIZE_CHANNELS)
    if len(edges) < 2 or len(heights) != len(edges) or len(edges) != declared + 1:
        raise InputError(
            f"is cut off or damaged: it has {len(edges)} bin edges and {len(heights)} heights.",
            ErrorCode.CUT_OFF,
        )
    return edges, heights[:-1]  # the last height is padding


def _dilution(sections: _Sections) -> tuple[float | None, str]:
    sample = sections.number("SampleVol")
    electrolyte = sections.number("ElectroVol")
    if sections.number("UseDilF") and sections.number("DilF"):
        factor = sections.number("DilF")
        source = "its dilution factor"
    elif sample and electrolyte:
        factor = 1 + electrolyte / sample
        source = f"{sample:g} mL in {electrolyte:g} mL"
    else:
        factor = 0.0
        source = ""
    before = sections.number("PreDilF") if sections.number("UsePreDilF") else 0.0
    if before:
        factor = (factor or 1) * before
        source = f"{source or 'none'}, after a pre-dilution of {before:g}"
    note = (
        f"The file's own dilution is {factor:g} ({source}). Check it: "
        f"the instrument keeps the last one entered."
    )
    return (factor, note) if factor else (None, "")


def read_native(document: Document) -> list[Sample]:
    """The sample in an instrument's own file."""
    if not document.text.lstrip().startswith("[common]"):
        return []
    sections = _Sections(document.text)
    edges, heights = _bins(sections)
    name = sections.text("sample", "SampleID")
    kind = sections.number("ftype", "common")
    if kind == 120:
        return [Sample(name, "", checked_sizes(edges, heights, "volume"), "shares", source=_SOURCE)]
    if kind != 300:
        raise InputError(
            f"is a Beckman Coulter file of an unknown kind (ftype {kind:g}).", ErrorCode.UNKNOWN_FORMAT
        )
    if sections.body("Z2") and edges[0] == 0:  # equal in volume, and written to only four digits
        edges = edges[-1] * np.cbrt(np.arange(len(edges)) / (len(edges) - 1))
    dilution, note = _dilution(sections)
    metered = sections.number("Control") == _VOLUMETRIC
    stale = "The count did not stop on volume, so the file's analytic volume was not used."
    sample = Sample(
        name,
        "",
        checked_sizes(edges, heights, "number"),
        "counts",
        dilution=dilution,
        volume_mL=sections.number("AnalyticVol") / 1000 or None if metered else None,
        time_s=sections.number("Time") or None,
        aperture_um=sections.number("Aperture") or None,
        coincidence_corrected=bool(sections.number("PCCorr")),
        notes=tuple(filter(None, (note, "" if metered else stale))),
        warnings=(BlankMayBeSubtracted().message(),) if sections.number("Blank") else (),
        source=_SOURCE,
    )
    return [sample]


def _with_implied_dilution(sample: Sample, per_ml: Sample | None) -> Sample:
    """Exports omit the dilution, but a `per ml` column has it multiplied in."""
    if sample.dilution or not sample.volume_mL or not per_ml or not sample.sizes.amounts.any():
        return sample
    factor = float(f"{per_ml.sizes.amounts.sum() / sample.sizes.amounts.sum() * sample.volume_mL:.4g}")
    note = f"The dilution, {factor:g}, follows from the file's `per ml` column."
    return replace(sample, dilution=factor, notes=(*sample.notes, note)) if factor >= 1 else sample


def _per_ml(samples: list[Sample], document: Document) -> list[Sample]:
    """The `per ml` column of each count; none unless every count has one."""
    if not any(sample.kind == "counts" and sample.volume_mL for sample in samples):
        return []
    layout = document.layout.model_copy(update={"amount": "number per ml"})
    try:
        if len(samples) == 1:
            per_ml = read_tables(Document(document.data, layout))
        else:
            per_ml = read_tables(document, only="concentration")
    except InputError:
        return []
    return per_ml if len(per_ml) == len(samples) else []


def read_export(document: Document) -> list[Sample]:
    """The samples in a text or spreadsheet export."""
    if not re.match(r'"?(multisizer|ls\b|z2\b)', document.opening):
        return []
    samples = read_tables(document)
    return [_with_implied_dilution(*pair) for pair in zip_longest(samples, _per_ml(samples, document))]

"""The `Label: value` lines around a table: name, dilution, counted volume, time and aperture."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from centrilab.errors import InputError
from centrilab.files.grid import Grid
from centrilab.files.numbers import NUMBER, Numbers, as_text, read_dilution
from centrilab.files.text import fold
from centrilab.instruments.headings import size_unit
from centrilab.instruments.layout import Labels
from centrilab.instruments.sample import Sample
from centrilab.problems.of_size_files import VolumeNotCounted

_START = r"(?:^|(?<=\t))[#*\s]{0,3}"  # short labels count only at the start of a cell
_TIME = (
    r"\b(?:count(?:ing)?|elapsed|run|analysis|measur(?:ing|ement)|live|acquisition|sampling) time"
    rf"|{_START}(?:duration|elapsed|run length|messzeit|messdauer)"
)
_VOLUME = (
    r"\b(?:analytic(?:al)?|analy[sz]ed|analysis|count(?:ed|ing)?|metered|manometer|measured) vol(?:ume|\.)?"
    r"|\bvolume (?:analy[sz]ed|counted|sampled)|\b(?:mess|analysen?)volumen"
)
_DILUTION = (
    rf"\b(?:dilution factor|sample dilution|verdünnung(?:sfaktor)?)|{_START}dilution(?: "
    r"ratio)?|(?<=[0-9s] )dilution"
)
_APERTURE = r"\b(?:aperture|orifice)(?: tube)?(?: diameter| size)?|\bcapillary (?:diameter|size)"
_SECONDS = {"": 1, "s": 1, "sec": 1, "secs": 1, "second": 1, "seconds": 1, "ms": 1e-3}
_SECONDS |= {"min": 60, "mins": 60, "minute": 60, "minutes": 60}
_MILLILITRES = {"ml": 1, "cm3": 1, "cc": 1, "ul": 1e-3, "l": 1e3, "microliters": 1e-3, "microlitres": 1e-3}
_MICRONS = {"": 1, "um": 1, "micron": 1, "microns": 1, "mm": 1e3}
_MAX_LINES = 400
_BASIS = r"distribution (?:base|basis|type)|base de distribution|\bbasis|weighting|mengenart|result type"
_SAMPLE_VOLUME = r"\bsample (?:volume|amount)"
_STOP_MODE = r"\b(?:control|stop) mode"
_MOST_PULSES = 525_000  # a Multisizer stops here, whatever time was set
NAME_LABEL = r"sample ?(?:name|id)?|name|id|probe(?:nname)?|[eé]chantillon|muestra|file ?name|record|run"


@dataclass(frozen=True)
class Labelled:
    """The rest of the line after a label, and the unit in the label's own brackets."""

    text: str
    unit: str


def label_lines(grid: Grid, indices: Sequence[int]) -> list[str]:
    """The rows as text, with a tab between cells."""
    if grid.separator == " ":
        return [re.sub(r"\s{2,}|\t", "\t", grid.lines[i].strip()[:1000]) for i in indices[:_MAX_LINES]]
    rows = ("\t".join(as_text(cell) for cell in grid.rows[i] if cell != "") for i in indices[:_MAX_LINES])
    return [re.sub(r" {2,}", "\t", row[:1000]) for row in rows]


def sample_name(lines: Sequence[str], label: str | None) -> str:
    """What follows `Sample:` or its like, as typed; the last one, if there are several."""
    pattern = re.escape(label.rstrip(":")) if label else r"sample(?: id| name)?"
    for line in reversed(lines):
        if match := re.search(rf"{_START}(?:{pattern})\s*[:=]\s*([^\t]*[^\t:])(?:\t|$)", line, re.IGNORECASE):
            return match[1].strip()
    return ""


def name_in_column(lines: Sequence[str]) -> str:
    """The name among a sample's `heading<tab>value` lines. `Sample name` is preferred to a file's name."""
    pairs = [line.partition("\t") for line in lines]
    for pattern in (r"sample ?(?:name|id)", NAME_LABEL):
        for label, _, value in pairs:
            if value and re.fullmatch(pattern, fold(label).rstrip(":")):
                return value
    return ""


def without_names(lines: Sequence[str]) -> list[str]:
    """The lines without the names of samples and files, whose words are no labels."""
    label = rf"{_START}(?:{NAME_LABEL}|(?:file|group) id|measurement name)(?: ?[:=]\s*|\t)"
    return [re.sub(rf"(?i)({label})[^\t:]*(?=\t|$)", r"\1", line) for line in lines]


class Header:
    """The labelled values of one sample."""

    def __init__(self, lines: Sequence[str], numbers: Numbers) -> None:
        self._lines = ["\t".join(map(fold, line.split("\t"))) for line in lines if line]
        self._numbers = numbers

    @property
    def lines(self) -> list[str]:
        """The lines, folded, with a tab between cells."""
        return self._lines

    def under(self, lines: Sequence[str]) -> "Header":
        """This header, with one sample's own lines before it."""
        header = Header(lines, self._numbers)
        header._lines += self._lines
        return header

    def basis(self) -> str:
        """What the header gives as the distribution's basis; empty if nothing."""
        stated = self.find(_BASIS)
        if stated:
            return stated.text.split("\t")[0]
        return "number" if "no weight" in self._lines else ""  # a chord counter's word for plain counts

    def size_unit(self) -> str | None:
        """The unit that the header gives the sizes."""
        stated = self.find(r"\b(?:size |diameter )?units?|^einheit|^unité")
        axis = self.find(r"^x-axis(?: scale)?")
        return size_unit(stated.text.split("\t")[0] if stated else "") or size_unit(axis.unit if axis else "")

    def says(self, words: str) -> bool:
        """Whether these words stand anywhere."""
        return any(words in line for line in self._lines)

    def find(self, label: str) -> Labelled | None:
        """What follows the first label that has a value."""
        pattern = re.compile(rf"(?:{label}) ?(?:[(\[](?P<unit>[^)\]]*)[)\]])?(?: ?[:=]+|\t)\s*(?P<rest>.*)")
        for line in self._lines:
            match = pattern.search(line)
            if match and not re.match(r"$|[^\t0-9]*:|n/?a\b|none|-", match["rest"]):
                return Labelled(match["rest"], match["unit"] or "")
        return None

    def measure(self, label: str, units: dict[str, float], default: str = "") -> float | None:
        """A labelled value in the unit whose factor is 1; None if it is absent or zero."""
        stated = self.find(label)
        if not stated:
            return None
        text = stated.text
        unit = stated.unit
        if units is _SECONDS and (clock := re.match(r"(?:(\d+):)?(\d+):(\d\d(?:\.\d+)?)(?:\s|$)", text)):
            return 3600 * int(clock[1] or 0) + 60 * int(clock[2]) + float(clock[3]) or None
        match = re.match(rf"({NUMBER})(?: ?([a-z]+3?)\b|\t([a-z]+3?)(?=\t|$))?(?![0-9/:])", text)
        unit = (match and (match[2] or match[3])) or unit or default
        if not match or unit not in units or self._numbers.read(match[1]) < 0:
            raise InputError(f"'{text.split(chr(9))[0][:40]}' is not a number with a known unit.")
        return self._numbers.read(match[1]) * units[unit] or None

    def _optional(self, label: str, units: dict[str, float]) -> float | None:
        """A label that may mean something else, and so counts only with one of these units."""
        try:
            return self.measure(label, {unit: factor for unit, factor in units.items() if unit})
        except InputError:
            return None

    def time(self, label: str | None) -> float | None:
        """The time of the count, in s."""
        stated = self.measure(label or _TIME, _SECONDS) or self._optional(_START + "time", _SECONDS)
        return stated or self._set_time()

    def _set_time(self) -> float | None:
        """The time after which the count was set to stop, unless it had too many pulses to get there."""
        mode = self.find(_STOP_MODE)
        timed = re.match(rf"time\W+({NUMBER})\s*([a-z]+)", mode.text) if mode else None
        if not timed or timed[2] not in _SECONDS or self._whole_number("^total pulses") >= _MOST_PULSES:
            return None
        return self._numbers.read(timed[1]) * _SECONDS[timed[2]] or None

    def _whole_number(self, label: str) -> int:
        """Zero if there is none."""
        stated = self.find(label)
        match = re.fullmatch(r"([0-9]{1,9})(?:[.,]0+)?", stated.text) if stated else None
        return int(match[1]) if match else 0

    def cycles(self) -> int:
        """How many times the sample volume was drawn; zero if the header does not say."""
        return self._whole_number("^(?:number of )?cycles")

    def is_unmetered(self) -> bool:
        """Whether the count stopped on something else than volume. Any volume is then only a setting."""
        mode = self.find(_STOP_MODE)
        return mode is not None and not mode.text.startswith("vol")

    def volume(self, label: str | None, is_one_cycle: bool = False) -> float | None:
        """The volume that was counted, in mL: in all cycles together, or in one."""
        if label:
            return self.measure(label, _MILLILITRES, "ml")
        if self.is_unmetered():
            return None
        if mode := self.find(_STOP_MODE):
            metered = re.search(rf"({NUMBER})\s*([um]l)\b", mode.text)
            if metered:
                return self._numbers.read(metered[1]) * _MILLILITRES[metered[2]] or None
        stated = self.measure(_VOLUME, _MILLILITRES) or self._optional(_START + "volume", _MILLILITRES)
        return stated or self._volume_in_cycles(is_one_cycle)

    def _volume_in_cycles(self, is_one_cycle: bool) -> float | None:
        """A sample volume that is drawn in cycles, with no diluent named, cannot be the amount pipetted."""
        cycles = self.cycles()
        volume = self._optional(_SAMPLE_VOLUME, _MILLILITRES)
        if not cycles or not volume or self.find(r"\b(?:electrolyte|diluent) volume"):
            return None
        return volume if is_one_cycle else volume * cycles

    def aperture(self, label: str | None) -> float | None:
        """The aperture, in µm."""
        return self.measure(label or _APERTURE, _MICRONS)

    def dilution(self, label: str | None) -> tuple[float | None, str]:
        """The dilution factor, and how it was worked out."""
        stated = self.find(label or _DILUTION)
        if stated:
            return read_dilution(re.split(r"\t| [a-z][a-z ]+:", stated.text)[0], self._numbers)
        sample = self._optional(_SAMPLE_VOLUME, _MILLILITRES)
        electrolyte = self._optional(r"\b(?:electrolyte|diluent) volume", _MILLILITRES)
        if sample and electrolyte:
            return 1 + electrolyte / sample, f"The dilution is that of {sample:g} mL in {electrolyte:g} mL."
        return None, ""


def with_header(sample: Sample, header: Header, labels: Labels, is_one_cycle: bool = False) -> Sample:
    """The sample with what its header says. A value that makes no sense is kept as a complaint."""
    notes = list(sample.notes)
    unreadable = {}

    def dilution(label: str | None) -> float | None:
        factor, how = header.dilution(label)
        if how:
            notes.append(how)
        return factor

    def read(name: str, reader: Callable[[str | None], float | None]) -> float | None:
        label = getattr(labels, name)
        try:
            return reader(re.escape(fold(label).rstrip(":")) if label else None)
        except InputError as error:
            unreadable[name] = str(error)
            return None

    volume_mL = read("volume_mL", lambda label: header.volume(label, is_one_cycle))
    if volume_mL is None and sample.kind == "counts" and header.find(_SAMPLE_VOLUME):
        notes.append(
            "Its sample volume may be the amount pipetted, so it was not taken as the volume counted."
        )
    if sample.kind == "concentration" and header.is_unmetered():
        warnings = (*sample.warnings, VolumeNotCounted().message())
        sample = replace(sample, kind="shares", warnings=warnings)
    if sample.kind == "counts" and header.is_unmetered() and volume_mL is None:
        notes.append("The count did not stop on volume, so no volume or amount per mL in the file was used.")
    return replace(
        sample,
        dilution=read("dilution", dilution),
        volume_mL=volume_mL,
        time_s=read("time_s", header.time),
        aperture_um=read("aperture_um", header.aperture),
        coincidence_corrected=header.find("coincidence corrected") is not None,
        simulated=header.says("simulated counts"),
        notes=tuple(notes),
        unreadable=unreadable,
    )

"""A trial's size files, each read once however many runs list it."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from pathlib import PurePath

from centrilab.campaign.account import Account, Place
from centrilab.campaign.folders import shown_name
from centrilab.campaign.measurements import Listed
from centrilab.errors import InputError
from centrilab.files.ledger import Ledger
from centrilab.instruments.hints import NO_HINTS, Hints
from centrilab.instruments.layout import Layout
from centrilab.instruments.readers import overruled, parse_samples, pick
from centrilab.instruments.sample import Sample
from centrilab.problems.log import Log
from centrilab.problems.of_agreement import Stated, disagreements
from centrilab.problems.of_size_files import HintLeftOut
from centrilab.problems.warning import DataWarning
from centrilab.problems.warning import listed as first_few
from centrilab.stages.bin.exposure import Measured, as_listed

# The columns of samples.csv that have no effect on each kind of file.
_IDLE_COLUMNS = {
    "counts": (),
    "concentration": ("volume_mL", "time_s"),
    "shares": ("dilution", "volume_mL", "time_s"),
}
# What each hint of samples.csv has to be. A sheet may have a column of that name for a purpose of its own.
_HINTS = {
    "column": "a column to read in this file",
    "unit": "the unit of this file's sizes, such as nm, um or mm",
    "basis": "this file's basis, which is number, area, volume or mass",
}


def _place(listed: Listed, hint: str) -> str:
    return str(listed.places.get(hint, f"samples.csv, column '{hint}'"))


class SizeFiles:
    """Reads the files that samples.csv lists, and accounts for what is in them."""

    def __init__(self, ledger: Ledger, formats: dict[str, Layout], account: Account) -> None:
        self._ledger = ledger
        self._formats = formats
        self._account = account
        self._parsed: dict[tuple[str, str, Hints], list[Sample] | InputError] = {}
        self._is_picked: dict[str, dict[str, bool]] = {}  # each sample of each file, by their names

    def _parse(self, listed: Listed) -> list[Sample] | InputError:
        try:
            data = self._ledger.read(listed.file)
            return parse_samples(data, PurePath(listed.file).stem, self._formats, listed.format, listed.hints)
        except InputError as error:
            if error.code == "missing_file":
                return InputError(f"{error} Correct its name in samples.csv, or remove its row.", error.code)
            return error

    def _samples(self, listed: Listed) -> list[Sample]:
        key = (listed.file, listed.format, listed.hints)
        if key not in self._parsed:
            self._parsed[key] = self._parse(listed)
        samples = self._parsed[key]
        if isinstance(samples, InputError):
            raise samples
        return samples

    def _with_usable_hints(self, listed: Listed) -> Listed:
        """The row with as many hints as its file can be read with; failing that, the readable ones."""
        hints = listed.hints.readable()
        given = [name for name in _HINTS if getattr(hints, name)]
        for count in range(len(given) + 1):
            for left_out in combinations(given, count):
                row = replace(listed, hints=replace(hints, **dict.fromkeys(left_out, "")))
                try:
                    pick(self._samples(row), row.sample)
                except InputError:
                    continue
                return row
        return replace(listed, hints=hints)

    def _other_reading(self, listed: Listed, sample: Sample) -> Iterator[DataWarning]:
        """A warning if a hint, other than a whole heading, picks other amounts than the file alone."""
        hint = "column" if listed.hints.column else "basis"
        text = getattr(listed.hints, hint)
        if not text or (hint == "column" and f"'{text}'".casefold() in sample.source.casefold()):
            return
        try:
            unaided = pick(self._samples(replace(listed, hints=NO_HINTS)), listed.sample)
        except InputError:
            return
        yield from disagreements(
            "the part of the file to read",
            Stated(sample.source, f"'{text}' in {_place(listed, hint)}"),
            [Stated(unaided.source, "the file alone")],
            advice="Give the whole heading as its `column` to confirm that, or rename a column of your own.",
        )

    def _hinted(self, listed: Listed, run: str, log: Log) -> tuple[Listed, Sample]:
        """The row with its usable hints, and its sample. Hints that are left out or overruled are named."""
        usable = listed if listed.hints == NO_HINTS else self._with_usable_hints(listed)
        for name, meaning in _HINTS.items():
            if getattr(usable.hints, name) != getattr(listed.hints, name):
                log.add(HintLeftOut(name, getattr(listed.hints, name), meaning), run, listed.file)
                if name in listed.places:
                    self._account.unused(listed.places[name], f"it cannot be {meaning}")
        sample = pick(self._samples(usable), listed.sample)
        for clash in overruled(sample, usable.hints):
            sample = replace(
                sample, warnings=tuple(text for text in sample.warnings if text != clash.message())
            )
            given = Stated(clash.given, _place(listed, clash.hint))
            own = Stated(clash.stated, shown_name(listed.file))
            log.add_all(disagreements(f"the {clash.hint} of the sizes", own, [given]), run, listed.file)
        log.add_all(self._other_reading(usable, sample), run, listed.file)
        return usable, sample

    def _account_for(self, listed: Listed, sample: Sample) -> None:
        file = shown_name(listed.file)
        for part in sample.unused:
            # The other columns of the table that was read tell of the same particles.
            record = self._account.needless if part.startswith("column ") else self._account.unused
            record(Place(file), part)
        self._is_picked.setdefault(file, {other.name: False for other in self._samples(listed)})[
            sample.name
        ] = True
        for name in _IDLE_COLUMNS[sample.kind]:
            if name in listed.places:
                self._account.unused(listed.places[name], f"the file holds {sample.kind}, not counts")

    def measured(self, listed: Listed, run: str) -> Measured | None:
        """The sample that a row lists; None if it cannot be read. Nothing is said of an excluded file."""
        log = Log() if listed.exclude else self._account
        with log.catching(listed.file, run):
            usable, sample = self._hinted(listed, run, log)
            self._account_for(usable, sample)
            return as_listed(sample, listed, run, log)
        reason = f"it is excluded: {listed.exclude}" if listed.exclude else f"it was refused for run {run}"
        self._account.unused(Place(shown_name(listed.file)), reason)
        return None

    def record_unpicked(self) -> None:
        """Record the samples that no row picks, once all rows are read."""
        for file, samples in self._is_picked.items():
            if names := [f"'{name}'" for name, is_picked in samples.items() if not is_picked]:
                part = f"{'samples' if names[1:] else 'sample'} {first_few(names)}"
                self._account.unused(Place(file), f"{part}: not picked in samples.csv")

    def record_use(self, file: Measured) -> None:
        """Record what a sample was used for, or why it was not."""
        place = Place(shown_name(file.file), file.sample.source)
        owner = f"run {file.listed.run}" if file.listed.run else "every run"
        if file.listed.exclude:
            self._account.unused(place, f"it is excluded from the {file.stream} of {owner}: {file.why_not}")
        elif file.why_not:
            self._account.unused(place, file.why_not)
        else:
            self._account.used(place, f"as {file.stream} of {owner}")

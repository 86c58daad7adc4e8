"""A trial's size files, each read once however many runs list it."""

from pathlib import PurePath

from centrilab.campaign.account import Account, Place
from centrilab.campaign.folders import shown_name
from centrilab.campaign.measurements import Listed
from centrilab.errors import InputError
from centrilab.files.ledger import Ledger
from centrilab.instruments.hints import Hints
from centrilab.instruments.layout import Layout
from centrilab.instruments.readers import parse_samples, pick
from centrilab.instruments.sample import Sample
from centrilab.problems.log import Log
from centrilab.stages.bin.exposure import Measured, as_listed

# The columns of samples.csv that have no effect on each kind of file.
_IDLE_COLUMNS = {
    "counts": (),
    "concentration": ("volume_mL", "time_s"),
    "shares": ("dilution", "volume_mL", "time_s"),
}


class SizeFiles:
    """Reads the files that samples.csv lists, and accounts for what is in them."""

    def __init__(self, ledger: Ledger, formats: dict[str, Layout], account: Account) -> None:
        self._ledger = ledger
        self._formats = formats
        self._account = account
        self._parsed: dict[tuple[str, str, Hints], list[Sample] | InputError] = {}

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

    def _account_for(self, listed: Listed, sample: Sample) -> None:
        file = shown_name(listed.file)
        for part in sample.unused:
            self._account.unused(Place(file), part)
        if len(self._samples(listed)) > 1:
            self._account.unused(Place(file), "any of its samples that samples.csv does not pick")
        for name in _IDLE_COLUMNS[sample.kind]:
            if name in listed.places:
                self._account.unused(listed.places[name], f"the file holds {sample.kind}, not counts")

    def measured(self, listed: Listed, run: str) -> Measured | None:
        """The sample that a row lists; None if it cannot be read. Nothing is said of an excluded file."""
        log = Log() if listed.exclude else self._account
        with log.catching(listed.file, run):
            sample = pick(self._samples(listed), listed.sample)
            self._account_for(listed, sample)
            return as_listed(sample, listed, run, log)
        reason = f"it is excluded: {listed.exclude}" if listed.exclude else f"it was refused for run {run}"
        self._account.unused(Place(shown_name(listed.file)), reason)
        return None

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

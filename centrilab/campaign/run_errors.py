"""The errors in a sheet of runs, with one for each cause however many runs it costs."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from centrilab.errors import InputError
from centrilab.problems.doubt import listed
from centrilab.problems.log import Log


@dataclass(frozen=True)
class _Cause:
    file: str
    code: str
    text: str


@dataclass
class RunErrors:
    """Gathers the errors of a sheet's runs until all are read."""

    _places: dict[_Cause, dict[str, str]] = field(default_factory=dict)  # where it stands, for each run

    @contextmanager
    def catching(self, file: str, run: str, where: str) -> Iterator[None]:
        """Keep an InputError about this run, and go on."""
        try:
            yield
        except InputError as error:
            self._places.setdefault(_Cause(file, error.code, str(error)), {}).setdefault(run, where)

    def report(self, log: Log) -> None:
        """Put each cause in the log."""
        for cause, places in self._places.items():
            runs = list(places)
            where = ", ".join(filter(None, (cause.file, places[runs[0]])))
            if len(runs) == 1:
                log.error(cause.code, f"{where}: {cause.text}".strip(), runs[0], cause.file)
                continue
            others = len(set(places.values())) - 1
            if others:
                where += f", and {others} more like it"
            message = f"{where}: {cause.text.strip()} This costs the runs {listed(runs)}."
            log.error(cause.code, message, file=cause.file)

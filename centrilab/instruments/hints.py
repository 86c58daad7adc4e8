"""What a user says about one file: its basis, its unit of size, and the column to read."""

from dataclasses import dataclass, replace

from centrilab.analysis.sizes.distribution import Basis
from centrilab.errors import InputError
from centrilab.files.text import fold
from centrilab.instruments.layout import LENGTHS, VOLUMES
from centrilab.problems.error_codes import ErrorCode

_BASES: dict[str, Basis] = {"number": "number", "area": "area", "volume": "volume", "mass": "volume"}


@dataclass(frozen=True)
class Hints:
    """As typed. They settle what a file does not say, or holds several of; they never override it."""

    basis: str = ""
    unit: str = ""
    column: str = ""

    def known_basis(self) -> Basis | None:
        """The basis, with mass as volume; None if none was given."""
        word = fold(self.basis)
        if word and word not in _BASES:
            raise InputError(
                f"the basis '{self.basis}' should be number, area, volume or mass.", ErrorCode.BAD_VALUE
            )
        return _BASES.get(word)

    def known_unit(self) -> str | None:
        """The unit as a key of LENGTHS or VOLUMES; None if none was given."""
        word = fold(self.unit)
        if word.startswith(("micron", "micromet")):
            return "um"
        if word and word not in LENGTHS | VOLUMES:
            known = ", ".join(LENGTHS | VOLUMES)
            raise InputError(f"the unit '{self.unit}' should be one of {known}.", ErrorCode.BAD_VALUE)
        return word or None

    def readable(self) -> "Hints":
        """These hints, without a basis or a unit that is none."""
        hints = self
        for name, read in (("basis", self.known_basis), ("unit", self.known_unit)):
            try:
                read()
            except InputError:
                hints = replace(hints, **{name: ""})
        return hints

    def check(self) -> None:
        """Raise InputError for a basis or a unit that is none."""
        self.known_basis()
        self.known_unit()


NO_HINTS = Hints()

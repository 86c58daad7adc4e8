"""Two values for one thing. Where several stand for one quantity, `disagreements` compares them."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from centrilab.problems.warning import DataWarning


@dataclass(frozen=True)
class Stated:
    """A value, and where it stands, in words such as "runs.csv, line 3, column 'rcf'"."""

    value: float | str
    place: str
    se: float = math.nan

    def __str__(self) -> str:
        return f"'{self.value}'" if isinstance(self.value, str) else f"{self.value:.5g}"

    def agrees_with(self, other: "Stated", relative: float, absolute: float = 0.0) -> bool:
        """Whether they are within either tolerance, or three standard errors. Texts must be the same."""
        if isinstance(self.value, str) or isinstance(other.value, str):
            return str(self.value).casefold() == str(other.value).casefold()
        errors = [se for se in (self.se, other.se) if math.isfinite(se)]
        allowed = max(relative * max(abs(self.value), abs(other.value)), absolute, 3 * math.hypot(*errors))
        return not abs(self.value - other.value) > allowed


class ValuesDisagree(DataWarning):
    """Two places give one quantity, and their values differ. The message names both, and which is used."""

    code = "values_disagree"
    quantity: str
    used: Stated
    other: Stated
    advice: str

    def message(self) -> str:
        return (
            f"The value of {self.quantity} is {self.used} by {self.used.place}, but "
            f"{self.other} by {self.other.place}. The first is used. {self.advice}"
        )


def disagreements(
    quantity: str,
    used: Stated,
    others: Iterable[Stated],
    relative: float = 0.02,
    absolute: float = 0.0,
    advice: str = "Correct or remove the one that is wrong.",
) -> Iterator[ValuesDisagree]:
    """A warning for each other value of a quantity, such as "the dilution", that is not the one used."""
    for other in others:
        if not used.agrees_with(other, relative, absolute):
            yield ValuesDisagree(quantity, used, other, advice)

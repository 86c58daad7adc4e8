"""What every warning of the catalogue is made from."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, dataclass_transform


@dataclass_transform(frozen_default=True)
class DataWarning:
    """A reason why a result may be wrong. The result stays in place.

    A subclass is one warning. Its docstring says when it is given, and goes into docs/problems.md.
    Its fields are the facts, and `message` words them, with what to do.
    """

    code: ClassVar[str]

    def __init_subclass__(cls) -> None:
        if "code" not in dir(cls):
            raise TypeError(f'{cls.__name__} needs a code, such as `code = "missing_stream"`.')
        dataclass(frozen=True)(cls)

    def message(self) -> str:
        """What was found and what to do, for the user."""
        raise NotImplementedError


def listed(names: Sequence[str], most: int = 10) -> str:
    """The first few names, parted by commas, and how many more there are."""
    text = ", ".join(names[:most])
    return f"{text} and {len(names) - most} more" if len(names) > most else text


def counted(number: int, noun: str) -> str:
    """A number with its noun: '1 run', '2 runs'."""
    return f"1 {noun}" if number == 1 else f"{number} {noun}s"

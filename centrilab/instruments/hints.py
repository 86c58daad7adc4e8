from dataclasses import dataclass


@dataclass(frozen=True)
class Hints:
    basis: str = ""
    unit: str = ""
    column: str = ""

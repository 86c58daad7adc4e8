"""What a user says about a tracer test."""

from typing import Self

from pydantic import model_validator

from centrilab.files.settings import Number, Positive
from centrilab.instruments.layout import Logger


class TracerSettings(Logger):
    """The `tracer:` block of trial.yaml."""

    file: str = ""
    flow_L_h: Positive | None = None
    injection_s: Number | None = None
    inlet_column: str = ""

    @model_validator(mode="after")
    def _one_injection(self) -> Self:
        if self.inlet_column and self.injection_s is not None:
            raise ValueError("give injection_s or inlet_column, not both.")
        return self

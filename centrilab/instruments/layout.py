"""What a user says about a file's layout, under `formats:` in the config."""

import codecs
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from centrilab.files.settings import Number, Positive, Settings, Whole, Word
from centrilab.files.text import fold

SEPARATOR_NAMES = {"tab": "\t", "comma": ",", "semicolon": ";", "space": " ", "spaces": " ", "pipe": "|"}
# Microns per unit of diameter, and cubic microns per unit of particle volume.
LENGTHS = {"um": 1.0, "nm": 1e-3, "mm": 1e3, "cm": 1e4, "m": 1e6}
VOLUMES = {"um3": 1.0, "fl": 1.0, "nm3": 1e-9, "pl": 1e3}


def decimal_mark(word: str | None) -> str | None:
    """'.' or ',' from either the mark or its name."""
    marks = {".": ".", "point": ".", "dot": ".", ",": ",", "comma": ","}
    if word is not None and word.casefold() not in marks:
        raise ValueError(f"should be point or comma, not '{word}'.")
    return marks[word.casefold()] if word else None


class Labels(Settings):
    """The header labels, as the file spells them, after which these values stand."""

    name: str | None = None
    dilution: str | None = None
    volume_mL: str | None = None
    time_s: str | None = None
    aperture_um: str | None = None


class Logger(Settings):
    """Where a logger's file has its signal and its time. A column is its number, or its heading."""

    column: str = ""
    time_column: str = ""
    time_unit: str = ""


class Disc(Logger):
    """A line-start disc photosedimentometer, and its sample."""

    speed_rpm: Positive
    start_radius_m: Annotated[Positive, Field(lt=1)]
    detector_radius_m: Annotated[Positive, Field(lt=1)]
    density_kg_m3: Annotated[Number, Field(ge=100)]
    liquid_density_kg_m3: Annotated[Number, Field(ge=100)]
    viscosity_mPa_s: Annotated[Number, Field(ge=0.1)]
    wavelength_nm: Annotated[Number, Field(ge=100, le=3000)]
    refractive_index: Annotated[Number, Field(gt=1)]
    liquid_refractive_index: Annotated[Number, Field(ge=1)] = 1.334
    injection_s: Number = 0.0


class Layout(Settings):
    """Whatever is left out is found as for any other table. A column is its number, or its heading."""

    match: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    skip_rows: Annotated[Whole, Field(ge=0)] = 0
    lower: str | None = None
    upper: str | None = None
    centre: str | None = None
    channel: str | None = None
    amount: str | None = None
    unit: str | None = None
    basis: Annotated[Literal["number", "area", "volume"] | None, Word] = None
    kind: Annotated[Literal["counts", "concentration", "shares"] | None, Word] = None
    cumulative: bool | None = None
    size_range_um: tuple[Positive, Positive] | None = None
    channels: Annotated[Whole, Field(gt=0)] | None = None
    labels: Labels = Labels()
    photosedimentometer: Disc | None = None

    _decimal = field_validator("decimal")(decimal_mark)

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str) -> str:
        try:
            "a".encode(name)
        except (LookupError, ValueError):
            raise ValueError(f"'{name}' is not an encoding. Try utf-8, utf-16 or cp1252.") from None
        return codecs.lookup(name).name

    @field_validator("separator")
    @classmethod
    def _one_character(cls, name: str) -> str:
        separator = SEPARATOR_NAMES.get(name.casefold(), name)
        if len(separator) != 1 or separator == '"':
            raise ValueError(f"should be one character, or one of {', '.join(SEPARATOR_NAMES)}.")
        return separator

    @field_validator("unit")
    @classmethod
    def _known_unit(cls, unit: str) -> str:
        if fold(unit) not in LENGTHS | VOLUMES:
            raise ValueError(f"should be one of {', '.join(LENGTHS | VOLUMES)}.")
        return fold(unit)

    @model_validator(mode="after")
    def _rising_range(self) -> Self:
        if self.size_range_um and self.size_range_um[0] >= self.size_range_um[1]:
            raise ValueError("size_range_um should be [smallest, largest].")
        return self

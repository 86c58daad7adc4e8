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
    """The file's own words in its header, after which these values stand."""

    name: str | None = None
    """The label of the sample's name."""
    dilution: str | None = None
    """The label of the dilution factor."""
    volume_mL: str | None = None
    """The label of the volume that was counted."""
    time_s: str | None = None
    """The label of the time for which it was counted, as in `{time_s: Messzeit}`."""
    aperture_um: str | None = None
    """The label of the aperture's diameter."""


class Logger(Settings):
    """Where a logger's file has its signal and its time. A column is its number, or its heading."""

    column: str = ""
    """The signal's column, by number or heading. Without it, the first that shows a pulse is taken, passing
    over temperature, flow and the like."""
    time_column: str = ""
    """The time's column, by number or heading, where the headings do not say."""
    time_unit: str = ""
    """The time's unit, where its heading does not say: `ms`, `s`, `min`, `h` or `day`."""


class Disc(Logger):
    """A line-start disc photosedimentometer, and its sample."""

    speed_rpm: Positive
    """The disc's speed."""
    start_radius_m: Annotated[Positive, Field(lt=1)]
    """The radius at which the particles start, which is that of the spin fluid's surface."""
    detector_radius_m: Annotated[Positive, Field(lt=1)]
    """The radius of the light beam."""
    density_kg_m3: Annotated[Number, Field(ge=100)]
    """The particles' density."""
    liquid_density_kg_m3: Annotated[Number, Field(ge=100)]
    """The spin fluid's mean density."""
    viscosity_mPa_s: Annotated[Number, Field(ge=0.1)]
    """The spin fluid's viscosity."""
    wavelength_nm: Annotated[Number, Field(ge=100, le=3000)]
    """The light's wavelength in vacuum."""
    refractive_index: Annotated[Number, Field(gt=1)]
    """The particles' refractive index."""
    liquid_refractive_index: Annotated[Number, Field(ge=1)] = 1.334
    """The spin fluid's refractive index."""
    injection_s: Number = 0.0
    """When the sample was injected, on the file's time axis. The readings up to then are the baseline.
    Without any, the baseline is zero."""


class Layout(Settings):
    """The layout of a size file. It overrides the file, and what it leaves out is found as usual."""

    match: str | None = None
    """Text that these files hold. Without it, the format is tried on files that nothing else reads, or you
    name it in samples.csv or with `--format`."""
    encoding: str | None = None
    """The file's encoding, such as `utf-16` or `cp850`."""
    separator: str | None = None
    """What parts the columns: `tab`, `comma`, `semicolon`, `space`, `pipe`, or any one character."""
    decimal: str | None = None
    """The decimal mark, `point` or `comma`."""
    skip_rows: Annotated[Whole, Field(ge=0)] = 0
    """The number of rows to pass over before looking for the table."""
    lower: str | None = None
    """The column of the classes' lower edges. Give any column by its heading, or by its number from 1."""
    upper: str | None = None
    """The column of the classes' upper edges."""
    centre: str | None = None
    """The column of the classes' centres."""
    channel: str | None = None
    """The column of channel numbers, for a file that has no sizes. It goes with `size_range_um`."""
    amount: str | None = None
    """The column of the amounts."""
    unit: str | None = None
    """The unit of the sizes: `nm`, `um`, `mm`, `cm` or `m`. For particle volumes it is `nm3`, `um3`, `fL` or
    `pL`."""
    basis: Annotated[Literal["number", "area", "volume"] | None, Word] = None
    """What the amounts measure."""
    kind: Annotated[Literal["counts", "concentration", "shares"] | None, Word] = None
    """Whether the amounts are particles counted, amounts per mL, or shares of the whole."""
    cumulative: bool | None = None
    """Whether the amounts are running totals."""
    size_range_um: tuple[Positive, Positive] | None = None
    """For a file with only channel numbers, the outer edges of its channels, as `[smallest, largest]`. The
    channels are taken as evenly spaced in the logarithm of size."""
    channels: Annotated[Whole, Field(gt=0)] | None = None
    """The number of channels in that range, if the file lists only some."""
    labels: Labels = Labels()
    """The header's own words for the sample's name, dilution, volume, time and aperture."""
    photosedimentometer: Disc | None = None
    """The constants that turn a trace of turbidity against time into shares by volume. This has been tested
    only on simulated traces."""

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

"""What the formulas take and give. Each is a float in SI, or an array of them, marked with its unit.

A text beside one, as in `Annotated[Radius, "The basket's radius."]`, is the meaning of that argument or
result. `centrilab calc`, the warnings of wrong units, and each docstring's Parameters and Returns are built
from these marks.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Annotated, Any, NamedTuple, Union, get_args, get_origin

import numpy as np

from centrilab.physics.checks import warn_if


@dataclass(frozen=True)
class Slip:
    """A unit in which a bare number is often given by mistake."""

    quantity: str
    unit: str
    remedy: str
    when: str  # `is_likely` in words, for the manual
    is_likely: Callable[[Any], Any]  # of a number or an array


@dataclass(frozen=True, repr=False)
class Unit:
    """The SI unit of a quantity, and how people write it."""

    symbol: str  # empty for a plain number
    example: str
    shown_in: str = ""  # where people prefer another unit for a result
    usual: tuple[float, float] = (-math.inf, math.inf)  # beyond this, even a typed unit is doubtful
    slip: Slip | None = None

    def __repr__(self) -> str:
        """Short, since `help()` prints it in every signature."""
        return f"Unit({self.symbol!r})"

    @property
    def in_words(self) -> str:
        """Such as 'in kg/m³', for a docstring."""
        powers = self.symbol.replace("2", "²").replace("3", "³")
        return {"": "dimensionless", "× g": "dimensionless"}.get(powers, f"in {powers}")

    def warn_of_slip(self, name: str, value: Any) -> None:
        """Give a RangeWarning if a bare number, or any in an array, seems to be in another unit."""
        if self.slip and value is not None:
            message = "{} = {:g} is taken in {}, but looks like a value in {}. If it is, {}."
            warn_if(
                self.slip.is_likely(value),
                message,
                name,
                value,
                self.symbol,
                self.slip.unit,
                self.slip.remedy,
            )


@dataclass(frozen=True)
class Named:
    """The name of a result that is one of several."""

    name: str


class Marks(NamedTuple):
    """What an annotation says of an argument or a result."""

    kind: Any  # its type, without the marks
    unit: Unit | None  # None for a count or a word
    meaning: str
    name: str  # of a result that is one of several


def read_marks(hint: Any) -> Marks:
    """The marks of one annotation."""
    marks: list[object] = []
    while True:
        if get_origin(hint) is Annotated:
            hint, *more = get_args(hint)
            marks += more
        elif get_origin(hint) is Union and get_args(hint)[1:] == (type(None),):
            hint = get_args(hint)[0]
        else:
            break
    return Marks(
        hint,
        unit=next((mark for mark in marks if isinstance(mark, Unit)), None),
        meaning=" ".join(mark for mark in marks if isinstance(mark, str)),
        name=next((mark.name for mark in marks if isinstance(mark, Named)), ""),
    )


def read_results(hint: Any) -> list[Marks]:
    """The marks of a formula's result, or of each place if that is a plain tuple."""
    return [read_marks(place) for place in (get_args(hint) if get_origin(hint) is tuple else [hint])]


def _rpm_above(quantity: str, fastest: float) -> Slip:
    """A speed that no such rotor reaches, or a high and round one: no round rpm is round in rad/s."""
    return Slip(
        quantity,
        "rpm",
        "multiply it by π/30",
        f"above {fastest:,g}, or a multiple of 10 from 2,000 up",
        lambda speed: (speed > fastest) | ((speed >= 2000) & (speed % 10 == 0)),
    )


def _above(quantity: str, unit: str, remedy: str, highest: float) -> Slip:
    return Slip(quantity, unit, remedy, f"above {highest:g}", lambda value: value > highest)


def _millimetres_above(quantity: str, longest: float) -> Slip:
    return _above(quantity, "mm or cm", "divide it by 1000 or 100", longest)


_MICRONS = Slip("particle size", "µm", "multiply it by 1e-6", "0.05 or more", lambda size: size >= 0.05)
_NANOMETRES = _above("wavelength", "nm or µm", "multiply it by 1e-9 or 1e-6", 1e-3)
_LITRES = _above("volume of a bottle or a sediment space", "L or mL", "multiply it by 1e-3 or 1e-6", 0.2)
_DEGREES = Slip("angle", "degrees", "multiply it by π/180", "above π/2", lambda angle: angle > math.pi / 2)
_PER_HOUR = _above("flow", "L/h or m3/h", "divide it by 3.6e6 or 3600", 0.25)
_CELSIUS = Slip("temperature", "°C", "add 273.15", "below 200", lambda temperature: temperature < 200)
_G_ML = Slip(
    "density",
    "g/mL",
    "multiply it by 1000",
    "between 0.5 and 25",
    lambda density: (density > 0.5) & (density < 25),
)
_G_ML_APART = replace(
    _G_ML,
    quantity="density difference",
    when="between −1 and 1, but not 0",
    is_likely=lambda difference: (difference != 0) & (abs(difference) < 1),
)
# Water has 1.35 to 0.5 mPa s from 9 to 55 °C. Glycerol at 20 °C and syrups have more than that in Pa s.
_MPA_S = Slip(
    "viscosity",
    "mPa s",
    "divide it by 1000",
    "from 0.5 to 1.35, as water's is, or above 1,000",
    lambda mu: ((mu >= 0.5) & (mu <= 1.35)) | (mu > 1000),
)
_CENTISTOKES = _above("kinematic viscosity", "mm2/s", "multiply it by 1e-6", 0.25)

SIZE = Unit("m", "1.5 um", "µm", usual=(1e-9, 0.1), slip=_MICRONS)
LENGTH = Unit("m", "6 mm", "mm", usual=(0, 10), slip=_millimetres_above("length", 10))
VOLUME = Unit("m3", "1.5 L", "L")
SPEED = Unit("rad/s", "6000 rpm", usual=(0, 20_000), slip=_rpm_above("speed", 16_000))  # 153,000 rpm
TEMPERATURE = Unit("K", "20 degC", slip=_CELSIUS)
TIME = Unit("s", "10 min")
NUMBER = Unit("", "1.5")
FLOW = Unit("m3/s", "300 L/h", "L/h", slip=_PER_HOUR)
AREA = Unit("m2", "625 m2")

Number = Annotated[float, NUMBER]
Fraction = Annotated[float, Unit("", "5 %")]
GLevel = Annotated[float, Unit("× g", "7400")]
Size = Annotated[float, SIZE]
SizeInAnyUnit = Annotated[float, replace(SIZE, slip=None)]
Length = Annotated[float, LENGTH]
Width = Annotated[float, replace(LENGTH, slip=_millimetres_above("width of a gap, rib or tube", 0.2))]
Wavelength = Annotated[float, Unit("m", "450 nm", "nm", usual=(1e-7, 1e-5), slip=_NANOMETRES)]
Radius = Annotated[float, Unit("m", "7.6 cm", "cm", usual=(0, 2.5), slip=_millimetres_above("radius", 2.5))]
Area = Annotated[float, AREA]
Volume = Annotated[float, VOLUME]
RotorVolume = Annotated[float, replace(VOLUME, slip=_LITRES)]  # of a bottle or a sediment space
Angle = Annotated[float, Unit("rad", "40 deg", slip=_DEGREES)]
Time = Annotated[float, TIME]
Speed = Annotated[float, SPEED]
DiscSpeed = Annotated[float, replace(SPEED, slip=_rpm_above("speed of a disc stack", 2500))]  # 24,000 rpm
Velocity = Annotated[float, Unit("m/s", "1.65e-5 cm/s")]
Flow = Annotated[float, FLOW]
Density = Annotated[float, Unit("kg/m3", "1.19 g/cm3", usual=(100, 25_000), slip=_G_ML)]
DensityDifference = Annotated[float, Unit("kg/m3", "190 kg/m3", usual=(-25_000, 25_000), slip=_G_ML_APART)]
Concentration = Annotated[float, Unit("kg/m3", "16 g/L", usual=(0, 25_000))]
Viscosity = Annotated[float, Unit("Pa s", "1 mPa s", "mPa s", usual=(1e-4, 100), slip=_MPA_S)]
KinematicViscosity = Annotated[float, Unit("m2/s", "1 mm2/s", usual=(1e-7, 0.1), slip=_CENTISTOKES)]
Temperature = Annotated[float, TEMPERATURE]
Pressure = Annotated[float, Unit("Pa", "1 bar", "kPa")]
Power = Annotated[float, Unit("W", "4.6 W")]
Force = Annotated[float, Unit("N", "1 nN")]
Rate = Annotated[float, Unit("1/s", "3900 /s")]

# For the optics, which the package itself works out for whole traces.
Sizes = Annotated[np.ndarray, SIZE]
Times = Annotated[np.ndarray, TIME]
Numbers = Annotated[np.ndarray, NUMBER]
Turbidities = Annotated[np.ndarray, Unit("1/m", "1e6 /m")]

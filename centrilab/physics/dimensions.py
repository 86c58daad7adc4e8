"""What the formulas take and give. Each is a float in SI, marked with its unit.

`centrilab calc` is built from these marks. A text beside one, as in `Annotated[Radius, "Of the bottom."]`,
is the help for that input.
"""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Unit:
    """The SI unit of a quantity, and how people write it."""

    symbol: str  # empty for a plain number
    example: str
    shown_in: str = ""  # where people prefer another unit for a result
    usual: tuple[float, float] = (-math.inf, math.inf)  # beyond this, a slip of the unit is likely


SIZE = Unit("m", "1.5 um", "µm", usual=(1e-9, 0.1))
TIME = Unit("s", "10 min")
NUMBER = Unit("", "1.5")
FLOW = Unit("m3/s", "300 L/h", "L/h")
AREA = Unit("m2", "625 m2")

Number = Annotated[float, NUMBER]
Fraction = Annotated[float, Unit("", "5 %")]
GLevel = Annotated[float, Unit("× g", "7400")]
Size = Annotated[float, SIZE]
Length = Annotated[float, Unit("m", "6 mm", "mm", usual=(0, 10))]
Wavelength = Annotated[float, Unit("m", "450 nm", "nm", usual=(1e-7, 1e-5))]
Radius = Annotated[float, Unit("m", "7.6 cm", "cm", usual=(0, 2.5))]
Area = Annotated[float, AREA]
Volume = Annotated[float, Unit("m3", "1.5 L", "L")]
Angle = Annotated[float, Unit("rad", "40 deg")]
Time = Annotated[float, TIME]
Speed = Annotated[float, Unit("rad/s", "6000 rpm", usual=(0, 20_000))]
Velocity = Annotated[float, Unit("m/s", "1.65e-5 cm/s")]
Flow = Annotated[float, FLOW]
Density = Annotated[float, Unit("kg/m3", "1.19 g/cm3", usual=(100, 25_000))]
DensityDifference = Annotated[float, Unit("kg/m3", "190 kg/m3", usual=(-25_000, 25_000))]
Concentration = Annotated[float, Unit("kg/m3", "16 g/L", usual=(0, 25_000))]
Viscosity = Annotated[float, Unit("Pa s", "1 mPa s", "mPa s", usual=(1e-4, 100))]
KinematicViscosity = Annotated[float, Unit("m2/s", "1 mm2/s", usual=(1e-7, 0.1))]
Temperature = Annotated[float, Unit("K", "20 degC")]
Pressure = Annotated[float, Unit("Pa", "1 bar", "kPa")]
Power = Annotated[float, Unit("W", "4.6 W")]
Force = Annotated[float, Unit("N", "1 nN")]
Rate = Annotated[float, Unit("1/s", "3900 /s")]

# For the formulas that also work on arrays.
Sizes = Annotated[ArrayLike, SIZE]
Times = Annotated[ArrayLike, TIME]
SizeArray = Annotated[np.ndarray, SIZE]
NumberArray = Annotated[np.ndarray, NUMBER]
TurbidityArray = Annotated[np.ndarray, Unit("1/m", "1e6 /m")]

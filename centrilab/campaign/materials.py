"""A material in the config."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from centrilab.files.settings import NotNegative, Number, Positive, Settings, Word
from centrilab.physics.settling import HinderedLaw

Density = Annotated[Number, Field(ge=100, le=25_000)]
YieldSource = Literal["counts", "recorded", "solids", "turbidity"]


class DensityLaw(Settings):
    """ρ = base + coefficient d^−exponent, with d in µm."""

    base_kg_m3: Density
    coefficient_kg_m3: Positive
    exponent: Annotated[Number, Field(gt=0, lt=1.5)]


class Material(Settings):
    """The particles and their liquid. What is not given of the liquid is that of water."""

    density_kg_m3: Density | None = None
    density_law: DensityLaw | None = None
    liquid_density_kg_m3: Density | None = None
    viscosity_mPa_s: Annotated[Number, Field(ge=0.1)] | None = None
    gsd: Annotated[Number, Field(gt=1, le=10)] | None = None
    shear_sensitive: bool = False
    sheared_gsd: Annotated[Number, Field(gt=1, le=10)] | None = None  # at the discs, if not the feed's
    yield_from: Annotated[YieldSource | None, Word] = None  # for predictions from yields alone
    od_linear_limit: Positive | None = None
    density_se_kg_m3: NotNegative = 0.0
    gsd_se: NotNegative = 0.0
    hindered_settling: Annotated[HinderedLaw | None, Word] = None
    hindered_constant: Annotated[Number, Field(gt=0, le=100)] | None = None
    solids_fraction: Annotated[Number, Field(ge=0, le=0.5)] | None = None

    @model_validator(mode="after")
    def _hinders(self) -> Self:
        if self.hindered_settling == "cube-root" and not self.hindered_constant:
            raise ValueError("the cube-root law needs hindered_constant.")
        if not self.hindered_settling and (self.solids_fraction or self.hindered_constant):
            raise ValueError(
                "solids_fraction and hindered_constant have no effect without hindered_settling."
            )
        return self

    @model_validator(mode="after")
    def _breaks(self) -> Self:
        if self.sheared_gsd and not self.shear_sensitive:
            raise ValueError(
                "sheared_gsd is only for particles that break. Set shear_sensitive: true, or take it out."
            )
        return self

    @model_validator(mode="after")
    def _moves(self) -> Self:
        solid, liquid = self.density_kg_m3, self.liquid_density_kg_m3
        if solid and liquid and solid == liquid and not self.density_law:
            raise ValueError(
                f"the particles are as dense as their liquid ({liquid:g} kg/m³), "
                "so they neither sink nor rise."
            )
        return self

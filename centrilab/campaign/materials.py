"""A material in the config."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from centrilab.files.settings import NotNegative, Number, Positive, Settings, Word
from centrilab.physics.settling import HinderedLaw

Density = Annotated[Number, Field(ge=100, le=25_000)]
YieldSource = Literal["counts", "recorded", "solids", "turbidity"]


class DensityLaw(Settings):
    """The density ρ = base + coefficient d^−exponent, with the size d in µm."""

    base_kg_m3: Density
    """The density that very large aggregates approach."""
    coefficient_kg_m3: Positive
    """How much denser than the base an aggregate of 1 µm is."""
    exponent: Annotated[Number, Field(gt=0, lt=1.5)]
    """How fast the density falls with size."""


class Material(Settings):
    """The particles and their liquid. What is not given of the liquid is that of water."""

    density_kg_m3: Density | None = None
    """The particles' density. If it is below the liquid's, they rise. A machine of type `other` needs
    none."""
    density_law: DensityLaw | None = None
    """For aggregates that get lighter as they grow, this takes the place of `density_kg_m3`. A run's own
    `density_kg_m3` wins over it."""
    liquid_density_kg_m3: Density | None = None
    """The liquid's density. Without it, that of water at the run's temperature is taken."""
    viscosity_mPa_s: Annotated[Number, Field(ge=0.1)] | None = None
    """The liquid's viscosity. Without it, that of water at the run's temperature is taken."""
    gsd: Annotated[Number, Field(gt=1, le=10)] | None = None
    """The geometric standard deviation of the sizes, for runs whose feed was not sized. It is shown as
    assumed."""
    shear_sensitive: bool = False
    """Set it to `true` for particles that break. Their runs are inverted for the sheared median, and all
    other runs calibrate the machine."""
    sheared_gsd: Annotated[Number, Field(gt=1, le=10)] | None = None
    """For particles that break, the geometric standard deviation of what reaches the discs, where it is not
    the feed's. The inversion and the predictions use it."""
    yield_from: Annotated[YieldSource | None, Word] = None
    """Which of the runs' yields a prediction means. With it, the answer comes from a line through those
    yields, even where the runs were sized. The tables keep each run's best yield."""
    od_linear_limit: Positive | None = None
    """A turbidity reading above this is flagged. A limit that a dilution series measures takes its place."""
    density_se_kg_m3: NotNegative = 0.0
    """The standard error of the density, for the sheared median's interval. If it is not given, it counts as
    zero, and the report says so."""
    gsd_se: NotNegative = 0.0
    """The standard error of `gsd`, or of `sheared_gsd` where that is given. If it is not given, it counts as
    zero, and the report says so."""
    hindered_settling: Annotated[HinderedLaw | None, Word] = None
    """The law by which crowded particles settle more slowly. Without it, each settles as if alone."""
    hindered_constant: Annotated[Number, Field(gt=0, le=100)] | None = None
    """The exponent of the Richardson–Zaki law, which is 4.6 unless given. For the cube-root law it is the
    coefficient, and is needed."""
    solids_fraction: Annotated[Number, Field(ge=0, le=0.5)] | None = None
    """The feed's solids by volume, at which the law of hindered settling is applied."""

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

"""A machine in the config, and its Σ."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from centrilab.files.settings import NotNegative, Number, Positive, Settings, Whole, Word
from centrilab.physics import sigma

Radius = Annotated[Number, Field(gt=0, lt=2.5)]
_GEOMETRY = {"disc-stack": ("outer_radius_m", "inner_radius_m", "half_angle_deg")}


def rad_per_s(rpm: float) -> float:
    return rpm * math.pi / 30


class FeedZone(Settings):
    rib_radius_m: Radius | None = None
    distributor_radius_m: Radius | None = None
    volume_L: Positive | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.distributor_radius_m is None) != (self.volume_L is None):
            raise ValueError("distributor_radius_m and volume_L go together.")
        return self


class Machine(Settings):
    type: Annotated[Literal["disc-stack"], Word] = "disc-stack"
    outer_radius_m: Radius | None = None
    inner_radius_m: Radius | None = None
    half_angle_deg: Annotated[Number, Field(gt=5, lt=90)] | None = None
    gap_mm: Positive | None = None
    spacer_ribs: Annotated[Whole, Field(ge=0)] = 0
    spacer_rib_width_mm: NotNegative = 0.0
    sigma_m2: Positive | None = None
    sigma_speed_rpm: Positive | None = None
    feed_zones: dict[str, FeedZone] = Field(default_factory=dict)
    calibration: str | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.sigma_m2 is None) != (self.sigma_speed_rpm is None):
            raise ValueError("sigma_m2 and sigma_speed_rpm go together.")
        missing = [key for key in _GEOMETRY[self.type] if getattr(self, key) is None]
        if missing and self.sigma_m2 is None:
            raise ValueError(f"needs {', '.join(missing)}; or else sigma_m2 and sigma_speed_rpm.")
        if self.spacer_ribs and not self.spacer_rib_width_mm:
            raise ValueError("spacer_ribs needs spacer_rib_width_mm.")
        self.sigma(1000.0, 1)  # the formulas refuse a geometry that cannot be
        return self

    def feed_zone(self, name: str) -> FeedZone:
        """The geometry of a design; empty for one that has no entry."""
        found = (zone for known, zone in self.feed_zones.items() if known.casefold() == name.casefold())
        return next(found, FeedZone())

    @property
    def needs_discs(self) -> bool:
        return self.type == "disc-stack" and self.sigma_m2 is None

    def sigma(self, speed_rpm: float, discs: int) -> float:
        """Σ in m². The maker's value wins over the geometry, and grows with the square of the speed."""
        if self.sigma_m2 and self.sigma_speed_rpm:
            return self.sigma_m2 * (speed_rpm / self.sigma_speed_rpm) ** 2
        speed, outer, inner = rad_per_s(speed_rpm), self.outer_radius_m or 0.0, self.inner_radius_m or 0.0
        return sigma.sigma_disc_stack(
            speed,
            discs,
            outer,
            inner,
            math.radians(self.half_angle_deg or 0.0),
            ribs=self.spacer_ribs,
            rib_width=self.spacer_rib_width_mm / 1000,
        )

"""A machine in the config, and its Σ."""

import math
from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from centrilab.files.settings import NotNegative, Number, Positive, Settings, Whole, Word
from centrilab.physics.rotors import capture_path, capture_sigma
from centrilab.physics.sigma import BowlForm, ramp_factor, sigma_bottle, sigma_bowl, sigma_disc_stack
from centrilab.physics.sizing import EFFICIENCY, efficiency_factor

Radius = Annotated[Number, Field(gt=0, lt=2.5)]
_BOWL = ("outer_radius_m", "inner_radius_m", "length_m")
_GEOMETRY = {
    "disc-stack": ("outer_radius_m", "inner_radius_m", "half_angle_deg"),
    **dict.fromkeys(("tubular", "decanter", "basket"), _BOWL),
    "bottle": ("outer_radius_m", "inner_radius_m"),
    "other": (),
}


def rad_per_s(rpm: float) -> float:
    """A speed in rad/s: ω = 2π rpm / 60."""
    return rpm * math.pi / 30


class FeedZone(Settings):
    """The geometry of one design of feed zone."""

    rib_radius_m: Radius | None = None
    """The radius of the feed zone's ribs. It gives the rib velocity, on which the breakup law rests."""
    distributor_radius_m: Radius | None = None
    """The radius at which the feed leaves the distributor, which the thesis calls the effective discharge
    radius. With `volume_L`, it gives the power per volume, G and the Kolmogorov length."""
    volume_L: Positive | None = None
    """The feed zone's volume. It goes together with `distributor_radius_m`."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.distributor_radius_m is None) != (self.volume_L is None):
            raise ValueError("distributor_radius_m and volume_L go together.")
        return self


class Machine(Settings):
    """A centrifuge, described by its geometry or by its maker's Σ; or any other separator, which has none."""

    type: Annotated[Literal["disc-stack", "tubular", "decanter", "basket", "bottle", "other"], Word] = (
        "disc-stack"
    )
    """The kind of machine. A disc stack needs both radii and `half_angle_deg`. A tubular bowl, decanter or
    basket needs both radii and `length_m`. A bottle needs both radii and `volume_mL`. `other` is a screen,
    cyclone, filter or valve. It has no Σ and takes no key but `feed_zones`, and its runs need no flow, speed
    or temperature."""
    outer_radius_m: Radius | None = None
    """The outer radius of the discs or of the bowl, or the radius at a bottle's bottom."""
    inner_radius_m: Radius | None = None
    """The inner radius of the discs. In a bowl or bottle, it is the radius of the liquid's surface."""
    half_angle_deg: Annotated[Number, Field(gt=5, lt=90)] | None = None
    """The angle between a disc and the axis."""
    gap_mm: Positive | None = None
    """The gap between two discs. It gives the gap number and the pressure across the stack, and does not
    enter Σ."""
    spacer_ribs: Annotated[Whole, Field(ge=0)] = 0
    """The number of spacer ribs on each disc. Leave it out for point spacers."""
    spacer_rib_width_mm: NotNegative = 0.0
    """The width of each spacer rib. It is needed with `spacer_ribs`."""
    slip_exponent: Annotated[Number, Field(gt=0, le=1)] = 1.0
    """Set it below 1 for liquid that slips behind the discs. The form of this correction is empirical."""
    length_m: Annotated[Number, Field(gt=0, lt=10)] | None = None
    """The length of the liquid along the axis of a tubular bowl, decanter or basket. A decanter's cone counts
    only if you include it."""
    sigma_form: Annotated[BowlForm, Word] = "ambler"
    """The formula for the Σ of a tubular bowl, decanter or basket. `ambler` is derived for the 50 % cut.
    `thin-layer` needs no inner radius."""
    volume_mL: Positive | None = None
    """The volume of liquid in a bottle."""
    tube_diameter_m: Positive | None = None
    """The diameter of a bottle in a fixed-angle rotor. It goes together with `tube_angle_deg`, and a swinging
    rotor needs neither."""
    tube_angle_deg: Number | None = None
    """The angle between a bottle and the axis, in a fixed-angle rotor."""
    ramp_up_s: NotNegative = 0.0
    """The time that a bottle's rotor takes to reach its speed."""
    ramp_down_s: NotNegative = 0.0
    """The time that a bottle's rotor takes to stop."""
    efficiency: Annotated[Number, Field(gt=0, le=1.5)] | None = None
    """The share e of its Σ that the machine achieves, as in Q/(e Σ). Without it, the middle of its type's
    usual range is taken. A basket has no such range."""
    sigma_m2: Positive | None = None
    """The maker's Σ, which takes the place of the geometry. It is scaled with the square of the speed, and
    not with the number of discs."""
    sigma_speed_rpm: Positive | None = None
    """The speed at which `sigma_m2` holds. The two go together."""
    feed_zones: dict[str, FeedZone] = Field(default_factory=dict)
    """The designs of feed zone, by name. A design needs an entry only for its geometry. Their order sets
    their colours and markers in the figures."""
    calibration: str | None = None
    """The path of another campaign's `tables/calibration.csv`, or of its folder. The machine of this name is
    taken from it, or else its only one. It wins over this campaign's own runs at the same disc position."""
    calibration_from: str | None = None
    """Another machine of this campaign, whose calibration and breakup law stand in while this one has none.
    Every prediction that rests on it is flagged. Give this or `calibration`, and not both."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.type == "other":
            unused = sorted(self.model_fields_set - {"type", "feed_zones"})
            if unused:
                raise ValueError(
                    f"a machine of type other has no Σ, so {', '.join(unused)} would have no effect."
                )
            return self
        if (self.sigma_m2 is None) != (self.sigma_speed_rpm is None):
            raise ValueError("sigma_m2 and sigma_speed_rpm go together.")
        missing = [key for key in _GEOMETRY[self.type] if getattr(self, key) is None]
        if self.sigma_form == "thin-layer" and _GEOMETRY[self.type] == _BOWL:
            missing = [key for key in missing if key != "inner_radius_m"]
        if self.type == "bottle" and not self.volume_mL:
            raise ValueError("a bottle needs volume_mL.")
        if missing and self.sigma_m2 is None:
            raise ValueError(f"needs {', '.join(missing)}; or else sigma_m2 and sigma_speed_rpm.")
        if self.spacer_ribs and not self.spacer_rib_width_mm:
            raise ValueError("spacer_ribs needs spacer_rib_width_mm.")
        self.sigma({"speed_rpm": 1000.0, "flow_L_h": 1e-9})  # the formulas refuse a geometry that cannot be
        self._check_tube()
        return self

    def _check_tube(self) -> None:
        if self.tube_diameter_m is None and self.tube_angle_deg is None:
            return
        if self.type != "bottle":
            raise ValueError("tube_diameter_m and tube_angle_deg are only for a machine of type bottle.")
        if self.tube_diameter_m is None or self.tube_angle_deg is None:
            raise ValueError(
                "tube_diameter_m and tube_angle_deg go together. A swinging rotor needs neither."
            )
        if self.outer_radius_m is None or self.inner_radius_m is None:
            raise ValueError("a fixed-angle rotor needs outer_radius_m and inner_radius_m.")
        self._capture_path(self.outer_radius_m, self.inner_radius_m)

    def _capture_path(self, outer: float, inner: float) -> float:
        angle = None if self.tube_angle_deg is None else math.radians(self.tube_angle_deg)
        return capture_path(outer, inner, self.tube_diameter_m, angle)

    def feed_zone(self, name: str) -> FeedZone:
        """The geometry of a design; empty for one that has no entry."""
        matches = (zone for known, zone in self.feed_zones.items() if known.casefold() == name.casefold())
        return next(matches, FeedZone())

    @property
    def needs_discs(self) -> bool:
        """Whether Σ depends on the number of discs, so that each run must give it."""
        return self.type == "disc-stack" and self.sigma_m2 is None

    @property
    def efficiency_factor(self) -> float:
        """The share of Σ that it achieves: as given, or the middle of its type's, or else NaN."""
        if self.efficiency:
            return self.efficiency
        return efficiency_factor(self.type).value if self.type in EFFICIENCY else math.nan

    def fastest_flow(self, run: Mapping[str, float]) -> float:
        """The flow in L/h at which a bottle's spin is all ramps; infinite for any other machine."""
        ramps = self.ramp_up_s + self.ramp_down_s
        if self.type != "bottle" or not ramps:
            return math.inf
        return run.get("spin_volume_mL", self.volume_mL or 0.0) * 3.6 / ramps

    def complete_capture_sigma(self, run: Mapping[str, float]) -> float:
        """The Σ in m² with which particles of v_g = Q/Σ are just captured completely.

        A bottle's or a bowl's follows from its geometry. A disc stack's is its own Σ, and so is that of
        a machine whose geometry is not given.
        """
        outer = self.outer_radius_m or 0.0
        inner = self.inner_radius_m or 0.0
        if self.type == "disc-stack" or not 0 < inner < outer:
            return self.sigma(run)
        speed = rad_per_s(run["speed_rpm"])
        if self.type == "bottle":
            volume = run.get("spin_volume_mL", self.volume_mL or 0.0)
            time = volume * 3.6 / run["flow_L_h"]
            steady = capture_sigma(speed, volume / 1e6, self._capture_path(outer, inner))
            return steady * ramp_factor(self.ramp_up_s / time, self.ramp_down_s / time)
        if self.length_m is None:
            return self.sigma(run)
        return sigma_bowl(speed, self.length_m, outer, inner, "complete-capture")

    def sigma(self, run: Mapping[str, float]) -> float:
        """Σ in m², for the columns of a run.

        The maker's Σ wins over the geometry, and grows with the speed squared.
        """
        if self.sigma_m2 and self.sigma_speed_rpm:
            return self.sigma_m2 * (run["speed_rpm"] / self.sigma_speed_rpm) ** 2
        speed = rad_per_s(run["speed_rpm"])
        outer = self.outer_radius_m or 0.0
        inner = self.inner_radius_m or 0.0
        if self.type == "bottle":
            volume = run.get("spin_volume_mL", self.volume_mL or 0.0)
            time = volume * 3.6 / run["flow_L_h"]
            return sigma_bottle(
                speed,
                volume / 1e6,
                outer,
                inner,
                ramp_up=self.ramp_up_s / time,
                ramp_down=self.ramp_down_s / time,
            )
        if self.type != "disc-stack":
            return sigma_bowl(speed, self.length_m or 0.0, outer, inner, self.sigma_form)
        return sigma_disc_stack(
            speed,
            int(run.get("discs", 1)),
            outer,
            inner,
            math.radians(self.half_angle_deg or 0.0),
            ribs=self.spacer_ribs,
            rib_width=self.spacer_rib_width_mm / 1000,
            slip_exponent=self.slip_exponent,
        )

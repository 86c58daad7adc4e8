"""The arguments that several formulas share, each with its unit and its meaning."""

from typing import Annotated

from centrilab.physics.dimensions import (
    Angle,
    Area,
    Density,
    DensityDifference,
    DiscSpeed,
    Flow,
    Radius,
    Size,
    Speed,
    Velocity,
    Viscosity,
    Width,
)

ParticleDiameter = Annotated[Size, "The particle's diameter d."]
ParticleDensity = Annotated[Density, "The particle's density."]
LiquidDensity = Annotated[Density, "The liquid's density ρ."]
LiquidViscosity = Annotated[Viscosity, "The liquid's dynamic viscosity μ."]
Excess = Annotated[
    DensityDifference, "Δρ, the particles' density less the liquid's; below zero if they rise."
]
GravityVelocity = Annotated[Velocity, "The particles' settling velocity v_g under gravity."]

FeedFlow = Annotated[Flow, "The flow Q of feed."]
Sigma = Annotated[Area, "The machine's equivalent settling area Σ."]
RotorSpeed = Annotated[Speed, "The rotor's angular speed ω."]
Bottom = Annotated[Radius, "The radius r₂ of the tube's bottom."]
Surface = Annotated[Radius, "The radius r₁ of the liquid's surface."]

StackSpeed = Annotated[DiscSpeed, "The bowl's angular speed ω."]
Discs = Annotated[int, "The number z of discs that the liquid flows between."]
DiscOuter = Annotated[Radius, "The discs' outer radius R_o."]
DiscInner = Annotated[Radius, "The discs' inner radius R_i."]
HalfAngle = Annotated[Angle, "The angle θ between a disc and the axis."]
Gap = Annotated[Width, "The width h of the gap between two discs."]

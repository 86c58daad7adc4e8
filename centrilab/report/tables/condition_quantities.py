"""The first columns of tables/runs.csv, in order: what a run is, and how it was operated."""

import math

from centrilab.report.tables.column import RunQuantity


def _first_known(*values: float) -> float:
    return next(filter(math.isfinite, values), math.nan)


# fmt: off
# Those that figures and findings refer to have a name.
FEED_ZONE = RunQuantity(
    "feed_zone", "Feed zone",
    meaning="The feed zone's design.",
    value=lambda run: run.feed_zone,
)
DISC_POSITION = RunQuantity(
    "disc_position", "Disc position",
    meaning="Where the active discs sit in the stack.",
    value=lambda run: run.disc_position,
)
FLOW = RunQuantity(
    "flow_L_h", "Flow", unit="L/h",
    meaning="The feed's flow, Q.",
    value=lambda run: run.flow_L_h,
)
SPEED = RunQuantity("speed_rpm", "Speed", unit="rpm", meaning="Bowl speed.", value=lambda run: run.speed_rpm)
DISCS = RunQuantity(
    "discs", "Discs",
    meaning="The number of active discs.",
    value=lambda run: run.operation.discs,
)
THROUGHPUT = RunQuantity(
    "q_L_h_m2", "q", unit="L/(h m²)", decimals=3,
    meaning="Specific throughput, Q/Σ.",
    value=lambda run: run.conditions.q_L_h_m2,
)
FLOW_PER_GAP = RunQuantity(
    "flow_per_gap_L_h", "Flow per disc gap", unit="L/h", decimals=1,
    meaning="Q over the number of discs.",
    value=lambda run: run.conditions.flow_per_gap_L_h,
)
RIB_VELOCITY = RunQuantity(
    "rib_velocity_m_s", "Rib velocity", unit="m/s", decimals=1,
    meaning="ω times the radius of the feed zone's ribs.",
    value=lambda run: run.conditions.rib_velocity_m_s,
)

CONDITIONS = [
    RunQuantity("trial", "Trial", meaning="The trial's folder name.", value=lambda run: run.trial),
    RunQuantity("run", "Run", meaning="The run's name.", value=lambda run: run.name),
    RunQuantity(
        "simulated", "Simulated",
        meaning="True where the data are simulated, or include simulated runs.",
        value=lambda run: run.simulated,
    ),
    RunQuantity(
        "machine", "Machine",
        meaning="The machine's name in the config.",
        value=lambda run: run.machine,
    ),
    RunQuantity(
        "material", "Material",
        meaning="The material's name in the config.",
        value=lambda run: run.material,
    ),
    FEED_ZONE,
    DISC_POSITION,
    FLOW,
    RunQuantity(
        "supernatant_flow_L_h", "Supernatant flow", unit="L/h",
        meaning="The supernatant's flow, where the stream of solids is not negligible.",
        value=lambda run: run.operation.supernatant_flow_L_h,
    ),
    SPEED,
    RunQuantity(
        "rcf", "RCF", unit="g",
        meaning="The speed in g at the outer radius, where it was given so.",
        value=lambda run: run.operation.rcf,
    ),
    DISCS,
    RunQuantity(
        "temperature_C", "Temperature", unit="°C",
        meaning="Temperature of the suspension.",
        value=lambda run: run.operation.temperature_C,
    ),
    RunQuantity(
        "spin_time_s", "Spin time", unit="s",
        meaning="A bottle's whole run, ramps included. Its flow is its volume over this.",
        value=lambda run: run.operation.spin_time_s,
    ),
    RunQuantity(
        "spin_volume_mL", "Spin volume", unit="mL",
        meaning="What the bottle held, where it differs from the machine's.",
        value=lambda run: run.operation.spin_volume_mL,
    ),
    RunQuantity(
        "sampled_after_s", "Sampled after", unit="s",
        meaning="The time at this flow before the samples were drawn.",
        value=lambda run: run.operation.sampled_after_s,
    ),
    RunQuantity(
        "sampled_after_L", "Run before sampling", unit="L",
        meaning="The volume passed before the samples were drawn.",
        value=lambda run: run.operation.sampled_after_L,
    ),
    RunQuantity(
        "solids_fraction", "Solids fraction",
        meaning="The feed's solids, by volume.",
        value=lambda run: _first_known(run.conditions.solids_fraction, run.operation.solids_fraction),
    ),
    RunQuantity(
        "hindered_factor", "Hindered settling", decimals=3,
        meaning="The settling velocity over that of a lone particle.",
        value=lambda run: run.conditions.hindered_factor,
    ),
    RunQuantity(
        "density_kg_m3", "Solid density", unit="kg/m³",
        meaning="Particle density; with a density law, that at d_c.",
        value=lambda run: _first_known(run.conditions.density_kg_m3, run.operation.density_kg_m3),
    ),
    RunQuantity(
        "liquid_density_kg_m3", "Liquid density", unit="kg/m³", decimals=1,
        meaning="The liquid's density as given, or else water's at the run's temperature.",
        value=lambda run: _first_known(
            run.conditions.liquid_density_kg_m3, run.operation.liquid_density_kg_m3
        ),
    ),
    RunQuantity(
        "viscosity_mPa_s", "Viscosity", unit="mPa s", decimals=3,
        meaning="The liquid's viscosity as given, or else water's at the run's temperature.",
        value=lambda run: _first_known(run.conditions.viscosity_mPa_s, run.operation.viscosity_mPa_s),
    ),
    RunQuantity(
        "sigma_m2", "Σ", unit="m²", decimals=1,
        meaning="Equivalent settling area.",
        value=lambda run: run.conditions.sigma_m2,
    ),
    THROUGHPUT,
    FLOW_PER_GAP,
    RunQuantity(
        "equivalent_flow_m_s", "Q/(e Σ)", unit="m/s",
        meaning="Flow over Σ and the machine's efficiency factor.",
        value=lambda run: run.conditions.equivalent_flow_m_s,
    ),
    RunQuantity(
        "gap_number", "λ", decimals=1,
        meaning="h √(ω sin θ / ν). The flow between the discs is parabolic below π.",
        value=lambda run: run.conditions.gap_number,
    ),
    RunQuantity(
        "stack_pressure_kPa", "Stack pressure drop", unit="kPa", decimals=1,
        meaning="The pressure drop across the discs, with no allowance for spacer ribs.",
        value=lambda run: run.conditions.stack_pressure_kPa,
    ),
    RunQuantity(
        "dc_um", "d_c", unit="µm", decimals=3,
        meaning="The size that settles or rises at Q/Σ. An ideal disc stack captures it completely.",
        value=lambda run: run.conditions.dc_um,
    ),
    RunQuantity(
        "complete_capture_um", "Captured completely", unit="µm", decimals=3,
        meaning="The smallest size that an ideal machine captures completely. In a disc stack, d_c.",
        value=lambda run: run.conditions.complete_capture_um,
    ),
    RIB_VELOCITY,
    RunQuantity(
        "power_kW_m3", "Feed-zone power", unit="kW/m³", decimals=1,
        meaning="½ Q ρ ω² r² over the feed zone's volume.",
        value=lambda run: run.conditions.power_kW_m3,
    ),
    RunQuantity(
        "velocity_gradient_1_s", "G", unit="1/s", decimals=0,
        meaning="Mean velocity gradient in the feed zone.",
        value=lambda run: run.conditions.velocity_gradient_1_s,
    ),
    RunQuantity(
        "kolmogorov_um", "Kolmogorov length", unit="µm", decimals=1,
        meaning="Size of the smallest eddies in the feed zone.",
        value=lambda run: run.conditions.kolmogorov_um,
    ),
]
# fmt: on

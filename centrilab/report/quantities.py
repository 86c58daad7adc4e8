"""Every column's name, label, unit, digits and meaning. Tables, pages and docs all draw on this."""

from dataclasses import dataclass, replace

from centrilab.stages.records import se_name


@dataclass(frozen=True)
class Quantity:
    label: str
    meaning: str
    unit: str = ""
    decimals: int | None = None  # where no error says how many; None shows up to five digits
    has_se: bool = False

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


Q = Quantity

# The columns of tables/runs.csv, in order.
RUN: dict[str, Quantity] = {
    "trial": Q("Trial", "The trial's folder name."),
    "run": Q("Run", "The run's name."),
    "simulated": Q("Simulated", "True where the data are simulated, or include simulated runs."),
    "machine": Q("Machine", "The machine's name in the config."),
    "material": Q("Material", "The material's name in the config."),
    "feed_zone": Q("Feed zone", "The feed zone's design."),
    "disc_position": Q("Disc position", "Where the active discs sit in the stack."),
    "flow_L_h": Q("Flow", "Feed flow Q.", "L/h"),
    "supernatant_flow_L_h": Q("Supernatant flow", "Given where the solids stream is not negligible.", "L/h"),
    "speed_rpm": Q("Speed", "Bowl speed.", "rpm"),
    "discs": Q("Discs", "The number of active discs."),
    "temperature_C": Q("Temperature", "Temperature of the suspension.", "°C"),
    "density_kg_m3": Q("Solid density", "Particle density; with a density law, that at d_c.", "kg/m³"),
    "liquid_density_kg_m3": Q("Liquid density", "As given, or water's at the run's temperature.", "kg/m³", 1),
    "viscosity_mPa_s": Q("Viscosity", "As given, or water's at the run's temperature.", "mPa s", 3),
    "sigma_m2": Q("Σ", "Equivalent settling area.", "m²", 1),
    "q_L_h_m2": Q("q", "Specific throughput, Q/Σ.", "L/(h m²)", 3),
    "flow_per_gap_L_h": Q("Flow per disc gap", "Q over the number of discs.", "L/h", 1),
    "dc_um": Q("d_c", "The smallest size that an ideal machine captures completely.", "µm", 3),
    "yield": Q("Yield", "The fraction of the feed's solids that is captured.", "", 3, True),
    "yield_source": Q("Yield from", "counter, recorded or turbidity."),
    "od_feed": Q("Feed OD", "Optical density of the feed, after blank and dilution.", "", 3, True),
    "od_supernatant": Q("Supernatant OD", "Optical density of the supernatant, likewise.", "", 3, True),
    "yield_od": Q("Turbidity yield", "1 − supernatant OD / feed OD.", "", 3, True),
    "feed_median_um": Q("Feed median", "Median size of the feed, by volume.", "µm", 2, True),
    "feed_source": Q("Feed median from", "measured or recorded."),
    "feed_gsd": Q("Feed gsd", "Geometric standard deviation of the feed, by volume.", "", 2, True),
    "gsd_source": Q("gsd from", "measured, recorded, or assumed from the material."),
    "supernatant_median_um": Q(
        "Supernatant median", "Median size of the supernatant, by volume.", "µm", 2, True
    ),
    "k": Q("k", "The run's own k in T = 1 − exp(−(k d/d_c)^n): the curve's position.", "", 3, True),
    "n": Q("n", "The run's own n: the curve's steepness.", "", 3, True),
    "estimator": Q("k and n from", "The estimator, or recorded."),
    "fit_error": Q("Fit error", "√(Σ residual² / (points − 2)).", "", 3),
    "d50_um": Q("Cut size d50", "The size of which half is captured, on the run's own curve.", "µm", 2, True),
    "sharpness": Q("Sharpness", "d25/d75 of the run's own curve; 1 is a perfect cut.", "", 3, True),
    "curve_k": Q("k used", "The k behind the prediction and the inversion.", "", 3, True),
    "curve_n": Q("n used", "The n behind the prediction and the inversion.", "", 3, True),
    "curve_source": Q("Curve used", "calibration, mean of one q, or given in runs.csv."),
    "yield_predicted": Q("Predicted yield", "For the feed as measured, with no breakup.", "", 3, True),
    "rc": Q("R_c", "Measured over predicted yield.", "", 3, True),
    "supernatant_median_predicted_um": Q(
        "Predicted supernatant median", "By volume, with no breakup.", "µm", 2
    ),
    "sheared_median_um": Q(
        "Sheared median",
        "Median by volume of the feed that reaches the discs, from the yield. "
        "A self-check where nothing breaks.",
        "µm",
        2,
        True,
    ),
    "median_ratio": Q("Sheared / feed median", "1 where nothing breaks.", "", 2, True),
    "relative_yield": Q(
        "Relative yield", "Yield over that of the reference design at the same duty.", "", 3, True
    ),
    "reference_run": Q("Reference run", "The run or runs behind the relative yield."),
    "pair": Q("Pair", "The label that overrides the automatic pairing."),
    "exclude": Q("Excluded", "Why the run stays out of calibrations and comparisons."),
    "flags": Q("Flags", "The codes of the run's problems, parted by semicolons."),
}

_OTHER: dict[str, Quantity] = {
    "runs": Q("Runs", "How many runs the row rests on."),
    "inverted_runs": Q("Inverted", "How many of them have a sheared median."),
    "pairs": Q("Pairs", "How many paired comparisons the row rests on."),
    "parameter": Q("Parameter", "k or n."),
    "slope": Q("Slope", "Against ln q, with q in L/(h m²). Empty with one q.", "", 4, True),
    "intercept": Q("Intercept", "The value at ln q = 0; with one q, the mean.", "", 4, True),
    "scatter": Q("Scatter", "Standard deviation between runs, beyond their own errors.", "", 3),
    "q_min_L_h_m2": Q("Lowest q", "The lowest calibrated q.", "L/(h m²)", 3),
    "q_max_L_h_m2": Q("Highest q", "The highest calibrated q.", "L/(h m²)", 3),
    "severity": Q("Severity", "An error costs a result; a warning doubts one."),
    "code": Q("Code", "The kind of problem."),
    "file": Q("File", "The file concerned, from the trial's folder."),
    "message": Q("Message", "What was found, and what to do."),
    "size_um": Q("Size", "The mean of the interval's edges.", "µm", 3),
    "lower_um": Q("From", "The interval's lower edge.", "µm", 3),
    "upper_um": Q("To", "The interval's upper edge.", "µm", 3),
    "d_over_dc": Q("d/d_c", "Reduced size; with a density law, √(v_g/q).", "", 3),
    "feed_counts": Q("Feed counts", "Particles counted in the feed, less the blank.", "", 0),
    "grade_efficiency": Q(
        "T", "The fraction of this size that is captured. Empty if not measured.", "", 3, True
    ),
    "grade_efficiency_fitted": Q("T fitted", "The run's RRSB curve at this size.", "", 3),
    "residual": Q("Residual", "T less T fitted.", "", 3),
}


def _with_errors(quantities: dict[str, Quantity]) -> dict[str, Quantity]:
    full = {}
    for name, one in quantities.items():
        full[name] = one
        if one.has_se:
            decimals = None if one.decimals is None else one.decimals + 1
            meaning = f"The standard error of {name}."
            full[se_name(name)] = replace(
                one, label=f"{one.label} SE", meaning=meaning, decimals=decimals, has_se=False
            )
    return full


RUN_COLUMNS = list(_with_errors(RUN))
QUANTITIES = _with_errors(RUN | _OTHER)


def quantity(name: str) -> Quantity:
    """The entry for a column; a user's own column goes by its heading."""
    return QUANTITIES.get(name) or Quantity(name, "Carried through from runs.csv.")


def with_errors(*names: str) -> list[str]:
    """The columns, each followed by its standard error if it has one."""
    return [
        column for name in names for column in ([name, se_name(name)] if quantity(name).has_se else [name])
    ]

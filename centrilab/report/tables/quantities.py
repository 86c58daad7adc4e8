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
    "rcf": Q("RCF", "The speed in g at the outer radius, where it was given so.", "g"),
    "discs": Q("Discs", "The number of active discs."),
    "temperature_C": Q("Temperature", "Temperature of the suspension.", "°C"),
    "spin_time_s": Q(
        "Spin time", "A bottle's whole run, ramps included. Its flow is its volume over this.", "s"
    ),
    "spin_volume_mL": Q("Spin volume", "What the bottle held, where it differs from the machine's.", "mL"),
    "sampled_after_s": Q("Sampled after", "The time at this flow before the samples were drawn.", "s"),
    "sampled_after_L": Q("Run before sampling", "The volume passed before the samples were drawn.", "L"),
    "solids_fraction": Q("Solids fraction", "By volume, in the feed."),
    "hindered_factor": Q("Hindered settling", "The settling velocity over that of a lone particle.", "", 3),
    "density_kg_m3": Q("Solid density", "Particle density; with a density law, that at d_c.", "kg/m³"),
    "liquid_density_kg_m3": Q("Liquid density", "As given, or water's at the run's temperature.", "kg/m³", 1),
    "viscosity_mPa_s": Q("Viscosity", "As given, or water's at the run's temperature.", "mPa s", 3),
    "sigma_m2": Q("Σ", "Equivalent settling area.", "m²", 1),
    "q_L_h_m2": Q("q", "Specific throughput, Q/Σ.", "L/(h m²)", 3),
    "flow_per_gap_L_h": Q("Flow per disc gap", "Q over the number of discs.", "L/h", 1),
    "equivalent_flow_m_s": Q("Q/(e Σ)", "Flow over Σ and the machine's efficiency factor.", "m/s"),
    "gap_number": Q("λ", "h √(ω sin θ / ν). The flow between the discs is parabolic below π.", "", 1),
    "stack_pressure_kPa": Q(
        "Stack pressure drop", "Across the discs, with no allowance for spacer ribs.", "kPa", 1
    ),
    "dc_um": Q("d_c", "The smallest size that an ideal machine captures completely.", "µm", 3),
    "rib_velocity_m_s": Q("Rib velocity", "ω times the radius of the feed zone's ribs.", "m/s", 1),
    "power_kW_m3": Q("Feed-zone power", "½ Q ρ ω² r² over the feed zone's volume.", "kW/m³", 1),
    "velocity_gradient_1_s": Q("G", "Mean velocity gradient in the feed zone.", "1/s", 0),
    "kolmogorov_um": Q("Kolmogorov length", "Size of the smallest eddies in the feed zone.", "µm", 1),
    "yield": Q("Yield", "The fraction of the feed's solids that is captured.", "", 3, True),
    "yield_source": Q("Yield from", "counter, recorded or turbidity."),
    "od_feed": Q("Feed OD", "Optical density of the feed, after blank and dilution.", "", 3, True),
    "od_supernatant": Q("Supernatant OD", "Optical density of the supernatant, likewise.", "", 3, True),
    "yield_od": Q("Turbidity yield", "1 − supernatant OD / feed OD.", "", 3, True),
    "clarification": Q("Clarification", "(feed OD − supernatant OD) / (feed OD − clarified OD).", "", 3),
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
    "fit_r": Q("r", "The fit's correlation: √(1 − Σ residual² / Σ (T − mean T)²).", "", 3),
    "best_curve": Q("Best curve", "The one with the lowest Akaike criterion. RRSB is what is calibrated."),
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
    "sheared_median_low_um": Q("95 % from", "Lower end of the sheared median's 95 % interval.", "µm", 2),
    "sheared_median_high_um": Q("95 % to", "Upper end of the sheared median's 95 % interval.", "µm", 2),
    "interval_omits": Q("Interval leaves out", "What has no known error, and so counts as exact."),
    "joint_median_um": Q(
        "Median, runs together",
        "The sheared median fitted with the gsd to the yields at several q.",
        "µm",
        2,
        True,
    ),
    "joint_gsd": Q("gsd, runs together", "The sheared feed's gsd from the same fit.", "", 2, True),
    "shape_median_um": Q(
        "Median, from supernatant",
        "The sheared median from the shape of the supernatant's counts.",
        "µm",
        2,
        True,
    ),
    "shape_gsd": Q("gsd, from supernatant", "The sheared feed's gsd from the same fit.", "", 2, True),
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
    "left_out_error": Q(
        "Leave-one-out error", "The rms error of each run's yield as the other runs predict it.", "", 3
    ),
    "source": Q("Taken from", "The file, where another campaign made the calibration."),
    "regressors": Q("Regressors", "Each further term's coefficient, lowest and highest value, as JSON."),
    "covariance": Q(
        "Covariance", "This parameter's rows of the coefficients' covariance and the scatter, as JSON."
    ),
    "scale_se": Q("Shared error of k", "Relative, from the density of the calibrating material."),
    "calibrated_with": Q("Calibrated with", "The materials of its runs, as JSON."),
    "ranges": Q(
        "Ranges", "The lowest and highest flow, discs, speed, temperature and median over d_c, as JSON."
    ),
    "rival_models": Q("Rival models", "Other models that the runs cannot reject, as JSON."),
    "residuals": Q("Residuals", "How far a typical run lies from the line, as JSON."),
    "format": Q("Format", "The version of this table's layout."),
    "model": Q("Model", "What k and n are regressed on."),
    "used": Q("In use", "Whether this is the campaign's calibration."),
    "k_shift": Q("Shift in k", "At equal q.", "", 3, True),
    "n_shift": Q("Shift in n", "At equal q.", "", 2, True),
    "p_value": Q("p", "The chance of so large a shift if the feed zone has no effect.", "", 3),
    "verdict": Q("Verdict", "What the data show."),
    "compared": Q("Compared", "The column of runs.csv that tells the designs apart."),
    "rank": Q("Rank", "1 is the best."),
    "design": Q("Design", "The entry in the compared column."),
    "against": Q("Against", "The design that it is compared with."),
    "measure": Q("Measure", "What the ratio is of: the sheared median, or else the yield."),
    "ratio": Q("Ratio", "The design over the one that it is compared with, within matched sets.", "", 2),
    "ratio_low": Q(
        "95 % from", "Lower end of the ratio's interval. Empty where the runs give no error.", "", 2
    ),
    "ratio_high": Q("95 % to", "Upper end of the ratio's interval.", "", 2),
    "yield_ratio": Q("Yield ratio", "The same sets' ratio of yields.", "", 2),
    "yield_ratio_low": Q("95 % from", "Lower end of the yield ratio's interval.", "", 2),
    "yield_ratio_high": Q("95 % to", "Upper end of the yield ratio's interval.", "", 2),
    "exponent": Q("Exponent", "Of the rib velocity, with one intercept for each trial.", "", 2, True),
    "trials": Q("Trials", "How many trials the row rests on."),
    "typical_median_um": Q(
        "Median there", "The sheared median at this rib velocity, for a typical batch.", "µm", 2
    ),
    "curve": Q("Curve", "The form of the grade-efficiency curve."),
    "delta_aic": Q(
        "ΔAIC", "Akaike's criterion less the best curve's. Below 2 is as good; above 10 is ruled out.", "", 1
    ),
    "curve_d50_um": Q("d50", "The curve's cut size, apart from any bypass.", "µm", 2, True),
    "steepness": Q(
        "Steepness",
        "RRSB's n, the log-normal's 1/ln gsd, the power law's exponent, or Molerus–Hoffmann's a.",
        "",
        2,
        True,
    ),
    "bypass": Q("Bypass", "The fraction that is captured whatever its size.", "", 3, True),
    "sheared_share": Q(
        "Share of sheared feed", "(1 − E) ΔF_supernatant / (1 − T), where 1 − T is at least 0.1.", "", 3, True
    ),
    "mean_residence_time_s": Q("Mean residence time", "The first moment of E(t).", "s", 1),
    "variance_s2": Q("Variance", "Of the residence time.", "s²", 0),
    "t99_s": Q("99 % has left after", "From the injection.", "s", 0),
    "holdup_L": Q("Hold-up", "Flow times mean residence time.", "L", 2),
    "v99_L": Q("V99", "The volume passed when 99 % has left: the least to run before sampling.", "L", 1),
    "dispersion_number": Q("Dispersion number", "Of a closed vessel: 0 is plug flow.", "", 3),
    "baseline": Q("Baseline", "In the signal's own unit."),
    "injection_s": Q(
        "Injection at", "On the file's time axis; from its first reading, if that is a clock.", "s"
    ),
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

FOR_PROGRAMS = [
    "regressors",
    "covariance",
    "scale_se",
    "calibrated_with",
    "format",
    "ranges",
    "rival_models",
    "residuals",
]  # not shown on pages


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


_WHY_EMPTY = {
    "too few pairs for an interval": ("ratio_low", "ratio_high", "yield_ratio_low", "yield_ratio_high"),
    "too few runs": ("scatter", "left_out_error", "k_shift", "n_shift", "p_value"),
    "the machine is of another type": ("spin_time_s", "discs"),
    "there is only one q": ("slope",),
    "this curve has none": ("bypass",),
    "the config gives no rib radius": ("rib_velocity_m_s",),
    "the reference design, or no run to pair with": ("relative_yield",),
    "not measured: too little of the feed has this size": ("grade_efficiency", "residual"),
}


def why_empty(name: str) -> str:
    """Why a cell of this column is empty, where its row gives no reason of its own."""
    return next((reason for reason, names in _WHY_EMPTY.items() if name in names), "not known")

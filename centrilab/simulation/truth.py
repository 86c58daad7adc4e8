"""What a simulated campaign is made from."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from centrilab.files.settings import Listed, NotNegative, Number, Positive, Settings, Whole, Word

Count = Annotated[Whole, Field(ge=0, le=10_000)]
Size = Annotated[Number, Field(ge=0.05, le=1000)]
Gsd = Annotated[Number, Field(ge=1.05, le=3)]
Flows = Annotated[list[Annotated[Number, Field(ge=1, le=1e5)]], Listed, Field(min_length=1, max_length=100)]


class CountScatter(Settings):
    """The relative errors that each count has beyond Poisson's."""

    level: Annotated[Number, Field(ge=0, le=1)] = 0.0
    """The error that all sizes of one count share."""
    size_scale: Annotated[Number, Field(ge=0, le=0.2)] = 0.0
    """The error of one count's sizes."""
    interval: Annotated[Number, Field(ge=0, le=1)] = 0.0
    """The error that each of 26 parts of the size window has on its own."""


class Truth(Settings):
    """What `centrilab simulate` makes a campaign from, on the example's machine."""

    seed: Annotated[Whole, Field(ge=0)] = 1
    """The seed of the random numbers. The same seed gives the same files."""
    trials: Count = 2
    """The number of trials with latex, which does not break."""
    breaking_trials: Count = 1
    """The number of trials with a precipitate, which breaks."""
    speed_rpm: Annotated[Number, Field(ge=50, le=2e5)] = 9350
    """The bowl's speed in every run."""
    discs: Annotated[Whole, Field(ge=1, le=5000)] = 7
    """The number of discs in every run."""
    temperature_C: Annotated[Number, Field(ge=1, le=99)] = 20
    """The temperature in every run."""

    curve: Annotated[Literal["rrsb", "log-normal"], Word] = "rrsb"
    """The true form of the grade-efficiency curve. The log-normal curve has the cut size and sharpness of the
    RRSB curve with the same k and n."""
    k_slope: Number = -0.11
    """The slope of k against ln q, with q in L/(h m²)."""
    k_intercept: Number = 0.73
    """The value of k where ln q is 0."""
    k_scatter: NotNegative = 0.0
    """The standard deviation of k between runs."""
    day_scatter: Annotated[Number, Field(ge=0, le=0.5)] = 0.0
    """The standard deviation of ln k between trials."""
    n_slope: Number = -0.85
    """The slope of n against ln q."""
    n_intercept: Number = 1.65
    """The value of n where ln q is 0."""
    n_scatter: NotNegative = 0.0
    """The standard deviation of n between runs."""

    flows_L_h: Flows = Field(default_factory=lambda: [200.0, 300.0, 400.0, 500.0])
    """A latex trial has one run at each of these flows."""
    feed_median_um: Size = 1.55
    """The latex's median size by volume. Each median must lie within its window."""
    gsd: Gsd = 1.45
    """The geometric standard deviation of the latex's sizes."""
    window_um: tuple[Size, Size] = (0.6, 6.0)
    """The smallest and the largest size that is counted of the latex."""

    breaking_flows_L_h: Flows = Field(default_factory=lambda: [300.0, 500.0])
    """A precipitate trial has one run for each feed zone at each of these flows."""
    breaking_feed_median_um: Size = 5.5
    """The precipitate's median size by volume, before the feed zone."""
    breaking_gsd: Gsd = 1.4
    """The geometric standard deviation of the precipitate's sizes, before and after it breaks."""
    breaking_window_um: tuple[Size, Size] = (0.6, 20.0)
    """The smallest and the largest size that is counted of the precipitate."""
    sheared_median_um: dict[str, Size] = Field(
        default_factory=lambda: {"full-hermetic": 3.2, "hydro-hermetic": 2.3}
    )
    """The feed zones, each with the median to which it breaks the precipitate."""

    channels: Annotated[Whole, Field(ge=4, le=2000)] = 128
    """The number of the counter's channels."""
    repeats: Annotated[Whole, Field(ge=1, le=50)] = 3
    """How often each sample is counted."""
    count_time_s: Annotated[Positive, Field(le=1e5)] = 20
    """How long each count lasts."""
    count_rate_per_s: Annotated[Positive, Field(le=1e6)] = 600
    """The number of the diluted feed's particles that are counted in a second."""
    blank_rate_per_s: Annotated[NotNegative, Field(le=1e6)] = 5
    """The number of particles that the blank gives in a second."""
    dilution_cv: Annotated[Number, Field(ge=0, le=0.2)] = 0.01
    """The relative standard error of each dilution."""
    count_errors: CountScatter = CountScatter()
    """The errors of each count beyond Poisson's."""

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if not self.trials + self.breaking_trials or (self.breaking_trials and not self.sheared_median_um):
            raise ValueError("there must be at least one trial, with at least one run.")
        medians = [(self.feed_median_um, self.window_um)]
        for median in (self.breaking_feed_median_um, *self.sheared_median_um.values()):
            medians.append((median, self.breaking_window_um))
        for median, (low, high) in medians:
            if not low < median < high:
                raise ValueError(
                    f"the median of {median:g} µm lies outside its window, {low:g} to {high:g} µm."
                )
        return self

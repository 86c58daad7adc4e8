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
    size_scale: Annotated[Number, Field(ge=0, le=0.2)] = 0.0
    interval: Annotated[Number, Field(ge=0, le=1)] = 0.0  # of each of 26 parts of the window


class Truth(Settings):
    """The machine is the example's. Latex does not break, and the precipitate does."""

    seed: Annotated[Whole, Field(ge=0)] = 1
    trials: Count = 2
    breaking_trials: Count = 1
    speed_rpm: Annotated[Number, Field(ge=50, le=2e5)] = 9350
    discs: Annotated[Whole, Field(ge=1, le=5000)] = 7
    temperature_C: Annotated[Number, Field(ge=1, le=99)] = 20

    curve: Annotated[Literal["rrsb", "log-normal"], Word] = "rrsb"
    k_slope: Number = -0.11
    k_intercept: Number = 0.73
    k_scatter: NotNegative = 0.0
    day_scatter: Annotated[Number, Field(ge=0, le=0.5)] = 0.0  # of ln k, between trials
    n_slope: Number = -0.85
    n_intercept: Number = 1.65
    n_scatter: NotNegative = 0.0

    flows_L_h: Flows = Field(default_factory=lambda: [200.0, 300.0, 400.0, 500.0])
    feed_median_um: Size = 1.55
    gsd: Gsd = 1.45
    window_um: tuple[Size, Size] = (0.6, 6.0)

    breaking_flows_L_h: Flows = Field(default_factory=lambda: [300.0, 500.0])
    breaking_feed_median_um: Size = 5.5
    breaking_gsd: Gsd = 1.4
    breaking_window_um: tuple[Size, Size] = (0.6, 20.0)
    sheared_median_um: dict[str, Size] = Field(
        default_factory=lambda: {"full-hermetic": 3.2, "hydro-hermetic": 2.3}
    )

    channels: Annotated[Whole, Field(ge=4, le=2000)] = 128
    repeats: Annotated[Whole, Field(ge=1, le=50)] = 3
    count_time_s: Annotated[Positive, Field(le=1e5)] = 20
    count_rate_per_s: Annotated[Positive, Field(le=1e6)] = 600
    blank_rate_per_s: Annotated[NotNegative, Field(le=1e6)] = 5
    dilution_cv: Annotated[Number, Field(ge=0, le=0.2)] = 0.01
    count_errors: CountScatter = CountScatter()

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

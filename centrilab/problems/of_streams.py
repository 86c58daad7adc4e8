"""Runs with a sediment sample."""

from centrilab.problems.warning import DataWarning


class StreamsCannotBalance(DataWarning):
    """No split between 0 and 1 makes the feed from the sediment and the supernatant.

    The sediment is not used.
    """

    code = "streams_unbalanced"
    cause: str

    def message(self) -> str:
        return (
            f"The three streams cannot balance: {self.cause}. The sediment sample was not used. Check the "
            "streams in samples.csv, and that all three samples are of this run and on one size scale."
        )


class SampleDoesNotFit(DataWarning):
    """The balance misplaces over 7 % of the feed, or over 2 % in one smooth wave."""

    code = "sample_does_not_fit"
    misplaced: float
    worst_size_um: float
    is_too_much_in_feed: bool

    def message(self) -> str:
        more_or_less = "more" if self.is_too_much_in_feed else "less"
        return (
            "One of the three samples does not fit the other two: the balance misplaces "
            f"{self.misplaced:.0%} of the feed. Near {self.worst_size_um:.3g} µm the feed holds "
            f"{more_or_less} than the sediment and supernatant together. A sample may be of another run, on "
            "another size scale or badly dispersed, or the particles break. The yield and the grade "
            "efficiency are less certain than their errors suggest."
        )


class SedimentFiner(DataWarning):
    """The sediment is finer than the supernatant."""

    code = "sediment_finer"
    sediment_um: float
    supernatant_um: float

    def message(self) -> str:
        return (
            f"The sediment (median {self.sediment_um:.3g} µm) is finer than the supernatant "
            f"({self.supernatant_um:.3g} µm). If the two are swapped in samples.csv, the yield is wrong. "
            "`overflow` and `underflow` are read as a cyclone's streams. For a screen, write `coarse` and "
            "`fines`."
        )


class SplitDisagrees(DataWarning):
    """A measured yield lies over three standard errors, and over 0.02, from the split that the sizes give."""

    code = "split_disagrees"
    measured: float
    source: str
    from_sizes: float

    def message(self) -> str:
        return (
            f"The three streams' sizes give a yield of {self.from_sizes:.3f}, but the {self.source} yield is "
            f"{self.measured:.3f}. The {self.source} yield was left out of the balance. Check it, and check "
            "the three samples."
        )


class TwoStreamsCannotBalance(DataWarning):
    """At the run's yield, over 5 % of the solids would be sediment of sizes that the feed lacks."""

    code = "streams_unbalanced"
    excess: float
    mass_yield: float

    def message(self) -> str:
        return (
            f"At a yield of {self.mass_yield:.3f}, the sediment holds more of some sizes than the feed "
            f"brought ({self.excess:.0%} of the solids), so the grade efficiency is above 1 there. Check the "
            "yield and both samples."
        )

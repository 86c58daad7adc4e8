"""Mishaps in the lab.

They show where sizes and concentration do not tell the same story.
"""

from centrilab.problems.warning import DataWarning, listed


class WrongLevel(DataWarning):
    """With its level left free, 1 − T does not come to 1 at the finest sizes.

    It is off by over three standard errors in one run, or in the trial's runs together.
    """

    code = "wrong_level"
    level: float
    relative_se: float
    runs: int
    mass_yield: float

    def message(self) -> str:
        where = "" if self.runs == 1 else f" in {self.runs} runs of this trial together"
        causes = "coincidence in a feed that was counted at too high a concentration, a feed that thickened"
        bypass = "Particles that break, or that the supernatant picks up, look the same."
        if self.level < 1:
            causes = "a feed that thinned or settled between the two samples, coincidence in the supernatant"
            bypass = "A true bypass, in which some of every size is captured, looks the same."
        return (
            f"The supernatant's concentration is {self.level:.3g} times (± {self.relative_se * 100:.0f} %) "
            f"what the shape of its curve implies{where}. Check both dilutions and counted volumes first; "
            f"then look for {causes}, or a size scale that drifted between the counts. {bypass} Nothing was "
            "corrected: without that factor the yield would be "
            f"{1 - (1 - self.mass_yield) / self.level:.3f}, and not {self.mass_yield:.3f}."
        )


class StrayParticles(DataWarning):
    """Where T is above 0.999, the supernatant has more counts than the curve and the blank allow.

    The p-value is below 0.001, and they move the yield by over half its standard error.
    """

    code = "stray_particles"
    files: list[str]
    counts: float
    above_um: float
    mass_yield: float
    yield_without: float

    def message(self) -> str:
        files = f" ({listed(self.files, 3)})" if self.files else ""
        return (
            f"The supernatant{files} has {self.counts:.0f} counts above {self.above_um:.3g} µm, where the "
            "machine captures everything. They are probably air bubbles or fluff, or flocs that formed "
            f"after sampling. Without them the yield would be {self.yield_without:.3f}, and not "
            f"{self.mass_yield:.3f}. Let the beaker stand and count again, or set `size_max_um` below them "
            "if the feed has little there."
        )


class SupernatantDisagrees(DataWarning):
    """Where particles break, the supernatant's sizes point to another yield than the measured one.

    Its concentration is off by over a factor of 1.4 and two standard errors, or by far more than its errors.
    """

    code = "supernatant_disagrees"
    median_um: float
    implied_yield: float
    mass_yield: float
    level: float

    def message(self) -> str:
        other = "coincidence in the feed, or a sheared feed that is not log-normal"
        if self.level < 1:
            other = "a feed that thinned, or particles that broke again in the discharge"
        return (
            f"The supernatant's concentration is {self.level:.2g} times what its sizes imply. They point to "
            f"a yield of {self.implied_yield:.2f} and a sheared median of {self.median_um:.2f} µm, but the "
            f"yield is {self.mass_yield:.2f}. Check both dilutions and counted volumes: if one of them is "
            f"wrong, the yield and the sheared median are both wrong. If they are right, look for {other}, "
            "and whether the machine was set up as on the days of its calibration."
        )


class ShearedWidthDiffers(DataWarning):
    """The supernatant's sizes give the sheared feed another width than the one that was used.

    The two are over three standard errors apart, and the median would move by over half its half-width.
    """

    code = "sheared_width"
    gsd: float
    gsd_se: float
    used_gsd: float
    median_um: float
    used_median_um: float

    def message(self) -> str:
        return (
            f"The supernatant's sizes give the sheared feed a width (gsd) of {self.gsd:.2f} ± "
            f"{self.gsd_se:.2f}, but {self.used_gsd:.2f} was used. With that width the sheared median would "
            f"be {self.median_um:.2f} µm, and not {self.used_median_um:.2f} µm. If the other runs agree, "
            "give it as the material's `sheared_gsd` in config.yaml. Breakup in the discharge also changes "
            "the supernatant's sizes."
        )


class SizeScalesDiffer(DataWarning):
    """Three streams balance better with their size scales shifted (F test at 1 %). The shifts are kept."""

    code = "size_scales_differ"
    sediment: float  # its sizes over what they should be, less 1
    supernatant: float
    mass_yield: float
    unshifted_yield: float

    def message(self) -> str:
        return (
            "The three streams seem to differ in size scale: against the feed's, the sediment's sizes are "
            f"off by {self.sediment * 100:+.1f} % and the supernatant's by {self.supernatant * 100:+.1f} %. "
            f"The balance allows for that, which moves the yield from {self.unshifted_yield:.3f} to "
            f"{self.mass_yield:.3f}. Check the instrument's size calibration between the samples, and "
            "whether the sediment shrank, swelled or broke when it was resuspended."
        )

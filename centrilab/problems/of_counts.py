"""Counts and turbidity."""

from centrilab.problems.doubt import Doubt

_GIVE_DILUTIONS = (
    "Give each file's dilution in samples.csv, or name its label under `formats:` in config.yaml."
)
_GIVE_VOLUMES = "Give volume_mL for every file in samples.csv."


class FileInDoubt(Doubt):
    """A listed size file gave a warning of its own."""

    code = "doubtful_file"
    warning: str

    def message(self) -> str:
        return self.warning


class TracerInDoubt(Doubt):
    """A trial's tracer file gave a warning of its own."""

    code = "tracer_doubtful"
    warning: str

    def message(self) -> str:
        return self.warning


class TracerWithoutFlow(Doubt):
    """A tracer test has no flow, and the trial's runs do not share one."""

    code = "tracer_doubtful"

    def message(self) -> str:
        return "the hold-up and V99 need the test's flow. Give `flow_L_h` under `tracer:` in trial.yaml."


class SampledEarly(Doubt):
    """A run was sampled before the tracer test's V99 had passed."""

    code = "sampled_early"
    passed_L: float
    needed_L: float
    flow_L_h: float

    def message(self) -> str:
        return (
            f"It was sampled after {self.passed_L:.3g} L, but the tracer shows that "
            f"{self.needed_L:.3g} L must "
            "pass first, so the sample holds liquid from before. "
            f"Wait {self.needed_L / self.flow_L_h * 3600:.0f} s at this flow."
        )


class SameFile(Doubt):
    """One file, or a copy of it, is both feed and supernatant."""

    code = "same_file"
    file: str
    feed_file: str

    def message(self) -> str:
        if self.file == self.feed_file:
            return f"{self.file} is listed as both feed and supernatant. Correct samples.csv."
        return f"{self.file} is a copy of the feed's {self.feed_file}. Correct samples.csv."


class RepeatedFile(Doubt):
    """One file is listed more than once for a stream."""

    code = "repeated_file"
    file: str
    times: int
    stream: str

    def message(self) -> str:
        return f"{self.file} is listed {self.times} times as {self.stream}, so the errors are too small."


class MissingStream(Doubt):
    """A run has size files of only one stream."""

    code = "missing_stream"
    stream: str

    def message(self) -> str:
        return f"samples.csv lists no {self.stream} file for this run, so its sizes give no curve."


class OneDilutionMissing(Doubt):
    """One file of a run has no dilution, and others have."""

    code = "dilution_assumed"
    file: str

    def message(self) -> str:
        return (
            f"{self.file} has no dilution while others of the run do: it was taken as undiluted. "
            f"{_GIVE_DILUTIONS}"
        )


class NoDilutions(Doubt):
    """No file of a run has a dilution."""

    code = "dilution_assumed"

    def message(self) -> str:
        return f"No file has a dilution, so all were taken as equally diluted. {_GIVE_DILUTIONS}"


class NoExposures(Doubt):
    """No file of a run has a counted volume or time."""

    code = "exposure_assumed"

    def message(self) -> str:
        return f"No file gives a counted volume or time, so all were taken as equal. {_GIVE_VOLUMES}"


class ComparedByTime(Doubt):
    """Every file has a time, and only some a volume."""

    code = "mixed_basis"

    def message(self) -> str:
        return f"Only some files give a counted volume, so all were compared by time. {_GIVE_VOLUMES}"


class TimesTurnedToVolumes(Doubt):
    """Some files have only a time, and others a time and a volume."""

    code = "mixed_basis"

    def message(self) -> str:
        return (
            f"Some files give only a time: it was turned into a volume at the others' flow. {_GIVE_VOLUMES}"
        )


class TimesAtUnlikeApertures(Doubt):
    """Files with only a time were counted through different apertures."""

    code = "mixed_basis"

    def message(self) -> str:
        return (
            "Unlike apertures draw unlike volumes in a given time, so the counts give no yield. "
            f"{_GIVE_VOLUMES}"
        )


class ExposuresDoNotCompare(Doubt):
    """Nothing links the files' times and volumes."""

    code = "mixed_basis"

    def message(self) -> str:
        return (
            "The files mix counted volumes and times, or lack both, so the counts give no yield. "
            f"{_GIVE_VOLUMES}"
        )


class MixedKinds(Doubt):
    """A run's files mix counts, concentrations and shares."""

    code = "mixed_kinds"
    kinds: list[str]

    def message(self) -> str:
        return f"The files hold unlike things ({', '.join(self.kinds)}), so only their shapes are compared."


class UnlikeApertures(Doubt):
    """A run's files were counted through different apertures."""

    code = "unlike_apertures"
    apertures_um: list[float]

    def message(self) -> str:
        sizes = " and ".join(f"{aperture:g}" for aperture in self.apertures_um)
        return f"The files were counted with apertures of {sizes} µm, which size particles differently."


class BlankUnused(Doubt):
    """A blank is listed with files that are not counts."""

    code = "blank_unused"

    def message(self) -> str:
        return "A blank can be taken only off counts, so it was left out. Subtract it in the instrument."


class Coincidence(Doubt):
    """A file has over 1,000 counts a second."""

    code = "coincidence"
    file: str
    rate: float
    limit: float
    corrected: bool

    def message(self) -> str:
        already = " The instrument has corrected the total, but not the sizes." if self.corrected else ""
        return (
            f"{self.file} was counted at {self.rate:.0f} a second. Above {self.limit:.0f}, "
            f"two particles too often pass as one.{already} Dilute further."
        )


class OutsideAperture(Doubt):
    """Over 2 % of a sample lies outside 2 to 40 % of the aperture."""

    code = "outside_aperture"
    file: str
    smallest_um: float
    largest_um: float
    aperture_um: float

    def message(self) -> str:
        return (
            f"{self.file} has particles outside {self.smallest_um:.3g} to {self.largest_um:.3g} µm, "
            f"the range in which a {self.aperture_um:g} µm aperture sizes well."
        )


class HighBlank(Doubt):
    """The blank is over 10 % of a sample."""

    code = "high_blank"
    share: float
    stream: str

    def message(self) -> str:
        return (
            f"The blank makes up {self.share * 100:.0f} % of the {self.stream}'s counts. "
            "Filter the electrolyte, or dilute less."
        )


class RepeatsScatter(Doubt):
    """Poisson counts would agree so badly less than 0.5 % of the time."""

    code = "repeats_scatter"
    stream: str

    def message(self) -> str:
        return (
            f"The {self.stream}'s repeats scatter beyond Poisson, so its errors were widened. "
            "Look for a file of another sample among them, drift, or a blocked aperture."
        )


class EmptySample(Doubt):
    """Nothing was counted in a stream."""

    code = "empty_sample"
    stream: str

    def message(self) -> str:
        return f"Nothing at all was counted in the {self.stream}. Check its files."


class UnlikeRanges(Doubt):
    """Over 2 % of a stream lies outside the sizes that all files cover."""

    code = "unlike_ranges"
    smallest_um: float
    largest_um: float
    lost_share: float
    stream: str

    def message(self) -> str:
        return (
            f"Only {self.smallest_um:.3g} to {self.largest_um:.3g} µm is covered by all files. "
            f"The {self.lost_share * 100:.0f} % of the {self.stream}'s volume outside it is not measured."
        )


class WindowCutOff(Doubt):
    """At an end of the size window, the density is still over 20 % of the feed's peak."""

    code = "window_cut_off"
    end: str
    size_um: float

    def message(self) -> str:
        return (
            f"The size window cuts the distribution off at its {self.end} end, {self.size_um:.3g} µm. "
            "The yield and medians hold only for the sizes within it."
        )


class TurbidityNonlinear(Doubt):
    """A reading is past the material's `od_linear_limit`."""

    code = "turbidity_nonlinear"
    reading: float
    limit: float

    def message(self) -> str:
        return (
            f"An optical density of {self.reading:g} is past this material's linear limit of {self.limit:g}. "
            "Dilute the sample."
        )


class TurbidityDisagrees(Doubt):
    """The turbidity yield differs from the run's yield by over 0.08."""

    code = "turbidity_disagrees"
    by_turbidity: float
    mass_yield: float
    source: str

    def message(self) -> str:
        return (
            f"Turbidity gives a yield of {self.by_turbidity:.3f}, against {self.mass_yield:.3f} "
            f"({self.source}). "
            "Check the dilutions, and whether the counter's window misses fines."
        )

"""Counts and turbidity."""

from typing import Literal

from centrilab.problems.warning import DataWarning, listed

_GIVE_VOLUMES = "Give volume_mL for every file in samples.csv."


class SizeFileWarning(DataWarning):
    """A listed size file gave a warning of its own."""

    code = "doubtful_file"
    warning: str

    def message(self) -> str:
        return self.warning


class TracerWarning(DataWarning):
    """A trial's tracer file gave a warning of its own."""

    code = "tracer_doubtful"
    warning: str

    def message(self) -> str:
        return self.warning


class TracerWithoutFlow(DataWarning):
    """A tracer test has no flow, and the trial's runs do not share one."""

    code = "tracer_doubtful"

    def message(self) -> str:
        return "The hold-up and V99 need the test's flow. Give `flow_L_h` under `tracer:` in trial.yaml."


class SampledEarly(DataWarning):
    """A run was sampled before the tracer test's V99 had passed."""

    code = "sampled_early"
    passed_L: float
    needed_L: float
    flow_L_h: float

    def message(self) -> str:
        return (
            f"This run was sampled after {self.passed_L:.3g} L, but the tracer shows that "
            f"{self.needed_L:.3g} L must pass first, so the sample still holds liquid from before the run. "
            f"Wait {self.needed_L / self.flow_L_h * 3600:.0f} s at this flow."
        )


class SameFile(DataWarning):
    """One file, or a copy of it, stands in two streams of a run."""

    code = "same_file"
    file: str
    stream: str
    other_file: str
    other_stream: str

    def message(self) -> str:
        if self.file == self.other_file:
            return (
                f"{self.file} is listed as both {self.other_stream} and {self.stream}. Correct samples.csv."
            )
        return (
            f"{self.file}, the {self.stream}, is a copy of the {self.other_stream}'s {self.other_file}: "
            "their counts are identical. Export the right count again, or correct samples.csv."
        )


class CopiedBetweenRuns(DataWarning):
    """Files of two runs hold identical counts, or two runs list one supernatant. Both are used."""

    code = "same_file"
    file: str
    other_file: str
    other_run: str

    def message(self) -> str:
        if self.file == self.other_file:
            return (
                f"{self.file} is listed for run {self.other_run} too, so both runs use identical counts. "
                "Check its rows in samples.csv."
            )
        return (
            f"{self.file} is identical to {self.other_file} of run {self.other_run}, so one is a copy. "
            "Export the right count again. If the runs shared a feed or blank, list it once, with the run "
            "left empty."
        )


class RepeatedFile(DataWarning):
    """One file, or a copy of it, stands more than once in a stream. It counts once."""

    code = "repeated_file"
    file: str
    first_file: str
    stream: str

    def message(self) -> str:
        if self.file == self.first_file:
            return f"{self.file} is listed twice as {self.stream}, and counts once. Correct samples.csv."
        return (
            f"{self.file} is identical to {self.first_file}, so it is a copy and not a repeat of the "
            f"{self.stream}. It counts once. Export the right count again, or exclude the copy in "
            "samples.csv."
        )


class MissingStream(DataWarning):
    """A run has size files of only one stream."""

    code = "missing_stream"
    stream: str

    def message(self) -> str:
        return (
            f"samples.csv lists no {self.stream} file for this run that can be used, so there is no grade "
            "efficiency curve. Add the file, or check the `stream` column."
        )


class DilutionMissing(DataWarning):
    """Some or all of a run's size files have no dilution."""

    code = "dilution_assumed"
    file: str = ""  # empty where no file has one

    def message(self) -> str:
        if self.file:
            found = f"{self.file} has no dilution while others of the run do, so it was taken as undiluted."
        else:
            found = "No file has a dilution, so all were taken as equally diluted."
        return (
            f"{found} Give each file's dilution in samples.csv, or name its label under `formats:` in "
            "config.yaml."
        )


class NoExposures(DataWarning):
    """No file of a run has a counted volume or time."""

    code = "exposure_assumed"

    def message(self) -> str:
        return f"No file gives a counted volume or time, so all were taken as equal. {_GIVE_VOLUMES}"


class MixedBasis(DataWarning):
    """Only some of a run's files give a counted volume.

    They are compared by time if all have one, or else at the flow of those that have both. Where neither is
    possible, or their apertures differ, they give no yield.
    """

    code = "mixed_basis"
    case: Literal["by time", "by flow", "apertures differ", "no link"]

    def message(self) -> str:
        found = {
            "by time": "Only some files give a counted volume, so all were compared by time.",
            "by flow": "Some files give only a time, which was turned into a volume at the others' flow.",
            "apertures differ": (
                "Different apertures draw different volumes in a given time, so the counts give no yield."
            ),
            "no link": "The files mix counted volumes and times, or lack both, so the counts give no yield.",
        }
        return f"{found[self.case]} {_GIVE_VOLUMES}"


class MixedKinds(DataWarning):
    """A run's files mix counts, concentrations and shares."""

    code = "mixed_kinds"
    kinds: list[str]

    def message(self) -> str:
        return (
            f"The files hold different kinds of amount ({', '.join(self.kinds)}), so only the shapes of "
            "their distributions are compared. Export all of them in the same way."
        )


class UnlikeApertures(DataWarning):
    """A run's files were counted through different apertures."""

    code = "unlike_apertures"
    apertures_um: list[float]
    files: list[str]  # one for each

    def message(self) -> str:
        sizes = " and ".join(
            f"{size:g} µm ({file})" for size, file in zip(self.apertures_um, self.files, strict=True)
        )
        return (
            f"The files were counted with apertures of {sizes}, which size particles differently. "
            "Count feed and supernatant through the same one."
        )


class OtherAperture(DataWarning):
    """One repeat or blank was counted through another aperture than the rest. It is left out."""

    code = "unlike_apertures"
    file: str
    aperture_um: float
    usual_um: float

    def message(self) -> str:
        return (
            f"{self.file} was counted through an aperture of {self.aperture_um:g} µm, and the others through "
            f"{self.usual_um:g} µm. It was left out, and the others are used. Check that it belongs to this "
            "run. To clear this warning, give a reason under `exclude` in samples.csv."
        )


class InstrumentsDiffer(DataWarning):
    """No one instrument measured all the streams of a run. Those of the other instruments are left out."""

    code = "unlike_instruments"
    instrument: str
    streams: list[str]

    def message(self) -> str:
        return (
            f"The run is analysed with {self.instrument}, which did not measure its "
            f"{' or '.join(self.streams)} sample. Streams from different instruments cannot be compared, so "
            "no yield, curve or median comes from those files. Measure every stream on one instrument. If "
            "the instruments are known to agree, give them one name under `instrument` in samples.csv."
        )


class InstrumentNotNamed(DataWarning):
    """A size file names no instrument, though others of its run and format do."""

    code = "instrument_not_named"
    file: str
    instruments: list[str]

    def message(self) -> str:
        outcome = f"It was taken to be from {self.instruments[0]}, like the other files of its format."
        if len(self.instruments) > 1:
            outcome = f"It may be from {' or '.join(self.instruments)}, so it was not used with their files."
        return f"{self.file} names no instrument. {outcome} Fill in its `instrument` in samples.csv."


class NothingWithinLimits(DataWarning):
    """No channel of a file lies between the run's size limits. The limits are not applied."""

    code = "size_limits_unused"
    file: str
    smallest_um: float
    largest_um: float

    def message(self) -> str:
        return (
            f"{self.file} covers {self.smallest_um:.3g} to {self.largest_um:.3g} µm, and has no whole "
            "channel between size_min_um and size_max_um. The limits were not applied to this run. Check "
            "them."
        )


class BlankUnused(DataWarning):
    """A blank is listed with files that are not counts."""

    code = "blank_unused"

    def message(self) -> str:
        return (
            "The blank was left out, because it can be subtracted only from counts of a known volume or "
            "time. Subtract it in the instrument's software instead."
        )


class Coincidence(DataWarning):
    """A file has over 1,000 counts a second."""

    code = "coincidence"
    file: str
    rate: float
    limit: float
    corrected: bool

    def message(self) -> str:
        already = " The instrument has corrected the total, but not the sizes." if self.corrected else ""
        return (
            f"{self.file} was counted at {self.rate:.0f} a second. Above {self.limit:.0f} a second, two "
            f"particles are too often counted as one (coincidence).{already} Dilute further."
        )


class OutsideAperture(DataWarning):
    """Over 2 % of a sample lies outside 2 to 40 % of the aperture."""

    code = "outside_aperture"
    file: str
    smallest_um: float
    largest_um: float
    aperture_um: float

    def message(self) -> str:
        return (
            f"{self.file} has particles outside {self.smallest_um:.3g} to {self.largest_um:.3g} µm, the "
            f"range in which a {self.aperture_um:g} µm aperture sizes well. If those particles matter, count "
            "the sample through another aperture."
        )


class HighBlank(DataWarning):
    """The blank is over 10 % of a sample, or taking it off moves the yield by over three standard errors.

    For a blank that is coarser than the supernatant, and so is more than the usual dust, 1.25 are enough.
    """

    code = "high_blank"
    files: list[str]
    share: float
    stream: str
    mass_yield: float
    without_blank: float

    def message(self) -> str:
        return (
            f"The blank ({listed(self.files, 3)}) makes up {self.share * 100:.1f} % of the {self.stream}'s "
            f"counts, and subtracting it moves the yield from {self.without_blank:.3f} to "
            f"{self.mass_yield:.3f}. Check that it was the samples' own electrolyte, in a clean beaker. "
            "Filter the electrolyte, or dilute less."
        )


class OddCount(DataWarning):
    """A count is off the median of its repeats by over 15 % in concentration or 5 % in size.

    It must also be off by five times Poisson's error. It stays in until it is excluded.
    """

    code = "repeats_scatter"
    file: str
    stream: str
    off_by: float
    in_concentration: bool
    unlisted_run: str | None = None  # if no sheet lists the file: its run, or "" if all runs share it

    def message(self) -> str:
        percent = f"{abs(self.off_by) * 100:.0f} %"
        if self.in_concentration:
            found = f"gives a concentration {percent} {'above' if self.off_by > 0 else 'below'} that of"
            causes = "a partly blocked aperture, an unstirred beaker, or a wrong dilution or time in its row"
        else:
            found = f"has particles {percent} {'larger' if self.off_by > 0 else 'smaller'} than"
            causes = "electrical noise, a partly blocked aperture, or a file of another sample"
        how = "give a reason under `exclude` in samples.csv"
        if self.unlisted_run is not None:
            run = f"`{self.unlisted_run}`" if self.unlisted_run else "nothing"
            how = (
                "give it a row in a sheet samples.csv in the trial's folder, with the headings `file`, "
                f"`run`, `stream` and `exclude`. Under them write `{self.file}`, {run}, `{self.stream}` and "
                "your reason. The other files need no row"
            )
        return (
            f"{self.file} {found} the {self.stream}'s other repeats. Look for {causes}. It is still used, "
            f"and widens the errors. To leave it out, {how}."
        )


class RepeatsScatter(DataWarning):
    """A sample's repeats disagree, and none stands out.

    Half or more are odd, or they scatter by over 5 % and over four times as much as the trial's others.
    """

    code = "repeats_scatter"
    files: list[str]
    stream: str
    has_no_row: bool = False  # a pattern named the files

    def message(self) -> str:
        sheet = (
            " That sheet goes in the trial's folder, with the headings `file`, `run`, `stream` and "
            "`exclude`. The other files need no row."
        )
        return (
            f"{listed(self.files)} disagree, although they are repeats of the {self.stream}. Compare them "
            "on the run's sheet, and look for a wrong dilution, a file of another sample, settling or a "
            "blocked aperture. All are used, unless you give one a reason under `exclude` in samples.csv."
            + (sheet if self.has_no_row else "")
        )


class EmptySample(DataWarning):
    """Nothing was counted in a stream."""

    code = "empty_sample"
    stream: str
    files: list[str]

    def message(self) -> str:
        return f"Nothing at all was counted in the {self.stream}. Check {listed(self.files)}."


class UnlikeRanges(DataWarning):
    """Over 2 % of a stream lies outside the sizes that all files cover."""

    code = "unlike_ranges"
    smallest_um: float
    largest_um: float
    lost_share: float
    stream: str

    def message(self) -> str:
        return (
            f"Only {self.smallest_um:.3g} to {self.largest_um:.3g} µm is covered by all files. The "
            f"{self.lost_share * 100:.0f} % of the {self.stream}'s volume outside that range is not "
            "measured. Measure all samples over the same size range."
        )


class WindowCutOff(DataWarning):
    """At an end of the size window, the density is still over 20 % of the feed's peak."""

    code = "window_cut_off"
    end: str
    size_um: float

    def message(self) -> str:
        strays = (
            " If only a few particles lie there, they may be bubbles or fluff: `size_max_um` leaves them out."
        )
        return (
            f"The measured size range cuts the distribution off at its {self.end} end, {self.size_um:.3g} "
            "µm. The yield and medians hold only for the sizes within it. Measure over a wider range if you "
            f"can.{strays if self.end == 'upper' else ''}"
        )


class TurbidityNonlinear(DataWarning):
    """A reading is past the material's `od_linear_limit`."""

    code = "turbidity_nonlinear"
    reading: float
    limit: float

    def message(self) -> str:
        return (
            f"An optical density of {self.reading:g} is above this material's linear limit of "
            f"{self.limit:g}. Dilute the sample."
        )


# For each source of a run's yield: how it is named, and what to check.
_OTHER_YIELDS = {
    "counter": (
        "from the size counts",
        "the dilutions, and whether there are fines below the counter's size range",
    ),
    "solids": (
        "from the solids contents",
        "the dilutions and the solids contents, and whether the supernatant holds fines, which add much "
        "turbidity and little mass",
    ),
    "three streams": (
        "from the balance of three streams",
        "the dilutions, and whether there are fines below the measured size range",
    ),
    "recorded": ("as recorded", "the dilutions and the recorded yield, and how that was measured"),
}


class TurbidityDisagrees(DataWarning):
    """The turbidity yield is over 0.08 off the one that is recorded, or from sizes or solids."""

    code = "turbidity_disagrees"
    by_turbidity: float
    mass_yield: float
    source: str

    def message(self) -> str:
        origin, advice = _OTHER_YIELDS[self.source]
        return (
            f"Turbidity gives a yield of {self.by_turbidity:.3f}, against {self.mass_yield:.3f} {origin}. "
            f"Check {advice}."
        )

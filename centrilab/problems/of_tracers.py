"""Loggers' files and tracer tests. Times are in seconds."""

from centrilab.problems.warning import DataWarning


class ClockAmbiguous(DataWarning):
    """Times such as 12:30 may be minutes and seconds, or hours and minutes."""

    code = "tracer_doubtful"
    example: str
    taken_as_minutes: bool

    def message(self) -> str:
        taken = "minutes and seconds" if self.taken_as_minutes else "hours and minutes"
        other_unit = "h" if self.taken_as_minutes else "min"
        return (
            f"Times such as '{self.example}' may be minutes and seconds, or hours and minutes. "
            f"They were taken as {taken}; if not, give the time's unit as {other_unit}."
        )


class ClockRestarts(DataWarning):
    """The logger's time falls back to its start, and runs on from there."""

    code = "tracer_doubtful"
    places: str
    step: float

    def message(self) -> str:
        return (
            f"The clock restarts at {self.places}. The times were counted on, as if {self.step:g} s had "
            "passed there. If the pause was longer, correct the times. If a second test starts there, split "
            "the file."
        )


class TimesShared(DataWarning):
    """The logger's clock is coarser than its readings."""

    code = "tracer_doubtful"

    def message(self) -> str:
        return (
            "Several readings share each time, so they were taken to be evenly spaced. Export the times "
            "with more digits if the logger allows it."
        )


class TimeTakenAsDays(DataWarning):
    """The time has no unit, and looks like a spreadsheet's."""

    code = "tracer_doubtful"

    def message(self) -> str:
        return (
            "The time has no unit. It was taken as fractions of a day, as a spreadsheet keeps it. If that "
            "is wrong, give the time's unit."
        )


class TimeTakenAsSeconds(DataWarning):
    """The time has no unit."""

    code = "tracer_doubtful"

    def message(self) -> str:
        return "The time has no unit, so it was taken as seconds. If that is wrong, give the time's unit."


class NoWholePulse(DataWarning):
    """No column shows a pulse that comes back to its baseline."""

    code = "tracer_doubtful"
    signal: str

    def message(self) -> str:
        return (
            f"No column shows a whole pulse. The signal was taken from '{self.signal}'. Name the signal's "
            "column if that is wrong."
        )


class SignalAmbiguous(DataWarning):
    """Several columns could be the tracer's signal."""

    code = "tracer_doubtful"
    signal: str
    rivals: list[str]

    def message(self) -> str:
        names = ", ".join(f"'{rival}'" for rival in self.rivals[:6])
        return f"The signal was taken from '{self.signal}'. Name the column if it is one of {names}."


class ReadingsDropped(DataWarning):
    """Some of a probe's readings are no part of its curve."""

    code = "tracer_doubtful"
    heading: str
    reason: str
    readings: list[str]
    places: str

    def message(self) -> str:
        quoted = list(dict.fromkeys(f"'{reading[:20]}'" for reading in self.readings))
        return (
            f"Some readings were left out of '{self.heading}', as {self.reason}: {', '.join(quoted[:5])} "
            f"({self.places})."
        )


class ReadingsWithoutTime(DataWarning):
    """Some rows have a reading, but no time that can be read."""

    code = "tracer_doubtful"
    first_row: str
    places: str

    def message(self) -> str:
        return (
            f"Rows with no time that can be read were left out, such as '{self.first_row[:40]}' "
            f"({self.places}). Correct their times to use them."
        )


class LoggerTabUnused(DataWarning):
    """A logger's workbook has a second tab with readings."""

    code = "tracer_doubtful"
    tab: str
    tab_read: str

    def message(self) -> str:
        return (
            f"The tab '{self.tab}' also holds data, but only '{self.tab_read}' was read. To use the other "
            "tab, save it as a file of its own."
        )


class BaselineNotLevel(DataWarning):
    """The record starts within the pulse, and its end is still settling."""

    code = "tracer_doubtful"

    def message(self) -> str:
        return (
            "The baseline was taken from the record's end, which is not quite level. Start logging before "
            "the injection."
        )


class BaselineUnseen(DataWarning):
    """The record starts and ends within the pulse."""

    code = "tracer_doubtful"

    def message(self) -> str:
        return (
            "No stretch of the record shows the baseline, so it was taken as zero. Log from before the "
            "injection until the signal has settled."
        )


class BaselineDrifts(DataWarning):
    """The signal settles at another level than it started from."""

    code = "tracer_doubtful"
    share_of_peak: float

    def message(self) -> str:
        return (
            f"The baseline drifts by {self.share_of_peak * 100:.1f} % of the peak, so it was drawn as a "
            "sloping line. Check that the probe had settled before the test."
        )


class TracerBeforeInjection(DataWarning):
    """The signal leaves its baseline before the injection."""

    code = "tracer_doubtful"

    def message(self) -> str:
        return "Tracer shows before the injection, which spoils the baseline. Check the injection's time."


class SignalBelowBaseline(DataWarning):
    """The signal falls below its baseline by over 5 % of the peak."""

    code = "tracer_doubtful"

    def message(self) -> str:
        return (
            "The signal falls well below its baseline, so the results are doubtful. Log for a while before "
            "the injection, so that the baseline can be measured."
        )


class TailCutOff(DataWarning):
    """The record ends above 1 % of the peak."""

    code = "tracer_doubtful"
    share_of_peak: float

    def message(self) -> str:
        return (
            f"The tail is cut off: the record ends at {self.share_of_peak * 100:.0f} % of the peak, "
            "so the mean, the hold-up and V99 are too low. Log for longer."
        )


class NoDispersionNumber(DataWarning):
    """The residence times spread too widely for the dispersion model."""

    code = "tracer_doubtful"

    def message(self) -> str:
        return (
            "The spread is as wide as a stirred tank's, or wider, so there is no dispersion number. Look "
            "for dead volume or short-circuiting."
        )


class InjectionAssumed(DataWarning):
    """The injection's time is not given, and a remark stands before the peak or the record lacks time 0."""

    code = "tracer_doubtful"
    time: float
    remark: str | None = None

    def message(self) -> str:
        if self.remark is None:
            return f"The record does not show the injection, so it was taken to be at {self.time:g} s."
        return f"The injection was taken to be at the remark '{self.remark[:40]}', at {self.time:.0f} s."


class EarlierPulse(DataWarning):
    """Another column has a sharper pulse before the signal's, away from the injection."""

    code = "tracer_doubtful"
    heading: str
    pulse_time: float
    injection_time: float

    def message(self) -> str:
        return (
            f"'{self.heading}' shows an earlier, sharper pulse at {self.pulse_time:.0f} s, but times are "
            f"counted from {self.injection_time:.0f} s. If that pulse is the injection, every time and "
            "volume here is wrong."
        )


class LateStart(DataWarning):
    """Times count from the record's start, and nothing happens for long after it."""

    code = "tracer_doubtful"
    delay: float

    def message(self) -> str:
        return (
            "The injection was taken to be at the start of the record, and the tracer shows "
            f"{self.delay:.0f} s later. If the logger was started first, every time and volume here "
            "is too large."
        )


class ProbeSaturated(DataWarning):
    """The top of the pulse is flat, or three or more readings at the peak are not numbers."""

    code = "tracer_doubtful"
    flat_top: tuple[float, float, float] | None = None  # its level, start and end

    def message(self) -> str:
        if self.flat_top:
            level, start, end = self.flat_top
            found = f"The top of the pulse is flat, at {level:g} from {start:.0f} to {end:.0f} s."
        else:
            found = "Readings are missing at the peak, and the top was drawn flat across them."
        return (
            f"{found} The probe was probably saturated, so every result here is doubtful. "
            "Use less tracer, or a wider measuring range."
        )


class InletPulseWide(DataWarning):
    """The inlet's pulse lasts over a quarter of the mean residence time."""

    code = "tracer_doubtful"
    width: float

    def message(self) -> str:
        return (
            f"The inlet's pulse lasts {self.width:.0f} s, which is long against the residence time. The "
            "spread and V99 include its width. Inject the tracer faster."
        )

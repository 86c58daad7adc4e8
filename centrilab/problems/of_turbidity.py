"""Turbidity over time, and dilution series."""

from centrilab.problems.warning import DataWarning, counted


class TimesUnread(DataWarning):
    """A time in turbidity.csv is a clock time or text, or has no unit."""

    code = "turbidity_time_unused"
    count: int
    example: str

    def message(self) -> str:
        return (
            f"{counted(self.count, 'time')} could not be used, such as '{self.example}'. Readings without "
            "times are averaged as repeats, which is wrong if they include the start-up or a breakthrough. "
            "Give the time since the feed was turned on, under a heading such as 'time (min)'."
        )


class ReadingsWithoutTime(DataWarning):
    """Some readings of a supernatant that was followed over time have no time."""

    code = "turbidity_time_unused"
    count: int

    def message(self) -> str:
        return (
            f"The supernatant's curve leaves out {counted(self.count, 'reading')} with no time. Give the "
            "time of each reading in turbidity.csv."
        )


class ClockRestarts(DataWarning):
    """The times of a logged turbidity go back, and rise again from there. They are counted on."""

    code = "turbidity_clock"
    where: str
    before_s: float
    after_s: float
    count: int

    def message(self) -> str:
        more = f", and does so {counted(self.count - 1, 'more time')}" if self.count > 1 else ""
        return (
            f"The time goes back from {self.before_s:.10g} to {self.after_s:.10g} s at the reading in "
            f"{self.where}{more}. This was taken as a restart of the clock, and the times were counted on "
            "with no pause. If there was a pause, correct the times. If these rows are another run, name "
            "it; if they are repeats, sort the rows by time."
        )


class TimesFromOwnOrigin(DataWarning):
    """A logger's times are dates or times of day, start after hours, or go on from the run before."""

    code = "turbidity_clock"
    where: str
    first_s: float

    def message(self) -> str:
        return (
            f"The supernatant's times start at {self.first_s:.10g} s, at the reading in {self.where}, which "
            "looks like the logger's own origin. They were counted from that reading instead. The yield does "
            "not depend on this, but a breakthrough is too early by as long as the feed had run by then. "
            "Give the time since the feed was turned on, with a first row near 0."
        )


class LogStartsLate(DataWarning):
    """A curve with a breakthrough starts after more than twice as long as it lasts."""

    code = "turbidity_clock"
    first_s: float
    last_s: float

    def message(self) -> str:
        return (
            f"The supernatant's times start at {self.first_s:g} s and end at {self.last_s:g} s. They were "
            "taken as times since the feed was turned on. If the logger has an origin of its own, the "
            "breakthrough is too late: subtract the time at which the feed was turned on."
        )


class NeverSteady(DataWarning):
    """The supernatant's turbidity has no steady part."""

    code = "turbidity_unsteady"
    end_s: float

    def message(self) -> str:
        return (
            f"The supernatant's turbidity never steadies below the feed's in {self.end_s:g} s, so it gives "
            "no yield and no breakthrough. Run for longer, or feed fewer solids if the bowl fills early."
        )


class TwoLevels(DataWarning):
    """The supernatant's turbidity is flat from the first reading, and then for longer at a higher level."""

    code = "turbidity_two_levels"
    start_s: float
    end_s: float
    other_level: float

    def message(self) -> str:
        return (
            f"The yield is that of {self.start_s:g} to {self.end_s:g} s, but the turbidity is also flat at "
            f"{self.other_level:.2g} times that level. The step between them may be the start-up or a "
            "breakthrough. Look at the figure, and remove the rows of the level that is not the steady one."
        )


class TooFewTimes(DataWarning):
    """The supernatant was read at too few times to find a steady part, and the readings differ."""

    code = "turbidity_few_readings"
    times: int
    averaged: bool

    def message(self) -> str:
        outcome = "They were averaged as repeats" if self.averaged else "They give no yield"
        return (
            f"The supernatant's readings at {self.times} times differ, and are too few to show where it is "
            f"steady. {outcome}. Read it at ten times or more."
        )


class RiseUnconfirmed(DataWarning):
    """Only the last reading or two lie above the steady turbidity."""

    code = "turbidity_few_readings"

    def message(self) -> str:
        return (
            "The supernatant's turbidity is higher at the very end, but too few readings follow to tell a "
            "breakthrough from a spike. Run for longer."
        )


class LinearNowhere(DataWarning):
    """In a dilution series, even the most dilute readings are not proportional to concentration."""

    code = "turbidity_nonlinear"
    stream: str

    def message(self) -> str:
        return (
            f"The {self.stream}'s dilution series has no linear range: OD times dilution differs by over 5 % "
            "even among the most dilute readings. Only the most dilute was used, and it may be wrong too. "
            "Check the blank and the dilutions, or dilute further."
        )


class PastMeasuredLimit(DataWarning):
    """A reading is past the limit that a dilution series shows."""

    code = "turbidity_nonlinear"
    stream: str
    count: int
    limit: float
    left_out: bool

    def message(self) -> str:
        outcome = "There is no other reading, so the yield may be wrong. Dilute the sample."
        if self.left_out:
            outcome = "The yield is calculated from the other readings."
        return (
            f"The {self.stream} has {counted(self.count, 'reading')} above {self.limit:g}, the highest that "
            f"the dilution series shows to be linear. {outcome}"
        )


class OnTheFloor(DataWarning):
    """A reading is as low as those at which a dilution series stops falling in proportion."""

    code = "turbidity_nonlinear"
    stream: str
    count: int
    floor: float
    left_out: bool

    def message(self) -> str:
        outcome = "That was used, so the yield may be wrong. Dilute the sample less, or use a longer cell."
        if self.left_out:
            outcome = "The yield is calculated from the other readings. Check the blank, or dilute less."
        return (
            f"The {self.stream} has {counted(self.count, 'reading')} of {self.floor:g} or less, where the "
            "dilution series no longer falls in proportion, as on the floor of what an instrument can "
            f"detect. {outcome}"
        )


class PastTestedRange(DataWarning):
    """A reading is higher than any in a dilution series that never bends."""

    code = "turbidity_nonlinear"
    stream: str
    reading: float
    bound: float

    def message(self) -> str:
        return (
            f"The {self.stream}'s reading of {self.reading:g} was used, but the dilution series tests "
            f"linearity only up to {self.bound:g}. Dilute the sample, or extend the series."
        )

"""Files of particle sizes."""

from centrilab.problems.warning import DataWarning


def how_to_give(hint: str) -> str:
    """The sentence that asks for a file's basis, unit or column."""
    return f"Give its {hint}, as an option or in samples.csv."


class TotalDisagrees(DataWarning):
    """A file's rows miss its own total by over 1 %."""

    code = "doubtful_file"
    total: float
    stated: str

    def message(self) -> str:
        return (
            f"The file's rows add up to {self.total:g}, but its total says {self.stated}. Check that no rows "
            "are missing."
        )


class PercentagesOff(DataWarning):
    """A table's percentages do not add up to 100."""

    code = "doubtful_file"
    total: float

    def message(self) -> str:
        question = "Is it cut off?" if self.total < 100 else "Are they amounts per class?"
        return f"The file's percentages add up to {self.total:.3g}, not 100. {question}"


class ClassesMissing(DataWarning):
    """A Mastersizer record's percentages add up to less than 95."""

    code = "doubtful_file"
    total: float

    def message(self) -> str:
        return (
            f"The record's percentages add up to {self.total:.3g}, not 100. Check whether size classes are "
            "missing from the export."
        )


class PrintedFigureDisagrees(DataWarning):
    """A table's classes do not give the median or mean that its file prints."""

    code = "doubtful_file"
    statistic: str
    computed_um: float
    basis: str
    stated: float
    stated_unit: str

    def message(self) -> str:
        stated = f"{self.stated:g} {self.stated_unit}".strip().replace("um", "µm")
        return (
            f"The file's classes give a {self.statistic} of {self.computed_um:.3g} µm by {self.basis}, but "
            f"it states {stated}. Check the basis and the unit, and that the export is complete."
        )


class MedianDisagrees(DataWarning):
    """A Mastersizer record's classes miss its own median by over 3 %."""

    code = "doubtful_file"
    computed_um: float
    stated: float

    def message(self) -> str:
        return (
            f"The record's classes give a median of {self.computed_um:.3g} µm, but it states "
            f"{self.stated:g}. Check that the export holds all size classes."
        )


class EdgesAssumed(DataWarning):
    """A table names no instrument, and only its shape is that of a Mastersizer's export."""

    code = "doubtful_file"

    def message(self) -> str:
        return (
            "The file names no instrument, and was read as a Mastersizer's: per cent by volume, under lower "
            "edges in µm. If that is wrong, add headings to its sizes and its amounts."
        )


class EdgesUnnamed(DataWarning):
    """A column of sizes holds class edges, but does not say whether lower or upper."""

    code = "doubtful_file"

    def message(self) -> str:
        return (
            "The file's sizes are class edges, but it does not say which. Give their column the heading "
            "`Lower` or `Upper`."
        )


class OpenEndClass(DataWarning):
    """Much of a sample lies in an end class that has only one edge."""

    code = "doubtful_file"
    share: float

    def message(self) -> str:
        return (
            f"{self.share:.1%} of the sample lies in an open end class, which was made as wide as its "
            "neighbour. Give that class both edges if you know them."
        )


class SizeUnitAssumed(DataWarning):
    """Neither the file nor the user gives the unit of the sizes."""

    code = "doubtful_file"
    unit: str

    def message(self) -> str:
        unit = self.unit.replace("um", "µm")
        return f"The file gives its sizes no unit: they were taken as {unit}. {how_to_give('unit')}"


class HintOverruled(DataWarning):
    """A file states another basis or unit than the one given for it. The file wins."""

    code = "doubtful_file"
    hint: str
    given: str
    stated: str

    def message(self) -> str:
        return (
            f"The {self.hint} '{self.given}' was not used, because the file's own is {self.stated}. Remove "
            "the setting, or correct the file."
        )


class ColumnHintUnused(DataWarning):
    """A column is named for a file whose format has fixed columns."""

    code = "doubtful_file"
    column: str

    def message(self) -> str:
        return (
            f"The column '{self.column}' was not used, because this format has fixed columns. Remove the "
            "setting."
        )


class StruckOutButRead(DataWarning):
    """A workbook of sizes, or a logger's, has cells with a line through them. They are read like the rest."""

    code = "doubtful_file"
    tab: str
    first_row: int

    def message(self) -> str:
        return (
            f"The tab '{self.tab}' has cells that are struck out, the first in row {self.first_row}. In an "
            "instrument's file they are read like the rest. Delete them if they are not to count."
        )


class ChordLengths(DataWarning):
    """The sizes are chord lengths."""

    code = "doubtful_file"

    def message(self) -> str:
        return (
            "The file's sizes are chord lengths, which are not diameters. A cut size from them is only a "
            "guide."
        )


class ParticlesWithoutSize(DataWarning):
    """Some particles of a list have a size of zero, or none."""

    code = "doubtful_file"
    particles: int

    def message(self) -> str:
        return (
            f"{self.particles} of the file's particles have no size, and were left out. Check the export if "
            "that is unexpected."
        )


class BlankMayBeSubtracted(DataWarning):
    """A Coulter file names a blank of its own."""

    code = "doubtful_file"

    def message(self) -> str:
        return (
            "The instrument may already have subtracted a blank. If it has, do not list a blank for this "
            "file in samples.csv."
        )


class VolumeNotCounted(DataWarning):
    """A file gives amounts per mL and no counts, but its count did not stop on volume."""

    code = "doubtful_file"

    def message(self) -> str:
        return (
            "The count did not stop on volume, so its amounts per mL are based on a volume that was not "
            "measured. They were used only as fractions of the total. Use the instrument's own file, or "
            "export the numbers counted."
        )


class HeaderOfAnotherFile(DataWarning):
    """An export holds several counts, and its header describes another one."""

    code = "doubtful_file"
    described: str

    def message(self) -> str:
        return (
            f"The export's header describes only {self.described}, so it does not show how this count "
            "stopped. Check its volume or time, or use the instrument's own file."
        )


class DiscTraceStartsLate(DataWarning):
    """A photosedimentometer's trace starts above its baseline."""

    code = "doubtful_file"

    def message(self) -> str:
        return (
            "The trace starts late, so the largest particles are missing. Start recording at the injection."
        )


class DiscTraceEndsEarly(DataWarning):
    """A photosedimentometer's trace ends above its baseline."""

    code = "doubtful_file"

    def message(self) -> str:
        return (
            "The trace ends early, so the smallest particles are missing. Record until the signal is back "
            "at its baseline."
        )


class HeadingReadsTwoWays(DataWarning):
    """A factor or a logarithm in a heading has more than one reading."""

    code = "doubtful_file"
    heading: str
    words: str
    done: str

    def message(self) -> str:
        return (
            f"The values under '{self.heading}' were {self.done}, but '{self.words}' can be read in "
            "another way. If that is wrong, convert the values and give them a plain heading."
        )


class NumberInHeading(DataWarning):
    """A heading of sizes or amounts holds a number that may be a factor, and was not applied."""

    code = "doubtful_file"
    heading: str
    number: str

    def message(self) -> str:
        return (
            f"The heading '{self.heading}' holds '{self.number}', which was not applied to its values. If "
            "it is a factor, convert the values and give them a plain heading."
        )


class MeshSeriesAssumed(DataWarning):
    """The sizes are mesh numbers, and their heading names no series of sieves."""

    code = "doubtful_file"
    series: str

    def message(self) -> str:
        return (
            f"The file's sizes were taken as the mesh numbers of {self.series} sieves. Write `US mesh` or "
            "`Tyler mesh` in their heading, or give the openings with their unit."
        )


class ThousandsAssumed(DataWarning):
    """Counts such as 12.800 stand in a table that shows no decimal mark."""

    code = "doubtful_file"
    example: str

    def message(self) -> str:
        return (
            f"Counts are whole numbers, so the mark in '{self.example}' was taken to part the thousands. "
            "Set `decimal: point` or `decimal: comma` under `formats:` in config.yaml to settle it."
        )


class SidesNotCumulative(DataWarning):
    """Every size is marked with ≥, or with ≤, but the amounts are not cumulative."""

    code = "doubtful_file"
    sign: str

    def message(self) -> str:
        return (
            f"The file's sizes are marked with {self.sign}, but its amounts are not cumulative, so they "
            "were taken as amounts per class. Check them if they should be cumulative."
        )


class WashedOutUnknown(DataWarning):
    """A sieve analysis was washed, and its table may lack what was washed out."""

    code = "doubtful_file"

    def message(self) -> str:
        return (
            "The sample was washed, and the table may lack the fines that were washed out. Give the "
            "masses retained, and a line such as `Dry mass before washing (g): 600`."
        )


class OtherTableRefused(DataWarning):
    """One table of a file was refused, and a table of another layout was read."""

    code = "doubtful_file"
    cause: str

    def message(self) -> str:
        return (
            "A table of the file was refused, and another was read in its place. Check that it is the "
            f"right one. The refusal was: {self.cause}"
        )


class HintLeftOut(DataWarning):
    """A `basis`, `unit` or `column` in samples.csv cannot be that of its size file."""

    code = "doubtful_file"
    column: str
    text: str
    meaning: str

    def message(self) -> str:
        return (
            f"The column '{self.column}' of samples.csv holds '{self.text}', which cannot be "
            f"{self.meaning}. The file was read without it. Correct it, or rename the column if it is your "
            "own."
        )

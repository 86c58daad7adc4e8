"""Folders and sheets."""

from centrilab.problems.warning import DataWarning, listed


class ArchiveAmongTrials(DataWarning):
    """An archive, such as a .zip, lies among the trials. It is not opened."""

    code = "archive_unused"

    def message(self) -> str:
        return "This archive was not opened. If it holds a trial, unpack it into a folder of its own."


class SheetNotOpened(DataWarning):
    """A file looks like one of the sheets, but has another name, place or format."""

    code = "sheet_unused"
    remedy: str

    def message(self) -> str:
        return f"This looks like a sheet, but was not read. {self.remedy}"


class UncheckedDraft(DataWarning):
    """A row still has its `guessed` cell."""

    code = "unchecked_draft"
    rows: int

    def message(self) -> str:
        return f"{self.rows} of its rows were guessed. Check each, and clear its `guessed` cell."


class EncodingGuessed(DataWarning):
    """A YAML file is not UTF-8, and does not say what it is."""

    code = "encoding_guessed"
    encoding: str

    def message(self) -> str:
        return (
            f"The file's encoding had to be guessed, and was taken as {self.encoding}. If that is wrong, "
            "names and units are garbled. Save it as UTF-8."
        )


class TabUnused(DataWarning):
    """A workbook has a second tab with data. Only one is read."""

    code = "tab_unused"
    tab: str
    hidden: bool
    tab_read: str

    def message(self) -> str:
        kind = "hidden tab" if self.hidden else "tab"
        return (
            f"The {kind} '{self.tab}' holds data, but only '{self.tab_read}' was read. "
            "Put all the rows that count on one tab, and move the other tabs to another file."
        )


class RowsHidden(DataWarning):
    """Rows of a workbook are hidden or filtered out. They are left out."""

    code = "hidden_cells"
    rows: list[str]

    def message(self) -> str:
        return (
            f"Rows that are hidden or filtered out were not used: {listed(self.rows)}. Unhide them to use "
            "them, or else delete them."
        )


class ColumnHidden(DataWarning):
    """A column that centrilab knows is hidden. It is used."""

    code = "hidden_cells"
    heading: str

    def message(self) -> str:
        return (
            f"'{self.heading}' is hidden, but was used. Unhide the column to confirm that, or else delete it."
        )


class StruckOut(DataWarning):
    """Cells or rows of a workbook have a line through them. They are left out."""

    code = "struck_out"
    places: list[str]

    def message(self) -> str:
        places = "; ".join(self.places[:10])
        if len(self.places) > 10:
            places += f"; and {len(self.places) - 10} more"
        return (
            f"What is struck out was not used: {places}. Remove the line through it to use it, or else "
            "delete it."
        )


class FormulaWithoutResult(DataWarning):
    """A formula has no stored result, or only the 0 that a program left in its place."""

    code = "formula_uncalculated"
    where: str
    formula: str

    def message(self) -> str:
        return (
            f"The formula {self.formula} in {self.where} was never calculated, so it has no value. "
            "Open the workbook in Excel, recalculate it and save it."
        )


class FormulaMayBeStale(DataWarning):
    """Every formula of a workbook has the result 0."""

    code = "formula_uncalculated"
    where: str

    def message(self) -> str:
        return (
            f"The formula in {self.where} was read as 0, the result that every formula in the workbook has. "
            "If it was never calculated, recalculate it in Excel and save it; otherwise type 0."
        )


class RowCommentedOut(DataWarning):
    """A row that holds values starts with `# `, and is skipped."""

    code = "comment_row"
    where: str
    start: str

    def message(self) -> str:
        return (
            f"The values in {self.where} were skipped as a comment, since it starts with '{self.start}'. "
            "Remove the # to use them, or else delete the row."
        )


class SummaryRow(DataWarning):
    """A run is named Total or Mean, and is skipped."""

    code = "summary_row"
    where: str
    name: str

    def message(self) -> str:
        return (
            f"'{self.name}' in {self.where} looks like a summary, so it is not taken as a run. If it is a "
            "run, give it another name."
        )


class MisspeltColumn(DataWarning):
    """A heading is close to a known one."""

    code = "misspelt_column"
    heading: str
    nearest: str

    def message(self) -> str:
        return (
            f"'{self.heading}' is not a column that centrilab knows, so it has no effect. "
            f"Did you mean '{self.nearest}'?"
        )


class UnknownColumn(DataWarning):
    """A sheet of measurements has a column that is not known, or any sheet has values under no heading."""

    code = "unknown_column"
    column: str
    known: list[str]

    def message(self) -> str:
        return (
            f"Nothing in {self.column} was used. If it matters, give it a known heading: "
            f"{listed(self.known, 12)}. If it does not, give it the heading 'notes'."
        )


class SecondColumn(DataWarning):
    """A numbered column such as `dilution 2` has no second reading or file to go with. It is not used."""

    code = "values_disagree"
    heading: str
    name: str
    used: list[str]

    def message(self) -> str:
        instead = f" Only '{self.used[0]}' is." if self.used else ""
        steps = (
            " If the sample was diluted in two steps, give their product in one column."
            if self.name == "dilution"
            else ""
        )
        return (
            f"The column '{self.heading}' has no repeat of its number to go with, and is not "
            f"used.{instead}{steps}"
        )


class HeadingNotOurs(DataWarning):
    """A heading may mean one of our columns, but none of its cells can. It is taken for one of your own."""

    code = "column_not_read"
    heading: str
    name: str
    cause: str

    def message(self) -> str:
        return (
            f"The heading '{self.heading}' may mean {self.name}, but {self.cause}, so the column has no "
            "effect on the results. If it is your own, give it another heading."
        )


class DilutionApplied(DataWarning):
    """A dilution in runs.csv multiplies a recorded optical density, or serves both counts and turbidity."""

    code = "dilution_applied"
    heading: str
    factor: float
    applied_to: list[str]

    def message(self) -> str:
        return (
            f"The dilution of {self.factor:g} in the column '{self.heading}' was applied to "
            f"{' and to '.join(self.applied_to)}. Check that this is meant. If a value is already "
            "corrected, or was diluted otherwise, give it a dilution of its own in turbidity.csv or "
            "samples.csv."
        )


class ConditionUnused(DataWarning):
    """Something unknown looks like a condition, which trial.yaml or a default then supplied."""

    code = "condition_unused"
    what: str
    condition: str
    supplied_by: str

    def message(self) -> str:
        return (
            f"{self.what} has no effect, but looks like {self.condition}, which was taken from "
            f"{self.supplied_by}. If that is what it is, give it as '{self.condition}'."
        )


class MisspeltFeedZone(DataWarning):
    """A feed zone is not in the config, but is close to one that is."""

    code = "misspelt_feed_zone"
    zone: str
    nearest: str

    def message(self) -> str:
        return (
            f"The feed zone '{self.zone}' is not in config.yaml, so it counts as a design of its own. Did "
            f"you mean '{self.nearest}'? If not, list it in config.yaml."
        )


class RowsWithoutRun(DataWarning):
    """In a trial of several runs, rows that can belong to only one have an empty `run`. They are left out."""

    code = "run_missing"
    what: str
    rows: list[str]

    def message(self) -> str:
        return (
            f"The run is empty for {self.what} in {listed(self.rows)}, which was left out, since the trial "
            "has several runs. Merged cells leave such gaps. Name the run in every row; "
            "a feed or blank with none serves all the runs."
        )


class DilutionGap(DataWarning):
    """Of one sample's turbidity readings, some have a dilution and some have none."""

    code = "dilution_assumed"
    stream: str

    def message(self) -> str:
        return (
            f"Some readings of the {self.stream} have a dilution and others have none, and were taken as "
            "undiluted. Merged cells leave such gaps. Give the dilution in every row."
        )


class ReadingOutOfRange(DataWarning):
    """A reading is only a limit, such as `<0.01` or `OVER`, or an error of Excel's. It alone is left out."""

    code = "reading_unused"
    where: str
    text: str

    def message(self) -> str:
        return (
            f"'{self.text}' in {self.where} is not a number, so it was left out. A mean of the other "
            "readings may be biased. Measure again at another dilution, or type the value."
        )


class ThousandsOrDecimal(DataWarning):
    """A number such as 1.200 can be read in two ways, and the rest of the sheet does not settle it."""

    code = "number_guessed"
    where: str
    text: str
    taken: float
    other: float

    def message(self) -> str:
        return (
            f"'{self.text}' in {self.where} was read as {self.taken:g}, but could be {self.other:g}. "
            "Write it without a thousands separator, or set `decimal: point` or `decimal: comma` "
            "in trial.yaml."
        )


class UnitOnSomeCells(DataWarning):
    """Some cells of a column have a unit, and others have none and may be meant in it."""

    code = "unit_assumed"
    where: str
    text: str
    unit: str
    like_the_rest: bool

    def message(self) -> str:
        outcome = (
            f"It was read as {self.text} {self.unit}" if self.like_the_rest else "That was not applied to it"
        )
        return (
            f"'{self.text}' in {self.where} has no unit, but other cells of its column are in {self.unit}. "
            f"{outcome}. Give every cell its unit, or give the unit only in the heading."
        )


class UnitAssumed(DataWarning):
    """A unit has two meanings, as the gallon has."""

    code = "unit_assumed"
    choice: str

    def message(self) -> str:
        return self.choice

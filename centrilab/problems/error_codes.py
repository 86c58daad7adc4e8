"""The code of every error. An error costs a result; its cause is worded where it is found."""

from enum import StrEnum
from typing import Self


class ErrorCode(StrEnum):
    """Why an input was refused. A member equals its code, and `meaning` says what to do."""

    meaning: str

    def __new__(cls, code: str, meaning: str = "") -> Self:
        member = str.__new__(cls, code)
        member._value_ = code
        member.meaning = meaning
        return member

    # Files
    MISSING_FILE = "missing_file", "A file that is needed is not there. Correct its name, or put it in place."
    UNREADABLE = (
        "unreadable",
        "The system would not let a file be read. Close it elsewhere, or change its permissions.",
    )
    EMPTY_FILE = "empty_file", "A file is empty. Export it again."
    TOO_LARGE = "too_large", "A file is beyond one of the size limits. Split it, or remove what is not data."
    ENCODING = "encoding", "A file is not valid text in its encoding. Save it again as UTF-8."
    CUT_OFF = "cut_off", "A file ends too early, or has lost values. Export or copy it again."
    BAD_WORKBOOK = (
        "bad_workbook",
        "A workbook is damaged or has a password. Save it again from Excel, without a password.",
    )
    BAD_YAML = (
        "bad_yaml",
        "A YAML file cannot be read. Check its indentation, and quote text that holds a colon.",
    )

    # Sheets and values
    TWO_SHEETS = "two_sheets", "A trial has the same sheet twice, such as a .csv and an .xlsx. Keep one."
    BAD_SHEET = (
        "bad_sheet",
        "A sheet's cells do not line up with its headings. Correct the row or heading named.",
    )
    MISSING_COLUMN = "missing_column", "A sheet lacks a column that it needs. Add it, or correct its heading."
    MISSING_VALUE = (
        "missing_value",
        "A value that a run needs is given nowhere. Fill it in where the message says.",
    )
    BAD_VALUE = "bad_value", "A value cannot be read, or is physically impossible. Correct it."
    AMBIGUOUS_NUMBER = (
        "ambiguous_number",
        "A number such as 1,125 can be read in two ways. Write it with no thousands separator.",
    )
    BAD_UNIT = (
        "bad_unit",
        "A unit is missing, unclear or of the wrong kind. Write one that fits the quantity.",
    )
    NO_RUNS = "no_runs", "The sheet of runs lists none. Add a row for each run."
    DUPLICATE_RUN = "duplicate_run", "Two rows have the same run name. Give each run its own name."
    UNKNOWN_RUN = (
        "unknown_run",
        "A row names a run that is not in runs.csv. Correct the name, or add the run.",
    )
    UNKNOWN_MACHINE = (
        "unknown_machine",
        "config.yaml has no machine of that name. Correct the name, or add the machine.",
    )
    UNKNOWN_MATERIAL = (
        "unknown_material",
        "config.yaml has no material of that name. Correct the name, or add the material.",
    )
    SOLID_FLOATS = (
        "solid_floats",
        "The particles are as dense as their liquid, or their density law crosses its density. Check both.",
    )

    # Instruments' files
    UNKNOWN_FORMAT = (
        "unknown_format",
        "A file, or the format named for it, is of no known kind. Export it as text or Excel.",
    )
    AMBIGUOUS_FORMAT = (
        "ambiguous_format",
        "A file fits several formats. Name one in the `format` column of samples.csv.",
    )
    NO_SIZE_CHANNELS = (
        "no_size_channels",
        "No table of sizes was found. Export one, or describe its format in config.yaml.",
    )
    NO_SIZE_RANGE = (
        "no_size_range",
        "Channel numbers cannot be turned into sizes. Give `size_range_um` under `formats:` in config.yaml.",
    )
    BAD_CHANNELS = (
        "bad_channels",
        "A file's sizes or amounts do not form a distribution. Check the place named, or export again.",
    )
    UNKNOWN_BASIS = (
        "unknown_basis",
        "The amounts are not known to be by number, area or volume. Give the basis, or export by one.",
    )
    WHICH_SAMPLE = (
        "which_sample",
        "A file holds several samples, or not the one named. Pick one as its `sample`.",
    )
    WHICH_COLUMN = (
        "which_column",
        "A list of particles has several columns of sizes. Name one as its `column`.",
    )
    BAD_COUNTS = (
        "bad_counts",
        "A run's size files give no result together. Check that they cover the same sizes.",
    )
    BAD_TRACE = (
        "bad_trace",
        "A logger's file shows no usable times or pulse. Name its columns, or log the test again.",
    )

    # Others
    BAD_CALIBRATION = (
        "bad_calibration",
        "A stored calibration is damaged, or is not for this use. Copy it again from its campaign.",
    )
    BAD_TEMPLATE = (
        "bad_template",
        "The Word template cannot be used, so the chapter has centrilab's styles. Save it again as a .docx.",
    )
    BAD_INPUT = (
        "bad_input",
        "An input was refused for a cause with no code of its own. Do as the message says.",
    )
    WORKER_DIED = (
        "worker_died",
        "A job's process ended early, as when memory runs out. The next run tries it again.",
    )
    INTERNAL_ERROR = (
        "internal_error",
        "centrilab itself failed. The next run tries again; please report it if it persists.",
    )

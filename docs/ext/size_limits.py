"""The table of how large an input may be, from centrilab/files/limits.py."""

from collections.abc import Iterator

from centrilab.files import limits
from centrilab.problems.error_codes import ErrorCode
from ext.markdown import table


def _megabytes(count: int) -> str:
    return f"{count / 1e6:g} MB"


def parts() -> Iterator[str]:
    """One row for each kind of input."""
    yield f"Past a limit, a file is refused with the code `{ErrorCode.TOO_LARGE}`."
    yield table(
        ["Input", "Limit"],
        [
            ["Any file", _megabytes(limits.FILE_BYTES)],
            ["Any table", f"{limits.ROWS:,} rows, {limits.COLUMNS:,} columns and {limits.CELLS:,} cells"],
            ["A workbook, unpacked", _megabytes(limits.UNPACKED_BYTES)],
            ["A size file", f"{limits.CHANNELS:,} channels and {limits.SAMPLES:,} samples"],
            ["A sheet, such as runs.csv", f"{limits.SHEET_ROWS:,} rows"],
            [
                "A YAML file",
                f"{_megabytes(limits.YAML_BYTES)}, {limits.YAML_DEPTH} levels, and {limits.YAML_NODES:,} "
                "values with its aliases written out",
            ],
        ],
    )

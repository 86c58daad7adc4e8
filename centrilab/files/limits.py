"""How large an input may be. Each is far above real use; docs/reference/size-files.md states them."""

from centrilab.errors import InputError
from centrilab.problems.error_codes import ErrorCode

FILE_BYTES = 50_000_000
UNPACKED_BYTES = 100_000_000
ROWS = 500_000
EXCEL_ROWS = 1_048_576  # all that Excel has, most of which may be empty
COLUMNS = 5_000
CELLS = 5_000_000
CHANNELS = 20_000
SAMPLES = 10_000
SHEET_ROWS = 50_000
YAML_BYTES = 1_000_000
YAML_DEPTH = 20
YAML_NODES = 50_000


def within(count: int, limit: int, what: str) -> None:
    """Refuse a count above its limit."""
    if count > limit:
        raise InputError(f"has more than the limit of {limit:,} {what}.", ErrorCode.TOO_LARGE)

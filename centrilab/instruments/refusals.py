"""What a refusal of a size file adds to its cause: what was found, and which option would settle it."""

from collections.abc import Iterator
from itertools import islice

from centrilab.errors import InputError
from centrilab.files.numbers import as_text
from centrilab.instruments.document import Document
from centrilab.instruments.layouts.blocks import blocks
from centrilab.problems.error_codes import ErrorCode
from centrilab.problems.warning import listed

_MOST_TABLES = 4
_DESCRIBE = "describe its columns under `formats:` in config.yaml, and name that as its `format`"
_OPTIONS: dict[str, str] = {
    ErrorCode.BAD_CHANNELS: f"If the wrong columns were read, give its `column`, or {_DESCRIBE}.",
    ErrorCode.BAD_VALUE: f"If the wrong columns were read, give its `column`, or {_DESCRIBE}.",
    ErrorCode.CUT_OFF: f"If the file is whole, {_DESCRIBE}.",
    ErrorCode.BAD_UNIT: "If the values are plain sizes, give their `unit` under `formats:` in config.yaml.",
    ErrorCode.NO_SIZE_CHANNELS: f"If it holds sizes, give its `column`, or {_DESCRIBE}.",
}


def _tables(document: Document) -> Iterator[str]:
    for grid in document.grids:
        for block in blocks(grid):
            if len(block.rows) < 2 and len(block.headings) < 5:
                continue
            place = grid.where(block.indices[0], block.indices[-1])
            place = f"tab '{grid.name}', {place}" if grid.name else place
            headings = [f"'{heading[:40]}'" for heading in block.headings if heading]
            first = [f"'{as_text(cell)[:20]}'" for cell in block.rows[0] if cell != ""]
            about = f"headed {listed(headings, 8)}" if headings else f"starting with {listed(first, 4)}"
            yield f"{place}, {about}"


def explained(refusal: InputError, document: Document) -> InputError:
    """The refusal, with the file's tables and their headings, and an option unless it names one."""
    if refusal.code in (ErrorCode.TOO_LARGE, ErrorCode.BAD_TRACE):
        return refusal
    try:
        tables = list(islice(_tables(document), _MOST_TABLES + 1))
    except InputError:  # the file cannot be cut into cells, which is then the refusal's own cause
        return refusal
    more = "; and further on" if tables[_MOST_TABLES:] else ""
    found = f"Numbers were found in {'; in '.join(tables[:_MOST_TABLES])}{more}."
    has_option = "`formats:`" in str(refusal) or "as an option" in str(refusal)
    option = "" if has_option else _OPTIONS.get(refusal.code, "")
    sentences = (str(refusal), found if tables else "No table of numbers was found.", option)
    return InputError(" ".join(filter(None, sentences)), refusal.code)

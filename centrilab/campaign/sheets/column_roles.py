"""What each column of a table is for, going by its heading and, failing that, by its values."""

from collections.abc import Callable, Sequence

from centrilab.campaign.sheets.columns import NOTES, STREAMS, SheetKind
from centrilab.campaign.sheets.heading_names import Heading, match_heading, unknown_heading
from centrilab.campaign.sheets.optional_columns import OPTIONAL_COLUMNS
from centrilab.errors import InputError, Names
from centrilab.files.numbers import Cell, as_text, is_number
from centrilab.files.text import plain_words
from centrilab.problems.error_codes import ErrorCode

_RUN_WORDS = {"sample", "probe", "echantillon", "experiment", "exp", "test", "trial", "versuch", "essai"}


def _is_repeat(heading: Heading, first: Heading) -> bool:
    """Whether a further column holds more of what the first holds, and not another wavelength or scale."""
    alike = heading.wavelength in ("", first.wavelength) and (
        heading.scale == first.scale or not (heading.scale and first.scale)
    )
    return alike and bool(heading.repeat or heading.stream or heading.typed == first.typed)


def _without_twins(headings: Sequence[Heading], kind: SheetKind) -> list[Heading]:
    """The headings, where of two that are typed alike and are no repeats, only the last is known."""
    return [
        Heading(f"{heading.typed} {index}", heading.typed, known=False)
        if heading.known and heading.name not in (kind.repeated, NOTES) and heading in headings[index + 1 :]
        else heading
        for index, heading in enumerate(headings)
    ]


def _one_of_each(headings: Sequence[Heading], kind: SheetKind) -> list[Heading]:
    """The headings, where of two that mean one column, the looser has become unknown."""
    firmest: dict[tuple[str, str, str], Heading] = {}
    kept = list(headings)
    for index, heading in sorted(
        enumerate(headings), key=lambda pair: (pair[1].loose, pair[1].vague, not pair[1].known)
    ):
        if not heading.typed or (heading.name == NOTES and heading.known):
            continue
        repeats = heading.known and heading.name == kind.repeated
        key = (heading.name, "", "") if repeats else (heading.name, heading.stream, heading.repeat)
        first = firmest.setdefault(key, heading)
        if first is heading or (repeats and _is_repeat(heading, first)):
            continue
        if heading.loose or repeats or not (heading.known or kind.carries_others):
            kept[index] = unknown_heading(heading.typed)
        elif heading.name in OPTIONAL_COLUMNS and heading.typed != first.typed:
            spare = first if heading.typed == heading.name else heading  # the column's exact name wins
            kept[headings.index(spare)] = unknown_heading(spare.typed)
        else:
            raise InputError(
                f"has the column {heading.name} twice: '{first.typed}' and '{heading.typed}'.",
                ErrorCode.BAD_SHEET,
            )
    return kept


def _by_values(
    headings: list[Heading], rows: Sequence[Sequence[Cell]], name: str, belongs: Callable[[str, str], bool]
) -> None:
    """If no column has this name, give it to the only unknown one in which most values belong.

    `belongs` is asked about a heading and a value under it.
    """
    if any(heading.known and heading.name == name for heading in headings):
        return
    fitting = []
    for index, heading in enumerate(headings):
        texts = [as_text(row[index]) for row in rows if index < len(row) and row[index] != ""]
        if not heading.known and 2 * sum(belongs(heading.typed, text) for text in texts) > len(texts):
            fitting.append(index)
    if len(fitting) == 1:
        headings[fitting[0]] = Heading(name, headings[fitting[0]].typed, loose=True)


def _names_run(heading: str, text: str, runs: Names) -> bool:
    """A run named 2 could be mistaken for any count, so there the heading must agree."""
    if runs.find(text) is None:
        return False
    return not text.isdecimal() or bool(_RUN_WORDS & set(plain_words(heading).split()))


def _is_other_quantity(heading: Heading, cells: Sequence[Cell], kind: SheetKind) -> bool:
    """Whether a stream's word heads something that this sheet does not hold, as `solids` may."""
    if heading.stream and heading.stream not in kind.streams and kind.repeated == "od":
        return True
    filled = [cell for cell in cells if cell != ""]
    return (
        heading.stream in ("sediment", "sheared") and heading.name == "file" and all(map(is_number, filled))
    )


def column_roles(
    texts: Sequence[str], rows: Sequence[Sequence[Cell]], kind: SheetKind, runs: Names
) -> list[Heading]:
    """A heading for every column. Raises InputError if one that is needed is missing, or is there twice."""
    width = max(len(texts), *(len(row) for row in rows), 0)
    padded = [*texts, *[""] * (width - len(texts))]
    headings = [match_heading(text, kind) or unknown_heading(text) for text in padded]
    firm = {heading.stream for heading in headings if heading.stream and not heading.has_loose_stream}
    for index, heading in enumerate(headings):
        if heading.stream in firm and heading.has_loose_stream:
            headings[index] = unknown_heading(heading.typed)
        if _is_other_quantity(heading, [row[index] for row in rows if index < len(row)], kind):
            headings[index] = unknown_heading(heading.typed)
    if any(heading.known and heading.name == "stream" for heading in headings):
        headings = [unknown_heading(heading.typed) if heading.stream else heading for heading in headings]
    headings = _one_of_each(_without_twins(headings, kind), kind)
    side_by_side = any(heading.stream and heading.name == kind.repeated for heading in headings)
    if side_by_side:
        headings = [
            unknown_heading(heading.typed)
            if heading.name == kind.repeated and not heading.stream
            else heading
            for heading in headings
        ]
    elif "stream" in kind.columns:
        _by_values(headings, rows, "stream", lambda _, text: plain_words(text) in STREAMS)
    if "run" in kind.columns and not kind.carries_others:
        _by_values(headings, rows, "run", lambda heading, text: _names_run(heading, text, runs))
    present = {heading.name for heading in headings if heading.known} | (
        {"stream"} if side_by_side else set()
    )
    for name in kind.needed:
        if name not in present:
            typed = ", ".join(filter(None, texts))[:200] or "none"
            raise InputError(f"has no column '{name}'. Its headings are: {typed}.", ErrorCode.MISSING_COLUMN)
    return headings

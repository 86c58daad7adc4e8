"""Pieces of Markdown that the generated parts share."""

import re
from collections.abc import Iterable, Sequence

_CODE = re.compile(r"(`[^`]*`)")


def escaped(text: str) -> str:
    """Plain text as Markdown. Only its backticks keep their meaning."""
    return "".join(
        part if part.startswith("`") else re.sub(r"([*<\[\]\\])", r"\\\1", part) for part in _CODE.split(text)
    )


def codes(words: Iterable[object]) -> str:
    """The words as code, parted by commas."""
    return ", ".join(f"`{word}`" for word in words)


def number(value: float) -> str:
    """A limit or a default, with its thousands marked."""
    return f"{value:,.15g}".replace("-", "−")


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A table whose cells are Markdown. A column with nothing in it is left out."""
    body = list(rows)
    filled = [index for index in range(len(headings)) if any(row[index] for row in body)]
    lines = [headings, ["---"] * len(headings), *body]
    cells = ([" ".join(line[index].split()).replace("|", r"\|") for index in filled] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)

"""A table as Word and LaTeX print it: what goes in its caption, and how a wide one is parted."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from centrilab.campaign.labels import Labels, marked, unmarked
from centrilab.report.digits import DASH
from centrilab.report.tables.table import Row, Table, shown

_MOST_GROUPS = 12  # of machine and material, beyond which they share one table
_LONGEST_REASONS = 300
_MOST_FURTHER_KEYS = 2
_RUN_KEYS = ("trial", "run")
_KEYS = (
    *("trial", "machine", "disc_position", "material", "speed_rpm", "measure", "design", "against"),
    *("feed_zone", "parameter", "model", "shear_driver", "stream", "flow_L_h", "Data"),
)
_SHARED = ("trial", "machine", "material", "disc_position", "speed_rpm", "discs", "compared", "measure")
_KINDS_OF_ID = (("trial",), ("machine",), ("material",), ("feed_zone", "design", "against"))
_KEYS_SHARE = 0.62  # of the page's width, beyond which the columns that name the row wrap


def with_labels(table: Table, labels: Labels) -> Table:
    """The table with labels in place of ids. Where two ids of a kind have one label, each id follows it."""
    given = dict(labels.given)
    for columns in _KINDS_OF_ID if given else ():
        ids = {
            marked(cell) for row in table.rows for name in columns if isinstance(cell := row.get(name), str)
        }
        given |= {
            unmarked(text): label
            for text, label in labels.told_apart(ids).items()
            if label != labels.printed(text)
        }
    return table.labelled(Labels(given))


@dataclass(frozen=True)
class PrintedTable:
    """Rows that are all real or all simulated, under one number."""

    table: Table  # with a dagger after each excluded run
    keys: list[str]  # the columns that say which row it is, which every part repeats
    values: list[str]  # the other columns
    subject: str  # its title and what all its rows share, which every part's caption repeats
    notes: str  # what its marks mean
    texts: set[str]  # the columns of words, as against numbers

    def label(self, name: str) -> str:
        """A column's heading, without its unit."""
        label = self.table.about(name).label
        return name.replace("_", " ") if label == name else label

    def squeezed(self, widths: Mapping[str, float], room: float) -> dict[str, float]:
        """The columns' widths, with the keys narrowed if they would leave too little for the rest."""
        squeeze = _KEYS_SHARE * room / max(sum(widths[name] for name in self.keys), 1)
        if squeeze >= 1 or sum(widths.values()) <= room:
            return dict(widths)
        return {**widths, **{name: widths[name] * squeeze for name in self.keys}}

    def parts(self, widths: Mapping[str, float], room: float) -> list[list[str]]:
        """The columns in as few parts as fit across a page, of about equal width. Each has the keys."""
        beside_keys = room - sum(widths[name] for name in self.keys)

        def filled(most: float) -> list[list[str]]:
            parts: list[list[str]] = [[]]
            for name in self.values:
                if parts[-1] and sum(widths[other] for other in (*parts[-1], name)) > most:
                    parts.append([])
                parts[-1].append(name)
            return parts

        fewest = len(filled(beside_keys))
        trials = (filled(beside_keys * share / 10) for share in range(5, 11))
        return [[*self.keys, *part] for part in next(parts for parts in trials if len(parts) == fewest)]


def _sentences(sentences: Iterable[str]) -> str:
    return " ".join(
        f"{sentence}{'' if sentence.endswith('?') else '.'}" for sentence in sentences if sentence
    )


def _notes(table: Table, columns: Sequence[str]) -> Iterator[str]:
    cells = {shown(row, name) for name in columns for row in table.rows}
    if any("±" in cell for cell in cells):
        yield "± is one standard error"
    if DASH in cells:
        yield "A dash is not known, or does not apply"
    reasons = "; ".join(dict.fromkeys(str(row["exclude"]) for row in table.rows if row.get("exclude")))
    if reasons:
        yield f"† Excluded: {reasons[:_LONGEST_REASONS]}{'…' * (len(reasons) > _LONGEST_REASONS)}"


def _keys(table: Table, columns: Sequence[str]) -> list[str]:
    """The usual columns that name a row, and as many more of the first as it takes to tell the rows apart."""

    def distinct(names: Sequence[str]) -> int:
        return len({tuple(shown(row, name) for name in names) for row in table.rows})

    keys = [name for name in columns if name in (_RUN_KEYS if "run" in columns else _KEYS)]
    for name in [name for name in columns if name not in keys][:_MOST_FURTHER_KEYS]:
        if distinct([*keys, name]) > distinct(keys):
            keys.append(name)
    return keys


def _printed(table: Table) -> PrintedTable:
    """What all rows share goes in the caption, and a column that is all empty is dropped."""
    filled = table.without("exclude", "simulated").filled()
    shared = [name for name in filled if name in _SHARED and table.is_uniform(name)]
    if shared == filled:
        shared = []
    columns = [name for name in filled if name not in shared]
    keys = _keys(table, columns)
    first = dict(table.rows[0])
    if isinstance(column := first.get("compared"), str):
        first["compared"] = column.replace("_", " ")
    facts = "; ".join(
        f"{table.about(name).label}: {shown(first, name)} {table.about(name).unit}".strip() for name in shared
    )
    rows = [{**row, "run": f"{row['run']}†"} if row.get("exclude") else row for row in table.rows]
    return PrintedTable(
        replace(table, rows=rows),
        keys,
        [name for name in columns if name not in keys],
        _sentences([table.title, "Simulated data" if first.get("simulated") else "", facts]),
        _sentences(_notes(table, columns)),
        table.texts(),
    )


def printed_tables(table: Table) -> list[PrintedTable]:
    """Simulated rows stand apart. So does each machine and material, unless many or tiny tables result."""
    names = ["simulated", "machine", "material"]
    kinds = len({tuple(row.get(name) for name in names) for row in table.rows})
    is_of_runs = "run" in table.columns
    if kinds > _MOST_GROUPS or not (is_of_runs or ("simulated" in table.columns and kinds < len(table.rows))):
        names = ["simulated"]
    groups: dict[tuple[str, ...], list[Row]] = {}
    for row in table.rows:
        groups.setdefault(tuple(str(row.get(name) or "") for name in names), []).append(row)
    order = sorted(groups, key=lambda key: key if is_of_runs else key[:1])
    return [_printed(replace(table, rows=groups[key])) for key in order]

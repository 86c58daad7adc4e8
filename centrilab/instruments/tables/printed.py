"""The median and the mean that a file prints, and how well a reading agrees with them."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from centrilab.analysis.sizes.distribution import Basis, Distribution, log_edges
from centrilab.files.numbers import NUMBER
from centrilab.instruments.headings import has, plain, size_unit, stated_basis
from centrilab.instruments.layout import LENGTHS
from centrilab.instruments.layouts.size_table import rough_number
from centrilab.problems.of_size_files import PrintedFigureDisagrees

_BASIS = r"(?:number|volume|mass|area|surface)(?:[ -](?:weighted|based))?"
_SIZE = r"(?:particle )?(?:size|diameter|diam\.?)"
_FIFTY = (
    r"[dx] ?[vnx]? ?\(?50\)?(?:[,.] ?[023])?|d ?\((?:[vn], ?)?0[.,]50?\)|d ?\([vn], ?50\)"
    r"|x \S+ at q[023] = 50(?:[.,]0+)? ?%"
)
_MEDIAN = (
    rf"(?:{_BASIS} )?(?:m[eé]dian(?:e|wert)?|(?:taille|diamètre) médiane?)(?: {_SIZE})?(?: (?:by )?{_BASIS})?"
)
_MEAN = (
    rf"(?:{_BASIS} |arithmetic )?(?:mean(?: {_SIZE})?|average {_SIZE}|mittelwert|diamètre moyen)"
    r"|d ?[(\[](?:4, ?3|3, ?2|1, ?0)[)\]](?: - [a-z ]+)?"
)
_LINE = re.compile(
    rf"(?:^|\t)[#* ]{{0,3}}(?P<label>(?:(?P<median>{_MEDIAN}(?: \(d50\))?|{_FIFTY})|{_MEAN})"
    rf"(?: ?[(\[](?:[unm]m|microns?|{_BASIS})[)\]]| ?/? [unm]m){{0,2}})"
    rf"(?: ?[:=]\s*|\t| )(?P<value>{NUMBER})(?![0-9.,/:])\s?(?P<unit>[^\t]*)"
)
_SYMBOLS: dict[Basis, str] = {
    "volume": r"^d ?\(?v|50\)?[,.] ?3|4, ?3",
    "number": r"^d ?\(?n|50\)?[,.] ?0$|1, ?0",
    "area": r"50\)?[,.] ?2|3, ?2",
}
_MOMENTS: dict[Basis, tuple[int, int]] = {"number": (1, 0), "area": (3, 2), "volume": (4, 3)}
_TOLERANCE = 0.03


@dataclass(frozen=True)
class Printed:
    """One figure. Its basis and unit are None where the file does not give them."""

    statistic: str  # "median" or "mean"
    value: float
    basis: Basis | None
    unit: str | None
    rounding: float  # half of its last digit, as a part of the value

    def ours(self, sizes: Distribution, basis: Basis) -> float:
        """The same statistic of a reading, in µm."""
        return sizes.to(basis).percentile(50) if self.statistic == "median" else sizes.mean(*_MOMENTS[basis])

    def misfit(self, sizes: Distribution, table_unit: str) -> float:
        """|ln(ours / printed)| beyond the rounding, on whichever open basis and unit fits best."""
        bases: list[Basis] = [self.basis] if self.basis else [sizes.basis, "number", "volume"]
        units = [self.unit] if self.unit else [table_unit, "um"]
        ratios = [
            self.ours(sizes, basis) / (self.value * LENGTHS.get(unit, 1)) for basis in bases for unit in units
        ]
        misfits = [abs(math.log(ratio)) for ratio in ratios if ratio > 0]
        return max(min(misfits, default=math.inf) - self.rounding, 0.0)


def printed_in(lines: Sequence[str]) -> list[Printed]:
    """The medians in these header lines; or, if there is none, the means."""
    figures = []
    for line in lines:
        for match in _LINE.finditer("\t".join(map(plain, line.split("\t")))):
            label = match["label"]
            value = rough_number(match["value"])
            unit = size_unit(match["unit"][:20]) or size_unit(label)
            if (
                not value > 0
                or (unit and unit not in LENGTHS)
                or (not unit and has("^[a-z%]", match["unit"]))
            ):
                continue
            basis = next(
                (name for name, symbol in _SYMBOLS.items() if has(symbol, label)), stated_basis(label)
            )
            decimals = re.search(r"[.,](\d+)$", match["value"])
            rounding = min(0.5 * 10.0 ** -(len(decimals[1]) if decimals else 0) / value, 0.2)
            figures.append(Printed("median" if match["median"] else "mean", value, basis, unit, rounding))
    return ([figure for figure in figures if figure.statistic == "median"] or figures)[:10]


def least_misfit(figures: Sequence[Printed], sizes: Distribution, table_unit: str) -> float:
    """The misfit of the figure that fits best. A file may print figures of only part of its range."""
    return min(figure.misfit(sizes, table_unit) for figure in figures)


def tolerance(sizes: Distribution) -> float:
    """The misfit that interpolation explains: 3 %, and up to 7 % more where the classes are wide."""
    edges = log_edges(sizes.edges_um)
    above = int(np.clip(np.searchsorted(edges, sizes.percentile(50)), 1, len(edges) - 1))
    return _TOLERANCE + min(0.25 * math.log(edges[above] / edges[above - 1]), 0.07)


def disagreement(figure: Printed, sizes: Distribution) -> str:
    """The warning for a reading that does not give what the file prints."""
    basis = figure.basis or sizes.basis
    computed = figure.ours(sizes, basis)
    return PrintedFigureDisagrees(
        figure.statistic, computed, basis, figure.value, figure.unit or ""
    ).message()

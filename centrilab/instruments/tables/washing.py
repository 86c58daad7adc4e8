"""A sieve analysis whose fines were washed out before the sieves were weighed."""

import re

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.files.numbers import NUMBER
from centrilab.instruments.headings import Amount, has
from centrilab.instruments.labels import Header, without_names
from centrilab.instruments.layouts.size_table import rough_number
from centrilab.instruments.tables.channels import Classes
from centrilab.instruments.tables.conversion import Remarks
from centrilab.problems.of_size_files import TotalDisagrees, WashedOutUnknown

_WASH = r"(?<!un)(?<!not )(?:wash|wasch|wet.?siev|nass.?sieb|decant|elutriat|deslim|lavage)(?!\w*\W+no\b)"
_MASS = r"mass|weight|\bwt\b|gewicht|poids"
_ROLES = {
    "after": r"\bafter|\bnach\b|après|post.?wash|^washed (?:dry |sample )*(?:mass|weight)",
    "before": rf"before|\bvor\b|avant|pre.?wash|unwashed|einwaage|^(?=.*(?:{_MASS}))"
    r"(?:initial|original|starting|total|(?:oven.)?dry|sample)",
    "lost": r"\blos[st]|washed.(?:out|through|off|away)|removed|verlust|ausgewaschen|perte|fines|decanted",
}
_VALUE = re.compile(rf"(?P<label>.*?[a-z].*?)(?:[:=]\s*|\t)(?P<value>{NUMBER})\s*(?P<unit>k?g\b|%|\t|$)")
_TOLERANCE = 0.02


def _masses(lines: list[str]) -> dict[str, tuple[float, str]]:
    """The mass before washing, after it and lost by it, each with its unit, where the lines give them."""
    masses: dict[str, tuple[float, str]] = {}
    for line in lines:
        match = _VALUE.match(line[:200])
        if not match or has(r"\bwet (?!siev)|moist|tare|container|\bpan\b", match["label"]):
            continue
        label = match["label"].strip("#* ")
        role = next((role for role in ("lost", "after", "before") if has(_ROLES[role], label)), "")
        unit = re.search(r"%|\bk?g\b", f"{match['unit']} {label}")
        if role and (role != "lost" or has(_WASH, label) or has("fines", label)):
            masses.setdefault(role, (rough_number(match["value"]), unit[0] if unit else ""))
    return masses


def _with_fines(classes: Classes, fines: float) -> Classes:
    edges: Array = classes.edges
    amounts: Array = classes.amounts.copy()
    if edges[0] > 0:
        edges, amounts = np.append(0.0, edges), np.append(0.0, amounts)
    amounts[0] += fines
    return Classes(edges, amounts, classes.open_amount)


def with_washed_out(
    classes: Classes, amount: Amount, heading: str, header: Header, remarks: Remarks
) -> Classes:
    """The classes of a sieve analysis, with what was washed out in the finest."""
    lines = without_names(header.lines)
    is_washed = any(has(_WASH, line) for line in lines)
    stated = _masses(lines)
    grams = 1000 if has(r"\bkg\b", heading) else 1
    masses = {
        role: value * {"kg": 1000, "g": 1}.get(unit, grams) / grams
        for role, (value, unit) in stated.items()
        if unit != "%" and value > 0
    }
    total = float(classes.amounts.sum())
    before = masses.get("before")
    share = stated["lost"][0] / 100 if "lost" in stated and stated["lost"][1] == "%" else 0.0
    if not total > 0:
        return classes
    if amount.percent or amount.cumulative:
        if before:
            share = share or masses.get("lost", before - masses.get("after", before)) / before
        if is_washed and share > classes.amounts[0] / total + _TOLERANCE:
            remarks.warnings.append(WashedOutUnknown().message())
        return classes
    if not is_washed:
        if before and abs(before - total) > _TOLERANCE * before and has(r"\bk?g\b", heading):
            remarks.warnings.append(TotalDisagrees(total, f"{before:g}").message())
        return classes
    fines = before - total if before else masses.get("lost", total * share / (1 - share) if share < 1 else 0)
    if fines < -_TOLERANCE * total or not (before or fines):
        remarks.warnings.append(WashedOutUnknown().message())
    if not fines > 1e-3 * total:
        return classes
    if abs(masses.get("after", total) - total) > _TOLERANCE * total:
        remarks.warnings.append(TotalDisagrees(total, f"{masses['after']:g}").message())
    remarks.notes.append(
        f"Of a mass of {total + fines:g}, {fines:g} was washed out, and was put in the finest class."
    )
    return _with_fines(classes, fines)

"""The headings of a cell harvest in runs.csv: PCV for the solids, and LDH for the marker."""

import re
from typing import NamedTuple

from centrilab.campaign.sheets.columns import LOOSE_STREAMS, STREAMS
from centrilab.files.text import plain_words

_ASSAYS = {
    "pcv": {"feed": "feed_solids", "supernatant": "supernatant_solids", "sediment": "sediment_solids"},
    "ldh": {"feed": "marker_feed", "supernatant": "marker_supernatant", "total": "marker_total"},
}
_ALONE = {"pcv": "feed_solids", "ldh": "marker_supernatant"}
_SAMPLES = (
    {word: stream for word, stream in STREAMS.items() if word not in LOOSE_STREAMS}
    | dict.fromkeys(("culture", "broth"), "feed")
    | dict.fromkeys(("total", "lysed", "lysate", "max"), "total")
)
_FILLERS = {"of", "in", "the", "activity"}


class HarvestColumn(NamedTuple):
    """The column that a heading means."""

    name: str
    unit: str | None
    names_its_sample: bool


def harvest_column(typed: str) -> HarvestColumn | None:
    """For a heading such as 'Feed PCV (%)' or 'LDH total (U/L)', if each of its words is understood."""
    with_unit = re.fullmatch(r"(.+?)[ _]?(?:[(\[](.+)[)\]]|(%))", typed)
    name, unit = (with_unit[1], with_unit[2] or with_unit[3]) if with_unit else (typed, None)
    if unit and plain_words(unit) in _SAMPLES:
        name, unit = f"{name} {unit}", None
    words = [
        word
        for word in plain_words(name).replace("packed cell volume", "pcv").split()
        if word not in _FILLERS
    ]
    assay = next((word for word in words if word in _ASSAYS), None)
    if assay is None or len(words) > 2:
        return None
    words.remove(assay)
    column = _ASSAYS[assay].get(_SAMPLES.get(words[0], "")) if words else _ALONE[assay]
    if column is None or (assay == "ldh" and not words and unit and "%" in unit):  # that is a lysis already
        return None
    if assay == "pcv" and not re.search(r"/|vol|wt", unit or "", re.IGNORECASE):
        unit = f"{unit or ''} v/v".strip()
    return HarvestColumn(column, unit, bool(words))

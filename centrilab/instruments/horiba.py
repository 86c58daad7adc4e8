"""Horiba LA-950 and LA-960: a table of upper edges under labels in the user's language."""

import re
from dataclasses import replace

import numpy as np

from centrilab.analysis.distribution import Distribution
from centrilab.instruments.document import Document
from centrilab.instruments.sample import Sample
from centrilab.instruments.table import read_tables

_FIRST_EDGE = 0.01  # µm; the instrument's lower limit, which the table leaves out


def _with_first_edge(sample: Sample) -> Sample:
    edges = sample.sizes.edges_um
    if not _FIRST_EDGE < edges[1] < 0.012:
        return sample
    return replace(
        sample,
        sizes=Distribution(np.append(_FIRST_EDGE, edges[1:]), sample.sizes.amounts, sample.sizes.basis),
    )


def read_horiba(document: Document) -> list[Sample]:
    share = re.search(r"\bq ?\(%\)", document.opening)
    if not share and not re.search(r"horiba|distribution base|\bla-9[56]0", document.opening):
        return []
    given: dict[str, str] = {"upper": "1"} | ({"amount": share[0]} if share else {})
    if "d(v," in document.opening and not re.search(
        "distribution base|base de distribution", document.opening
    ):
        given["basis"] = "volume"
    samples = read_tables(document.grids, document.layout.model_copy(update=given))
    named = re.search(r"(?im)^(?:sample name|data name|nom des données) *\t *(\S.*)$", document.text[:20_000])
    return [_with_first_edge(replace(one, name=named[1].strip() if named else one.name)) for one in samples]

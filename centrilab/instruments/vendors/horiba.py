"""Horiba LA-950 and LA-960: a table of upper edges under labels in the user's language."""

import re
from dataclasses import replace

import numpy as np

from centrilab.analysis.sizes.distribution import Distribution
from centrilab.instruments.document import Document
from centrilab.instruments.sample import Sample
from centrilab.instruments.tables.selection import read_tables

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
    """The samples in a Horiba's export, down the page or a row for each."""
    opening = document.opening
    if not re.search(r"\bq ?\(%\)|horiba|distribution base|\bla-9[56]0", opening):
        return []
    samples = read_tables(document, lone_size="upper")
    named = re.search(
        r"(?im)^(?:sample name|data name|nom des données) *\t *(\S[^\t\n]*)\t*$", document.text[:20_000]
    )
    if named and len(samples) == 1:
        samples = [replace(samples[0], name=named[1].strip())]
    return [_with_first_edge(sample) for sample in samples]

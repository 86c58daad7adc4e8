"""Comparisons of designs."""

from collections.abc import Sequence

from centrilab.problems.doubt import Doubt, listed


class UnlikeBatches(Doubt):
    """A `pair` label joins runs of different trials, so the batch of feed does not drop out."""

    code = "unlike_batches"
    label: str
    partners: Sequence[str]
    same_duty: bool

    def message(self) -> str:
        differing = "batches of feed" if self.same_duty else "batches of feed, at another speed or q"
        return (
            f"Its pair label '{self.label}' joins it to {listed(self.partners)}. "
            f"These are unlike {differing}, so the comparison reflects that as well as the design. "
            "If they do not belong together, change the label."
        )

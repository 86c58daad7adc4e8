"""What every part of the chapter is written with."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from centrilab.campaign.labels import Labels, marked
from centrilab.problems.warning import counted
from centrilab.report.campaign_results import CampaignResults
from centrilab.report.chapter.text import Piece, Text, joined, named, phrase
from centrilab.report.chapter.word_file import WordFile
from centrilab.stages.results.run_results import RunSummary


def how_many(runs: Sequence[RunSummary]) -> str:
    """Such as: 12 runs (3 of them simulated)."""
    simulated = sum(run.simulated for run in runs)
    if simulated == len(runs):
        return counted(simulated, "simulated run")
    return counted(len(runs), "run") + (f" ({simulated} of them simulated)" if simulated else "")


@dataclass(frozen=True)
class Writer:
    """The chapter that is being written, and the results that it is written from."""

    word: WordFile
    results: CampaignResults

    @cached_property
    def labels(self) -> Labels:
        """The names to print."""
        return self.results.config.report.names

    @cached_property
    def runs(self) -> list[RunSummary]:
        """The runs that gave results."""
        return [run for run in self.results.every_run if not run.refused]

    def having(self, test: Callable[[RunSummary], object]) -> list[RunSummary]:
        """Those of them that pass a test."""
        return [run for run in self.runs if test(run)]

    def names(self, ids: Iterable[str]) -> str:
        """The labels of the first few of these machines, materials, designs or trials."""
        return named(self.labels.told_apart(map(marked, ids)).values())

    @cached_property
    def _sized(self) -> dict[tuple[str, str], set[str]]:
        sized: dict[tuple[str, str], set[str]] = {}
        for trial in self.results.trials:
            for count in trial.counts:
                if count.used and count.stream != "blank":
                    sized.setdefault((trial.name, count.run), set()).add(count.stream)
        return sized

    def streams(self, run: RunSummary) -> set[str]:
        """Those of which the run has a size file that was used, be it its own or its trial's."""
        return {stream for name in (run.name, "") for stream in self._sized.get((run.trial, name), ())}

    def say(self, *sentences: str | Text) -> None:
        """Add a paragraph of those of the sentences that are not empty."""
        self.word.paragraph(joined(sentences))

    def equation(self, key: str, lead: Text, latex: str) -> None:
        """Add an equation, after the words that lead up to it."""
        self.word.paragraph(lead, keep_with_next=True)
        self.word.equation(key, latex)

    def if_any(self, test: Callable[[RunSummary], object], ours: str, **values: Piece | Text) -> Text:
        """A sentence in which `{runs}` is how many pass the test; empty if none does."""
        runs = self.having(test)
        return phrase(ours, runs=how_many(runs), **values) if runs else []

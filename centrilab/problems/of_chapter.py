"""The Word chapter, and labels."""

from collections.abc import Sequence

from centrilab.problems.warning import DataWarning, listed


class TemplateLacksStyles(DataWarning):
    """`report.template` lacks a style that the chapter needs, so centrilab's own is used for it."""

    code = "template_lacks_style"
    styles: Sequence[str]

    def message(self) -> str:
        return (
            "The template has no style for these, so the chapter uses centrilab's own: "
            f"{listed(self.styles)}. Word stores a style only once it has been used, so apply each to a "
            "line of the template, and save it."
        )


class ChapterLacksEntry(DataWarning):
    """An entry of `report.chapter` names a run, figure or table that the campaign does not have."""

    code = "chapter_unknown_entry"
    key: str
    entry: str
    suggestion: str

    def message(self) -> str:
        kind = "trial or run" if self.key == "runs" else "figure or table"
        return (
            f"'{self.entry}' under report.chapter.{self.key} is no {kind} of this campaign, so the chapter "
            f"goes without it. Correct or remove it. {self.suggestion}"
        )


class LabelUnused(DataWarning):
    """An entry of `report.labels` is for an id that is no machine, material, design, trial or column."""

    code = "label_unused"
    name: str
    suggestion: str

    def message(self) -> str:
        return (
            f"'{self.name}' under report.labels is no machine, material, design, trial or column, so its "
            f"label is not printed. Correct or remove it. {self.suggestion}"
        )

"""Write docs/problems.md from the catalogue in centrilab/problems. `make problems` runs it."""

from centrilab.problems.catalogue import chapters, first_paragraph, warnings_in
from centrilab.problems.error_codes import ErrorCode

INTRODUCTION = """\
# Problems

Each problem is on its trial's page and in `tables/problems.csv`, with its code. `centrilab check` lists those
of the inputs without running anything; those of fits and the calibration appear with `centrilab run`.
A **warning** leaves the result in place, and says why to doubt it. An **error** costs the runs that depend on
the file, and no others. The pages and the commands say each cause once, with the runs and trials that it
concerns; `centrilab check --all` lists every place. This page is made from the catalogue in
`centrilab/problems` by `make problems`.
"""


def page() -> str:
    """The whole page, as Markdown."""
    lines = [INTRODUCTION]
    for chapter in chapters():
        causes: dict[str, list[str]] = {}
        for warning in warnings_in(chapter):
            causes.setdefault(warning.code, []).append(first_paragraph(warning))
        lines += [f"## {first_paragraph(chapter).split('.')[0]}\n", "| Warning | When |", "|---|---|"]
        lines += [f"| `{code}` | {'<br>'.join(texts)} |" for code, texts in causes.items()]
        lines.append("")
    lines += ["## Errors\n", "| Error | What it means, and what to do |", "|---|---|"]
    lines += [f"| `{refusal}` | {refusal.meaning} |" for refusal in ErrorCode]
    return "\n".join(lines)


if __name__ == "__main__":
    print(page())

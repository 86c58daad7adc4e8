ALL_RESULTS = [
    WORK / "calibrate.json",
    WORK / "compare.json",
    *expand(WORK / "trials/{trial}/invert.json", trial=CAMPAIGN.trials),
]


for batch in CAMPAIGN.batches:

    rule:
        """A trial's page, with its figures beside it."""
        name:
            batch.name("report")
        input:
            batch.each(WORK / "trials/{trial}/invert.json"),
        output:
            update(batch.each(RESULTS / "trials/{trial}/report.html")),
        log:
            batch.log(WORK, "report"),
        group:
            "interpret"
        resources:
            **batch.needs,
        run:
            CAMPAIGN.do("report", output, log)


rule workbook:
    """The campaign's tables, for Excel."""
    input:
        ALL_RESULTS,
    output:
        update(RESULTS / "campaign.xlsx"),
    log:
        WORK / "workbook.log",
    priority: 1
    resources:
        **CAMPAIGN.needs,
    run:
        CAMPAIGN.do("workbook", output, log)


rule writeup:
    """The write-up for Word, with its tables beside it as CSV and LaTeX."""
    input:
        ALL_RESULTS,
    output:
        update(RESULTS / "writeup/campaign.docx"),
    log:
        WORK / "writeup.log",
    priority: 1
    resources:
        **CAMPAIGN.needs,
    run:
        CAMPAIGN.do("writeup", output, log)


rule summary:
    """The tables of all runs, counts and problems, and the campaign's page, which links to all the rest."""
    input:
        ALL_RESULTS,
        CAMPAIGN.linked(
            RESULTS / "campaign.xlsx",
            RESULTS / "writeup/campaign.docx",
            *expand(RESULTS / "trials/{trial}/report.html", trial=CAMPAIGN.trials if CAMPAIGN.pages else []),
        ),
    output:
        WORK / "summary.json",
        update(RESULTS / "tables/runs.csv"),
        update(RESULTS / "tables/counts.csv"),
        update(RESULTS / "tables/problems.csv"),
        update(RESULTS / "inputs.csv"),
        update([RESULTS / "index.html"] if CAMPAIGN.pages else []),
    log:
        WORK / "summary.log",
    resources:
        **CAMPAIGN.needs,
    run:
        CAMPAIGN.do("summary", output, log)

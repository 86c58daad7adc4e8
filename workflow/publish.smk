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


rule summary:
    """The campaign's tables, workbook, write-up and page. With tables_only it waits for no trial's page."""
    input:
        WORK / "calibrate.json",
        WORK / "compare.json",
        expand(WORK / "trials/{trial}/invert.json", trial=CAMPAIGN.trials),
        ancient(expand(RESULTS / "trials/{trial}/report.html", trial=CAMPAIGN.trials if CAMPAIGN.pages else [])),
    output:
        WORK / "summary.json",
        update(RESULTS / "tables/runs.csv"),
        update(RESULTS / "tables/counts.csv"),
        update(RESULTS / "tables/problems.csv"),
        update(RESULTS / "campaign.xlsx"),
        update(RESULTS / "writeup/campaign.docx"),
        update([RESULTS / "index.html"] if CAMPAIGN.pages else []),
    log:
        WORK / "summary.log",
    resources:
        **CAMPAIGN.needs,
    run:
        CAMPAIGN.do("summary", output, log)

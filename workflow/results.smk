# The files that can be asked for, or built on. Each rule waits for the job that writes its file, and checks
# that the file is there. That job cannot declare it: Snakemake would delete or touch it on each rerun, and
# would stop the campaign when one trial has no page.


rule table:
    """One of the campaign's tables."""
    input:
        CAMPAIGN.stamp_behind("tables/{table}.csv"),
    output:
        update(CAMPAIGN.result("tables/{table}.csv")),
    log:
        CAMPAIGN.result(".work/table-{table}.log"),
    wildcard_constraints:
        table="|".join(TABLES),
    localrule: True
    run:
        CAMPAIGN.hand_over(output, input, log)


rule workbook:
    """The campaign's tables, for Excel."""
    input:
        CAMPAIGN.stamp_behind("campaign.xlsx"),
    output:
        update(CAMPAIGN.result("campaign.xlsx")),
    log:
        CAMPAIGN.result(".work/workbook.log"),
    localrule: True
    run:
        CAMPAIGN.hand_over(output, input, log)


rule writeup:
    """The campaign's write-up, for Word."""
    input:
        CAMPAIGN.stamp_behind("writeup/campaign.docx"),
    output:
        update(CAMPAIGN.result("writeup/campaign.docx")),
    log:
        CAMPAIGN.result(".work/writeup.log"),
    localrule: True
    run:
        CAMPAIGN.hand_over(output, input, log)


rule campaign_page:
    """The campaign's page."""
    input:
        CAMPAIGN.stamp_behind("index.html"),
    output:
        update(CAMPAIGN.result("index.html")),
    log:
        CAMPAIGN.result(".work/campaign_page.log"),
    localrule: True
    run:
        CAMPAIGN.hand_over(output, input, log)


rule trial_table:
    """A trial's grade efficiency."""
    input:
        CAMPAIGN.stamp_behind("trials/{trial}/grade_efficiency.csv"),
    output:
        update(CAMPAIGN.result("trials/{trial}/grade_efficiency.csv")),
    log:
        CAMPAIGN.result(".work/trials/{trial}/trial_table.log"),
    localrule: True
    run:
        CAMPAIGN.hand_over(output, input, log)


rule trial_page:
    """A trial's page."""
    input:
        CAMPAIGN.stamp_behind("trials/{trial}/report.html"),
    output:
        update(CAMPAIGN.result("trials/{trial}/report.html")),
    log:
        CAMPAIGN.result(".work/trials/{trial}/trial_page.log"),
    localrule: True
    run:
        CAMPAIGN.hand_over(output, input, log)

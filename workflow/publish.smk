rule report:
    """A trial's page and figures."""
    input:
        CAMPAIGN.stamp("invert"),
    output:
        CAMPAIGN.stamp("report"),
    log:
        CAMPAIGN.log("report"),
    group:
        "interpret"
    resources:
        **CAMPAIGN.needs("report"),
    run:
        CAMPAIGN.do("report", wildcards.trial)


rule summary:
    """The campaign's tables and page."""
    input:
        CAMPAIGN.stamp("compare"),
        CAMPAIGN.stamps("report"),
    output:
        CAMPAIGN.stamp("summary"),
    log:
        CAMPAIGN.log("summary"),
    resources:
        **CAMPAIGN.needs("summary"),
    run:
        CAMPAIGN.do("summary")


rule verdict:
    """The closing lines, and exit status 1 if any data was refused."""
    input:
        CAMPAIGN.stamp("summary"),
    output:
        CAMPAIGN.stamp("verdict"),
    log:
        CAMPAIGN.log("verdict"),
    run:
        CAMPAIGN.verdict()

rule bin:
    """A trial's raw files to counts in intervals."""
    output:
        CAMPAIGN.stamp("bin"),
    log:
        CAMPAIGN.log("bin"),
    group:
        "measure"
    resources:
        **CAMPAIGN.needs("bin"),
    run:
        CAMPAIGN.do("bin", wildcards.trial)


rule fit:
    """Yield, grade efficiency and the RRSB curve of each run."""
    input:
        CAMPAIGN.stamp("bin"),
    output:
        CAMPAIGN.stamp("fit"),
    log:
        CAMPAIGN.log("fit"),
    group:
        "measure"
    resources:
        **CAMPAIGN.needs("fit"),
    run:
        CAMPAIGN.do("fit", wildcards.trial)

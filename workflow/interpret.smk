rule calibrate:
    """k and n against ln q, for each machine and disc position."""
    input:
        CAMPAIGN.stamps("fit"),
    output:
        CAMPAIGN.stamp("calibrate"),
    log:
        CAMPAIGN.log("calibrate"),
    resources:
        **CAMPAIGN.needs("calibrate"),
    run:
        CAMPAIGN.do("calibrate")


rule invert:
    """Predicted yield, sheared median and relative yield of each run."""
    input:
        CAMPAIGN.stamp("fit"),
        CAMPAIGN.stamp("calibrate"),
    output:
        CAMPAIGN.stamp("invert"),
    log:
        CAMPAIGN.log("invert"),
    group:
        "interpret"
    resources:
        **CAMPAIGN.needs("invert"),
    run:
        CAMPAIGN.do("invert", wildcards.trial)


rule compare:
    """The feed zones, across trials."""
    input:
        CAMPAIGN.stamps("invert"),
    output:
        CAMPAIGN.stamp("compare"),
    log:
        CAMPAIGN.log("compare"),
    resources:
        **CAMPAIGN.needs("compare"),
    run:
        CAMPAIGN.do("compare")

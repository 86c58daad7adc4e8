rule calibrate:
    """k and n against ln q, for each machine and disc position."""
    input:
        expand(WORK / "trials/{trial}/fit.json", trial=CAMPAIGN.trials),
    output:
        WORK / "calibrate.json",
        update(RESULTS / "tables/calibration.csv"),
        update(RESULTS / "tables/calibration_models.csv"),
        update(RESULTS / "tables/zone_effect.csv"),
    log:
        WORK / "calibrate.log",
    resources:
        **CAMPAIGN.needs,
    run:
        CAMPAIGN.do("calibrate", output, log)


for batch in CAMPAIGN.batches:

    rule:
        """Predicted yield, sheared median and relative yield of each run."""
        name:
            batch.name("invert")
        input:
            batch.each(WORK / "trials/{trial}/fit.json"),
            WORK / "calibrate.json",
        output:
            batch.each(WORK / "trials/{trial}/invert.json"),
        log:
            batch.log(WORK, "invert"),
        priority: 1  # so that the campaign's documents are written while the trials' pages are
        group:
            "interpret"
        resources:
            **batch.needs,
        run:
            CAMPAIGN.do("invert", output, log)


rule compare:
    """The feed zones across trials: their means, their order and the laws of breakup."""
    input:
        expand(WORK / "trials/{trial}/invert.json", trial=CAMPAIGN.trials),
    output:
        WORK / "compare.json",
        update(RESULTS / "tables/feed_zones.csv"),
        update(RESULTS / "tables/ranking.csv"),
        update(RESULTS / "tables/differences.csv"),
        update(RESULTS / "tables/breakup_law.csv"),
        update(RESULTS / "tables/shear_law.csv"),
    log:
        WORK / "compare.log",
    priority: 1
    resources:
        **CAMPAIGN.needs,
    run:
        CAMPAIGN.do("compare", output, log)

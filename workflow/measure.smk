# An ordinary campaign has one batch, whose trial is the wildcard {trial}, so each trial is a job of its own.
# A very large one has a copy of each rule for each batch of trials.
for batch in CAMPAIGN.batches:

    rule:
        """A trial's raw files to counts in intervals. Checksums, not times, tell whether they changed."""
        name:
            batch.name("bin")
        input:
            ancient("config.yaml"),
            CAMPAIGN.folders(batch),
        output:
            batch.each(WORK / "trials/{trial}/bin.json"),
        log:
            batch.log(WORK, "bin"),
        group:
            "measure"
        resources:
            **batch.needs,
        run:
            CAMPAIGN.do("bin", output, log)

    rule:
        """Yield, grade efficiency and the RRSB curve of each run."""
        name:
            batch.name("fit")
        input:
            batch.each(WORK / "trials/{trial}/bin.json"),
        output:
            batch.each(WORK / "trials/{trial}/fit.json"),
            update(batch.each(RESULTS / "trials/{trial}/grade_efficiency.csv")),
        log:
            batch.log(WORK, "fit"),
        group:
            "measure"
        resources:
            **batch.needs,
        run:
            CAMPAIGN.do("fit", output, log)

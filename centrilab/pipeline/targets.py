"""The results that Snakemake knows by name, and the step that writes each."""

TABLES = {
    "calibration": "calibrate",
    "calibration_models": "calibrate",
    "zone_effect": "calibrate",
    "feed_zones": "compare",
    "ranking": "compare",
    "differences": "compare",
    "breakup_law": "compare",
    "shear_law": "compare",
    "runs": "summary",
    "counts": "summary",
    "problems": "summary",
}
WRITTEN_BY = {f"tables/{table}.csv": step for table, step in TABLES.items()} | {
    "campaign.xlsx": "summary",
    "writeup/campaign.docx": "summary",
    "index.html": "summary",
    "trials/{trial}/grade_efficiency.csv": "fit",
    "trials/{trial}/report.html": "report",
}

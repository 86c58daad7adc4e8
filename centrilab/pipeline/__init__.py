"""What the Snakemake rules call: stages in, files out, and what is out of date."""

__all__: list[str] = []

"""Where the workflow and the example are."""

from pathlib import Path

import centrilab


def bundle() -> Path:
    """The folder with the Snakefile, profiles and example: inside a wheel, or else the checkout."""
    package = Path(centrilab.__file__).resolve().parent
    return package / "_bundle" if (package / "_bundle" / "Snakefile").is_file() else package.parent

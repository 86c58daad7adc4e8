"""`centrilab run --open`: the results, in a browser."""

import sys
import webbrowser
from pathlib import Path

from centrilab.campaign.config import open_campaign


def open_results(place: Path, tables_only: bool) -> bool:
    """Open the page or the tables folder, or say why not. Gives whether there was one to open."""
    target = open_campaign(place).results / ("tables" if tables_only else "index.html")
    if not target.exists():
        print(f"{target} has not been written, so it was not opened.", file=sys.stderr)
        return False
    try:
        opened = webbrowser.open(target.as_uri())
    except (webbrowser.Error, OSError):
        opened = False
    if not opened:
        print(f"No browser could be opened here. Open {target} yourself.", file=sys.stderr)
    return True

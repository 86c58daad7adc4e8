"""Before each build, write the parts of the reference that come from the code. Their pages include them."""

from pathlib import Path

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from ext import commands, config_keys, input_columns, result_columns, size_limits, units

_PARTS = {
    "commands": commands.parts,
    "config": config_keys.parts,
    "input-columns": input_columns.parts,
    "result-columns": result_columns.parts,
    "size-limits": size_limits.parts,
    "units": units.parts,
}


def _write(app: Sphinx) -> None:
    folder = Path(app.srcdir, "_build", "generated")
    folder.mkdir(parents=True, exist_ok=True)
    for name, parts in _PARTS.items():
        (folder / f"{name}.md").write_text("\n\n".join(parts()) + "\n", encoding="utf-8")


def setup(app: Sphinx) -> ExtensionMetadata:
    """Sphinx's entry point."""
    app.connect("builder-inited", _write)
    return {"parallel_read_safe": True}

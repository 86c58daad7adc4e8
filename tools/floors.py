"""Run the tests with each direct dependency at the oldest version that pyproject.toml allows.

    python tools/floors.py [--venv FOLDER] [pytest's arguments]

Use the oldest Python you have: old packages have no wheels for a new one.
"""

import argparse
import os
import re
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def floor_pins() -> list[str]:
    """Each direct dependency, pinned at its floor: `pint>=0.24.4` gives `pint==0.24.4`."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    pins = []
    for requirement in project["dependencies"]:
        floor = re.match(r"([\w.-]+)>=([\d.]+)", requirement)
        if floor is None:
            raise SystemExit(f"pyproject.toml: the dependency '{requirement}' has no floor.")
        pins.append(f"{floor[1]}=={floor[2]}")
    return pins


def main() -> int:
    """Build the environment and run pytest in it. Gives the exit status of the last step that ran."""
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--venv", type=Path, default=ROOT / ".venv-floors", help="where to install")
    options, pytest_arguments = parser.parse_known_args()
    folder = options.venv.resolve()
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        venv.create(folder, with_pip=True)
    install = [str(python), "-m", "pip", "install", "--quiet", "-e", ".[test]", *floor_pins()]
    status = subprocess.call(install, cwd=ROOT)
    if status != 0:
        return status
    return subprocess.call([str(python), "-m", "pytest", *pytest_arguments], cwd=ROOT)


if __name__ == "__main__":
    sys.exit(main())

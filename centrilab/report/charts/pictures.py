"""Pictures of charts, each drawn only if an earlier run has not drawn the very same."""

import hashlib
import io
import pickle
import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from centrilab.report.charts.chart import Chart


def _fingerprint(*values: object) -> str:
    """A hash of all that the values hold. The pickle is only hashed, and never read back."""
    content = io.BytesIO()
    pickler = pickle.Pickler(content)
    pickler.fast = True  # so that equal values hash alike, whether or not they are one object
    pickler.dump(values)
    return hashlib.sha256(content.getvalue()).hexdigest()


@dataclass
class Pictures:
    """Draws charts. Pictures are named by a hash of the chart, its settings and the `software`."""

    software: str = ""
    earlier: dict[str, bytes] = field(default_factory=dict)
    used: dict[str, bytes] = field(default_factory=dict)

    @classmethod
    def from_archive(cls, software: str, content: bytes) -> "Pictures":
        """With the pictures that `archive` gave; with none, if the archive is damaged."""
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                return cls(software, {name: archive.read(name) for name in archive.namelist()})
        except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError):
            return cls(software)

    def archive(self) -> bytes:
        """The pictures that were asked for, to keep for the next run."""
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            for name, picture in self.used.items():
                archive.writestr(zipfile.ZipInfo(name), picture, zipfile.ZIP_DEFLATED, compresslevel=1)
        return content.getvalue()

    def draw(
        self, chart: Chart, formats: Sequence[str], width_mm: float, monochrome: bool
    ) -> dict[str, bytes]:
        """The chart as a file of each format."""
        key = _fingerprint(self.software, replace(chart, caption=""), width_mm, monochrome)
        files = {extension: self.earlier.get(f"{key}.{extension}", b"") for extension in formats}
        if not all(files.values()):
            from centrilab.report.charts.draw import draw

            files = draw(chart, formats, width_mm, monochrome)
        self.used |= {f"{key}.{extension}": content for extension, content in files.items()}
        return files

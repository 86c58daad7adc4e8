"""The files of figures, each made only if the last run has not made the very same."""

import hashlib
import io
import pickle
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

Files = dict[str, bytes]


def _fingerprint(*values: object) -> str:
    """A hash of all that the values hold. The pickle is only hashed, and never read back."""
    content = io.BytesIO()
    pickler = pickle.Pickler(content)
    pickler.fast = True  # so that equal values hash alike, whether or not they are one object
    pickler.dump(values)
    return hashlib.sha256(content.getvalue()).hexdigest()


@dataclass
class PictureCache:
    """Files, by a hash of the `software` and of all that they were made from."""

    software: str = ""
    earlier: dict[str, Files] = field(default_factory=dict)
    used: dict[str, Files] = field(default_factory=dict)

    @classmethod
    def from_archive(cls, software: str, content: bytes) -> "PictureCache":
        """With the files that `archive` gave; with none, if the archive is damaged."""
        earlier: dict[str, Files] = {}
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                for path in archive.namelist():
                    key, _, name = path.partition("/")
                    earlier.setdefault(key, {})[name] = archive.read(path)
        except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError):
            return cls(software)
        return cls(software, earlier)

    def archive(self) -> bytes:
        """The files that were asked for, to keep for the next run."""
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            for key, files in self.used.items():
                for name, file in files.items():
                    archive.writestr(zipfile.ZipInfo(f"{key}/{name}"), file, zipfile.ZIP_DEFLATED, 1)
        return content.getvalue()

    def call(self, make: Callable[..., Files], *arguments: Any) -> Files:
        """What `make(*arguments)` gives, which must depend on nothing but its arguments."""
        key = _fingerprint(self.software, make.__name__, arguments)
        self.used[key] = self.earlier.get(key) or make(*arguments)
        return self.used[key]

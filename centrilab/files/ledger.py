"""Reading files, and remembering what was read."""

import hashlib
import os
from dataclasses import dataclass, field
from pathlib import Path

from centrilab.errors import InputError
from centrilab.files import limits
from centrilab.problems.error_codes import ErrorCode

_LITTER = {
    *("thumbs.db", "desktop.ini", "__macosx", "__pycache__"),
    *("$recycle.bin", "recycler", "system volume information", "lost+found"),
    *("@eadir", "#recycle", "#snapshot", "@recycle", "@recently-snapshot"),  # of a NAS
}


def is_litter(name: str) -> bool:
    """Whether a file or folder is hidden, or was left by an operating system or an office program."""
    return name.startswith((".", "~$")) or name.casefold() in _LITTER


def files_below(folder: Path) -> list[str]:
    """The files at any depth below a folder, as sorted relative paths, without litter."""
    paths = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not is_litter(name)]
        inner = Path(parent).relative_to(folder).as_posix()
        paths += [name if inner == "." else f"{inner}/{name}" for name in names if not is_litter(name)]
    return sorted(paths)


def passed_over(folder: Path) -> list[str]:
    """What `files_below` does not look at: litter, and links to other folders."""
    skipped = []
    for parent, folders, names in os.walk(folder):
        links = [name for name in folders if os.path.islink(os.path.join(parent, name))]
        for name in {*links, *filter(is_litter, [*folders, *names])}:
            skipped.append(Path(parent, name).relative_to(folder).as_posix())
        folders[:] = [name for name in folders if not is_litter(name)]
    return sorted(skipped)


def cause(error: OSError) -> str:
    """Why a file could not be opened. Windows reports one that another program holds as forbidden."""
    if isinstance(error, PermissionError):
        return f"{error.strerror}. If it is open in Excel or another program, close it and try again."
    return f"{error.strerror}."


def read_bytes(path: Path | str) -> bytes:
    """A file's content, or an InputError that says why not."""
    try:
        if not os.path.isfile(path):
            exists = os.path.exists(path)
            raise InputError("is not a file." if exists else "was not found.", ErrorCode.MISSING_FILE)
        limits.within(os.path.getsize(path), limits.FILE_BYTES, "bytes")
        with open(path, "rb") as stream:
            return stream.read()
    except OSError as error:
        raise InputError(f"cannot be read: {cause(error)}", ErrorCode.UNREADABLE) from None


def checksum(path: Path | str) -> str:
    """What `Ledger.read` would record for this file now."""
    try:
        return hashlib.sha256(read_bytes(path)).hexdigest()
    except InputError as error:
        return error.code


@dataclass
class Ledger:
    """The SHA-256 of each file that was read, by its path from `root`.

    The sums are of the very bytes that were used, so they serve both as provenance and as the
    test of whether a result is still current. A file that could not be read has the error's code.
    """

    root: Path
    sums: dict[str, str] = field(default_factory=dict)

    def read(self, name: str) -> bytes:
        """A file's content. Its checksum is recorded, or else why it could not be read."""
        try:
            data = read_bytes(self.root / name)
        except InputError as error:
            self.sums[name] = error.code
            raise
        self.sums[name] = hashlib.sha256(data).hexdigest()
        return data

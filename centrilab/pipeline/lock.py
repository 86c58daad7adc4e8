"""One run at a time on a results folder."""

from filelock import BaseFileLock, FileLock, Timeout

from centrilab.errors import SetupError
from centrilab.pipeline.store import Store


def lock_results(store: Store) -> BaseFileLock | None:
    """The system's lock on the results, which ends with this process; None on a file system without locks."""
    store.work.mkdir(parents=True, exist_ok=True)
    # A soft lock is a marker file, which would outlive a process that is killed.
    lock = FileLock(store.work / "lock", thread_local=False, fallback_to_soft=False)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        raise SetupError(
            f"Another centrilab run is already working on {store.results}. Wait for it to end, or stop it."
        ) from None
    except NotImplementedError:
        return None
    except OSError as error:
        if error.filename:  # the file could not even be opened
            raise
        return None
    return lock

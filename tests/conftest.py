import os

# Each test process has one core. More threads would only compete for it.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from helpers import analyse, example
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def worked(tmp_path_factory):
    """The example campaign's results, with pages."""
    return analyse(example(tmp_path_factory.mktemp("example")), pages=True)

"""The example through a cluster executor, whose submit command runs each job on this machine."""

import os

import pytest
from helpers import BIN, Results, command, example, write

pytestmark = pytest.mark.slow

SUBMIT = (
    '#!/bin/sh\necho "$*" >> "$(dirname "$0")/submitted"\nsh "$3" >> "$(dirname "$0")/jobs.log" 2>&1 &\n'
    "echo $!\n"
)


def test_a_cluster_gives_the_same_tables(tmp_path, worked):
    write(example(tmp_path), {"submit": SUBMIT})
    (tmp_path / "submit").chmod(0o755)
    options = [
        "--executor",
        "cluster-generic",
        "--cluster-generic-submit-cmd",
        f"{tmp_path}/submit {{resources.mem_mb}} {{resources.runtime}}",
    ]
    options += [
        "--jobs",
        2,
        "--group-components",
        "measure=7",
        "interpret=7",
        "--seconds-between-status-checks",
        1,
    ]
    command(
        "run",
        tmp_path,
        "--cores",
        1,
        "--",
        *options,
        env=os.environ | {"PATH": f"{BIN}:{os.environ['PATH']}"},
    )
    assert Results(tmp_path).tables() == worked.tables()
    assert len(list(tmp_path.glob("results/trials/*/report.html"))) == 14
    jobs = [line.split() for line in (tmp_path / "submitted").read_text().splitlines()]
    assert len(jobs) == 9 and all(int(memory) >= 1000 and int(minutes) >= 5 for memory, minutes, _ in jobs)

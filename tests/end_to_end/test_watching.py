"""`run --watch` and `run --open`, with a scripted clock and a mock browser."""

from centrilab.cli import opening, watching
from tests.helpers import write


def test_watching_runs_once_for_each_settled_change(tmp_path, monkeypatch, capsys):
    place = tmp_path / "campaign"
    config = "trials: ../share\n"
    write(tmp_path, {"campaign/config.yaml": config, "share/T1/a.txt": "1"})
    counts = tmp_path / "share/T1/a.txt"
    quiet = [{}] * 4
    polls = [
        *quiet,
        *quiet,
        {"share/T1/~$runs.xlsx": "lock", "share/T1/.~lock.runs.xlsx#": "lock"},
        *quiet,
        *({"share/T1/a.txt": "x" * size} for size in range(3, 8)),
        *quiet,
        {"campaign/config.yaml": "trials: ["},
        *quiet,
        {"campaign/config.yaml": config},
        *quiet,
    ]
    seen = []
    opened = []

    def poll(seconds):
        if not polls:
            raise KeyboardInterrupt
        write(tmp_path, polls.pop(0))

    def run(arguments):
        seen.append(counts.read_text())
        write(place, {"results/index.html": str(seen)})
        if len(seen) == 1:
            counts.write_text("22")  # saved during the run
        return 0 if (place / "config.yaml").read_text() == config else 2

    monkeypatch.setattr(watching, "sleep", poll)
    monkeypatch.setattr(watching, "_round", run)
    monkeypatch.setattr(opening.webbrowser, "open", opened.append)
    assert watching.watch(place, None, False, True, []) == 0
    assert seen == ["1", "22", *["xxxxxxx"] * 3]
    assert opened == [(place / "results/index.html").as_uri()]
    errors = capsys.readouterr().err
    assert errors.count("did not finish") == errors.count("No browser could be opened") == 1


def test_results_beside_the_trials_are_not_watched(tmp_path):
    write(tmp_path, {"config.yaml": "trials: .\n", "T1/a": "1", "results/b": "1", ".snakemake/c": "1"})
    watched = watching.snapshot(tmp_path / "config.yaml")
    assert set(watched) == {str(tmp_path / "config.yaml"), str(tmp_path / "T1/a")}

"""Cut, spliced and re-encoded inputs must give a result or a refusal: no traceback, and no hang.

python benchmarks/fuzz.py [ROUNDS] [SEED] [FOLDER of more files to start from]
"""

import contextlib
import random
import sys
import tempfile
import time
import traceback
from collections.abc import Callable, Sequence
from pathlib import Path

from centrilab.campaign.config import read_config
from centrilab.campaign.survey import TrialSource
from centrilab.errors import InputError
from centrilab.instruments.document import Document
from centrilab.instruments.hints import Hints
from centrilab.instruments.layout import Layout
from centrilab.instruments.loggers.trace import read_trace
from centrilab.instruments.readers import parse_samples
from centrilab.stages.bin.bin_trial import bin_trial

ROOT = Path(__file__).resolve().parent.parent
SLOW_S = 5.0
JUNK = [
    b"",
    b"-",
    b"\n",
    b"\n\n",
    b"\t",
    b",",
    b";",
    b"e99",
    b"0",
    b'"',
    b" ",
    b"<",
    b">",
    b"Pan",
    b"%",
    b"\xff",
]
HINTS = [
    Hints(),
    Hints(),
    Hints("volume"),
    Hints("number", "nm"),
    Hints(column="2"),
    Hints("mass", "fL", "3"),
]
TRACE = ("Time (s),Conductivity\n" + "".join(f"{t},{t * t * 0.8**t:.4f}\n" for t in range(60))).encode()
COUNTS = "Count time: 20 s\n\nLower (um),Upper (um),Count\n1,2,{}\n2,4,{}\n4,8,{}\n"
TRIAL = {
    "trial.yaml": b"machine: rig\nmaterial: pvac\nspeed_rpm: 9350\ndiscs: 7\ntemperature_C: 20\n",
    "runs.csv": b"run,flow_L_h\nr1,300\nr2,600\n",
    "samples.csv": b"file,run,stream,dilution\nf.txt,r1,feed,50\ns.txt,r1,supernatant,10\n",
    "turbidity.csv": b"run,stream,od\nr2,feed,0.8\nr2,supernatant,0.2\n",
    "f.txt": COUNTS.format(6400, 800, 100).encode(),
    "s.txt": COUNTS.format(3200, 200, 5).encode(),
    "tracer.csv": TRACE,
}


def damaged(data: bytes, others: Sequence[bytes], p_value: random.Random) -> bytes:
    """The data, harmed in one to three ways."""
    for _ in range(p_value.randint(1, 3)):
        place, lines = p_value.randint(0, len(data)), data.split(b"\n")
        line = p_value.randrange(len(lines))
        match p_value.randrange(8):
            case 0:
                data = data[:place]
            case 1:
                other = p_value.choice(others)
                data = data[:place] + other[p_value.randint(0, len(other)) :]
            case 2:
                encoding = p_value.choice(["utf-16", "utf-16-be", "cp850", "cp1252", "utf-8-sig"])
                data = data.decode(errors="replace").encode(encoding, errors="replace")
            case 3:
                data = b"\n".join(
                    lines[:line] + lines[line : line + 1] * p_value.choice([0, 2]) + lines[line + 1 :]
                )
            case 4:
                data = data.replace(
                    p_value.choice([b",", b"\t", b".", b";", b"0", b"1"]), p_value.choice(JUNK)
                )
            case _:
                data = data[:place] + p_value.choice(JUNK) + data[place + p_value.randint(0, 8) :]
    return data


def size_file(seeds: Sequence[bytes], p_value: random.Random) -> None:
    """Read one damaged size file."""
    with contextlib.suppress(InputError):
        data = damaged(p_value.choice(seeds), seeds, p_value)
        for sample in parse_samples(data, "file", {}, hints=p_value.choice(HINTS)):
            assert (sample.sizes.amounts >= 0).all()


def tracer_file(seeds: Sequence[bytes], p_value: random.Random) -> None:
    """Read one damaged trace."""
    with contextlib.suppress(InputError):
        read_trace(Document(damaged(TRACE, seeds, p_value), Layout()), "", "", "")


def trial_folder(seeds: Sequence[bytes], p_value: random.Random) -> None:
    """Bin a trial of which one file is damaged. Bad data must end in its log."""
    name = p_value.choice(list(TRIAL))
    files = TRIAL | {name: damaged(TRIAL[name], [*seeds, *TRIAL.values()], p_value)}
    with tempfile.TemporaryDirectory() as folder:
        for file, data in files.items():
            (Path(folder) / file).write_bytes(data)
        bin_trial(TrialSource.of_folder(Path(folder)), read_config(ROOT / "config.yaml"))


def files_in(*folders: Path) -> list[bytes]:
    """The content of each file in the folders."""
    return [path.read_bytes() for folder in folders for path in sorted(folder.iterdir()) if path.is_file()]


def own_seeds() -> list[bytes]:
    """The project's samples of every reader and layout."""
    data = ROOT / "tests" / "data"
    return files_in(data / "samples", data / "layouts", data / "cases" / "files")


def faults(
    target: Callable[[Sequence[bytes], random.Random], None], seeds: Sequence[bytes], rounds: range
) -> int:
    """Print each round that fails or is slow, and give their number. A round's number is its seed."""
    count = 0
    for number in rounds:
        start = time.monotonic()
        try:
            target(seeds, random.Random(number))
        except Exception:
            count += 1
            print(f"{target.__name__}, seed {number}:\n{traceback.format_exc(limit=-2)}")
        if time.monotonic() - start > SLOW_S:
            count += 1
            print(f"{target.__name__}, seed {number}: slower than {SLOW_S:g} s")
    return count


def main(rounds: str = "20000", seed: str = "0", *folders: str) -> int:
    """Fuzz each target, and give the exit status."""
    seeds, first, count = own_seeds() + files_in(*map(Path, folders)), int(seed), 0
    for target, share in ((size_file, 1), (tracer_file, 10), (trial_folder, 20)):
        count += faults(target, seeds, range(first, first + int(rounds) // share))
    print(f"{count} faults")
    return int(count > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

"""Write the fixtures beside this file. Run it only in a checkout of release a0bf33d."""

import inspect
import json
import math
import re
import shlex
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
TRIALS = ["A1", "V31", "breakup", "WS14", "WS15", "WS18", "WS20", "simulated-latex-1"]
COMMANDS = ["", "init", "check", "run", "read", "predict", "sigma", "size", "scale", "tracer", "simulate"]
COMMANDS += [f"sigma {kind}" for kind in ("disc-stack", "tubular", "decanter", "basket", "bottle")]
METHODS = {
    "Distribution": ["to", "percentile", "mean"],
    "Curve": ["__call__"],
    "Predictor": ["at", "for_yield", "best_flow"],
    "Photosedimentometer": ["sizes", "matching_density"],
}
MADE_BY_FUNCTIONS = ["RunResult", "Prediction", "ResidenceTimes", "Span"]
RUN = '--machine bsb7 --material pvac --discs 7 --speed "9350 rpm" --temperature "16 degC" --median "1.5 um"'


def centrilab(line, folder):
    command = [sys.executable, "-m", "centrilab", *shlex.split(line)]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout


def anonymous(member):
    return member.replace(uid=0, gid=0, uname="", gname="", deep=False)


def record_campaign(folder):
    for trial in TRIALS:
        shutil.copytree(Path("data", trial), folder / "stored/data" / trial)
    shutil.copy("config.yaml", folder / "stored")
    centrilab("run stored", folder)
    with tarfile.open(HERE / "campaign.tar.xz", "w:xz") as archive:
        for name in ("config.yaml", "data", "results"):
            archive.add(folder / "stored" / name, name, filter=anonymous)


def record_commands(folder):
    pulse = "".join(f"{t},{10 + t**2 * math.exp(-t * 3 / 20):.4f}\n" for t in range(150))
    (HERE / "tracer.csv").write_text("# simulated\nTime (s),Conductivity\n" + pulse)
    shutil.copy(HERE / "tracer.csv", folder / "log.csv")
    page = re.sub(r"\\\n *", "", Path("docs/scale-up.md").read_text())
    init, *lines = re.findall(r"^\$ centrilab (.*)", page, re.MULTILINE)
    lines.append('tracer log.csv --flow "500 L/h" --plot tracer.svg')
    lines.append("read demo/data/simulated-latex-1/counts/r1_feed_1.txt")
    centrilab(init, folder)
    answers = {line: json.loads(centrilab(f"{line} --json", folder)) for line in lines}
    line = f'predict stored {RUN} --flow "300 L/h" --json'
    record = {"documented": answers, "calibrated": json.loads(centrilab(line, folder))}
    for answer in [*answers.values(), record["calibrated"]]:
        for stream in (name for name in ("supernatant", "solids") if name in answer):
            answer[stream] |= {"edges_um": [], "shares": []}  # long, and the percentiles stand for them
    (HERE / "commands.json").write_text(json.dumps(record, ensure_ascii=False).replace("}, ", "},\n") + "\n")


def arguments(function):
    """Each argument's name, kind and default: its repr, or None where it has none."""
    return [
        [name, parameter.kind.name, None if parameter.default is parameter.empty else repr(parameter.default)]
        for name, parameter in inspect.signature(function).parameters.items()
    ]


def record_interface(folder):
    import centrilab as package

    names = {name: getattr(package, name) for name in package.__all__}
    names |= {f"physics.{name}": getattr(package.physics, name) for name in package.physics.__all__}
    for owner, methods in METHODS.items():
        names |= {f"{owner}.{method}": getattr(names[owner], method) for method in methods}
    signatures = dict.fromkeys(names)
    for name, value in names.items():
        is_error = isinstance(value, type) and issubclass(value, Exception)
        if callable(value) and not is_error and name.split(".")[-1] not in MADE_BY_FUNCTIONS:
            signatures[name] = arguments(value)
    flags = {}
    for command in COMMANDS:
        options = re.findall(
            r"^  (-[\w, /-]*?)(?:  | [A-Z<\[]|$)", centrilab(f"{command} --help", folder), re.M
        )
        flags[command] = re.findall(r"--?[\w-]+", " ".join(options))
    text = json.dumps({"names": signatures, "flags": flags})
    (HERE / "interface.json").write_text(re.sub(r'("[\w. -]*": )', r"\n\1", text).replace(" \n", "\n") + "\n")


if __name__ == "__main__":
    example = re.search(r"```pycon\n(.*?)\n```", Path("docs/api.md").read_text(), re.DOTALL)[1]
    (HERE / "example.txt").write_text(example)
    with tempfile.TemporaryDirectory() as scratch:
        record_campaign(Path(scratch))
        record_commands(Path(scratch))
        record_interface(Path(scratch))

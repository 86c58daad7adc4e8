import dataclasses
import inspect
import re
from collections import Counter
from pathlib import Path

from make_problems_page import page

from centrilab.problems.catalogue import chapters, warnings_in

ROOT = Path(__file__).parents[2]
WARNINGS = [warning for chapter in chapters() for warning in warnings_in(chapter)]


def test_the_page_of_problems_is_the_catalogue():
    assert (ROOT / "docs/problems.md").read_text(encoding="utf-8") == page() + "\n", "run `make problems`"


def test_every_warning_says_when_it_is_given():
    for warning in WARNINGS:
        assert dataclasses.is_dataclass(warning)
        assert re.fullmatch(r"[a-z0-9_]+", warning.code)
        assert warning.__doc__.strip().endswith("."), warning


def test_every_warning_is_given_somewhere():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "centrilab").rglob("*.py"))
    mentions = Counter(re.findall(r"\w+", source))
    assert [warning for warning in WARNINGS if mentions[warning.__name__] < 2] == []


def test_no_warning_names_a_flag_of_the_command_line():
    assert [warning for warning in WARNINGS if re.search(r"--[a-z]", inspect.getsource(warning))] == []

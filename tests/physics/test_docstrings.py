"""Each public formula's docstring is its reference page."""

import inspect
import re

import pytest

from centrilab import physics
from centrilab.physics import bibliography
from centrilab.physics.docstrings import sections

FORMULAS = sorted(set(physics.__all__) - {"Span"})
ENTRY = re.compile(r"^(\S.*)\n    (\S.*)$", re.MULTILINE)
HAS_UNIT = re.compile(r", (in \S|dimensionless)|int or array|^\w+ : (\{|str)")


def is_sentence(text):
    return len(text.split()) >= 3 and text.endswith(".")


@pytest.mark.parametrize("name", FORMULAS)
def test_a_formula_gives_each_parameter_and_result_with_its_unit_and_meaning(name):
    formula = getattr(physics, name)
    written = sections(formula.__doc__)
    assert list(written) == ["", "Parameters", "Returns", "References", "Examples"]
    parameters, results = ENTRY.findall(written["Parameters"]), ENTRY.findall(written["Returns"])
    assert [head.split(" : ")[0] for head, _ in parameters] == list(inspect.signature(formula).parameters)
    assert len({meaning for _, meaning in parameters}) == len(parameters)
    assert results and 2 * len(results) == len(written["Returns"].splitlines())
    for head, meaning in parameters + results:
        assert HAS_UNIT.search(head) and is_sentence(meaning), head
    assert f"{name}(" in written["Examples"]


@pytest.mark.parametrize("name", FORMULAS)
def test_a_formula_cites_the_bibliography_or_says_why_it_needs_no_source(name):
    references = sections(getattr(physics, name).__doc__)["References"]
    cited = [work.name for work in bibliography.WORKS if work.name in references]
    assert cited or re.search("definition|balance|derived here", references)
    assert len(re.findall(r"\(\d{4}\)", references)) == sum(references.count(n) for n in cited if "(" in n)


def test_the_units_are_those_of_stokes_law():
    written = sections(physics.stokes_velocity.__doc__)
    assert [head for head, _ in ENTRY.findall(written["Parameters"] + "\n" + written["Returns"])] == [
        "diameter : float or array, in m",
        "density : float or array, in kg/m³",
        "liquid_density : float or array, in kg/m³",
        "viscosity : float or array, in Pa s",
        "g_level : float or array, dimensionless, default 1.0",
        "float or array, in m/s",
    ]


def test_a_span_describes_its_parts():
    entries = ENTRY.findall(sections(inspect.getdoc(physics.Span))["Attributes"])
    assert tuple(head.split(" : ")[0] for head, _ in entries) == physics.Span._fields


def test_the_bibliography_lists_every_work_once_and_says_how_it_is_known():
    works = [value for value in vars(bibliography).values() if isinstance(value, bibliography.Work)]
    assert sorted(work.name for work in bibliography.WORKS) == sorted({work.name for work in works})
    assert all(is_sentence(work.entry) and is_sentence(work.note) for work in works)

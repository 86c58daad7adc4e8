"""A library that cannot start is not the fault of the user's unit or file."""

import sys

import pint
import pytest

from centrilab.errors import InputError
from centrilab.files import units
from centrilab.files.workbook import read_tabs


@pytest.mark.parametrize("fault", [TypeError, ValueError, KeyError, pint.PintError])
def test_a_fault_in_starting_pint_is_not_blamed_on_the_unit(monkeypatch, fault):
    def broken():
        raise fault("pint's own")

    monkeypatch.setattr(units, "_registry", broken)
    with pytest.raises(fault, match="pint's own"):
        units.convert(1.0, "L/min", "L/h")
    with pytest.raises(fault, match="pint's own"):
        units.convert(1.0, "bar", "Pa")


@pytest.mark.parametrize("unit", ["nan", "inf", "in/if", "kg", "nonsense", "degC/h"])
def test_a_wrong_unit_is_still_blamed(unit):
    with pytest.raises(InputError, match="cannot be turned into"):
        units.convert(1.0, unit, "L/h")


def test_a_missing_library_is_not_blamed_on_the_workbook(monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ImportError):
        read_tabs(b"PK\x03\x04")

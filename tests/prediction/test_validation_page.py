"""The blind tests of docs/method/validation.md give the method's checked values."""

import make_validation_page as validation
from pytest import approx


def test_yeast_is_missed_as_the_method_says(tmp_path):
    rows = validation.yeast(tmp_path)
    assert [row["predicted"] for row in rows] == approx([0.939, 0.887, 0.857], abs=0.015)
    assert all(row["measured"] > row["high"] and row["outside"] for row in rows)
    page = (validation.ROOT / "docs/method/validation.md").read_text(encoding="utf-8")
    assert all(f"| {row['predicted']:.3f} | {row['low']:.3f} to {row['high']:.3f} |" in page for row in rows)

import csv
import io
import math

import pytest

from unseen import _text


@pytest.mark.parametrize("label", ["=1+1", "+x", "-x", "@SUM(A1)", " =1"])
def test_csv_text_cannot_become_a_formula(label):
    header, row = csv.reader(io.StringIO(_text.csv_text([label, "n"], [[label, -2.5]])))
    assert header[0] == row[0] == f"'{label}"
    assert row[1] == "-2.5"


def test_control_characters_are_spelled_out():
    assert _text.printable("a\x1b[31m\r\u202eé") == r"a\x1b[31m\r\u202eé"


def test_rounding_never_claims_certainty():
    assert [_text.percent(p) for p in (0.9999, 1e-5, 0.95)] == ["over 99.9%", "under 0.1%", "95%"]
    assert _text.span(1200, math.inf) == "at least 1,200"

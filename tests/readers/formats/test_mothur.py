import pytest

import unseen

HEADER = "label\tGroup\tnumOtus\tOtu1\tOtu2\tOtu3\t\n"
UNIQUE = "unique\tA\t3\t1\t0\t2\t\nunique\tB\t3\t0\t1\t1\t\n"
COARSE = "0.03\tA\t2\t3\t0\t\n0.03\tB\t2\t1\t1\t\n"


@pytest.mark.parametrize("header", [HEADER, ""])
def test_one_label_needs_no_option(read, held, header):
    assert held(read(header + UNIQUE)) == {"A": {"Otu1", "Otu3"}, "B": {"Otu2", "Otu3"}}


def test_labels_are_never_pooled(read, held):
    text = HEADER + UNIQUE + COARSE
    with pytest.raises(unseen.DataError, match=r"unique, 0\.03\. Pass --label"):
        read(text)
    assert held(read(text, label="0.030")) == {"A": {"Otu1"}, "B": {"Otu1", "Otu2"}}
    with pytest.raises(unseen.ParameterError, match=r"no label '0\.05'"):
        read(text, label="0.05")


def test_a_short_row_is_refused(read):
    with pytest.raises(unseen.DataError, match="line 3 has 2 counts"):
        read(HEADER + UNIQUE[:-4])

import pytest

import unseen


def tabbed(text):
    return text.replace(",", "\t").replace("|", "\r")


@pytest.mark.parametrize(
    "text",
    [
        "Seed bank|2,4|3,0,1,0|0,0,2,0",
        "Seed bank,,,|2,4,,|3,0,1,0|0,0,2,0",
        "Seed bank|2,4|3,0|0,0|1,2|0,0",
        "Seed bank,*SampleSet*,1,1,1|2,4|,A,B,C,D|oak,3,0,1,0|elm,0,0,2,0",
        "Seed bank,*SampleSet*,2,0,1|2,4|A,3,0|B,0,0|C,1,2|D,0,0",
        "Seed bank|2,4|1,1,3|1,3,1|2,3,2|-1,-1,-1",
        "Seed bank,*SampleSet*,4|2,4|1,1,3|3,1,1|3,2,2|4,2,0",
    ],
)
def test_formats_one_to_four(read, text):
    data = read(tabbed(text))
    assert data.spectrum == unseen.Incidence([[3, 0], [0, 0], [1, 2], [0, 0]]).spectrum
    assert (data.reading.format, data.reading.warnings) == ("estimates", ())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Seeds|3,4|3,0,1,0|0,0,2,0", "declares 3 species and 4 samples"),
        ("Seeds|2,4|3,0,1,0|0,0,2", "line 4 has 3 cells"),
        ("Seeds|3,3|1,2,3|2,1,1|-1,-1,-1", "--unit-column 1 or 2"),
        ("Seeds|2,99999999999|1,1,3|-1,-1,-1", "too many"),
        ("*MultipleSampleSets*,2|a,*SampleSet*,1|1,2|1,0|b,*SampleSet*,1|1,2|1,1", "batch"),
    ],
)
def test_faults(read, text, message):
    with pytest.raises(unseen.DataError, match=message):
        read(tabbed(text))


def test_a_square_matrix_warns(read):
    assert "--units rows" in read(tabbed("Seeds|3,3|1,0,0|1,1,0|0,0,0")).reading.warnings[0]

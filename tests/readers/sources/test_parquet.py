import io

import pandas as pd
import pytest

import unseen

EXPECTED = {"A": {"oak", "elm"}, "B": {"oak"}}
LONG = pd.DataFrame({"site": list("AABB"), "species": ["oak", "elm"] * 2, "count": [1, 2, 3, 0]})


def written(frame):
    frame.to_parquet(buffer := io.BytesIO(), row_group_size=3)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "frame",
    [
        LONG,
        LONG.astype({"species": "category", "count": float}).assign(tags=[[1], [], [2], None]),
        LONG.pivot(index="site", columns="species", values="count"),
        LONG.pivot(index="species", columns="site", values="count") > 0,
    ],
)
def test_long_and_wide(read, held, frame):
    assert held(read(written(frame))) == EXPECTED


def test_nulls_are_reported(read, held):
    data = read(written(pd.DataFrame({"site": ["A", "B"], "oak": [1, 2], "elm": [1, None]})))
    assert held(data) == EXPECTED
    assert "1 missing value" in data.reading.warnings[0]


def test_a_truncated_file_is_refused(read):
    with pytest.raises(unseen.DataError, match="cut short"):
        read(written(LONG)[:-20])

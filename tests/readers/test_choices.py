"""What is offered for a file that is refused or doubted must work, and give what it says."""

import io
import pickle

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import unseen
from unseen.readers import choices

NESTED = b"site,plot,species\nA,1,oak\nA,2,elm\nB,1,oak\nB,1,ash\nB,2,oak\n"


def counts(found):
    return found.n_units, found.n_features, found.n_singletons


def offered(content, **options):
    try:
        return unseen.read(io.BytesIO(content), **options).reading.choices
    except unseen.DataError as error:
        return error.choices


def test_a_replicate_is_offered_first_with_what_it_is_nested_in():
    first, *others = offered(NESTED)
    assert (first.options["unit_column"], counts(first)) == (("site", "plot"), (4, 3, 2))
    assert {"abundance": True, "feature_column": ("species",)} in [one.options for one in others]


NAMES = ["site", "plot", "year", "species", "gene", "count", "cover", "a,b", "-x", "", "7", "oak"]
COLUMNS = st.tuples(
    st.sampled_from(NAMES),
    st.sampled_from(
        [("A", "B", "C"), ("1", "2"), ("0", "1", "7"), ("Poa alba", "Salix nigra")]
    ).flatmap(lambda cells: st.lists(st.sampled_from(cells), min_size=12, max_size=12)),
)


@given(st.lists(COLUMNS, min_size=2, max_size=5))
def test_every_choice_gives_what_it_says(columns):
    frame = pd.DataFrame(dict(enumerate(cells for _, cells in columns)))
    content = frame.to_csv(header=[name for name, _ in columns], index=False).encode()
    for choice in offered(content):
        if choice.n_units is None:
            assert offered(content, **choice.options)
        else:
            assert counts(unseen.read(io.BytesIO(content), **choice.options)) == counts(choice)


def test_a_doubt_offers_this_reading_and_the_other():
    data = unseen.read(io.BytesIO(b",a,b\np,1,0\nq,1,1\nr,0,1\n"))
    found = [(choice.options, counts(choice)) for choice in data.reading.choices]
    assert found == [({"units": "rows"}, (3, 2, 0)), ({"units": "columns"}, (2, 3, 2))]
    assert "--units columns (3 features in 2 units, 2 seen only once)" in data.reading.warnings[0]


def test_a_doubt_that_changes_nothing_is_not_raised():
    assert unseen.read(io.BytesIO(b",a,b\np,1,0\nq,1,1\n")).reading.warnings == ()


def test_a_choice_keeps_what_was_dropped_already():
    content = b"site,oak,elm,ash,yew\nA,1,many,0,1\nB,0,1,1,1\nC,1,1,0,0\n"
    assert offered(content, drop="ash")[0].options == {"drop": ("ash", "elm")}


def test_sheets_come_largest_first_and_notes_are_left_out():
    with pd.ExcelWriter(buffer := io.BytesIO()) as book:
        pd.DataFrame({"site": ["A", "B"], "oak": [1, 0]}).to_excel(
            book, sheet_name="few", index=False
        )
        pd.read_csv(io.BytesIO(NESTED)).to_excel(book, sheet_name="all", index=False)
        pd.DataFrame({"site": ["A", "B"], "pH": [-1, -2]}).to_excel(
            book, sheet_name="soil", index=False
        )
    found = [(choice.options["sheet"], choice.n_units) for choice in offered(buffer.getvalue())]
    assert found == [("all", None), ("few", 2)]


class Pipe(io.RawIOBase):
    def __init__(self, content):
        self.read = io.BytesIO(content).read


def test_a_pipe_has_choices_unless_it_is_too_long_to_keep(monkeypatch):
    with pytest.raises(unseen.DataError) as refused:
        unseen.read(Pipe(NESTED))
    assert pickle.loads(pickle.dumps(refused.value)).choices == offered(NESTED)
    monkeypatch.setattr(choices, "REREAD_BYTES", 10)
    with pytest.raises(unseen.DataError, match=r"pass --unit-column$"):
        unseen.read(Pipe(NESTED))
    assert unseen.read(Pipe(NESTED), unit_column="site").n_units == 2


@pytest.mark.parametrize("span", ["oak:a:b", "3:4", "OAK:4"])
def test_the_run_can_be_stated(read, span):
    data = read("site,odd,oak,a:b,more\nA,1,1,0,4\nB,0,2,1,0\nC,3,0,0,1\n", data_columns=span)
    assert (data.feature_labels, data.metadata["odd"]) == (("oak", "a:b"), ("1", "0", "3"))


def test_a_stated_run_outranks_the_word_lists(read):
    data = read("site,Depth,oak,Total\nA,1,1,2\nB,0,2,2\n", data_columns="Depth:")
    assert data.feature_labels == ("Depth", "oak")


@pytest.mark.parametrize(
    ("span", "message"),
    [("oak", "takes FIRST:LAST"), ("elm:oak", "comes after"), ("oak:yew", "no column")],
)
def test_a_run_that_is_none(read, span, message):
    with pytest.raises(unseen.ParameterError, match=message):
        read("site,oak,elm\nA,1,0\nB,0,1\n", data_columns=span)


def test_occurrences_without_events_are_offered_their_places_and_dates():
    header = "occurrenceID,scientificName,eventDate,decimalLatitude,decimalLongitude\n"
    rows = (f"{i},Poa {'abc'[i % 3]},2020-01-0{i % 2 + 1},5{i // 2},4\n" for i in range(8))
    found = offered((header + "".join(rows)).encode())
    assert [choice.n_units for choice in found] == [4, 2, 8]
    assert found[0].options == {"unit_column": ("decimalLatitude", "decimalLongitude")}

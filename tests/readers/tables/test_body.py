"""Which rows belong to a table. The `read` fixture takes each text through the fast paths too."""

import pytest

import unseen

TREES = {"A": {"oak", "elm"}, "B": {"oak"}, "C": {"ash"}, "D": {"oak"}}
LONG = "site,species|A,oak|A,elm|B,oak|C,ash|D,oak"
WIDE = "site,oak,elm,ash|A,1,2,0|B,3,0,0|C,0,0,1|D,1,0,0"


def lines(text):
    return text.replace("|", "\n")


@pytest.mark.parametrize(
    "text",
    [
        "site,oak,elm,ash|A,x,x|B,x|C,,,x|D,x",
        "site,species,note,who|A,oak,wet,Ann|A,elm|B,oak,dry|C,ash|D,oak",
        "A,oak,elm|B,oak|C,ash|D,oak|A2,elm,oak,ash",
        "site,species|A,oak,elm|B,oak|C,ash|D,oak|A2,elm,oak,ash",
        "A oak:3 elm:1|B oak:2|C ash:1|D oak:9|A2 elm:1 oak:1 ash:2",
        'site,species|A,oak|A,elm|B,oak|C, "ash"|D, "oak"',
        LONG.replace("|C", "|\ufeffsite,species|C") + "||",
        LONG.replace("|C", '||More trees|"site","species"|C'),
        'site,species,note|A,oak,|A,elm,|B,oak,"a|b,c,d|'
        + "e|" * 2000
        + '"|C,ash,|D,oak,'
        + "x" * 200_000,
    ],
    ids=range(9),
)
def test_shapes_of_one_survey(read, held, text):
    data = read(lines(text))
    assert {unit: found for unit, found in held(data).items() if unit != "A2"} == TREES
    assert not data.reading.warnings


def test_a_space_before_a_quote_splits_no_name(read):
    rows = [f'p{i}, "Poa annua, L."' for i in range(9)] + ["p0,oak"]
    assert read("\n".join(["plot,species", *rows])).feature_labels == ("Poa annua, L.", "oak")


def test_a_last_empty_line_leaves_a_complete_table_complete(read):
    rows = [f"p{i},s{j},{'3' * (i == j)}" for i in range(5) for j in range(5)]
    assert read("\n".join(["plot,species,count", *rows, "", ""])).spectrum.counts == {1: 5}


@pytest.mark.parametrize("first", [LONG, WIDE])
@pytest.mark.parametrize(
    "second",
    [
        "||site,pH|A,7|B,6",
        "||Soil of the "
        "sites|site,pH,depth,sand,silt,clay,stones,roots|A,7,1,2,3,4,5,6|B,6,1,2,3,4,5,6|C,6,1,2,3,4,5,6",
        "|,|species,family,height|oak,Fagaceae,30|elm,Ulmaceae,25",
    ],
)
def test_a_second_table_below(read, held, first, second):
    data = read(lines(first + second))
    assert held(data) == TREES
    assert "a second table starts" in data.reading.warnings[0]


def test_rows_after_an_empty_line_are_still_data(read, held):
    for text in (LONG, WIDE):
        assert held(read(lines(text.replace("|C", "||C")))) == TREES
        assert held(read(lines(text.replace("|", "||")))) == TREES


def test_a_cut_off_row_is_not_taken_for_a_trimmed_one(read):
    text = "site,species,a,b,note|A,oak,p,q,wet|A,elm,p,q|B,oak,p,q|C,ash,p,q|D,o"
    assert "line 6 has 2 cells" in read(lines(text)).reading.warnings[0]
    with pytest.raises(unseen.DataError, match="line 6 has 1 cell"):
        read(lines(text[:-2]))


def test_short_rows_where_zeros_are_written(read, held):
    data = read(lines("site,oak,elm,ash|A,1,2|B,3|C,0,0,1|D,1|E,0,0,0"))
    assert held(data) == TREES | {"E": set()}
    assert "read as empty" in data.reading.warnings[0]
    with pytest.raises(unseen.DataError, match="line 5 has 3 cells"):
        read(lines(WIDE[:-2]))

import csv
import io

import numpy as np
import pytest

import unseen

TREES = {"A": {"oak", "elm"}, "B": {"oak"}}


def lines(text):
    return text.replace("|", "\n")


@pytest.mark.parametrize(
    "text",
    [
        "site,species|A,oak|A,elm|B,oak",
        "SPECIES;Plot_ID|oak;A|elm;A|oak;B|oak;B",
        ",spp,parcela,dap|1,oak,A,0.2|2,elm,A,0.4|3,oak,B,0.1",
        "unit,feature,count|A,oak,1|A,elm,2|B,oak,2|B,elm,0",
        "site,name,value|A,oak,1|B,oak,3|A,elm,1|B,elm,0",
        "site,species,juli|A,oak,1|B,oak,3|A,elm,1|B,elm,0",
        "site,species,status|A,oak,present|A,elm,present|B,oak,present|B,ash,absent",
        "site,species,PA|A,oak,P|A,elm,P|B,oak,P|B,ash,A",
        "site,species,cover|A,oak,r|A,elm,2a|B,oak,+",
        "site,species,dbh,state|A,oak,10.1,alive|A,elm,0,dead|B,oak,3,alive",
        "site,site_id,species,Family|A,1,oak,Fagaceae|A,1,elm,Ulmaceae|B,2,oak,Fagaceae",
        "site,species|A,oak|A, elm |A,NA|B,oak|B,",
        "site,species,n|A,oak,1|A,elm,1|A,Total,2|B,oak,1|Total,,3",
        "forest,species|A,oak|A,elm|B,oak",
        "Trees, 2019|site,species|A,oak|A,elm|site,species|B,oak",
    ],
)
def test_layouts_of_one_survey(read, held, text):
    data = read(lines(text))
    assert held(data) == TREES
    assert (data.reading.format, data.reading.warnings) == ("long", ())


def test_units_without_features_count(read):
    text = lines("plot,species,n|1,oak,2|2,,|3,elm,0|4,oak,1")
    assert (read(text).n_units, read(text).spectrum.counts) == (4, {2: 1})
    assert read(text, n_units=9).n_units == 9
    with pytest.raises(unseen.ParameterError, match="--n-units is 3, but the file has 4"):
        read(text, n_units=3)


@pytest.mark.parametrize(
    ("text", "message", "options", "shape"),
    [
        (
            "site,plot,species|A,1,oak|A,2,elm|B,1,oak|B,1,ash",
            "site or plot; pass --unit-column",
            {"unit_column": ["site", "plot"]},
            (3, 3),
        ),
        (
            "a,b,c|A,oak,1|A,elm,2|B,oak,1|B,ash,3",
            "could be a or b",
            {"unit_column": "a", "feature_column": "b"},
            (2, 3),
        ),
        (
            "A,oak|A,elm|B,oak|C,oak",
            "no header",
            {"unit_column": "1", "feature_column": "2"},
            (3, 2),
        ),
        (
            "site,species,gene|A,p,x1|A,p,x2|B,q,x3|B,p,x1",
            "species or gene",
            {"feature_column": "gene"},
            (2, 3),
        ),
        (
            "site,species,count,cover|A,oak,0,1|A,elm,1,1|B,oak,1,0",
            "count or cover",
            {"count_column": "count"},
            (2, 2),
        ),
    ],
)
def test_ambiguity_is_refused_with_the_option_that_settles_it(read, text, message, options, shape):
    with pytest.raises(unseen.DataError, match=message):
        read(lines(text))
    data = read(lines(text), **options)
    assert (data.n_units, data.n_features) == shape


def test_epithets_get_their_genus(read):
    data = read(lines("plot,genus,species|1,Salix,alba|1,Abies,alba|2,Salix,caprea"))
    assert data.feature_labels == ("Salix alba", "Salix caprea", "Abies alba")


@pytest.mark.parametrize(
    ("text", "n_incidences", "warning"),
    [
        ("site,year,species|A,1,oak|A,2,oak|B,1,oak|B,2,elm", 3, '--unit-column "site,year"'),
        ("site,species|A,oak; elm|B,oak; ash", 2, "If it is a list"),
        ("site,species|A,oak|A,Oak|B,oak", 3, "'oak' and 'Oak'"),
        ("site,species|A,oak|A,elm|NA,oak|B,oak", 3, "1 record with a blank or NA unit"),
        ("site,species,count|A,oak,2|A,elm,|B,oak,1", 3, "counted as present"),
        ("site,species,count|A,oak,2|A,elm,NA|B,oak,0", 1, "counted as absent"),
        ("site,species,juli|A,oak,2|A,elm,0|B,oak,1", 2, "took the column juli for counts"),
    ],
)
def test_doubts_are_reported(read, text, n_incidences, warning):
    data = read(lines(text))
    assert data.spectrum.n_incidences == n_incidences
    assert any(warning in given for given in data.reading.warnings)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("site,species,count|A,oak,1|A,elm,-2|B,oak,1", "line 3, column 'count': -2 is negative"),
        ("site,species|A,oak|,elm|B,oak|,ash", "fill it down"),
    ],
)
def test_faults_are_placed(read, text, message):
    with pytest.raises(unseen.DataError, match=message):
        read(lines(text))


def test_columns_that_are_constant_in_a_unit_are_metadata(read):
    text = lines(
        "site,plot,Habitat,species,dbh|1,A,wood,oak,3|1,A,wood,elm,4|2,B,bog,oak,5|2,C,bog,oak,5"
    )
    data = read(text, drop=["SITE"])
    assert data.unit_labels == ("A", "B", "C")
    assert data.metadata == {"site": ("1", "2", "2"), "Habitat": ("wood", "bog", "bog")}


def many_records(note):
    rng = np.random.default_rng(3)
    rows = [
        [f"p{i // 20}", f"zone {i // 200}", f"sp, {rng.integers(90)}", rng.integers(4), note(i)]
        for i in range(900)
    ]
    buffer = io.StringIO()
    csv.writer(buffer).writerows([["plot", "zone", "species", "count", "notes"], *rows])
    expected = {row[0]: set() for row in rows}
    for plot, _, species, count, _ in rows:
        expected[plot] |= {species} if count else set()
    return buffer.getvalue(), expected


@pytest.mark.parametrize("note", [lambda i: "", lambda i: 'a "b"\nc,d,e,f,g\n' * (i % 7 == 0)])
def test_large_files_agree_with_the_csv_module(read, held, small_blocks, note):
    text, expected = many_records(note)
    data = read(text)
    assert held(data) == expected
    assert data.metadata["zone"][-1] == "zone 4"


def test_large_files_tolerate_and_place_the_same_things(read, held, small_blocks):
    text, expected = many_records(lambda i: "")
    rows = text.splitlines()
    rows[300:300] = ["", "  ", ",,,,"]
    rows[500:500] = [rows[0]]
    rows[700:700] = ["# a comment"]
    assert held(read("\n".join(rows))) == expected
    rows[800] += ",1"
    with pytest.raises(unseen.DataError, match="line 801 has 6 cells"):
        read("\n".join(rows))


@pytest.mark.parametrize("size", [3, 400])
def test_a_stray_quotation_mark_swallows_no_rows(read, small_blocks, size):
    rows = [f"p{i}\toak\t" + '"tall' * (i in (size - 2, size - 3)) for i in range(size)]
    assert read("\n".join(["plot\tspecies\tnotes", *rows])).spectrum.counts == {size: 1}


@pytest.mark.parametrize("names", [("0", "1"), ("1.1", "1.2"), ("-5", "5")])
def test_any_number_may_name_a_unit(read, names):
    rows = [f"{names[i > 8]},{i % 2},sp{i % 7}" for i in range(14)]
    with pytest.raises(unseen.DataError, match="could be site or plot"):
        read("\n".join(["site,plot,species", *rows]))
    assert read("\n".join(["site,odd,species", *rows])).unit_labels == names


def test_a_rival_unit_or_feature_raises_no_question_beside_a_named_one(read):
    hosts = ["Salix alba", "Poa annua", "Carex nigra", "Rosa canina", "Abies alba"]
    rows = [f"{i // 4},{100 + i % 9},{hosts[i % 5]},{50 + i / 9:.3f},{i % 3}.5" for i in range(24)]
    data = read("\n".join(["plot,species,host_species,lat,lon", *rows]))
    assert (data.n_units, data.n_features) == (6, 9)


@pytest.mark.parametrize("header", ["plot,count", "plot,species,count", "site,cover", "plot,depth"])
def test_a_measurement_is_not_the_feature_for_want_of_another(read, header):
    commas = "," * header.count(",")
    text = "\n".join([header, *(f"P{i // 5}{commas}{1 + i * i % 7}" for i in range(50))])
    with pytest.raises(unseen.DataError, match="no column is clearly the feature"):
        read(text)
    assert read(text, feature_column=header.split(",")[-1]).n_features == 4

import numpy as np
import pytest

import unseen

TREES = {"A": {"oak"}, "B": {"oak", "elm"}, "C": set()}


def lines(text):
    return text.replace("|", "\n")


@pytest.mark.parametrize(
    ("present", "other", "absent"),
    [
        ("1", "12", "0"),
        ("0.5", "1e-9", "0.0"),
        ('"1"', '" 3 "', '" 0"'),
        ("'1", '="2"', "'0"),
        ("x", "X", ""),
        ("r", "2a", "."),
        ("+", "3", "-"),
        ("TRUE", "true", "FALSE"),
        ("yes", "Yes", "no"),
        ("Y", "y", "N"),
        ("P", "P", "A"),
        ("present", "present", "absent"),
        ("D", "A", ""),
        ("5%", "<1%", "0%"),
        ('"1,200"', '"1 200,5"', '"0,00"'),
    ],
)
def test_ways_to_write_presence(read, held, present, other, absent):
    data = read(f"site,oak,elm\nA,{present},{absent}\nB,{other},{present}\nC,{absent},{absent}\n")
    assert held(data) == TREES
    assert not data.reading.warnings


@pytest.mark.parametrize(
    "text",
    [
        "Trees, 2019||site,oak,elm|A,1,0|B,2,1|C,0,0",
        "Trees of the north,,|,,|site,oak,elm|A,1,0|,,|B,2,1|C,0,0|,,|Source: our own,,",
        "Observer:,Ann|site,Year,oak,elm|A,2019,1,0|B,2019,2,1|C,2020,0,0||Counted in the spring",
        "# one, two, three|# four|site,oak,elm|A,1,0|# rain|B,2,1|C,0,0",
        ",,,|,site,oak,elm,|,A,1,0,|,B,2,1,|,C,0,0,",
        "site,oak,elm|A,1,0,|B,2,1,|C,0,0,",
        "site,oak,elm|A,1,0|site,oak,elm|B,2,1|C,0,0",
        "sep=;|SITE ; oak ; elm| A;1,5;0|B ;2;1|C;0;0",
        "#SampleID\toak\telm|A\t1\t0|B\t2\t1|C\t0\t0",
        "site,Area,oak,elm|,ha,-,-|A,2,1,0|B,3,2,1|C,1,0,0",
        "site   oak elm|A  1 0|B  2   1|C 0 0",
        ",Trees,,Birds|site,oak,elm,tit|A,1,0,0|B,2,1,0|C,0,0,0",
        "site,Treatment,Latitude,Year,oak,elm|A,ctl,45.1,2019,1,0|B,cut,-4.2,2020,2,1|C,ctl,0,2020,0,0",
        "site,oak,Lat,elm,Year|A,1,45.1,0,2019|B,2,45.2,1,2020|C,0,45.3,0,2020",
        "#,site,Depth (m),pH,Temp_C,oak,elm|1,A,0,7,3,1,0|2,B,2,6.5,-4,2,1|3,C,0,7,1,0,0",
        "site,x,y,Grazed,oak,elm|A,0,0,yes,1,0|B,0,10,no,2,1|C,10,0,no,0,0",
        "site,oak,elm,TOTAL,No. of species|A,1,0,1,1|B,2,1,3,2|C,0,0,0,0|Sum,3,1,4,3",
        "site,oak,elm,ash,S,H|A,1,0,0,1,0|B,2,1,0,2,0.64|C,0,0,0,0,0|Max,2,1,0,2,0.64",
        "site,POINT_X,Lat1,Bare ground,Cover herb layer (%),oak,elm|"
        "A,5,6,0,9,1,0|B,6,7,1,0,2,1|C,7,8,0,0,0,0",
        "species,A,B,C|oak,1,2,0|elm,0,1,0|ash,0,0,0",
        "Family,Species,A,B,C,Total|Fagaceae,oak,1,2,0,3|Ulmaceae,elm,0,1,0,1",
        "Species,A,B,C|Habitat,wood,wood,bog|Altitude,300,320,40|Trees,,,|oak,1,2,0|elm,0,1,0",
        "Geneid,Chr,Start,End,Strand,Length,A,B,C|oak,1,100,200,+,101,1,2,0|elm,1,300,400,-,101,0,1,0",
    ],
)
def test_layouts_of_one_survey(read, held, text):
    data = read(lines(text))
    assert held(data) == TREES
    assert not data.reading.warnings


@pytest.mark.parametrize("values", ["10100100", "20500100"])
@pytest.mark.parametrize("layout", ["labelled", "numbered", "bare", "across", "across, bare"])
def test_one_species_in_three_of_eight_quadrats(read, layout, values):
    names = [f"Q{i}" for i in range(1, 9)]
    text = {
        "labelled": ["quadrat,oak", *map(",".join, zip(names, values, strict=True))],
        "numbered": [",oak", *(f"{i},{value}" for i, value in enumerate(values, 1))],
        "bare": ["oak", *values],
        "across": [",".join(["species", *names]), ",".join(["oak", *values])],
        "across, bare": [",".join(names), ",".join(values)],
    }[layout]
    data = read("\n".join(text))
    assert (data.n_units, data.spectrum.counts) == (8, {3: 1})


@pytest.mark.parametrize(
    ("text", "units"),
    [
        (",Poa annua,Carex nigra|a,1,0|b,1,1|c,0,1", "rows"),
        (",a,b,c|Poa annua,1,1,0|Carex nigra,0,1,1", "columns"),
        (",Plot1,Plot2,Plot3|a,1,1,0|b,0,1,1", "columns"),
        (",a,b,c|OTU_1,1,1,0|OTU_2,0,1,1", "columns"),
        (",2020-01-01,2020-02-01,2020-03-01|a,1,1,0|b,0,1,1", "columns"),
        ("species,2019,2020,2021|a,1,1,0|b,0,1,1", "columns"),
        ("name,a,b,c,taxonomy|p,1,1,0,Bacteria|q,0,1,1,Archaea", "columns"),
        (
            "Releve,1,2,3|Altitude,300,320,400|Slope,0,5,10|Poa annua,r,+,.|Carex nigra,.,1,2",
            "columns",
        ),
    ],
)
def test_orientation_from_evidence(read, text, units):
    data = read(lines(text))
    assert (data.n_units, data.n_features) == (3, 2)
    assert f"units in {units}" in data.reading.summary
    assert not data.reading.warnings


def test_no_evidence_takes_rows_and_warns(read):
    text = lines(",a,b|p,1,0|q,1,1|r,0,1")
    assert read(text).unit_labels == ("p", "q", "r")
    assert "--units columns" in read(text).reading.warnings[0]
    turned = read(text, units="columns")
    assert (turned.unit_labels, turned.reading.warnings) == (("a", "b"), ())


@pytest.mark.parametrize(
    ("text", "shape"),
    [
        ("1,0,1|0,0,1|1,2,3", (3, 3)),
        ("1|0|1|0|0|1|0|0", (8, 1)),
        ("A,1,0,1|B,0,0,1", (2, 2)),
        ("0,1,2|1,0,1|0,0,1", (2, 2)),
        (",101,205|1,1,0|2,0,3", (2, 2)),
        ('"oak" "elm"|"1" 1 0|"2" 0 1|"3" 0 1', (3, 2)),
        ("Cave,Chamber,oak,elm|Big,old,1,0|Big,new,0,1|Small,old,0,0|Small,new,1,1", (4, 2)),
        ("foo,oak,elm|1a,1,0|1b,0,1|2a,1,1", (3, 2)),
        ("foo,oak,elm|1,1,0|2,0,1|3,1,1|4,0,0", (4, 2)),
        ("site,oak,elm|Upper wood,x,|Lower wood,,x|Old quarry track,,", (3, 2)),
        ("site,x,y,z|A,1,2,2|B,2,3,1|C,1,4,0", (3, 3)),
    ],
)
def test_headers_and_labels_are_told_from_data(read, text, shape):
    data = read(lines(text), units="rows")
    assert (data.n_units, data.n_features) == shape


def test_epithets_get_their_genus(read):
    data = read(lines("Genus,Species,T1,T2|Abax,ater,1,0|Amara,ater,0,1|Ocypus,olens,1,1"))
    assert data.feature_labels == ("Abax ater", "Amara ater", "Ocypus olens")


def test_names_of_metadata_may_be_data(read):
    assert read(lines("feature,A,B|lon,1,1|lat,1,0|recA,0,1")).n_features == 3
    assert read(lines("species,Slope,Ridge|oak,0,3|elm,2,0|ash,0,1")).n_units == 2


@pytest.mark.parametrize(
    "codes",
    ["Chb Tru Loc Omb Bla Hot Tox Van", "Chb Tru Vai Omb Bla Hot All Van", "A B C SP SU D E F"],
)
def test_species_codes_may_spell_known_words(read, codes):
    cells = np.random.default_rng(1).poisson(0.5, (30, 8))
    rows = [f"{i + 1}," + ",".join(map(str, row)) for i, row in enumerate(cells)]
    data = read("\n".join(["," + codes.replace(" ", ","), *rows]))
    assert data.feature_labels == tuple(codes.split())


def sparse_counts(first_column, name="odd"):
    cells = np.random.default_rng(1).poisson(0.6, (12, 9))
    rows = [f"s{i},{first_column(i)}," + ",".join(map(str, row)) for i, row in enumerate(cells)]
    return "\n".join([f"site,{name}," + ",".join(f"sp{j}" for j in range(9)), *rows])


@pytest.mark.parametrize(
    ("name", "n_features"), [("waterdepth", 9), ("soilph", 9), ("sampleyear", 9), ("rockfish", 10)]
)
def test_names_of_metadata_may_be_run_together(read, name, n_features):
    assert read(sparse_counts(lambda i: 1 + i % 4, name)).n_features == n_features


@pytest.mark.parametrize(
    "column", [lambda i: 45.1 + i / 7, lambda i: 5612345 + 9 * i % 5, lambda i: -i - 1]
)
def test_measurements_under_unknown_names_are_set_aside(read, column):
    data = read(sparse_counts(column))
    assert "odd" in data.metadata
    assert (data.reading.notes, data.reading.warnings) == (("Set aside 1 column: odd.",), ())


def test_a_common_species_is_not_a_measurement(read):
    data = read(sparse_counts(lambda i: 1 + 7 * i % 30))
    assert "odd" in data.feature_labels
    assert not data.reading.warnings


@pytest.mark.parametrize("is_turned", [False, True])
@pytest.mark.parametrize(
    ("end", "letters"), [(0, "zaybxcwdv"), (-1, "zaybxcwdv"), (-1, "abcdefghi")]
)
@pytest.mark.parametrize("name", ["Red Oak", "Moss", "蒙古栎"])
def test_an_outer_line_that_may_be_the_commonest_species_is_counted(
    read, name, end, letters, is_turned
):
    cells = np.random.default_rng(1).poisson(0.6, (12, 9))
    cells[:, end] = [2 + i % 3 for i in range(12)]
    names = [f"Quercus {letter}lba" for letter in letters]
    names[end] = name
    table = np.array([["", *names], *([f"plot{i}", *row] for i, row in enumerate(cells))])
    data = read("\n".join(map(",".join, table.T if is_turned else table)))
    assert (data.n_units, data.feature_labels) == (12, tuple(names))


def test_a_lone_outer_line_is_not_set_aside_for_its_size_alone_in_silence(read):
    data = read(sparse_counts(lambda i: 20 + 7 * i % 30))
    assert data.n_features == 9
    assert "set aside odd as metadata" in data.reading.warnings[0]


def test_rare_species_seen_once_a_plot_do_not_make_counts_into_marks(read):
    data = read(
        "plot,Red Oak,Carex alba,Poa annua,Viola rubra,Acer rubrum,Pinus nigra,Salix alba\n"
        "P1,5,0,0,0,7,4,2\nP2,7,1,0,0,1,1,1\nP3,1,0,0,0,1,1,0\n"
        "P4,0,0,1,0,2,1,1\nP5,5,0,0,1,3,2,2\nP6,3,0,0,1,1,1,1"
    )
    assert data.n_features == 7


@pytest.mark.parametrize(
    "names", [[f"OTU{j}" for j in range(12)], [f"Poa {c}lba" for c in "abcdefghijkl"]]
)
def test_small_counts_are_no_scale_that_a_common_species_could_exceed(read, names):
    cells = np.tile(np.eye(12, dtype=int) * 2, (2, 1))
    cells[:, 0] = [3 + i % 6 for i in range(24)]
    rows = [f"P{i},{300 + 97 * i % 400}," + ",".join(map(str, row)) for i, row in enumerate(cells)]
    data = read("\n".join([",".join(["plot", "Hoehe", *names]), *rows]))
    assert data.feature_labels == tuple(names)


def test_a_species_may_outnumber_the_others_a_thousandfold(read):
    data = read(sparse_counts(lambda i: 5000 + 90 * i, "sp9"))
    assert (data.n_features, data.reading.warnings) == (10, ())


@pytest.mark.parametrize("name", ["", "Osszesen"])
def test_totals_are_found_by_their_sums(read, name):
    cells = np.random.default_rng(2).poisson(0.9, (10, 6))
    framed = np.pad(cells, (0, 1))
    framed[-1] = framed.sum(axis=0)
    framed[:, -1] = framed.sum(axis=1)
    labels = [*(f"s{i}" for i in range(10)), name]
    rows = [",".join([label, *map(str, row)]) for label, row in zip(labels, framed, strict=True)]
    data = read("\n".join([f"site,a,b,c,d,e,f,{name}", *rows]))
    assert data.spectrum == unseen.Incidence(cells).spectrum


def test_metadata_has_one_text_per_unit(read):
    text = lines("site,Treatment,score,oak|A,ctl,3,1|B,cut,0,2|Total,,3,3")
    data = read(text, drop=["SCORE"], n_units=3)
    assert data.metadata["Treatment"] == ("ctl", "cut", "")
    assert data.metadata["score"] == ("3", "0", "")
    assert (data.n_units, data.feature_labels) == (3, ("oak",))
    turned = read(lines("species,A,B|Habitat,wood,bog|score,1,2|oak,1,0"), drop="score")
    assert turned.metadata == {"Habitat": ("wood", "bog"), "score": ("1", "2")}


def test_dropping_a_row_and_choosing_labels(read):
    text = lines("code,site,oak,elm|7,A,1,0|3,B,2,1|5,blank,9,9")
    assert read(text, drop=["blank"]).unit_labels == ("A", "B")
    assert read(text, unit_column="code").unit_labels == ("7", "3", "5")


def test_visits_are_labelled_by_site_and_year(read):
    data = read(lines("site,year,oak,elm|A,2019,1,0|A,2020,0,1|B,2019,0,0"))
    assert (data.unit_labels, data.reading.warnings) == (("A 2019", "A 2020", "B 2019"), ())


@pytest.mark.parametrize(
    ("text", "shape", "warning"),
    [
        (
            "site,oak,elm|A,1,NA|B,0,1",
            (2, 2),
            "1 missing value as absent; the first is NA in line 2",
        ),
        ("site,oak,NA,|A,1,1,1|B,0,1,0", (2, 1), "2 columns with presences but a blank or NA name"),
        ("site,oak,oak|A,1,0|B,0,1", (2, 1), "feature labels repeat (oak)"),
        ("site,oak,elm|A,1,0|A,0,1", (2, 2), "unit labels repeat (A)"),
        ("site,Poa annua,poa  annua|A,1,0|B,0,1", (2, 2), "differ only in case or spacing"),
        ("site,oak,elm|A,1,0|B,0,1|C,,", (3, 2), "took C for units in which nothing was found"),
        ("site,oak,elm|A,1,0|B,0,1||site,ash,fir|C,1,1", (2, 2), "a second table starts at line 5"),
        (
            "ruta,oak,elm|47,1,0|12,0,1|33,0,1|8,1,0|19,1,0",
            (5, 3),
            "counted ruta among the features",
        ),
        ("Poa annua,Poa alpina|x,|,|,x", (2, 2), "--n-units"),
    ],
)
def test_doubts_are_reported(read, text, shape, warning):
    data = read(lines(text))
    assert (data.n_units, data.n_features) == shape
    assert any(warning in given for given in data.reading.warnings)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("site,oak,elm|A,1,0|B,0", "line 3 has 2 cells, but the header has 3"),
        ("site,oak,elm|A,1,0||B,0,1,1", "line 4 has 4 cells"),
        ("site,oak,elm|A,1,0|B", "line 3 has 1 cell"),
        ("site,oak|A,1,0|B,0,1", "line 2 has 3 cells"),
        ("site,oak,elm|A,1,0|Big north wood|C,1,1", "line 3 has 1 cell"),
        ("site,oak,elm|A,1,many|B,0,1|C,1,1", "line 2, column 'elm': 'many' is neither"),
        ("site,oak,elm|A,1,0|B,-1,1", "line 3, column 'oak': -1 is negative"),
        ('site,oak,elm|"A,1,0|B,1,1', "line 2 has a quotation mark"),
        ("site,oak,elm", "no rows below it"),
    ],
)
def test_faults_are_placed(read, text, message):
    with pytest.raises(unseen.DataError, match=message):
        read(lines(text))


def test_an_unknown_column_above_every_count_is_reported(read):
    data = read(sparse_counts(lambda i: 200 + 53 * i % 400, "Hoogte"))
    assert data.n_features == 9
    assert "Set aside 1 column: Hoogte." in data.reading.notes

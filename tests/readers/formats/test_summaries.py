import pytest

import unseen


def lines(text):
    return text.replace("|", "\n")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("12, 4, 1, 1", {}),
        ("12 4 1 0 1", {}),
        ("ants,12,4,1,1", {}),
        ("12|4|1|1", {"format": "incidence-freq"}),
        (",x|,12|a,4|b,1|c,1", {}),
        (",ants|T,12|a,4|b,1|c,1", {}),
        ("low,high|plot.no,12,12|a,4,0|b,1,3|c,1,0|d,0,2", {"count_column": "low"}),
        ("species,frequency|a,4|b,1|c,1", {"n_units": 12}),
        ("4|1|1", {"format": "frequencies", "n_units": 12}),
        ("count,r,note|2,1,rare|1,4,", {"n_units": 12}),
        ("r,count|0,7|1,2|4,1", {"n_units": 12}),
        ("1\t2|2\t0|4\t1", {"n_units": 12}),
        ('"","Var1","Freq"|"1","1",2|"2","4",1', {"n_units": 12}),
        ("2|0|0|1" + "|0" * 8, {"format": "pangrowth"}),
    ],
)
def test_forms_of_one_spectrum(read, text, options):
    data = read(lines(text), **options)
    assert data == unseen.Spectrum(n_units=12, counts={1: 2, 4: 1})
    assert not data.reading.warnings


def test_large_counts_are_a_histogram_and_never_frequencies(read):
    data = read(lines("7819162|2388515|970819|1594574"))
    assert (data.n_units, data.counts) == (4, {1: 7819162, 2: 2388515, 3: 970819, 4: 1594574})


@pytest.mark.parametrize(
    ("text", "n_units", "warning"),
    [
        ('"","x"|"1",12|"2",4|"3",1', 12, "--format incidence-freq"),
        ("9|7|4|2|1|1|1", 9, "--format incidence-freq"),
        ("genomes,genes|1,50|2,9|3,400", 3, "--n-units"),
    ],
)
def test_a_likely_reading_is_taken_with_a_warning(read, text, n_units, warning):
    data = read(lines(text))
    assert data.n_units == n_units
    assert warning in data.reading.warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("12, 40, 3, 2", "40 exceeds the 12 units, so these are probably abundances"),
        ("12|40|3|2", "pass --abundance"),
        ("900|120|40|7|0|1|310", "--format incidence-freq.*--format pangrowth"),
        ("r,count|1,5|2,3|3,1", "--n-units"),
        ("r;count|1;2.000|2;3", "'2.000', and not a whole number"),
        ("1,5|2,3|3,1", "--format histogram"),
        ("species,frequency|oak,12|elm,3", "--abundance if those are individuals, or --n-units"),
        ("low,high|plot.no,12,12|a,4,0|b,1,3", "low, high looks like an incidence_freq"),
        ("low,high|9,7|4,3|2,1|1,1|1,0|1,0", "--count-column"),
    ],
)
def test_ambiguous_summaries_are_refused(read, text, message):
    with pytest.raises(unseen.DataError, match=message):
        read(lines(text))


def test_a_frequency_above_n_units_is_refused(read):
    with pytest.raises(unseen.DataError, match="cannot be in 9 units"):
        read(lines("r,count|1,5|9,1"), n_units=4)


PANACUS = lines(
    "# panacus histgrowth -a -c all|panacus\thist\thist\tgrowth|count\tnode\tbp\tnode|"
    "coverage\t\t\t1|quorum\t\t\t0|0\t5\t50\tNaN|1\t3\t30\t2|2\t1\t9\t3|3\t0\t0\t4|"
)


def test_panacus(read):
    assert read(PANACUS, count_column="bp") == unseen.Spectrum(n_units=3, counts={1: 30, 2: 9})
    with pytest.raises(unseen.DataError, match=r"node, bp\. Pass --count-column"):
        read(PANACUS)
    with pytest.raises(unseen.DataError, match="no hist column"):
        read(PANACUS.replace("\thist", "\tgrowth"))
    with pytest.raises(unseen.DataError, match="line 8"):
        read(PANACUS.replace("2\t1\t9", "7\t1\t9"), count_column="bp")

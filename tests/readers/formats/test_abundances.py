import io

import pytest

import unseen
from unseen.data import units_of
from unseen.readers import read_groups

COUNTS = {1: 2, 2: 1, 5: 1}


def lines(text):
    return text.replace("|", "\n")


@pytest.mark.parametrize(
    "text",
    [
        "Species,Count|oak,5|elm,2|ash,1|fir,1",
        "Species,Family,No. of "
        "individuals|oak,Fagaceae,5|elm,Ulmaceae,2|ash,Oleaceae,1|fir,Pinaceae,1",
        ",species,n|1,oak,5|2,elm,2|3,ash,1|4,fir,1|5,Total,9",
        "OTU\treads|a\t5|b\t2|c\t1|d\t1|e\t0",
        "species|oak|elm|oak|ash|oak|elm|oak|fir|oak",
        "abundance|1|5|2|1",
        "word,count|the,5|total,2|none,1|nothing,1",
        *(
            heading + "Poa annua|" * 5 + "Carex nigra|Carex sp.|Poa alpina|Poa alpina"
            for heading in ("", "species|", "Scientific name|")
        ),
    ],
)
@pytest.mark.parametrize("flag", [False, True])
def test_what_can_only_be_abundances(read, text, flag):
    data = read(lines(text), abundance=flag)
    assert (type(data), data.spectrum.counts, data.reading.warnings) == (
        unseen.Abundance,
        COUNTS,
        (),
    )


@pytest.mark.parametrize(
    "text",
    [
        "5|2|1|1",
        "5,2,1,1",
        "1|5|2|1",
        "oak,5|elm,2|ash,1|fir,1",
        "word,uses|oak,5|elm,2|ash,1|fir,1",
        "r,f_r|1,2|2,1|5,1",
        "abundance,number of species|1,2|2,1|5,1",
        "1 2|2 1|5 1",
        "1\t2|2\t1|5\t1",
        "tag,species,dbh|1,oak,1.5|2,elm,2|3,oak,3|4,ash,4|5,oak,9|6,elm,2|7,oak,7|8,fir,1|9,oak,1",
    ],
)
def test_forms_that_need_the_flag(read, text):
    assert read(lines(text), abundance=True).spectrum.counts == COUNTS
    try:
        reading = read(lines(text)).reading
    except unseen.DataError as error:
        assert "--abundance" in str(error)
    else:
        assert "--abundance" in " ".join(reading.warnings + reading.notes)


@pytest.mark.parametrize(
    "text",
    [
        "site,oak,elm,ash,fir|A,3,0,1,0|B,2,2,0,1",
        "species,A,B|oak,3,2|elm,0,2|ash,1,|fir,0,1",
        "site,species,count|A,oak,1|A,oak,1|A,oak,1|A,ash,1|B,oak,2|B,elm,2|B,fir,1|B,ash,0",
        "site,species|A,oak|A,oak|A,oak|A,ash|B,oak|B,oak|B,elm|B,elm|B,fir",
        "eventID,scientificName,individualCount|A,oak,3|A,ash,1|B,oak,2|B,elm,2|B,fir,1",
        "label\tGroup\tnumOtus\toak\telm\tash\tfir|0.03\tA\t4\t3\t0\t1\t0|0.03\tB\t4\t2\t2\t0\t1",
    ],
)
def test_a_table_is_pooled_and_remembers_its_units(read, text):
    data = read(lines(text), abundance=True)
    assert (data.spectrum.counts, units_of(data).unit_labels) == (COUNTS, ("A", "B"))
    assert data.take([0]).spectrum.counts == {1: 1, 3: 1}
    assert isinstance(read(lines(text)), unseen.Incidence)


def test_thousands_are_not_decimals(read):
    assert read('species,count\noak,"1,200"\nelm,1\n').n_individuals == 1201
    assert read("site;oak;elm\nA;2,000;0,000\nB;1,000;3,000\n", abundance=True).n_individuals == 6


def test_a_billion_reads_are_not_expanded(read):
    assert read("1\t900000000\n2\t50000000\n7\t3\n", abundance=True).n_individuals == 1_000_000_021


@pytest.mark.parametrize(
    "text",
    [
        "site,oak,elm|A,0.25,0.75|B,1,0",
        "site,oak,elm|A,5%,0|B,10%,5%",
        "site,oak,elm|A,r,2a|B,+,0",
        "site,species,cover|A,oak,5|A,elm,25|B,oak,50",
        "species,biomass|oak,5|elm,25",
        "site,oak,elm,ash|A,33,33,33|B,50,25,26|C,100,0,0",
        "0.5|0.25|0.25",
        "site,oak,elm,ash"
        + "".join(f"|s{i},{(18, 38)[i % 2]},{i % 3},{8 * (i % 5 > 0)}" for i in range(30)),
    ],
)
def test_what_is_not_individuals_is_refused(read, text):
    with pytest.raises(unseen.DataError, match="Cover values, proportions and normalised counts"):
        read(lines(text), abundance=True)


def test_a_saved_spectrum_keeps_its_kind(read, tmp_path):
    read("1,5,2,1", abundance=True).spectrum.save(path := tmp_path / "saved.json")
    assert unseen.read(path).kind == unseen.read(path, abundance=True).kind == "abundance"
    read("12,4,1").save(path)
    with pytest.raises(unseen.ParameterError, match="--abundance does not apply"):
        unseen.read(path, abundance=True)


def test_lists_side_by_side(read):
    assert (
        "separate lists"
        in read(lines("low,high|9,7|4,3|2,1|1,1|1,|1,"), abundance=True).reading.warnings[0]
    )
    groups = read_groups(io.BytesIO(b"r,A,B\n1,30,12\n2,11,9\n7,2,0\n"), abundance=True)
    assert [data.spectrum.counts for data in groups.values()] == [
        {1: 30, 2: 11, 7: 2},
        {1: 12, 2: 9},
    ]
    with pytest.raises(unseen.DataError, match="is the number of units"):
        read(lines(",low,high|units,12,9|oak,4,0|elm,1,3"), abundance=True)


def test_a_column_for_each_assemblage():
    text = b",low,high\nunits,12,9\noak,4,0\nelm,1,3\n"
    assert read_groups(io.BytesIO(text)) == {
        "low": unseen.Spectrum(n_units=12, counts={1: 1, 4: 1}),
        "high": unseen.Spectrum(n_units=9, counts={3: 1}),
    }
    groups = read_groups(io.BytesIO(b"species,low,high\noak,4,0\nelm,1,3\n"), abundance=True)
    assert {name: data.feature_labels for name, data in groups.items()} == {
        "low": ("oak", "elm"),
        "high": ("elm",),
    }
    assert read_groups(io.BytesIO(b"site,oak\nA,1\nB,0\n")) is None


def test_a_named_vector_as_r_writes_it_keeps_its_counts(read):
    rows = "".join(f'"Acer {chr(97 + i) * 4}",{1 + i % 4 * i}\n' for i in range(26))
    data = read('"","x"\n' + rows, abundance=True)
    assert (data.n_individuals, data.reading.warnings) == (
        sum(1 + i % 4 * i for i in range(26)),
        (),
    )
    data = read("Species,Depth\n" + rows, abundance=True)
    assert "Depth" in data.reading.warnings[0]
